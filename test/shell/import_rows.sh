#!/usr/bin/env bash
# Layouts, units, clock changes and the rows that are set aside.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

cat >green <<'END'
lpep_pickup_datetime,lpep_dropoff_datetime,PULocationID,DOLocationID,trip_distance
2023-01-02 10:00:00,2023-01-02 10:10:00,1,2,10
2023-01-02 11:00:00,2023-01-02 11:00:00,3.0,4,,,

\.
2023-01-02 10:00:00,2023-01-02 10:10:00,1,2,10,9
2023-01-02 10:00:00,"2023-01-02 10:10:00,1,2,10
lpep_pickup_datetime,lpep_dropoff_datetime,PULocationID,DOLocationID,trip_distance
,2023-01-02 10:10:00,1,2,10
2023-02-29 10:00:00,2023-03-01 10:10:00,1,2,10
2023-01-02 10:00:00,now,1,2,10
2023-01-02,2023-01-02 10:10:00,1,2,10
2023-01-02 10:00:00,2023-01-02 09:59:59,1,2,10
2023-01-02 10:00:00,2023-01-02 10:10:00,1,NA,10
2023-01-02 10:00:00,2023-01-02 10:10:00,1.5,2,10
2023-01-02 10:00:00,2023-01-02 10:10:00,1,9223372036854775808,10
2023-01-02 10:00:00,2023-01-02 10:10:00,264,2,10
2023-01-02 10:00:00,2023-01-02 10:10:00,1,265,10
2023-01-02 10:00:00,2023-01-02 10:10:00,1,2,1e999
2023-01-02 10:00:00,2023-01-02 10:10:00,1,2,-1
2023-01-02 12:00:00,2023-01-03 12:00:00,5,6,0
END
load green
is "$(trips)" '2023-01-02 15:00:00 00:10:00 1 2 16.093
2023-01-02 16:00:00 00:00:00 3 4
2023-01-02 17:00:00 1 day 5 6 0.000' 'good rows load from among bad ones'
is "$report" 'trips: 20 read, 3 loaded, 17 set aside
  unreadable time: 3 (first at green:10)
  unknown zone: 2 (first at green:17)
  unreadable zone: 2 (first at green:15)
  empty row: 1 (first at green:4)
  ends before it starts: 1 (first at green:13)
  missing time: 1 (first at green:9)
  missing zone: 1 (first at green:14)
  negative distance: 1 (first at green:20)
  repeated header: 1 (first at green:8)
  too few fields: 1 (first at green:5)
  too many fields: 1 (first at green:6)
  unbalanced quotes: 1 (first at green:7)
  unreadable distance: 1 (first at green:19)
table: public.trips
time zone: America/New_York' 'each bad row is counted under its reason'
like "$messages" 'took the time zone America/New_York' "a layout's time zone is printed"

# In 2023 New York skipped 02:00 to 03:00 on 12 March, and repeated 01:00 to 02:00 on 5 November.
cat >changes <<'END'
pickup_at,dropoff_at,origin,destination
2023-03-12 01:55,2023-03-12 03:05,1,1
2023-03-12 01:55,2023-03-12 02:05,2,2
2023-03-12 02:30,2023-03-12 03:40,3,3
2023-03-12 03:00,2023-03-12 03:10,4,4
2023-11-05 00:50,2023-11-05 02:10,5,5
2023-11-05 01:50,2023-11-05 01:10,6,6
2023-11-05 00:50,2023-11-05 01:10,7,7
2023-11-05 01:10,2023-11-05 01:30,8,8
2023-11-05 01:50,2023-11-05 02:10,9,9
2023-11-05 01:10-05,2023-11-05 01:30-05,264,10
2023-11-05 02:00,2023-11-05 02:10,11,11
END
load --time-zone America/New_York changes
is "$(trips)" '2023-03-12 06:55:00 00:10:00 1 1
2023-03-12 07:00:00 00:10:00 4 4
2023-11-05 04:50:00 02:20:00 5 5
2023-11-05 05:50:00 00:20:00 6 6
2023-11-05 06:10:00 00:20:00 264 10
2023-11-05 07:00:00 00:10:00 11 11' 'trips across a clock change get their true duration'
is "$(counts)" 'trips: 11 read, 6 loaded, 5 set aside
  time repeated by a clock change: 3
  time skipped by a clock change: 2' 'or are set aside'

cat >portal <<'END'
Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Trip Miles,Pickup Community Area,Dropoff Community Area
03/13/2022 01:45:00 AM,03/13/2022 03:15:00 AM,"1,440",0.5,8,32
11/06/2022 12:45:00 AM,11/06/2022 01:15:00 AM,"4,800",1,8,33
11/06/2022 01:15:00 AM,11/06/2022 01:15:00 AM,300,1,8,34
11/07/2022 01:15:00 AM,11/07/2022 01:30:00 AM,,1,8,35
11/07/2022 01:15:00 AM,11/07/2022 01:30:00 AM,1e99,1,8,36
END
load portal
is "$(trips)" '2022-03-13 07:45:00 00:24:00 8 32 0.805
2022-11-06 05:45:00 01:20:00 8 33 1.609' "Chicago's durations win over its rounded end times"
is "$(counts)" 'trips: 5 read, 2 loaded, 3 set aside
  missing duration: 1
  time repeated by a clock change: 1
  unreadable duration: 1' 'and a trip without a sure start and duration is set aside'
load green portal
refused 'America/Chicago, differs*--time-zone' 'files from two time zones'

printf '%s\n' dispatching_base_num,pickup_datetime,dropOff_datetime,PUlocationID,DOlocationID \
	'B1,2023-01-02 01:00:00,2023-01-02 01:05:00,1,2' >fhv
printf '%s\n' pickup_datetime,dropoff_datetime,PULocationID,DOLocationID,trip_miles,trip_time \
	'2023-01-02 02:00:00,2023-01-02 02:05:00,3,4,2,299' >fhvhv
printf '%s\n' 'Start;Took;From, zone;To;distance' '2023-01-02 03:00;7,5;5;6;1500' >own
map='pickup_at=start,origin=From, zone,destination=To'
load --time-zone UTC --map "$map" --map duration_minutes=Took,distance_metres=distance fhv own fhvhv
is "$(trips)" '2023-01-02 01:00:00 00:05:00 1 2
2023-01-02 02:00:00 00:04:59 3 4 3.219
2023-01-02 03:00:00 00:07:30 5 6 1.500' 'three layouts in one call, one of them by --map'
load --time-zone UTC --map dropoff_at=dropoff_datetime,distance= fhvhv
is "$(trips)" '2023-01-02 02:00:00 00:05:00 3 4' '--map overrides a layout'
load --time-zone UTC --map "$map,duration=Took,distance=" <(sed 's/7,5/1:02:03/' own)
is "$(trips)" '2023-01-02 03:00:00 01:02:03 5 6' 'a duration as hours, minutes and seconds'
sed 's/7,5/12:30/' own >parts
load --time-zone UTC --map "$map,duration=Took,distance=" parts
refused '"12:30" on line 2*duration_minutes="Took"*duration_hours="Took"' 'a duration in two parts is not guessed'
load --time-zone UTC --map "$map,duration_minutes=Took,distance=" parts
is "$(trips)" '2023-01-02 03:00:00 00:12:30 5 6' 'it is minutes and seconds'
load --time-zone UTC --map "$map,duration_hours=Took,distance=" parts
is "$(trips)" '2023-01-02 03:00:00 12:30:00 5 6' 'or hours and minutes, as told'
load --time-zone UTC --map "$map,duration_seconds=Took,distance=" parts
refused 'unreadable duration: 1, first on line 2 with "12:30"*m:ss' 'but never seconds'

# In 2024 Berlin skipped 02:00 to 03:00 on 31 March, and repeated it on 27 October.
cat >apart <<'END'
Datum;Start;Ende;origin;destination;Bis
13.03.2024;08:00;08:20;1;1;13.03.2024
13.03.2024 00:00:00;23:50;00:10;2;2;14.03.2024
14.03.2024;08:20;08:00;3;3;15.03.2024
30.03.2024;23:30;03:10;4;4;
27.10.2024;02:50;02:10;5;5;
28.10.2024;23:50+01;00:05+01;6;6;
29.10.2024;23:50;29.10.2024 00:05;7;7;
END
load --time-zone Europe/Berlin --map pickup_date=Datum,pickup_at=Start,dropoff_at=Ende apart
is "$(trips)" '2024-03-13 07:00:00 00:20:00 1 1
2024-03-13 22:50:00 00:20:00 2 2
2024-03-30 22:30:00 02:40:00 4 4
2024-10-27 00:50:00 00:20:00 5 5
2024-10-28 22:50:00 00:15:00 6 6' 'a date in its own column, with rides past midnight'
like "$report" 'ends before it starts: 2' 'an end a little before the start, or with its date, is not moved'
load --time-zone Europe/Berlin --map pickup_date=Datum,pickup_at=Start,dropoff_date=Bis,dropoff_at=Ende apart
like "$(trips)" '00:20:00 2 2?2024-03-14 07:20:00 23:40:00 3 3' 'a date for the end too'
load --time-zone Europe/Berlin --map pickup_at=Start,dropoff_at=Ende apart
refused '"08:00", "08:20"*--map pickup_date=' 'times without their date'

# hours FORMAT [LAST]: a trip every 5 minutes from 01:00, for a day or until the LAST minute.
hours() {
	query "COPY (SELECT to_char(timestamp '2024-01-01' + n * interval '1 minute', 'YYYY-MM-DD $1') AS pickup_at,
		60 AS duration_seconds, 1 AS origin, 2 AS destination FROM generate_series(60, ${2-1435}, 5) AS n
	) TO STDOUT CSV HEADER"
}
load --time-zone UTC <(hours HH12:MI)
refused 'all 276 times*no AM or PM*"2024-01-01 01:00"*--clock 24' 'a 12-hour clock without AM and PM'
load --time-zone UTC <(hours 'HH12:MI AM')
like "$report" '276 loaded' 'one with them'
load --time-zone UTC --clock 24 <(hours HH24:MI 775)
like "$report" '144 loaded' '--clock 24 vouches for a file that ends at noon'
load --time-zone UTC <(hours HH24:MI 595)
like "$status $messages" '0 *between 1:00 and 9:59' 'a shorter morning loads, with a note'

load --time-zone UTC --map "$map,duration_minutes=Took" own
refused 'unit of the column "distance"*--map distance_km=' 'a unit is not guessed'
load --map "$map,duration_minutes=Took" own
refused 'time zone is unknown*--time-zone' 'a time zone is not guessed'
load --time-zone UTC own
refused 'no column for pickup_at*Start, Took*--map' 'an unknown layout'
load --map distance_km=kilometres fhv
refused 'no column "kilometres"' 'a --map that fits no file'
load --map start=Start own
refused 'no role "start"*pickup_at' 'an unknown role'
load <(sed '1s/dispatching_base_num/PU Location ID/' fhv)
refused 'more than one column could be origin' 'a header that stands twice'
load <(sed 's/,1,2$/,,/' fhv)
refused 'every row was set aside (missing zone: 1' 'a file that gives no trip'

done_testing
