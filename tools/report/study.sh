# Choosing what to simulate, and simulating it.

make_plan() {
	ask survey survey requests="$requests" day="$day"
	ask plan.new plan policies="$policies" seeds="$seeds"
	mv "$work/plan.new" "$work/plan"
	ask outline outline
	IFS='|' read -r request_count busy_taxis seeds most_sizes day <"$work/outline"
	progress "$day has $request_count requests, which occupy $busy_taxis taxis at the peak"
}

# probe SIZE: sets "needed" to the minutes within which the baseline fetches enough of the riders.
probe() {
	progress "trying the baseline with $1 taxis"
	ask probe probe size="$1"
	needed=$(<"$work/probe")
}

# Ten minutes, unless even the ample fleet that was just probed comes close to that.
choose_target() {
	for minutes in 10 20 30 60 120; do
		((needed * 5 > minutes * 4)) || return 0
	done
	minutes=10
}

# Sets "enough" to about the fleet with which the baseline meets the target. A fleet that cannot
# cope builds a queue, which makes its run many times slower, so the search keeps well above that.
find_rough_size() {
	local too_few=$((busy_taxis * 6 / 5)) middle
	enough=$ample
	while ((needed > minutes)); do
		((enough < ample * 4)) || { enough=$ample && return; }
		too_few=$enough enough=$((enough * 2))
		probe "$enough"
	done
	while ((enough - too_few > 1 && (enough - too_few) * 10 > enough)); do
		middle=$(((too_few + enough) / 2))
		probe "$middle"
		if ((needed > minutes)); then too_few=$middle; else enough=$middle; fi
	done
	enough=$(((too_few + enough + 1) / 2))
}

# compare SIZE...: adds their rows to the file "measures".
compare() {
	local size
	for size; do
		await_jobs $((most_jobs - 1))
		progress "comparing the policies with $size taxis, on $seeds seed$([[ $seeds == 1 ]] || echo s)"
		start "size.$size" compare size="$size"
	done
	await_jobs 0
	for size; do cat "$work/size.$size"; done >>"$work/measures"
	most_sizes=$((most_sizes - $#))
}

# A large city gets one round. A round has two sizes whatever --jobs is, so that it changes no figure.
search_sizes() {
	local sizes
	find_rough_size
	if ((most_sizes == 3 && enough >= 20)); then
		compare $((enough * 96 / 100)) $((enough * 102 / 100)) $((enough * 115 / 100))
		return
	fi
	sizes=($((enough > 1 ? enough * 9 / 10 : 2)) "$enough")
	while ((${#sizes[@]} > 0)); do
		compare "${sizes[@]}"
		((most_sizes > 0)) || break
		ask next next_sizes
		read -ra sizes <"$work/next"
	done
}

compare_fleets() {
	ample=$((busy_taxis * 2 + 30))
	if [[ -z $minutes || -z $fleet_sizes ]]; then
		probe "$ample"
		[[ -n $minutes ]] || choose_target
	fi
	if [[ -n $fleet_sizes ]]; then
		# shellcheck disable=SC2086 # whole numbers
		compare $fleet_sizes
	elif ((request_count == 0)); then
		compare 1
	else
		search_sizes
	fi
	ask answer answer
}

# The baseline and the best policy, closely.
follow_runs() {
	local role
	progress 'following the taxis through the day'
	for role in best baseline; do start "follow.$role" follow role="$role"; done
	await_jobs 0
}
