# shellcheck shell=bash
# Sixteen clients run TD_LOAD_OPERATIONS mixed operations, and the server crashes half way.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

readonly operations=${TD_LOAD_OPERATIONS:-4000} clients=16
TD_PATIENCE=$((120 + operations / 50))

# operation WEIGHT STATEMENT. :n follows pgbench's own count, so its log tells which ids it was given.
scripts=()
operation() {
	local file=$work/script${#scripts[@]}
	printf '\\set n :n + 1\n%s;\n' "$2" >"$file"
	scripts+=("--file=$file@$1")
}

# bench RUN TRANSACTIONS_PER_CLIENT
bench() {
	pgbench --no-vacuum --client $clients --jobs 2 --transactions "$2" --define n=0 --define run="$1" \
		--log --log-prefix "$work/log$1" "${scripts[@]}" >"$work/report$1" 2>&1
}

# A line for each operation that a client saw succeed: its script, and its id. The last only audits.
acknowledged() {
	local run
	for run; do
		awk -v run="$run" -v audit=$((${#scripts[@]} - 1)) '$3 ~ /^[0-9]+$/ && $4 != audit { print $4, run "-" $1 "-" $2 }' "$work/log$run".*
	done
}

# run_and_crash SERVER: sets "before" and "total" to the counts of operations that succeeded.
run_and_crash() {
	local status log
	bench 1 "$operations" &
	await "SELECT last_value >= $operations / 2 FROM operations"
	server_crash "$1"
	wait $! && status=0 || status=$?
	is "$status" 2 'the crash interrupts the clients'
	server_start "$1"
	log=$(server_host "$1")/log
	is "$(grep -c 'automatic recovery in progress' "$log")" 1 'the server recovers'

	before=$(acknowledged 1 | wc -l)
	bench 2 $(((operations - before) * 11 / 10 / clients + 1)) || cat "$work/report2" >&2
	total=$(acknowledged 1 2 | wc -l)
	is $((total >= operations)) 1 "at least $operations operations succeed"
	is "$(grep -E 'ERROR|PANIC|deadlock|terminated by signal|stay queued' "$log" | head)" '' \
		'no deadlock, and no other error'
}

none() {
	is "$(sql -c "$1 LIMIT 5" 2>&1)" '' "$2"
}
