# shellcheck shell=bash
# What a test of an earlier release starts with.

# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=tools/lib/release.sh
source tools/lib/release.sh

# require_release VERSION NAME: ends the file if git lacks that release, which in CI is a failure.
require_release() {
	! has_release "$1" || return 0
	if [[ ${CI-} == true ]]; then
		is absent present "$2: $1 in the git history"
	else
		echo "ok $((++test_count)) - $2 # SKIP there is no git history with $1"
	fi
	done_testing
	exit
}
