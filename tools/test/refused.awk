# Reads the list of outdated assertions, and then copies one pgTAP file of a release.
# An error would end the file, so each assertion that is now refused is made to fail in its place.

FILENAME == ARGV[1] {
	if (split($0, field, / +\| +/) == 5 && field[1] == version && field[2] == file &&
	    (field[3] == "refused" || field[3] == "sql refused" && definitions == "new")) {
		gsub(/'/, "''", field[4])
		refused["'" field[4] "'"]
	}
	next
}

# A statement's later lines are indented.
!/^[ \t]/ { flush() }
{ statement = statement $0 "\n" }
END { flush() }

function flush(name) {
	for (name in refused)
		if (index(statement, name))
			statement = "SELECT lives_ok($old$" statement "$old$, " name ");\n"
	printf "%s", statement
	statement = ""
}
