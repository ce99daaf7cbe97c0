#!/usr/bin/env bash
# Installing from the PGXN archive and from a clone, each into a private PostgreSQL.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/installed.sh
source test/shell/lib/installed.sh

system_config=$(command -v "${PG_CONFIG:-pg_config}")
bindir=$("$system_config" --bindir)
current=$(sed -n "s/^default_version = '\(.*\)'/\1/p" taxidispatch.control)
version=9.8.7

# Nothing of this checkout or its server may stand in for what is installed here.
PATH=${PATH#"$TD_BINDIR:"}
unset TD_DATA PG_CONFIG "${!GIT_@}"
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
# Compiling is most of the time, and optimising most of that.
MAKEFLAGS=-j$(getconf _NPROCESSORS_ONLN)
export MAKEFLAGS PROFILE='-O0 -g0'
chmod 755 "$work"

commit() {
	git -c user.name=test -c user.email=test@example.org "$@" commit --quiet --all --message test
}

files_in() {
	find "$1" ! -type d | sort
}

# new_installation NAME: sets stage and pg_config, and "before" to the files that are there.
new_installation() {
	stage=$work/$1
	pg_config=$stage$bindir/pg_config
	PG_CONFIG=$system_config stage_postgres "$stage"
	PG_CONFIG=$system_config stage_pg_config "$stage"
	before=$(files_in "$stage")
}

# try_installation NAME SOURCE_FOLDER
try_installation() {
	local commands command
	TD_BINDIR=$stage$bindir
	use_server "package_$1"
	mkdir "$work/$1.blocks"
	awk -v dir="$work/$1.blocks" -f "$2/tools/test/blocks.awk" "$2/README.md" >"$work/lines"
	is "$(sql -f "$work/$1.blocks/$(head -n 1 "$work/lines").sql" 2>&1 >/dev/null
		sql -c "SELECT extversion FROM pg_extension WHERE extname = 'taxidispatch'")" $version \
		"$1: the README's first example runs"
	is "$({ cd "$2" && tools/test/doc README.md && echo ended; } | grep -Ev '^(ok|1\.\.)')" ended \
		"$1: and so do the rest"

	mapfile -t commands < <(comm -13 <(echo "$before") <(files_in "$stage") | grep -F "$TD_BINDIR/")
	for command in "${commands[@]}"; do
		like "$("$command" --help 2>&1 && echo succeeded)" "${command##*/}*succeeded" "$1: ${command##*/} runs"
	done
	PATH=$TD_BINDIR:$PATH try_commands "$1"
	server_stop "package_$1"
}

# A repository of the files as they stand, whether or not this tree is a checkout.
git init --quiet --bare "$work/origin.git"
git --git-dir "$work/origin.git" --work-tree . add --all
commit --git-dir "$work/origin.git" --work-tree .
cd "$work"
git clone --quiet "file://$work/origin.git" checkout

sed -i "s/^default_version = .*/default_version = '$version'/" checkout/taxidispatch.control
like "$(make -C checkout dist 2>&1 || true)" 'commit your changes' 'make dist refuses uncommitted changes'
commit -C checkout
like "$(make -C checkout dist 2>&1 || true)" "META.json*$version" 'and a META.json of another version'
sed -i "s/\"$current\"/\"$version\"/" checkout/META.json
commit -C checkout
quietly make -C checkout dist
archive=$work/checkout/taxidispatch-$version.zip
unzip -q "$archive"
unpacked=$work/taxidispatch-$version
like "$(make -C "$unpacked" dist 2>&1 || true)" 'not a git checkout' 'and a tree that is no checkout'

is "$(cmp checkout/META.json "$unpacked/META.json" 2>&1)" '' 'the archive has META.json at its top'

new_installation archive
# The archive has the report's libraries, so npm must not be needed.
npm_config_offline=true npm_config_cache=$work/no-cache quietly pgxn install --pg_config "$pg_config" "$archive"
try_installation archive "$unpacked"
quietly pgxn uninstall --pg_config "$pg_config" "$archive"
is "$(files_in "$stage")" "$before" 'pgxn uninstall leaves nothing'

new_installation clone
git -C checkout clean --quiet -dfx tools
quietly make -C checkout install PG_CONFIG="$pg_config"
is "$(git -C checkout status --porcelain)" '' 'git ignores all that is built'
try_installation clone "$work/checkout"
quietly make -C checkout uninstall PG_CONFIG="$pg_config"
is "$(files_in "$stage")" "$before" 'make uninstall leaves nothing'

done_testing
