# Reads the list of outdated assertions, and then the TAP of one file of a release.
# An entry turns one failure of that name into a TODO. One that finds no such failure fails the file.

FILENAME == ARGV[1] {
	if (split($0, field, / +\| +/) == 5 && field[1] == version && field[2] == file &&
	    (field[3] !~ /^sql/ || definitions == "new")) {
		unused[field[4]]++
		reason[field[4]] = field[5]
	}
	next
}

/^1\.\.[1-9]/ {
	planned = substr($1, 4)
	next
}

/^(not )?ok [0-9]+/ {
	name = $0
	sub(/^(not )?ok [0-9]+( - )?/, "", name)
	excused = $1 == "not" && (name in unused) && unused[name] > 0
	if (excused) {
		unused[name]--
		$0 = $0 " # TODO outdated: " reason[name]
	}
}

/^#/ && excused || /^# Looks like you failed/ { next }
{ print }

END {
	if (!planned)
		exit
	for (name in unused)
		while (unused[name]-- > 0)
			print "not ok " ++planned " - listed as outdated, but it passes or does not exist: " name
	print "1.." planned
}
