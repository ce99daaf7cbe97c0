#!/usr/bin/env bash
# The street benchmark's judge, on the made-up towns of lib/street_towns.py.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=tools/lib/python.sh
source tools/lib/python.sh

judge() {
	run_python test/shell/lib/street_towns.py "$1" >"$work/lines"
	mapfile -t lines <"$work/lines"
}

# Taxis stand at km 0 and 10, and drive a km a minute. The call at km 2 takes the first, and the one
# at km 4 the second. The first is free at km 5 at 12:12 and prefers the 12:03 call at km 6 to the
# 12:02 call at km 9, which it reaches from km 7 at 12:17. They drive 2 + 6 + 1 + 2 km empty.
judge one_road
is "${lines[0]}" '120.0 360.0 900.0 600.0' 'the baseline sends the nearest idle taxi, and a freed one to the nearest call'
is "${lines[1]}" '8.25 17.5 15.0 2.75 - 0.00 0 0 -' 'the mean, its cut from ten minutes, the 95th percentile and the empty km'

# One taxi is stopped after 2 km and later moved 1 km. The other sets off at 12:02 and drives 3 km,
# so it comes a minute before the first promise.
judge second_thoughts
is "${lines[0]}" '5.00 50.0 5.0 6.00 -60 1.00 1 0 -' 'a change of taxi, the first promise, and drives that carry nobody'

# Forty direct rides of 0.7 km took 100 to 139 seconds here, and 600 seconds elsewhere. Two at either
# end are left out. With the overhead of 0.3 km, a drive of 1.7 km takes twice as long.
judge like_rides
is "${lines[0]}" '102 120 137 204 600' 'an empty drive takes its time from the direct rides that are like it'

judge live
is "${lines[1]}" "${lines[0]}" "nearest_idle through the live calls gives each rider the baseline's wait"
is "${lines[2]}" 'True True' 'ten or more of those riders found a taxi idle, and as many found none'
is "${lines[4]}" "${lines[3]}" 'with reassignment, td_trip has the waits that the judge saw'
is "${lines[5]}" True 'and some rider changed taxis'
is "${lines[6]}" True 'the wait that td_simulate expects is within a factor of two of the street'

done_testing
