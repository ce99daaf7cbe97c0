#!/usr/bin/env bash
# What public files get wrong: clocks, dates, headers and placeholders.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

# in_city LON LAT: one trip under New York's headers.
in_city() {
	echo pickup_datetime,dropoff_datetime,pickup_longitude,pickup_latitude,dropoff_longitude,dropoff_latitude,store_and_fwd_flag
	echo "2017-01-17 08:00,2017-01-17 08:09,$1,$2,$1,$2,N"
}
load --scenario a <(in_city -99.13 19.42)
refused 'layout of New York*-99.13*--time-zone, perhaps America/Mexico_City' "another city under New York's headers"
load --scenario a <(in_city -74.08 4.65)
refused 'perhaps America/Bogota' 'even one whose clock is the same in winter'
load --scenario a <(in_city -71.06 42.36)
is "$status" 0 "but Boston keeps New York's time"
load --scenario a <(in_city -86.78 36.16)
refused 'its time zone is unknown' "Nashville, just past the border of that time, does not"
load --scenario nine <(echo Trip_Pickup_DateTime,Trip_Dropoff_DateTime,Trip_Distance,Start_Lon,Start_Lat,store_and_forward,End_Lon,End_Lat
	echo 2009-01-04 02:52:00,2009-01-04 03:02:00,10,-73.99,40.72,,-73.98,40.69)
is "$(trips | cut -d' ' -f2,6)" '07:52:00 16.093' "New York's files of 2009 have its clock, and miles"
load --scenario b --time-zone America/Mexico_City <(in_city -99.13 19.42)
is "$(trips | cut -d' ' -f2) $(grep -c warning messages)" '14:00:00 0' '--time-zone settles it'
load --scenario c --time-zone Europe/Berlin <(in_city 52.5 13.4)
like "$status $messages" '0 *warning: *far from*Europe/Berlin*swapped' 'a time zone that was given is only doubted'

# week LABEL [HOURS]: a city's usual days, quietest at 04:00, written so many hours later.
week() {
	query "COPY (SELECT to_char(timestamp '2023-02-06' + make_interval(days => day,
			hours => hour::int - 1 + ${2-0}, mins => n), 'YYYY-MM-DD HH24:MI:SS') || '$1' AS pickup_at,
			60 AS duration_seconds, 1 AS origin, 2 AS destination
		FROM generate_series(0, 6) AS day, generate_series(1, 23) AS n,
			unnest('{8,5,3,2,1,2,4,9,12,13,14,15,16,16,17,18,18,20,23,19,17,16,15,12}'::int[]) WITH ORDINALITY AS h (trips, hour)
		WHERE n <= trips) TO STDOUT CSV HEADER"
}
load --time-zone UTC <(week '' | grep -E '^pickup|^2023-02-06 (0|1[0-3])' && echo '2008-12-31 23:00:00,60,1,2')
is "$(counts) $(grep -c warning messages)" 'trips: 121 read, 121 loaded, 0 set aside 0' \
	'half a day and a stray date are no sign of a wrong clock'
load --time-zone UTC <(week '' 10 | head -n 290)
like "$messages" 'warning: *quietest hours' 'but one whole day can be'
peak() {
	echo "$(query "SELECT mode() WITHIN GROUP (ORDER BY extract(hour FROM pickup_at AT TIME ZONE 'America/New_York'))
		FROM trips") $(grep -c warning messages)"
}
load --time-zone America/New_York <(week Z 5)
is "$(peak)" '18 0' 'times that are truly in UTC give no warning'
load --time-zone America/New_York <(week +00:00)
like "$messages" 'warning: *quietest hours*22:00 to 01:00*--times local' 'local times labelled UTC do'
load --time-zone America/New_York --times local <(week ' UTC')
is "$(peak)" '18 0' '--times local ignores the label'
load --time-zone America/New_York <(week '' 5)
like "$messages" 'warning: *08:00 to 11:00*--times utc' 'times in UTC without a label are noticed too'
load --time-zone America/New_York --times utc <(week '' 5)
is "$(peak)" '18 0' '--times utc reads them'

# days FIRST LAST EARLY LATE: a trip a day, with days 1 to 12 and the later ones in these formats.
days() {
	query "COPY (SELECT to_char(day, CASE WHEN extract(day FROM day) <= 12 THEN '$3' ELSE '$4' END) || ' 17:00' AS pickup_at,
		60 AS duration_seconds, 1 AS origin, 2 AS destination
		FROM generate_series(date '$1', '$2', '1 day') AS day) TO STDOUT CSV HEADER"
}
span() {
	query 'SELECT min(pickup_at)::date, max(pickup_at)::date, count(DISTINCT pickup_at) FROM trips'
}
march=(2023-03-01 2023-03-31)
load --time-zone UTC <(days "${march[@]}" YYYY-DD-MM DD/MM/YYYY)
is "$(span)" '2023-03-01|2023-03-31|31' 'days that a spreadsheet swapped and rewrote are mended'
like "$messages" 'warning: *"2023-01-03" on line 2*swapped*--swapped-days no' 'with a warning'
load --time-zone UTC <(days 2023-02-20 2023-04-10 YYYY-DD-MM MM/DD/YYYY)
is "$(span)" '2023-02-20|2023-04-10|50' 'also month first, and over several months'
load --time-zone UTC <(days "${march[@]}" YYYY-MM-DD DD/MM/YYYY)
is "$(span) $(grep -c warning messages)" '2023-03-01|2023-03-31|31 0' 'two forms that fit together are left alone'
load --time-zone UTC <(days 2023-01-01 2023-12-31 YYYY-DD-MM DD/MM/YYYY)
refused 'have another form*--swapped-days yes' 'a whole year does not tell'
load --time-zone UTC <(days "${march[@]}" YYYY-DD-MM YYYY-MM-DD)
refused 'lie in other months*--swapped-days yes' 'nor is one form enough to be sure'
load --time-zone UTC --swapped-days yes <(days "${march[@]}" YYYY-DD-MM YYYY-MM-DD)
is "$(span)" '2023-03-01|2023-03-31|31' '--swapped-days yes mends them'
load --time-zone UTC --swapped-days no <(days "${march[@]}" YYYY-DD-MM DD/MM/YYYY)
is "$(span)" '2023-01-03|2023-12-03|31' 'and no leaves them'
load --time-zone UTC <(days "${march[@]}" 449MM.7 DD/MM/YYYY | sed '/^449/s/ 17:00//')
refused 'day numbers*rewritten some' 'days 1 to 12 as day numbers'

load --time-zone UTC <(days 2023-03-01 2023-03-11 YYYY-DD-MM YYYY-MM-DD)
like "$messages" 'warning: *same day of each month*--swapped-days yes' 'days 1 to 12 alone give a warning'

load --time-zone UTC <(echo pickup_date,pickup_time,dropoff_time,origin,destination &&
	printf '2024-03-15,%s,%s 00:10:00,1,2\n' '1900-01-01 23:50:00' 1900-01-01 '1899-12-30 23:50' 1970-01-01)
is "$(trips | uniq)" '2024-03-15 23:50:00 00:20:00 1 2' "a time's dummy date yields to the date's column"
load --time-zone Asia/Tokyo <(printf '%s\n' start_time_utc,end_time_utc,from,to '2024-03-15 08:00,2024-03-15 08:10,1,2')
is "$(trips)" '2024-03-15 08:00:00 00:10:00 1 2' 'a header that says UTC is believed'
load --scenario tabs --time-zone Europe/London <(printf '%s\n' 'pickup_at;duration_seconds;from_x;from_y;to_x;to_y' \
	'2024-03-15 08:00;60;-1.551;53.801;-1.5;53.8')
is "$(query 'SELECT origin_lon FROM trips')" -1.551 'no coordinate has thousands'

row='2023-03-01 08:00:00,2023-03-01 08:12:00,41,74'
for header in pickup_datetime,dropoff_datetime,pickup_location_id,dropoff_location_id \
	started_at,ended_at,start_station_id,end_station_id 'Start Time,End Time,From Zone,To Zone' \
	departureTime,arrivalTime,originTaz,destTaz time_start,time_end,from,to \
	trip_start,trip_end,start_loc,end_loc stime,etime,pickup_ward,dropoff_ward \
	'Begin Trip Time,Dropoff Time,Origin Zip,Destination Zip'; do
	load --time-zone UTC <(printf '%s\n' "$header" "$row")
	is "$(trips)" '2023-03-01 08:00:00 00:12:00 41 74' "$header"
done
load --time-zone UTC <(printf '%s\n' pickup_at,dropoff_at,origin,destination,trip_duration,trip_distance "$row,5,5")
is "$(trips)" '2023-03-01 08:00:00 00:12:00 41 74' 'a synonym never takes the place of a known column'
like "$messages" 'unit of the column "trip_distance" is unknown, so it is left out' 'or has its unit guessed'
load --time-zone UTC <(printf '%s\n' Abfahrt,Ankunft,Von,Nach "$row")
refused "Abfahrt, Ankunft, Von, Nach*--map 'pickup_at=Abfahrt,dropoff_at=Ankunft,origin=COLUMN,destination=COLUMN'" \
	'unknown headers are listed, with the --map that the values suggest'
load --time-zone UTC <(echo "$row")
refused "no header*--map 'pickup_at=1,dropoff_at=2,origin=NUMBER" 'or with numbers, if there is no header'
numbers=pickup_at=1,dropoff_at=2,origin=4,destination=3
load --time-zone UTC --map $numbers <(echo "$row") <(printf '%s\n' 'a;b;c;d' "${row//,/;}")
is "$(counts) $(trips | uniq)" 'trips: 2 read, 2 loaded, 0 set aside 2023-03-01 08:00:00 00:12:00 74 41' \
	'columns by number, without a header or with one'
load --time-zone UTC --map $numbers --no-header <(printf '%s\n' "x$row" "$row")
like "$report" '2 read, 1 loaded' '--no-header counts a bad first row'

places() {
	echo pickup_at,duration_seconds,origin,destination
	printf '2024-01-01 08:00,60,Harbour,%s\n' "$@"
}
load --scenario names --time-zone UTC \
	<(places 'Unknown Location' UNKNOWN '(not specified)' - '?' '#REF!' None Unbekannt 'Unknown Soldier Square' Nan)
is "$(query "SELECT string_agg(name, ',' ORDER BY name) FROM td_zone WHERE scenario = 'names'") $(counts | tail -n 1)" \
	'Harbour,Nan,Unknown Soldier Square   unknown zone: 8' 'a placeholder makes no zone, but a name like one does'

load --scenario names --time-zone UTC <(places '"40.71, -74.0"')
refused 'is a point in one field' 'nor does a point'
load --scenario names --time-zone UTC <(places 1.70311E+10 | sed 's/Harbour/1.70312E+10/')
refused 'unreadable zone' 'or an id that a spreadsheet has rounded'

load --time-zone UTC <(echo pickup_at,duration_seconds,origin,destination,distance_km,Cab,passenger_count &&
	printf '2024-01-01 08:00,60,%s\n' '1,1,n/a km,7.0,2' '2,1,-,,two' '3,1,2 mi,"é, 9",0' '4,1,#REF!,7,1.0')
is "$(query "SELECT string_agg(format('%s/%s/%s', distance_km, taxi_id, seats), ' ' ORDER BY origin) FROM trips")" \
	'/7/2 // 3.218688/é, 9/ /7/1' 'an optional value that cannot be read is NULL'
like "$messages" 'distances loaded as NULL: 3, first on line 2 with "n/a km"*seats loaded as NULL: 1' 'and is counted'

done_testing
