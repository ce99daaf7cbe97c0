-- A lookup by key stays one when the statistics say that a table is empty, though it has filled.
\ir ../include/begin.sql
\ir ../include/story.sql
CALL pg_temp.reset_town();

-- Rows that are gone leave the index of open trips deeper than the primary key. With no rows to
-- tell them apart, the planner would rather read all of the shallower one.
SAVEPOINT unfilled;
INSERT INTO td_trip (request_id, status, taxi_id, origin, destination, requested_at)
SELECT n, 'queued', (SELECT string_agg(md5(n || '.' || i), '') FROM generate_series(1, 60) AS i), 1, 2, t('07:00')
FROM generate_series(1, 400) AS n;
ROLLBACK TO unfilled;
ANALYZE td_trip, td_fleet, td_move, td_position, td_event;

CREATE FUNCTION rows_read() RETURNS numeric LANGUAGE sql AS $$
    SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class WHERE relname ~ '^td_(trip|fleet|move|position|event)'
$$;

-- Reading all 500 trips or taxis for each would be 500 rows or more.
CREATE FUNCTION reads_few(statement text, what text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    before numeric := rows_read();
BEGIN
    EXECUTE statement;
    RETURN cmp_ok((rows_read() - before) / 500, '<', 50.0, what || ' reads a few rows for each taxi');
END
$$;

UPDATE td_scenario SET policy = 'nearest', keep_events = true;
INSERT INTO td_fleet SELECT generate_series(1, 500), 1;
SELECT reads_few($$SELECT count(ask(n::text, 1, 2, '08:00')) FROM generate_series(1, 500) AS n$$, 'dispatching');
SELECT reads_few($$SELECT td_sync_fleet('SELECT generate_series(1, 500) AS taxi_id, 3 AS zone_id')$$, 'a sync');
SELECT reads_few($$SELECT count(pickup(n::text, '08:03')) FROM generate_series(1, 250) AS n$$, 'reporting pickups');
SELECT reads_few($$SELECT count(complete(n::text, '08:04')) FROM generate_series(1, 250) AS n$$, 'completing');
SELECT reads_few($$SELECT count(cancel(n::text, '08:01')) FROM generate_series(251, 400) AS n$$, 'cancelling');
SELECT reads_few($$UPDATE td_fleet SET on_duty = false$$, 'going off duty');

\ir ../include/end.sql
