# shellcheck shell=bash
# The part of tools/test/run that runs each release's own pgTAP files against today's build.

# Slow studies, and the comparison with today's reference.
readonly not_with_old_definitions='auto|catalog|equations|experiment|extreme_tables|fit_real|fleet_size|nyc|odd_arguments|policies|queueing'

# check_outdated_list VERSION FILE...: no run would notice an entry that is malformed or has no file.
check_outdated_list() {
	awk -v version="$1" -v versions="$(released_versions | xargs)" -v files="${*:2} " '
		/^#|^$/ { next }
		split($0, field, / +\| +/) != 5 || !index(" " versions " ", " " field[1] " ") ||
			field[3] !~ /^(library|sql|refused|sql refused)$/ || field[1] == version && !index(files, "/" field[2] ".sql ") {
			print FILENAME ":" FNR ": this entry is malformed, or names no file of a release"
			failed = 1
		}
		END { exit failed }' test/release/outdated.txt >&2
}

# prove_release VERSION old|new FILE...: on servers of their own, which have those SQL definitions.
prove_release() (
	local lane status=0
	echo "-- $1's tests, with the $2 SQL definitions"
	use_stage "$1-$2" && install_current && { [[ $2 == new ]] || install_definitions "$1"; } &&
		use_lanes "$1-$2" && create_pgtap_database released || exit
	PERL_TEST_HARNESS_DUMP_TAP+=/$2
	prove_on_lanes "tools/test/released $1 $2" "${@:3}" || status=$?
	for lane in $TD_LANES; do
		server_stop "$lane"
	done
	exit "$status"
)

# All of a release's files run with today's definitions, and the quick ones also with its own.
suite_released() {
	local version tree all status=0
	for version in $(released_versions); do
		if ! has_release "$version"; then
			prove_with "tools/test/released $version new" test/release/commits.txt || status=1
			continue
		fi
		tree=$(release_tree "$version") || return
		tree=${tree#"$TD_ROOT/"}
		# Its test of the reference must find today's functions there.
		cp doc/reference.md "$tree/doc" || return
		mapfile -t all < <(find "$tree/test/pgtap" -name '*.sql' ! -path '*/include/*' | sort)
		check_outdated_list "$version" "${all[@]}" || status=1
		require_files "${all[@]}" && prove_release "$version" new "${files[@]}" || status=1
		mapfile -t files < <(printf '%s\n' "${files[@]}" | grep -Ev "/($not_with_old_definitions)\.sql$")
		((${#files[@]} == 0)) || prove_release "$version" old "${files[@]}" || status=1
	done
	return "$status"
}
