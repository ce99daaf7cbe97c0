# shellcheck shell=bash
# Cities, fleets and pgbench scripts for the benchmarks of live calls.

# shellcheck source=test/bench/lib/bench.sh
source "$(dirname "${BASH_SOURCE[0]}")/bench.sh"

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
export PGOPTIONS='-c client_min_messages=warning'

# 10:00 on a Thursday in San Francisco.
readonly start=1212080400
# shellcheck disable=SC2034
readonly zones=':origin, :destination' points=':origin_lon, :origin_lat, :destination_lon, :destination_lat'

# once NAME COMMAND...: runs the command unless it has been run under that name.
once() {
	[[ -e $scratch/done.$1 ]] || { "${@:2}" >/dev/null && touch "$scratch/done.$1"; }
}

make_city() {
	local model=(-f "$bench/live_$1.sql")
	[[ $1 != grid ]] || model=(-f "$bench/city.sql" "${model[@]}")
	dropdb --if-exists "$PGDATABASE" && createdb &&
		sql -c 'CREATE EXTENSION taxidispatch' "${model[@]}" -f "$bench/live.sql" -f "$bench/live_calls.sql" \
			-c 'VACUUM ANALYZE'
}

# use_city grid|sf: later commands run in that city's database.
use_city() {
	export PGDATABASE=live_$1
	once "$PGDATABASE" make_city "$1"
}

# Gives 0.1.0 the same model, as far as it has tables and columns for it.
copy_city_to_first_release() {
	local table columns
	start_first_release && on_first_release sql -c 'CREATE EXTENSION taxidispatch' || return
	on_first_release sql -F ' ' -c "
		SELECT attrelid::regclass, string_agg(quote_ident(attname), ',' ORDER BY attnum)
		FROM pg_extension, unnest(extconfig) WITH ORDINALITY AS config (id, place)
		JOIN pg_attribute ON attrelid = id AND attnum > 0
		WHERE attrelid::regclass::text NOT IN ('td_fleet', 'td_trip', 'td_move')
		GROUP BY attrelid, place ORDER BY place" | while read -r table columns; do
		sql -c "COPY $table ($columns) TO STDOUT" | on_first_release sql -c "COPY $table ($columns) FROM STDIN" || exit
	done || return
	pg_dump -t call -t pace |
		on_first_release sql -f - -c 'RESET search_path' -f "$bench/live.sql" -f "$bench/live_calls.sql" -c 'VACUUM ANALYZE'
}

# start_fleet zones|points TAXIS LOAD
start_fleet() {
	sql -c "CALL start_fleet($2, least($3, 1), '$1' = 'points', to_timestamp($start))" \
		-c 'VACUUM ANALYZE td_fleet, taxi, point_taxi'
}

# write_script TAXIS CLIENTS LOAD SQL: prints a script for pgbench, which needs -D n=0. The calls come
# at a pace that would keep the share LOAD of the fleet busy, and @at in the SQL is the time of one.
write_script() {
	cat <<-SCRIPT
		\set n :n + 1
		\set seconds $start + :n * $(sql -c "SELECT job_seconds * $2 / $1 / $3 FROM pace")
		\set taxi random(1, $1)
		\set call random(0, 4095)
	SCRIPT
	sql -v statement="$4" -f - <<<"SELECT line FROM pgbench_line WHERE :'statement' ~ (':' || field || '\M')"
	echo "${4//@at/to_timestamp(:seconds::float8)}"
}

# run_pgbench CLIENTS OPTION...: runs $scratch/script, and leaves a line for each transaction in $scratch/log.*
run_pgbench() {
	rm -f "$scratch"/log.*
	pgbench -n -M prepared --random-seed 1 -c "$1" -j "$1" -D n=0 -f "$scratch/script" \
		--log --log-prefix "$scratch/log" "${@:2}" >"$scratch/output" 2>&1 || { cat "$scratch/output" >&2 && return 1; }
}

# run_on_one_core OPTION...: the same for one client, which shares a core with its backend. On two
# cores each has to be woken by the other, which can take longer than a call and flatters any ratio.
run_on_one_core() {
	local postmaster cores
	postmaster=$(head -n 1 "$PGHOST/data/postmaster.pid")
	cores=$(taskset --cpu-list --pid "$postmaster" | sed 's/.*: //')
	taskset --cpu-list --pid "${cores%%[,-]*}" "$postmaster" >/dev/null
	(taskset --cpu-list --pid "${cores%%[,-]*}" $BASHPID >/dev/null && run_pgbench 1 "$@") || return
	taskset --cpu-list --pid "$cores" "$postmaster" >/dev/null
}

# Transactions a second in the last run. The first tenth, in which connections load the model, is left out.
logged_rate() {
	awk '{ printf "%d.%06d\n", $5, $6 }' "$scratch"/log.* | sort -n |
		awk '{ at[NR] = $1 } END { first = int(NR / 10) + 1; print (NR - first) / (at[NR] - at[first]) }'
}
