# The command line.

help() {
	cat <<'END'
td-import loads taxi trip records from CSV files, plain or gzipped, into a PostgreSQL table
with the columns pickup_at, dropoff_at, origin, destination and distance_km.

Usage:
  td-import [OPTION]... --into TABLE --time-zone TZ FILE...
  td-import [OPTION]... --zones FILE

Where to:
  --dbname DB          a database name or connection string; psql's PG* variables apply
  --into TABLE         the table to make, as in SQL: trips, city.trips, "My trips"
  --append, --replace  if the table exists, add to its rows or replace them
  --scenario NAME      whose zones to use and add to (default: the current scenario)

What to read:
  FILE                 trips; NYC TLC and Chicago layouts are known; - is standard input
  --zones FILE         zone ids with names, centres or both; may be repeated
  --time-zone TZ       the records' clock, such as Europe/London (default: a known layout's)
  --map ROLE=COLUMN    names a column, or with ROLE= ignores one; repeat it, or use commas
      when             pickup_at, and dropoff_at or duration_seconds, _minutes or _hours;
                       pickup_date and dropoff_date if dates have columns of their own
      where            origin and destination (zone ids or names), or
                       origin_lon, origin_lat, destination_lon and destination_lat
      how far          distance_km, distance_miles or distance_metres (optional)
      in --zones       zone_id, name, lon, lat

Where a file leaves doubt:
  --encoding NAME      of files that are not Unicode, as iconv names it: CP1252, CP1251, GBK
  --date-order ORDER   of dates like 01/02/2024: dmy, mdy or ymd
  --clock 24           times with no hour above 12 have not lost their AM and PM
  --decimal MARK       of numbers like 1,250: point or comma
  --places KIND        ids, names or coordinates
  --cell-km KM         the side of the grid cells that coordinates fall into when the
                       scenario has no zone centres: 0.1 to 50 (default: 1)

  --quiet              no progress lines
  --help, --version

It loads everything or nothing. Whatever it infers goes to standard error; the counts of rows
read, loaded and set aside go to standard output.
END
}

say() {
	printf 'td-import: %s\n' "$@" >&2
}

# fail MESSAGE [HINT]
fail() {
	say "error: $1" ${2+"hint: $2"}
	exit 1
}

usage_error() {
	say "error: $1" 'hint: td-import --help lists the options.'
	exit 2
}

# check_value OPTION VALUE PATTERN EXPECTED
check_value() {
	[[ $2 =~ ^($3)$ ]] || usage_error "$1 must be $4, not \"$2\""
}

set_option() {
	[[ -n $2 ]] || usage_error "$1 needs a value"
	case $1 in
	--dbname) dbname=$2 ;;
	--into) into=$2 ;;
	--scenario) scenario=$2 ;;
	--zones) zone_files+=("$2") ;;
	--time-zone) time_zone=$2 ;;
	--map) check_value "$@" '[^=]+=.*' ROLE=COLUMN && map+=${map:+,}$2 ;;
	--encoding) encoding=$2 ;;
	--date-order) check_value "$@" 'dmy|mdy|ymd' 'dmy, mdy or ymd' && date_order=$2 ;;
	--clock) check_value "$@" 24 24 && clock=$2 ;;
	--decimal) check_value "$@" 'point|comma' 'point or comma' && decimal=$2 ;;
	--places) check_value "$@" 'ids|names|coordinates' 'ids, names or coordinates' && places=$2 ;;
	--cell-km)
		check_value "$@" '0\.[1-9]|[1-4]?[1-9](\.[0-9])?|[1-4]0(\.[0-9])?|50' \
			'from 0.1 to 50, in steps of 0.1' && cell_km=$2
		;;
	esac
}

takes_value() {
	[[ $1 =~ ^--(dbname|into|scenario|zones|time-zone|map|encoding|date-order|clock|decimal|places|cell-km)$ ]]
}

parse_options() {
	dbname='' into='' existing='' scenario='' time_zone='' map='' encoding='' date_order=''
	clock='' decimal='' places='' cell_km='' quiet=false trip_files=() zone_files=()
	while (($# > 0)); do
		case $1 in
		--help) help && exit ;;
		--version) echo "td-import (taxidispatch) $VERSION" && exit ;;
		--quiet) quiet=true ;;
		--append | --replace)
			[[ ${existing:-$1} == "$1" ]] || usage_error 'give --append or --replace, not both'
			existing=$1
			;;
		--) trip_files+=("${@:2}") && break ;;
		-?*)
			takes_value "${1%%=*}" || usage_error "unknown option ${1%%=*}"
			if [[ $1 == *=* ]]; then
				set_option "${1%%=*}" "${1#*=}"
			else
				[[ ${2-} != --* ]] || usage_error "$1 needs a value"
				set_option "$1" "${2-}"
				shift
			fi
			;;
		*) trip_files+=("$1") ;;
		esac
		shift
	done
}

check_options() {
	if ((${#trip_files[@]} > 0)); then
		[[ -n $into ]] || usage_error 'name the table to make with --into TABLE'
	elif [[ -n $into ]] || ((${#zone_files[@]} == 0)); then
		usage_error 'name at least one file of trips'
	fi
	[[ -z $encoding ]] || iconv -f "$encoding" -t UTF-8 </dev/null >/dev/null 2>&1 ||
		usage_error "iconv does not know the encoding \"$encoding\""
}

