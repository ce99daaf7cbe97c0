# Runs the query, draws in a private folder, and only then touches the user's file.

# The figure of states turns to this clock once it has read the query, whose own times it must not change.
choose_clock() {
	[[ $kind == states && -z ${PGTZ-} ]] || return 0
	cat <<'END'
SELECT coalesce(has_table_privilege(to_regclass('td_scenario'), 'SELECT'), false) AS has_scenarios \gset
\if :has_scenarios
SELECT count(set_config('td_plot.time_zone', time_zone, true)) FROM td_scenario WHERE scenario = td_current_scenario() \gset
\endif
END
}

# With --command the query goes to the server as it is: psql acts on none of its backslashes.
# One transaction that is rolled back leaves nothing behind for a pooler's next client.
fetch_points() {
	local choose="SET LOCAL taxidispatch.scenario = :'scenario';"
	PGCLIENTENCODING=UTF8 psql --no-psqlrc --quiet --no-align --tuples-only --pset null=NaN \
		--field-separator=$'\t' ${dbname:+"--dbname=$dbname"} -v ON_ERROR_STOP=1 \
		-v SHOW_CONTEXT=never -v scenario="$scenario" --file=- \
		--command="WITH given AS MATERIALIZED ("$'\n'"$query"$'\n'") $("points_${kind/-/_}")" \
		--command=ROLLBACK <<END
BEGIN READ ONLY;
SET LOCAL jit = off;
${scenario:+$choose}
$(choose_clock)
END
}

# Gives the server's messages the form of our own, without its pointer into our SQL.
relay_messages() {
	local line
	while IFS= read -r line; do
		case $line in
		'NOTICE:  '*) say "${line#*:  }" ;;
		'ERROR:  '*) say "error: ${line#*:  }" ;;
		'DETAIL:  '*) say "detail: ${line#*:  }" ;;
		'HINT:  '*) say "hint: ${line#*:  }" ;;
		'LINE '[0-9]* | *' ^') ;;
		*) printf '%s\n' "$line" >&2 ;;
		esac
	done
}

draw() {
	local line labels=()
	while IFS= read -r line; do
		labels[${line%%$'\t'*}]=${line#*$'\t'}
	done < <(cut -f 1,2 rows | uniq)
	((${#labels[@]} <= 30)) ||
		fail "the query gives ${#labels[@]} series, and a figure holds 30" 'Select fewer policies or states.'

	# gnuplot would read quotes in a label as the bounds of a column.
	awk -F '\t' -v OFS='\t' '{ $2 = 0; print }' rows >points
	{ draw_page && "draw_${kind/-/_}"; } >script
	gnuplot --default-settings script 2>log || fail "gnuplot failed: $(tail -n 2 log)"
}

set -euo pipefail
export LC_ALL=C
PATH=$PATH:$(dirname "$0") # We are installed beside psql.
parse_options "$@"
check_options
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

status=0
fetch_points 2>&1 >"$work/rows" | relay_messages || status=$?
case $status in
0) ;;
2) exit 1 ;; # no connection
*) say "hint: A figure of kind $kind takes one SELECT with $columns." && exit 1 ;;
esac
[[ -s $work/rows ]] || fail 'the query gives nothing to draw' "It needs rows with $columns."
(cd "$work" && draw)
cat "$work/figure" >"$output"
