# Running the files of sql/, several at a time. Each leaves its output in the work folder, where
# later ones read it.

running=() # process ids
results=() # for each of those, the name of its output

# start RESULT STEP [VARIABLE=VALUE]...: runs sql/STEP.sql once a connection is free.
# One transaction that is rolled back leaves nothing behind for a pooler's next client.
start() {
	local variables=("${@:3}")
	await_jobs $((most_jobs - 1))
	{
		sql_begin
		[[ ! -e $work/plan ]] || sql_read_plan
		"sql_$2"
		echo 'ROLLBACK;'
	} >"$work/$1.sql"
	TD_WORK=$work PGCLIENTENCODING=UTF8 psql --no-psqlrc --quiet --no-align --tuples-only \
		${dbname:+"--dbname=$dbname"} -v ON_ERROR_STOP=1 -v SHOW_CONTEXT=never -v scenario="$scenario" \
		-v minutes="$minutes" -v percent="$percent" ${variables[@]+"${variables[@]/#/--set=}"} \
		<"$work/$1.sql" >"$work/$1" 2>"$work/$1.log" &
	running[$!]=$! results[$!]=$1
}

# ask RESULT STEP [VARIABLE=VALUE]...: likewise, and waits for it.
ask() {
	start "$@"
	local job=$!
	while [[ ${running[job]-} ]]; do await_jobs $((${#running[@]} - 1)); done
}

# await_jobs COUNT: until at most so many are left. The first that fails ends the command.
await_jobs() {
	local job since=$SECONDS
	while ((${#running[@]} > $1)); do
		if ((SECONDS - since < 2)); then sleep 0.02; else sleep 0.2; fi
		for job in "${running[@]}"; do
			! kill -0 "$job" 2>/dev/null || continue
			unset 'running[job]'
			wait "$job" || { relay_error <"$work/${results[job]}.log" && exit 1; }
		done
		if ((SECONDS - since >= 30)); then
			since=$SECONDS
			progress "still at work after $SECONDS s"
		fi
	done
}

# The server notices that a client has gone, and cancels its query.
stop_jobs() {
	((${#running[@]} == 0)) || { kill "${running[@]}" && wait; } 2>/dev/null || true
}

# Gives the server's error the form of our own, without its pointer into our SQL.
relay_error() {
	local line
	while IFS= read -r line; do
		case $line in
		'ERROR:  '*) say "error: ${line#*:  }" ;;
		'DETAIL:  '*) say "detail: ${line#*:  }" ;;
		'HINT:  '*) say "hint: ${line#*:  }" ;;
		'NOTICE:  '* | 'LINE '[0-9]* | *' ^') ;;
		*) printf '%s\n' "$line" >&2 ;;
		esac
	done
}

# server_warnings LOG...: a line for each different warning, with its first detail and hint.
server_warnings() {
	awk '
		function flush() { if (text != "") print text; text = "" }
		FNR == 1 || /^(WARNING|NOTICE|ERROR):  / { flush() }
		sub(/^WARNING:  /, "") && !seen[$0]++ { text = $0 "." }
		text != "" && sub(/^(DETAIL|HINT):  /, "") { text = text " " $0 }
		END { flush() }' "$@"
}
