-- What every benchmark starts with.
\set ON_ERROR_STOP on
SET client_min_messages = warning;
SET jit = off;
SET max_parallel_workers_per_gather = 0;

CREATE FUNCTION pg_temp.seconds(statement text, tries integer DEFAULT 3) RETURNS float8
LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    best float8 := 'infinity';
BEGIN
    FOR try IN 1..tries LOOP
        started := clock_timestamp();
        EXECUTE statement;
        best := least(best, date_part('epoch', clock_timestamp() - started));
    END LOOP;
    RETURN best;
END
$$;

-- One line of the report. `target` is such as '<= 12'.
CREATE FUNCTION pg_temp.figure(work text, ours float8, baseline float8, unit text, target text)
RETURNS text LANGUAGE sql AS $$
    SELECT format('%-70s %10s %10s %-5s %8s  %-8s %s', work, round(ours::numeric, 3),
        round(baseline::numeric, 3), unit, round((ours / baseline)::numeric, 2), target,
        CASE WHEN target = '' THEN ''
            WHEN (ours / baseline <= substr(target, 4)::float8) = (target LIKE '<%') THEN 'met'
            ELSE 'MISSED' END)
$$;

CREATE FUNCTION pg_temp.memory_mb(field text) RETURNS float8 LANGUAGE sql AS $$
    SELECT substring(pg_read_file('/proc/self/status') FROM field || ':\s*(\d+)')::float8 / 1024
$$;
\pset tuples_only on
\pset format unaligned
