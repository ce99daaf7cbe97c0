# shellcheck shell=bash
# META.json, which describes the extension to PGXN.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

meta() {
	sql -v meta="$(<META.json)" <<<"SELECT $1 FROM CAST(:'meta' AS jsonb) AS meta"
}

version=$(sql -c "SELECT default_version FROM pg_available_extensions WHERE name = 'taxidispatch'")
is "$(meta "meta->>'version', meta#>>'{provides,taxidispatch,version}'")" "${version:?}|$version" \
	"META.json has the control file's version"
is "$(meta "meta ?& '{name, abstract, maintainer, license, provides, meta-spec}'")" t \
	'and the keys that PGXN requires'
is "$(test -f "$(meta "meta#>>'{provides,taxidispatch,file}'")" &&
	test -f "$(meta "meta#>>'{provides,taxidispatch,docfile}'")" && echo found)" found 'and names files that exist'
done_testing
