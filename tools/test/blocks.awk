# Splits a Markdown page: the sql block at line N goes to dir/N.sql, and a text block that follows
# it, with only blank lines between, to dir/N.expected. Prints each N.

fenced && /^```$/ {
	if (file != "")
		close(file)
	fenced = 0
	next
}

fenced {
	if (file != "")
		print > file
	next
}

/^```/ {
	fenced = 1
	file = ""
	if ($0 == "```sql") {
		file = dir "/" NR ".sql"
		print NR
	} else if ($0 == "```text" && sql_line)
		file = dir "/" sql_line ".expected"
	if (file != "")
		printf "" > file
	sql_line = ($0 == "```sql") ? NR : 0
	next
}

NF { sql_line = 0 }
