# Writes one script, data included, for one psql. COMMIT comes last, so any failure on either
# side of the pipe leaves the database as it was.

# Names reach SQL only as psql variables or in hexadecimal, never as part of a statement.
hex() {
	printf %s "$1" | { iconv -c -f UTF-8 -t UTF-8 2>/dev/null || true; } | od -An -v -tx1 | tr -d ' \n'
}

# write_file KIND FILE
write_file() {
	local name=$2 path=$2 charset mark_bytes line_count unknown=false
	[[ $path != - ]] || name='standard input' path=/dev/stdin
	inspect_file
	[[ $charset != unknown ]] || unknown=true
	cat <<END
CALL pg_temp.begin_file('$1', convert_from(decode('$(hex "$name")', 'hex'), 'UTF8'), $line_count, $unknown);
COPY import_line (content) FROM STDIN (FORMAT csv, DELIMITER E'\x01', QUOTE E'\x02')
WHERE pg_temp.progress('read', line);
END
	copy_lines
	printf '%s\n' '\.' "CALL pg_temp.load_$1();"
}

write_script() {
	local file
	echo 'BEGIN; SET LOCAL standard_conforming_strings = on;'
	definitions
	cat <<'END'
INSERT INTO import_option VALUES (
    nullif(:'into', ''), nullif(:'existing', ''), nullif(:'scenario', ''), nullif(:'time_zone', ''),
    nullif(:'date_order', ''), nullif(:'clock', ''), nullif(:'decimal', ''), nullif(:'places', ''),
    nullif(:'cell_km', '')::numeric, :quiet, :files);
CALL pg_temp.begin_import(:'map');
END
	for file in ${zone_files[@]+"${zone_files[@]}"}; do
		write_file zones "$file"
	done
	for file in ${trip_files[@]+"${trip_files[@]}"}; do
		write_file trips "$file"
	done
	# Behind a pooler the connection is someone else's after COMMIT, so we tidy up before it.
	cat <<'END'
CALL pg_temp.end_import();
SELECT string_agg(line, E'\n' ORDER BY n) AS report FROM pg_temp.report() WITH ORDINALITY AS r (line, n) \gset
DISCARD TEMP;
COMMIT;
\echo :report
END
}

run_psql() {
	PGCLIENTENCODING=UTF8 psql --no-psqlrc --quiet --no-align --tuples-only --pset pager=off \
		${dbname:+"--dbname=$dbname"} -v ON_ERROR_STOP=1 -v SHOW_CONTEXT=never \
		-v into="$into" -v existing="$existing" -v scenario="$scenario" -v time_zone="$time_zone" \
		-v date_order="$date_order" -v decimal="$decimal" -v places="$places" -v map="$map" \
		-v clock="$clock" -v cell_km="$cell_km" -v quiet="$quiet" \
		-v files=$((${#zone_files[@]} + ${#trip_files[@]}))
}

# Gives the server's messages the form of our own.
relay_messages() {
	local line
	while IFS= read -r line; do
		case $line in
		'INFO:  '*) say "${line#*:  }" ;;
		'ERROR:  '*) say "error: ${line#*:  }" ;;
		'DETAIL:  '*) say "detail: ${line#*:  }" ;;
		'HINT:  '*) say "hint: ${line#*:  }" ;;
		*) printf '%s\n' "$line" >&2 ;;
		esac
	done
}

set -euo pipefail
export LC_ALL=C
parse_options "$@"
check_options
PATH=$PATH:$(dirname "$0") # We are installed beside psql.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Not "... || exit 1", which would turn off -e inside write_script.
trap 'exit 1' ERR
{ write_script | run_psql 2>&1 >&3 | relay_messages; } 3>&1
