# shellcheck shell=bash
# Earlier releases, taken from git, and private installations to put them in.

# shellcheck source=tools/lib/build.sh
source "$(dirname "${BASH_SOURCE[0]}")/build.sh"
# shellcheck source=tools/lib/server.sh
source "$TD_ROOT/tools/lib/server.sh"

released_versions() {
	awk '!/^#/ { print $1 }' "$TD_ROOT/test/release/commits.txt"
}

release_commit() {
	awk -v version="$1" '$1 == version { print $2 }' "$TD_ROOT/test/release/commits.txt"
}

# False in an unpacked archive and in a shallow clone.
has_release() {
	[[ -e $TD_ROOT/.git ]] && git -C "$TD_ROOT" cat-file -e "$(release_commit "$1")^{commit}" 2>/dev/null
}

# release_tree VERSION: the folder of its source, which keeps what is built there for the next run.
release_tree() (
	local commit tree
	commit=$(release_commit "$1")
	tree=$TD_ROOT/test/out/release/$1-${commit:0:7}-$(pg_dir version | tr -d . | cut -d ' ' -f 2)
	mkdir -p "${tree%/*}" && exec 9>"$tree.lock" && flock 9 || exit
	if [[ ! -d $tree ]]; then
		rm -rf "$tree.part" && mkdir "$tree.part" &&
			git -C "$TD_ROOT" archive "$commit" | tar -xm -C "$tree.part" && mv "$tree.part" "$tree" || exit
	fi
	echo "$tree"
)

# make_release VERSION ARGUMENT...: optimising would be most of the time.
make_release() {
	local tree
	tree=$(release_tree "$1") && TD_ROOT=$tree locked_make PROFILE='-O0 -g0' "${@:2}" >&2
}

# use_stage NAME: a PostgreSQL without the extension, from which later servers start. Sets "stage".
use_stage() {
	stage=$TD_SERVERS/$1.stage
	stage_postgres "$stage" && TD_BINDIR=$stage$(pg_dir bindir)
}

install_release() {
	(umask 022 && make_release "$1" install DESTDIR="$stage")
}

install_current() {
	(umask 022 && locked_make install DESTDIR="$stage" >&2)
}

# install_definitions VERSION: makes its SQL what CREATE EXTENSION runs, over the installed library.
install_definitions() {
	local tree
	tree=$(release_tree "$1") && make_release "$1" "taxidispatch--$1.sql" &&
		install -m 644 "$tree/taxidispatch--$1.sql" "$tree/taxidispatch.control" "$stage$(pg_dir sharedir)/extension"
}

current_version() {
	sed -n "s/^default_version = '\(.*\)'/\1/p" "$TD_ROOT/taxidispatch.control"
}
