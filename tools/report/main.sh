# Makes the page in a private folder, and only then touches the user's file.

set -euo pipefail
export LC_ALL=C
PATH=$PATH:$(dirname "$0") # We are installed beside psql.
parse_options "$@"
check_options
work=$(mktemp -d)
trap 'stop_jobs; rm -rf "$work"' EXIT
trap 'exit 130' INT

touch "$work"/{measures,validation,validation.log}
grep -aE '^  .*: [0-9]+ \(first at |^ *set_aside_' <"${set_aside:-/dev/null}" |
	sed 's/ (first at .*//' >"$work/set_aside" || true

make_plan
if [[ -n $trips ]]; then
	progress 'checking the model against the trips'
	start validation validate trips="$trips"
fi
compare_fleets
follow_runs
make_data
print_page >"$work/page"
ask summary summary
cat "$work/page" >"$output"
cat "$work/summary"
