#!/usr/bin/env bash
# The same two trips, as people save them.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

cat >clean <<'END'
pickup_at,note,dropoff_at,origin,destination,distance_km
2024-07-03 00:05:00,x,2024-07-03 00:17:30,Zürich,Gare d’Est,2.5
2024-07-13 12:50:00,y,2024-07-13 13:10:00,Gare d’Est,Zürich,1250.25
END
query "INSERT INTO td_zone (zone_id, name) VALUES (1, 'Zürich'), (2, 'Gare d’Est')"
expected='2024-07-02 22:05:00 00:12:30 1 2 2.500
2024-07-13 10:50:00 00:20:00 2 1 1250.250'

# same NAME [OPTION]...: standard input gives those trips.
same() {
	cat >saved
	load --time-zone Europe/Paris "${@:2}" saved
	is "$(trips)" "$expected" "$1"
}

# times FIRST_PICKUP FIRST_DROPOFF SECOND_PICKUP SECOND_DROPOFF
times() {
	sed -E "2s|^[^,]*,x,[^,]*|$1,x,$2|; 3s|^[^,]*,y,[^,]*|$3,y,$4|" clean
}

same 'a clean file' <clean
same 'a byte-order mark, CRLF and no last line end' < <(printf '\xef\xbb\xbf%s' "$(sed 's/$/\r/' clean)")
same 'carriage returns alone' < <(tr '\n' '\r' <clean)
same 'gzipped UTF-16 with tabs' < <(tr , '\t' <clean | iconv -f UTF-8 -t UTF-16 | gzip)
same 'UTF-16 without a mark' < <(iconv -f UTF-8 -t UTF-16BE clean)
like "$messages" 'encoded in UTF-16BE' 'the encoding is printed'
same 'a code page, named' --encoding CP1252 < <(iconv -f UTF-8 -t CP1252 clean)
load --time-zone UTC saved
refused 'line 2 is not UTF-8*--encoding' 'a code page is not guessed'
same 'separate accents, no-break spaces and capitals in names' \
	< <(sed $'s/ü/u\xcc\x88/; s/Gare /GARE\xc2\xa0/' clean)

same 'a title, empty rows and headers as words' < <(
	printf '%s\n' 'Trips, July' '' 'PICKUP AT , Note, DropoffAt, Origin, Destination, Distance (km),'
	sed '1d; s/$/\n\n,,,,,/' clean
)
like "$messages" 'header on line 3' 'the place of the header is printed'
same 'quotes around delimiters, quotes and line breaks' \
	< <(sed -E 's/[^,]+/"&"/g; s/"x"/"a, ""b""\nc,\n"/; s/"y"/5" wide/; 3s/"([^",]*)"(,|$)/\1\2/g' clean)

same 'semicolons and decimal commas' < <(tr ',.' ';,' <clean | sed 's/1250/1.250/')
like "$messages" 'semicolons*decimal commas' 'both are printed'
same 'thousands separators' < <(sed 's/1250.25/"1,250.25"/' clean)
sed '3d; s/2\.5/"2,500"/' clean >doubt
load --time-zone UTC doubt
refused '"2,500" on line 2*--decimal' 'a decimal mark is not guessed'
load --time-zone UTC --decimal comma doubt
like "$(trips)" ' 1 2 2.500' '--decimal settles it'
load --time-zone UTC <(sed 's/2\.5/"2,5"/' clean)
refused 'both decimal points*--decimal' 'two decimal marks in one file'

same '12-hour clocks' \
	< <(times '7/3/24 12:05 AM' '7/3/24 12:17:30 am' '7/13/24 12:50:00 PM' '7/13/24 1:10PM')
same 'the day first' \
	< <(times '03.07.2024 0:05' '03.07.2024 0:17:30' '13.07.2024 12:50' '13.07.2024 13:10')
like "$messages" 'date order dmy, as in "13.07.2024" on line 3' 'the date order is printed'
sed 3d saved >doubt
load --time-zone UTC doubt
refused '"03.07.2024" on line 2*--date-order dmy or --date-order mdy' 'a date order is not guessed'
load --time-zone UTC --date-order mdy doubt
like "$(trips)" '2024-03-07 00:05:00' '--date-order settles it'
load --time-zone UTC <(times '13/7/2024 0:05' '13/7/2024 0:17' '7/13/2024 1:00' '7/13/2024 1:10')
refused 'not all in one order*line 2*line 3*--date-order' 'two date orders in one file'
same 'month names and offsets' \
	< <(times '3 Jul 2024 00:05' 2024-07-02T22:17:30.000Z '2024/07/13 12:50' '2024-07-13 07:10-04:00')
same 'epoch seconds and milliseconds' < <(times 1719957900 1719958650.0 1720867800000 1720869000)
same 'epoch microseconds and nanoseconds' \
	< <(times 1719957900000000 1719958650000000 1720867800000000000 1720869000000000000)
same 'a.m. and p.m.' \
	< <(times '7/3/24 12:05 a.m.' '7/3/24 12:17:30 A.M.' '7/13/24 12:50:00 p. m.' '7/13/24 1:10p.m.')
same 'dots in the time' < <(times '3.7.2024 0.05' '03.07.2024 00.17.30' '13.07.2024 12.50.00' 2024-07-13T13.10.00)
same 'digits alone' < <(times 202407030005 20240703001730 20240713T125000 '20240713 1310')
is "$(grep -c epoch messages)" 0 'which are not called an epoch'
same "the time zone's abbreviation" \
	< <(times '2024-07-03 00:05 CEST' '2024-07-03 00:17:30 cest' '7/13/24 12:50 PM CEST' '2024-07-13 13:10 CEST')
load --time-zone America/Chicago saved
refused '"2024-07-03 00:05 CEST"*America/Chicago*--time-zone' "another zone's abbreviation"
load --time-zone Europe/Paris \
	<(times '2024-10-27 02:10 CEST' '2024-10-27 02:20 CET' '2024-07-13 12:50 CET' '2024-07-13 13:10 CET')
is "$(trips)" '2024-10-27 00:10:00 01:10:00 1 2 2.500' 'an abbreviation settles the repeated hour'
like "$messages" 'unreadable time: 1, first on line 3 with "2024-07-13 12:50 CET"' 'and is shown if out of season'
load --time-zone UTC <(times '2024-07-03 8.50' '2024-07-03 9.25' 2024-07-13 2024-07-13)
refused 'unreadable time: 2, first on line 2 with "2024-07-03 8.50"*time of day' 'decimal hours and bare dates'
load --time-zone UTC <(times 1.71996E+09 1.71996E+09 1.72087E+09 1.72087E+09)
refused '"1.71996E+09"*rounded' 'epochs that a spreadsheet has rounded'
load --time-zone UTC <(times 45476.003 45476.012 45486.535 45486.549)
refused 'day numbers*Format the cells' "a spreadsheet's day numbers"

load --time-zone UTC <(sed 's/Zürich/1/; s/Gare[^,]*/2/; s/,x,/,é,/' clean | iconv -f UTF-8 -t CP1252)
is "$(counts)" 'trips: 2 read, 2 loaded, 0 set aside' 'a code page that only unused columns need'

done_testing
