# Reads files of TAP, and prints a line for each test: passed, failed or skipped, then its name.
# A file that does not keep to its plan, an empty one too, is one more failure.

function verdict(word, file, text) {
	print word ": " substr(file, length(root) + 1) ": " text
}

/^1\.\.[0-9]+/ {
	planned[FILENAME] = substr($1, 4) + 0
	if (planned[FILENAME] == 0)
		verdict(toupper($0) ~ /# *SKIP/ ? "skipped" : "failed", FILENAME, $0)
}

/^(not )?ok( |$)/ {
	ran[FILENAME]++
	if (toupper($0) ~ /^OK.*[^\\]# *SKIP|^NOT OK.*[^\\]# *TODO/)
		verdict("skipped", FILENAME, $0)
	else
		verdict($1 == "ok" ? "passed" : "failed", FILENAME, $0)
}

END {
	for (i = 1; i < ARGC; i++) {
		file = ARGV[i]
		if (!(file in planned))
			verdict("failed", file, "ended without a plan")
		else if (planned[file] != ran[file] + 0)
			verdict("failed", file, "planned " planned[file] " tests and ran " (ran[file] + 0))
	}
}
