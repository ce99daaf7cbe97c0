# The command line.

help() {
	cat <<'END'
td-report compares policies and fleet sizes on a scenario, and writes the result as one web page.

Usage:
  td-report [OPTION]... FILE.html

What to simulate; whatever you leave out is chosen to suit the city:
  --dbname DB           a database name or connection string; psql's PG* variables apply
  --scenario NAME       by default the current scenario
  --requests QUERY      recorded requests, as for td_simulate; by default they are drawn
  --day YYYY-MM-DD      from 04:00 on that day to 04:00 on the next, on the scenario's clock
  --policies LIST       separated by commas; the first is the baseline
  --fleet-sizes LIST    separated by commas
  --seeds N             how many times to run each policy with each fleet
  --wait MINUTES        the target: riders are picked up within this many minutes...
  --percent N           ...in this percentage of the requests; by default 90

What else to show:
  --trips QUERY         trip records, for td_validate to check the model against
  --set-aside FILE      what td-import and td_fit printed, for the rows that they set aside
  --background URL      street tiles, as https://HOST/{z}/{x}/{y}.png; the page then uses the network
  --credit TEXT         whom to credit for those tiles

How to run:
  --jobs N              how many connections work at once; by default 2
  --quiet               no progress
  --help, --version

It only reads the database.

Example:
  td-report --scenario p1 --policies 'nearest_idle, auto' --wait 30 p1.html
END
}

say() {
	printf 'td-report: %s\n' "$@" >&2
}

progress() {
	$quiet || say "$1"
}

# fail MESSAGE [HINT]
fail() {
	say "error: $1" ${2+"hint: $2"}
	exit 1
}

usage_error() {
	say "error: $1" 'hint: td-report --help lists the options.'
	exit 2
}

# require_count OPTION VALUE MOST
require_count() {
	if [[ ! $2 =~ ^[1-9][0-9]{0,8}$ ]] || (($2 > $3)); then
		usage_error "$1 takes a whole number from 1 to $3, not \"$2\""
	fi
}

set_fleet_sizes() {
	local size sizes
	[[ $1 =~ ^\ *[0-9]{1,7}(\ *,\ *[0-9]{1,7}){0,49}\ *$ ]] ||
		usage_error "--fleet-sizes takes up to 50 whole numbers with commas between them, not \"$1\""
	read -ra sizes <<<"${1//,/ }"
	fleet_sizes=$(for size in "${sizes[@]}"; do echo $((10#$size)); done | sort -nu)
}

set_option() {
	[[ -n $2 ]] || usage_error "$1 needs a value"
	case $1 in
	--dbname) dbname=$2 ;;
	--scenario) scenario=$2 ;;
	--requests) requests=$2 ;;
	--day) day=$2 ;;
	--policies) policies=$2 ;;
	--fleet-sizes) set_fleet_sizes "$2" ;;
	--seeds) require_count "$1" "$2" 1000 && seeds=$2 ;;
	--wait) require_count "$1" "$2" 1440 && minutes=$2 ;;
	--percent) require_count "$1" "$2" 100 && percent=$2 ;;
	--trips) trips=$2 ;;
	--set-aside) set_aside=$2 ;;
	--background) background=$2 ;;
	--credit) credit=$2 ;;
	--jobs) require_count "$1" "$2" 64 && most_jobs=$2 ;;
	esac
}

takes_value() {
	case $1 in
	--dbname | --scenario | --requests | --day | --policies | --fleet-sizes | --seeds | --wait) ;;
	--percent | --trips | --set-aside | --background | --credit | --jobs) ;;
	*) false ;;
	esac
}

parse_options() {
	local operands=()
	dbname='' scenario='' requests='' day='' policies='' fleet_sizes='' seeds='' minutes='' percent=90
	trips='' set_aside='' background='' credit='' most_jobs=2 quiet=false
	while (($# > 0)); do
		case $1 in
		--help) help && exit ;;
		--version) echo "td-report (taxidispatch) $VERSION" && exit ;;
		--quiet) quiet=true ;;
		--) operands+=("${@:2}") && break ;;
		-?*)
			takes_value "${1%%=*}" || usage_error "unknown option ${1%%=*}"
			if [[ $1 == *=* ]]; then
				set_option "${1%%=*}" "${1#*=}"
			else
				set_option "$1" "${2-}"
				shift
			fi
			;;
		*) operands+=("$1") ;;
		esac
		shift
	done
	((${#operands[@]} == 1)) || usage_error 'give one file to write, such as report.html'
	output=${operands[0]}
}

# Before the runs, which take long.
check_options() {
	local folder
	[[ $output == *.[hH][tT][mM][lL] ]] || usage_error "the file must end in .html, not \"$output\""
	[[ $day =~ ^([0-9]{4}-[0-9]{2}-[0-9]{2})?$ ]] || usage_error "--day takes a date as YYYY-MM-DD, not \"$day\""
	[[ -z $background || $background =~ ^https?://.*\{z\} ]] ||
		usage_error "--background takes an address such as https://HOST/{z}/{x}/{y}.png, not \"$background\""
	[[ ${background:+given} == "${credit:+given}" ]] || usage_error '--background and --credit go together'

	folder=$(dirname -- "$output")
	[[ -d $folder && ! -d $output && (-w $output || (! -e $output && -w $folder)) ]] ||
		fail "cannot write \"$output\"" 'Name a file in a folder that exists and is writable.'
	[[ -z $set_aside || (-r $set_aside && ! -d $set_aside) ]] || fail "cannot read \"$set_aside\""
	declare -F library_scripts >/dev/null ||
		fail 'this td-report was built without Leaflet and uPlot, which draw the page' \
			"In taxidispatch's source folder, run make report-libraries, which needs npm, and then make install."
}
