# The command line.

help() {
	cat <<'END'
td-plot draws the rows of a query with gnuplot, as SVG or PNG.

Usage:
  td-plot [OPTION]... KIND QUERY FILE

KIND, and in brackets the columns that QUERY must have:
  day          speed and demand through the day; rows of one time are averaged
               (time_of_day, speed_kmh, requests_per_hour; either value may be NULL)
  waits        the distribution of waits, as from td_simulate
               (wait; optionally policy, for a line each)
  fleet-size   mean wait against fleet size, as from td_experiment
               (policy, fleet_size, avg_wait_minutes, avg_wait_low_minutes, avg_wait_high_minutes)
  states       what the fleet does over time, as from td_timeline, on the clock of
               the scenario, or of PGTZ if that is set
               (state, start_at, end_at)

QUERY is one SELECT, run read-only. FILE ends in .svg or .png.

Options:
  --dbname DB       a database name or connection string; psql's PG* variables apply
  --scenario NAME   the current scenario, for QUERY
  --title TEXT      a heading
  --help, --version

Example:
  td-plot --scenario p1 waits "SELECT * FROM td_simulate('nearest', 10)" waits.svg
END
}

say() {
	printf 'td-plot: %s\n' "$@" >&2
}

# fail MESSAGE [HINT]
fail() {
	say "error: $1" ${2+"hint: $2"}
	exit 1
}

usage_error() {
	say "error: $1" 'hint: td-plot --help lists the options.'
	exit 2
}

set_option() {
	[[ -n $2 ]] || usage_error "$1 needs a value"
	case $1 in
	--dbname) dbname=$2 ;;
	--scenario) scenario=$2 ;;
	--title) title=$2 ;;
	esac
}

parse_options() {
	local operands=()
	dbname='' scenario='' title=''
	while (($# > 0)); do
		case $1 in
		--help) help && exit ;;
		--version) echo "td-plot (taxidispatch) $VERSION" && exit ;;
		--dbname=* | --scenario=* | --title=*) set_option "${1%%=*}" "${1#*=}" ;;
		--dbname | --scenario | --title) set_option "$1" "${2-}" && shift ;;
		--) operands+=("${@:2}") && break ;;
		--*$'\n'*) operands+=("$1") ;; # a query that opens with a comment
		-?*) usage_error "unknown option ${1%%=*}" ;;
		*) operands+=("$1") ;;
		esac
		shift
	done
	((${#operands[@]} == 3)) || usage_error 'give a kind of figure, a query in quotes, and a file'
	kind=${operands[0]} query=${operands[1]} output=${operands[2]}
}

check_options() {
	case $kind in
	day) columns='time_of_day, speed_kmh and requests_per_hour' ;;
	waits) columns='wait, an interval' ;;
	fleet-size) columns='policy, fleet_size, avg_wait_minutes, avg_wait_low_minutes and avg_wait_high_minutes' ;;
	states) columns='state, start_at and end_at' ;;
	*) usage_error "the kind must be day, waits, fleet-size or states, not \"$kind\"" ;;
	esac
	case $output in
	*.[sS][vV][gG]) format=svg ;;
	*.[pP][nN][gG]) format=png ;;
	*) usage_error "the file must end in .svg or .png, not \"$output\"" ;;
	esac
	while [[ $query == *[[:space:]\;] ]]; do query=${query%?}; done
	[[ -n $query ]] || usage_error 'the query is empty'

	# Before the query, which may take long.
	local folder
	folder=$(dirname -- "$output")
	[[ -d $folder && ! -d $output && (-w $output || (! -e $output && -w $folder)) ]] ||
		fail "cannot write \"$output\"" 'Name a file in a folder that exists and is writable.'
	command -v gnuplot >/dev/null || fail 'gnuplot was not found' 'On Debian, install gnuplot-nox.'
}
