# Reads the list of outdated assertions, and then copies one pgTAP file of a release.
# An error would end the file, so each assertion that is now refused is made to fail in its place.

FILENAME == ARGV[1] {
	if (split($0, field, / +\| +/) == 5 && field[1] == version && field[2] == file && field[3] == "refused") {
		gsub(/'/, "''", field[4])
		refused["'" field[4] "'"]
	}
	next
}

{
	for (name in refused)
		if (index($0, name))
			$0 = "SELECT lives_ok($old$" $0 "$old$, " name ");"
	print
}
