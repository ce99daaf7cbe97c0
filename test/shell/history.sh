# shellcheck shell=bash
# No live call reads more of td_trip as finished trips pile up, whenever its plans were made.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

cat >"$work/measure.sql" <<'SQL'
CREATE TABLE call (position serial, name text, statement text);
INSERT INTO call (name, statement) VALUES
    ('dispatch', $$SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'X'))$$),
    ('retry', $$SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'X'))$$),
    ('booking', $$SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'B', '2024-05-06 10:00Z'))$$),
    ('pickup', $$SELECT td_pickup('X', '2024-05-06 08:02Z')$$),
    ('complete', $$SELECT td_complete('X', '2024-05-06 08:15Z', 1)$$),
    ('tick', $$SELECT td_tick('2024-05-06 09:55Z')$$),
    ('off duty', $$UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'$$),
    ('sync', $$SELECT td_sync_fleet('SELECT ''b'' AS taxi_id, 3 AS zone_id')$$),
    ('queue', 'TABLE td_taxi_queue'),
    ('cancel', $$SELECT td_cancel('B', '2024-05-06 09:56Z')$$);

-- Pages as well as rows, since a walk along a whole index can return few rows.
CREATE VIEW read_so_far AS
SELECT sum(pg_stat_get_xact_tuples_fetched(oid))
        + pg_stat_get_xact_tuples_returned('td_trip'::regclass) AS rows,
    sum(pg_stat_get_xact_blocks_fetched(oid)) AS pages
FROM (SELECT 'td_trip'::regclass::oid UNION ALL
    SELECT indexrelid FROM pg_index WHERE indrelid = 'td_trip'::regclass) AS t (oid);

-- Makes each call, and undoes them all.
CREATE FUNCTION measure() RETURNS TABLE (name text, rows numeric, pages numeric)
LANGUAGE plpgsql AS $$
DECLARE
    statement text;
    before record;
BEGIN
    FOR name, statement IN SELECT c.name, c.statement FROM call c ORDER BY position LOOP
        SELECT * INTO before FROM read_so_far;
        EXECUTE statement;
        RETURN QUERY SELECT name, r.rows - before.rows, r.pages - before.pages FROM read_so_far r;
    END LOOP;
    RAISE SQLSTATE 'TDEND';
EXCEPTION WHEN SQLSTATE 'TDEND' THEN
END
$$;
SQL

# check NAME STATEMENT_WHILE_EMPTY STATEMENT_WHEN_FULL. PL/pgSQL settles on a plan after five runs.
# 30,000 trips fill some 700 pages, and 250 of the key; a deeper index adds a page to each search.
check() {
	local name verdict
	use_database "history_$test_count"
	make_town
	sql -f test/shell/lib/history.sql -f "$work/measure.sql" -f - >"$work/verdicts" <<SQL
$2;
SELECT 'SELECT FROM measure() OFFSET 99' FROM generate_series(1, 7) \\gexec
CREATE TABLE empty AS SELECT * FROM measure();
CALL add_history(30000);
$3;
SELECT name, CASE WHEN f.rows <= e.rows + 10 AND f.pages BETWEEN 1 AND e.pages + 50 THEN 'flat'
    ELSE format('rows %s to %s, pages %s to %s', e.rows, f.rows, e.pages, f.pages) END
FROM empty e JOIN measure() f USING (name);
SQL
	is "$(wc -l <"$work/verdicts")" 10 "$1: every call is measured"
	while IFS='|' read -r name verdict; do
		is "$verdict" flat "$1: $name"
	done <"$work/verdicts"
}

check 'planned on a new table' '' ''
check 'planned on a table known to be empty' 'VACUUM ANALYZE td_trip' ''
check 'planned on the full table' '' 'ANALYZE td_trip'
done_testing
