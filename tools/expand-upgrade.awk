# Expands the "\ir ../FOLDER/TOPIC.sql" lines of an upgrade script, so that no definition is
# written twice. Functions, views and triggers are replaced in place, which keeps what depends on them.
$1 == "\\ir" {
	topic = "sql/upgrade/" $2
	while ((status = (getline line <topic)) > 0) {
		if (line ~ /^CREATE (FUNCTION|VIEW|TRIGGER) /)
			sub(/^CREATE/, "CREATE OR REPLACE", line)
		print line
	}
	if (status < 0) {
		print FILENAME ": cannot read " topic >"/dev/stderr"
		exit 1
	}
	close(topic)
	next
}
{ print }
