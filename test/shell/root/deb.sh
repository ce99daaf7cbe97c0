#!/usr/bin/env bash
# The Debian package, from building to removal. It changes the whole system, so make test-deb runs
# it in a throw-away root.
[[ -e /.throw-away ]] || { echo 'Bail out! Run this with make test-deb.' && exit 1; }
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/installed.sh
source test/shell/lib/installed.sh
# shellcheck source=tools/lib/release.sh
source tools/lib/release.sh

apt_get() {
	DEBIAN_FRONTEND=noninteractive quietly apt-get --yes --no-install-recommends "$@"
}

packages() {
	dpkg-query --show --showformat '${Package}\n' | sort
}

our_files() {
	find /usr /etc -name '*taxidispatch*' -o -name 'td-*' | sort
}

# The packaged server's own cluster, with no port open to this machine.
start_cluster() {
	pg_conftool "$major" main set listen_addresses ''
	sed -i '1i local all all trust' "/etc/postgresql/$major/main/pg_hba.conf"
	pg_ctlcluster "$major" main start
}

chmod 755 "$work"
export PGUSER=postgres
bare=$(packages)
quietly make deb
mv postgresql-*-taxidispatch_*.deb "$work"
deb=$(echo "$work"/*.deb)
package=$(dpkg-deb --field "$deb" Package)
major=${package//[^0-9]/}
is "$package" "postgresql-$(pg_dir version | tr . ' ' | cut -d ' ' -f 2)-taxidispatch" 'the package is named for its server'

quietly tools/deps deb-test
is "$(lintian --allow-root --display-info "$deb" 2>&1 | grep -v '^N:' || true)" '' 'lintian finds nothing'

# 0.1.0 had no package, so its users ran make install.
quietly make_release 0.1.0 install DESTDIR="$work/0.1.0"

mapfile -t added < <(comm -13 <(echo "$bare") <(packages))
apt_get purge "${added[@]}"
is "$(command -v cc npm psql || true)" '' 'nothing of the build is left in the root'

apt_get install "$deb"
start_cluster
use_database readme
is "$({ tools/test/doc README.md && echo ended; } | grep -Ev '^(ok|1\.\.)')" ended "the README's examples run"
try_commands package

apt_get install man-db
for command in td-import td-plot td-report; do
	like "$(env PATH=/usr/bin "$command" --help)" "Usage:*$command" "$command is on the PATH, with --help"
	page=$(MANWIDTH=200 man --warnings "$command" 2>"$work/warnings")
	is "$("$command" --help | grep -o -e '--[a-z-]*' | while read -r flag; do
		[[ $page == *"$flag"* ]] || echo "$flag"
	done)$(<"$work/warnings")" '' 'and a manual page that has every option'
	is "$(sed -n '/^SYNOPSIS/,/^$/ s/^  *//p' <<<"$page")" "$("$command" --help | sed -n '/^Usage:/,/^$/ s/^  //p')" \
		'and each form of the command on a line of its own'
done

dropdb --maintenance-db postgres readme
dropdb --maintenance-db postgres commands
apt_get remove "$package"
is "$(our_files)" '' 'removing the package leaves no file of it'

tar -C "$work/0.1.0" -c . | tar -C / --no-overwrite-dir -x
export PGDATABASE=postgres
use_database upgraded
sql -f test/release/0.1.0/dump.sql >/dev/null
is "$(sql -c "SELECT extversion FROM pg_extension WHERE extname = 'taxidispatch'")" 0.1.0 '0.1.0 is installed, with data'
apt_get install "$deb"
pg_ctlcluster "$major" main restart
is "$(sql -c 'ALTER EXTENSION taxidispatch UPDATE' -c "SELECT extversion FROM pg_extension WHERE extname = 'taxidispatch'")" \
	"$(current_version)" 'the package upgrades it'
is "$(sql -f test/release/0.1.0/program.sql 2>&1)" "$(<test/release/0.1.0/program.out)" 'and its program carries on'
like "$(td-import --version)" "$(current_version)" 'with the new commands'

pg_ctlcluster "$major" main stop
apt_get purge "$package"
is "$(our_files)" "/usr/share/postgresql/$major/extension/taxidispatch--0.1.0.sql" \
	'purging leaves only the file that was never its own'

done_testing
