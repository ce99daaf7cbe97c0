# shellcheck shell=bash
# pg_upgrade carries a database over whole. It works alike between two servers of one version.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

readonly release=test/release/0.2.0

contents() {
	pg_dump --data-only | grep -v -E '^(--|\\(un)?restrict)' | sort
}

use_server before_upgrade
use_database live
sql -f $release/dump.sql >/dev/null
before=$(contents)
catalogue=$(sql -f test/release/catalogue.sql)

# A large model leaves a file in the cluster while the server runs.
use_database large
sql -c 'CREATE EXTENSION taxidispatch' -f test/shell/lib/large_town.sql -c "CALL large_town('default')" >/dev/null
minutes=$(sql -c 'SELECT minutes()')
server_stop before_upgrade

server_create after_upgrade
PGHOST=$(server_host after_upgrade)
bindir=$TD_SERVERS/upgrade.bin
mkdir -m 755 "$bindir"
ln -s "$(pg_dir bindir)"/* "$bindir"
ln -sf "$TD_BINDIR"/* "$bindir"
like "$(as_server_user env -u PGHOST -u PGDATABASE --chdir "$PGHOST" "$bindir/pg_upgrade" --no-sync --username postgres \
	--old-bindir "$bindir" --old-datadir "$TD_SERVERS/before_upgrade/data" \
	--new-bindir "$bindir" --new-datadir "$PGHOST/data" 2>&1)" 'Upgrade Complete' 'pg_upgrade succeeds'
server_start after_upgrade

is "$(sql -c 'SELECT minutes()')" "$minutes" 'a large model gives the same time'
PGDATABASE=live
is "$(contents)" "$before" 'every row is there, and is still dumped'
is "$(sql -f test/release/catalogue.sql)" "$catalogue" 'and so is every definition'
is "$(sql -f $release/program.sql 2>&1)" "$(<$release/program.out)" 'dispatch carries on'
server_stop after_upgrade

done_testing
