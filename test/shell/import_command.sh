#!/usr/bin/env bash
# td-import as a command: options, tables, rights, and loading all or nothing.
version=$(sed -n "s/^default_version = '\(.*\)'/\1/p" taxidispatch.control)
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

header=tpep_pickup_datetime,tpep_dropoff_datetime,PULocationID,DOLocationID
trip='2023-01-02 10:00:00,2023-01-02 10:10:00,1,2'
printf '%s\n' "$header" "$trip" >one
rows() {
	query "SELECT count(*) FROM $1"
}

is "$(td-import --version)" "td-import (taxidispatch) $version" '--version'
like "$(td-import --help)" 'Usage:*--into TABLE' '--help'
load --day-first one
refused 'unknown option --day-first' 'an unknown option'
load --date-order=day one
refused 'dmy, mdy or ymd, not "day"' 'a wrong value'
load --time-zone UTC+2 one
refused 'unknown time zone "UTC+2"' 'a time zone whose sign would be misread'
load absent
refused 'absent does not exist' 'a missing file'
load <(printf 'PAR1\x15\x04')
refused 'is Parquet*duckdb' 'Parquet'
load one <(gzip <one | head -c 60)
refused 'damaged or incomplete gzip' 'a truncated archive undoes the file before it'

load - <one
is "$(query "SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
	FROM pg_attribute WHERE attrelid = 'trips'::regclass AND attnum > 0")" \
	'pickup_at timestamp with time zone, dropoff_at timestamp with time zone, origin bigint, destination bigint, distance_km double precision' \
	'the table, from standard input'
run --into trips one
like "$status $messages" '1 *already exists*--append*--replace' 'an existing table is an error'
run --into trips --append one one
is "$(rows trips)" 3 '--append'
query 'CREATE TABLE pointless (pickup_at timestamptz NOT NULL, dropoff_at timestamptz NOT NULL,
	origin bigint NOT NULL, destination bigint NOT NULL, distance_km float8)'
printf '%s\n' pickup_at,dropoff_at,origin_lon,origin_lat,destination_lon,destination_lat \
	'2024-03-04 10:00Z,2024-03-04 10:10Z,-1.55,53.8,-1.5,53.8' >points
run --into pointless --append --scenario grid --time-zone UTC points
run --into pointless --append --scenario grid --time-zone UTC points
is "$status $(rows 'pointless WHERE origin <> destination') $(rows "pg_attribute WHERE attrelid = 'pointless'::regclass AND attnum > 0")" \
	'0 2 5' "--append of points to a table as 0.1.0 made it, which keeps its columns"
query "SELECT FROM td_drop_scenario('grid')" >/dev/null
printf '%s\n' id,name 1,Docks >zones
run --into trips --replace --zones zones one <(echo a,b)
is "$status $(rows trips) $(rows td_zone)" '1 3 0' 'a bad last file undoes trips and zones'
query 'CREATE VIEW seen AS TABLE trips; CREATE TABLE other AS SELECT 1 AS x'
run --into trips --replace one
is "$(rows seen)" 1 '--replace keeps what depends on the table'
run --into other --replace one
like "$(rows other) $messages" '1 *not a table of trips' '--replace spares a table of something else'
query 'DROP VIEW seen; CREATE SCHEMA "My city"'

odd="it's \"odd\"; :into \\q \$(x) %s"
printf '%s\n' "${header/PULocationID/\"${odd//\"/\"\"}\"}" "$trip" >"$odd"
run --into "$odd" --map "origin=$odd" "$odd"
is "$(rows "\"${odd//\"/\"\"}\"")" 1 'odd names of a table, a file and a column stay text'
like "$(grep -cF "td-import: $odd: layout" messages)" 1 'and are printed as given'
run --into '"My city".Trips' one
is "$(rows '"My city".trips')" 1 'a name with a schema'
run --into import_trip one
is "$(rows import_trip)" 1 "a name that one of the import's own tables has"

# A plain user, in a database where the extension comes late and stays off the search path.
user=importer_$$
query "CREATE ROLE $user LOGIN" && createdb --owner "$user" "$user"
PGUSER=$user run --dbname "$user" --into trips one
is "$(PGDATABASE=$user rows trips)" 1 'ids need neither a superuser nor the extension'
PGUSER=$user run --dbname "$user" --zones zones
like "$messages" 'error: *CREATE EXTENSION' 'zones need the extension'
PGDATABASE=$user query "CREATE SCHEMA td; CREATE EXTENSION taxidispatch SCHEMA td;
	GRANT USAGE ON SCHEMA td TO $user; GRANT SELECT, INSERT, UPDATE ON td.td_zone, td.td_scenario TO $user"
PGUSER=$user run --dbname "$user" --zones zones --into trips --append one
is "$(PGDATABASE=$user rows 'td.td_zone, trips')" 2 'which may be in any schema'
dropdb "$user" && dropuser "$user"

{ echo "$header" && yes "$trip" | head -n 100000; } >long
load long
like "$messages" 'read 100000 of 100001 lines*converted 100000 of' 'a long file shows progress'
like "$(script -qec 'td-import --into trips --replace long' /dev/null)" '\[########*\] *% converted 100000 lines' \
	'as a bar on a terminal'
is "$(script -qec 'td-import --quiet --into trips --replace long' /dev/null | grep -c lines)" 0 'unless --quiet'

printf '%s\n' "$header" "$trip" 'x,"a ""b""",1,2' "${trip%2}264" >mixed
load --rejects aside.csv mixed
is "$(<aside.csv)" 'file,line,reason,row
"mixed",3,"unreadable time","x,""a """"b"""""",1,2"
"mixed",4,"unknown zone","2023-01-02 10:00:00,2023-01-02 10:10:00,1,264"' '--rejects'
load --rejects later.csv mixed absent
is "$status $(compgen -G 'later*')" '1 ' 'a failed import writes none'
load --rejects ./mixed mixed
refused '--rejects would overwrite' 'and none overwrites its own input'

load --dry-run --scenario dry --zones zones mixed
like "$status $report" "0 *1 | Docks*2023-01-02 10:00:00-05:00 | 2023-01-02 10:10:00-05:00 | 1 | 2*3 read, 1 would be loaded" \
	'--dry-run prints the first rows and the counts'
is "$(query "SELECT to_regclass('trips'), count(*) FROM td_zone WHERE scenario = 'dry'")" '|0' 'and changes nothing'

query 'CREATE TABLE narrow (id serial, destination smallint, origin text, pickup_at timestamp, dropoff_at timestamptz,
	distance_km numeric); CREATE VIEW window_on_it AS TABLE narrow'
run --into narrow --append one
run --into window_on_it --append one
is "$(query 'SELECT count(DISTINCT id), min(origin), max(destination), max(pickup_at) FROM narrow')" \
	'2|1|2|2023-01-02 15:00:00' 'a table with other types, and a view'
load one <(printf '%s\n' "$header,taxi_id" "$trip,cab")
is "$(query 'SELECT count(*), min(taxi_id) FROM trips')" '2|cab' 'a new table gets the optional columns of any of its files'

mkfifo slow
td-import --into stopped --rejects stopped.csv one slow 2>/dev/null &
exec 3>slow
kill $! && wait $!
is "$? $(query "SELECT to_regclass('stopped')")$(compgen -G 'stopped*')" '143 ' 'an import that is stopped leaves nothing'
exec 3>&-

done_testing
