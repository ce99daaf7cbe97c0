# shellcheck shell=bash
# Each release in test/release left a listing of its surface and a dump. Both must still hold.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

# Every COPY of a dump, turned round to give the same columns back.
copy_out() {
	sed -n 's/^\(COPY .*\) FROM stdin;$/\1 TO stdout;/p' "$1" | sql | sort
}

dumped_rows() {
	awk '/^\\\.$/ { copying = 0 } copying; /^COPY / { copying = 1 }' "$1" | sort
}

use_database surface
sql -c 'CREATE EXTENSION taxidispatch'
test/release/list-surface >"$work/surface"

for release in test/release/*/; do
	version=$(basename "$release")
	is "$(grep -vxFf "$work/surface" "$release/surface.txt")" '' "$version: its whole surface is there"

	if [[ $version != 0.1.0 ]]; then
		is "$(sha256sum sql/upgrade/*"--$version.sql")" "$(<"$release/frozen.txt")" "$version: its upgrade script is unchanged"
	fi

	use_database "release_${version//./_}"
	sql -f "$release/dump.sql" >/dev/null
	is "$(copy_out "$release/dump.sql")" "$(dumped_rows "$release/dump.sql")" "$version: its dump opens whole"
	is "$(grep -A 1 '^COPY ' "$release/dump.sql" | grep -cx '\\\.' || true)" 0 "$version: it has a row in every table"
	is "$(sql -f "$release/program.sql" 2>&1)" "$(cat "$release/program.out")" "$version: its program gives the same answers"
done
done_testing
