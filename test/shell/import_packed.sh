#!/usr/bin/env bash
# Archives, Parquet, and input past the limits.
DUCKDB_LIBRARY=$(tools/test/fetch-duckdb) || exit
export DUCKDB_LIBRARY
duckdb=$PWD/test/shell/lib/duckdb_command.py
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh
mkdir spool
export TMPDIR=$PWD/spool

header=tpep_pickup_datetime,tpep_dropoff_datetime,note,PULocationID,DOLocationID,trip_distance
printf '%s\n' "$header" '2023-01-02 10:00:00,2023-01-02 10:10:00,a,1,2,10' >a.csv
printf '%s\n' "$header" '2023-07-02 11:00:00,2023-07-02 11:05:30,b,3,4,' >b.csv
first='2023-01-02 15:00:00 00:10:00 1 2 16.093'
both="$first"$'\n''2023-07-02 15:00:00 00:05:30 3 4'

# gives TRIPS NAME FILE
gives() {
	load "${@:3}"
	is "$(trips)" "$1" "$2"
}

for packer in gzip zstd bzip2 xz; do
	gives "$both" "$packer, in two joined parts" <("$packer" <a.csv && "$packer" <b.csv)
	load <("$packer" <a.csv | head -c -9)
	refused 'damaged or incomplete' "$packer, cut short"
done
load <(gzip <a.csv | head -c -8 && printf '\0\0\0\0' && gzip <a.csv | tail -c 4)
refused 'damaged or incomplete gzip' 'a wrong checksum'

mkdir -p month __MACOSX
cp b.csv month && echo 'About these trips' >notes.txt && echo junk >__MACOSX/._a.csv
echo field,meaning >Data_Dictionary.csv
zip -qr both.zip a.csv month notes.txt __MACOSX Data_Dictionary.csv
gives "$both" 'each CSV file of a zip, and nothing else' both.zip
like "$messages" 'both.zip/month/b.csv: layout*both.zip/notes.txt: left out' 'each is named'
gives "$both" 'a zip from a pipe' - < <(cat both.zip)
gzip -k b.csv && tar czf both.tgz a.csv b.csv.gz
gives "$both" 'gzip in tar in gzip' both.tgz
load <(head -c 200 both.zip)
refused 'damaged or incomplete archive' 'half a zip'
zip -q -P secret locked.zip a.csv
load locked.zip
refused 'protected by a password' 'a zip with a password'
load month
refused 'a folder*Name the files in it' 'a folder'
touch '[Content_Types].xml' zones.shp && zip -q -nw book.xlsx '[Content_Types].xml' a.csv && zip -q shapes.zip zones.shp
load book.xlsx
refused 'is a workbook*CSV' 'a workbook'
load shapes.zip
refused 'holds no CSV*ogr2ogr' 'a shapefile'

"$duckdb" "COPY (FROM read_csv(['a.csv', 'b.csv'])) TO 'trips.parquet';
	COPY (SELECT TIMESTAMPTZ '2023-01-02 15:00:00Z' AS pickup_at, INTERVAL 10 MINUTES AS duration,
		1.0::DOUBLE AS origin, 2::UTINYINT AS destination, 16.093::DECIMAL(8, 3) AS distance_km,
		[1, 2] AS \"odd\"\", name\") TO 'typed.parquet'"
TD_DUCKDB=$DUCKDB_LIBRARY gives "$both" "Parquet, through DuckDB's library" trips.parquet
LD_LIBRARY_PATH=${DUCKDB_LIBRARY%/*} gives "$both" 'which the loader may find' trips.parquet
mkdir bin && ln -s "$duckdb" bin/duckdb
PATH=$PWD/bin:$PATH gives "$both" 'or through its command' trips.parquet
TD_DUCKDB=$PWD/absent load trips.parquet
refused 'is Parquet*not found*duckdb.org*TD_DUCKDB' 'without either, it says how to get one'
export TD_DUCKDB=$DUCKDB_LIBRARY
TZ=Asia/Tokyo gives "$first" "Parquet's own types" --time-zone America/New_York typed.parquet
cp trips.parquet "it's [a]*.parquet"
gives "$both" 'a name that would be a pattern' "it's [a]*.parquet"
gives "$both" 'Parquet in a zip' <(zip -q - trips.parquet)
load <(head -c 300 trips.parquet)
refused 'is Parquet, but duckdb could not read it: *Error' 'half a Parquet file'

load <(cat a.csv && tr '\0' x </dev/zero)
refused 'line 3 is longer than the limit of 4 MB' 'a line without end'
load /dev/zero
refused 'line 1 is longer than the limit' 'zero bytes without end'
load <({ echo "$header" && yes "$(tail -n 1 a.csv)"; } | zstd)
refused 'unpacks to more than 200 times its size' 'an archive without end'
load <(gzip <a.csv | gzip | gzip | gzip | gzip)
refused 'packed more than 4 times' 'archives within archives'
load <(sed "s/,a,1,/,a,$(printf 'x%.0s' {1..1001}),/" a.csv)
refused 'line 2 is longer than the limit of 1000 bytes' 'a long name'
load --quiet <(cat a.csv && yes '')
refused 'limit of 2097152 empty rows' 'empty rows without end'
load <(seq -s, 2001)
refused 'limit of 2000 columns' 'too many columns'
TMPDIR=$PWD/absent load b.csv.gz
refused 'could not keep a copy*TMPDIR' 'no room to unpack'
is "$(ls -A spool)" '' 'no temporary file is left'

done_testing
