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
