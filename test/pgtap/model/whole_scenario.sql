-- Copying, dropping and fingerprints. The catalogue supplies the tables and columns, so a new one
-- fails here until these functions know of it, or it is listed as an exception.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default') \gset

CREATE VIEW field AS
SELECT relname::text AS tab, attname::text AS col, format_type(atttypid, NULL) AS type,
    coalesce(pg_get_expr(adbin, adrelid), 'NULL') AS fallback
FROM pg_depend JOIN pg_class ON pg_class.oid = objid AND classid = 'pg_class'::regclass
JOIN pg_attribute ON attrelid = objid AND attnum > 0 AND NOT attisdropped
LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'taxidispatch') AND deptype = 'e'
    AND relkind = 'r' AND relname !~ '^_' AND attname NOT IN ('scenario', 'revision')
    AND relname <> 'td_position';  -- only part of it is copied: see live/pings.sql
CREATE VIEW tab AS SELECT DISTINCT tab, tab IN ('td_trip', 'td_move', 'td_event') AS is_history
FROM field;

CREATE FUNCTION content(tab text, name text) RETURNS text RETURN pg_temp.rows_of(format(
    $$SELECT to_jsonb(t) - '{scenario,revision,notify_channel}'::text[] FROM %I AS t WHERE scenario = %L ORDER BY 1$$,
    tab, name));

UPDATE td_scenario SET time_zone = 'Asia/Tokyo', policy = 'h1', max_wait = '2 hours', end_at = '2006-01-03',
    demand_multiplier = 1.5, boarding_time = '1 minute', alighting_time = '2 minutes',
    tick_interval = '3 minutes', booking_margin = '4 minutes', notify_channel = 'drivers',
    offer_timeout = '5 minutes', ping_timeout = '6 minutes', give_up_after = '7 hours', finish_within_shift = true,
    refuse_uncovered = true, arrive_by_quantile = 0.8, keep_events = true, slip_threshold = '8 minutes',
    rider_patience = '9 hours', no_show_share = 0.01, no_show_wait = '1 minute', decline_share = 0.02,
    idle_drivers = 'drift', idle_after = '11 minutes', fleet_by_hour = array_fill(0.9, '{24}'), warm_up = '1 second',
    base_fare = 3, fare_per_km = 2, fare_per_minute = 0.5, cost_per_km = 0.3, cost_per_hour = 20,
    detour_share = 0.5, detour_allowance = '3 minutes', shared_share = 1e-9;
UPDATE td_zone SET lon = zone_id, lat = 1;
INSERT INTO td_speed VALUES ('ring', 'sun', '01:00', 50);
UPDATE td_od SET profile = 'ring' WHERE origin = 9;
INSERT INTO td_speed VALUES ('ring', 'all', '01:00', 45);
INSERT INTO td_od_time VALUES (1, 2, 'all', '01:00', '9 minutes'), (1, 2, 'sun', '01:00', '7 minutes');
INSERT INTO td_distance_time VALUES (1, '3 minutes', 0.8, 1.4);
INSERT INTO td_od_line VALUES (1, 3, 2);
INSERT INTO td_od_road VALUES (1, 3, 2.5, 2);
INSERT INTO td_demand_point VALUES (1, 1, 3, 1, 2);
INSERT INTO td_approach VALUES (1, 0.5, 7, 0.4);
INSERT INTO td_spot VALUES ('origin', 1, 1, 1, 0.1, 0.1, 0.1, 0.1, 0.1, DEFAULT, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1);
INSERT INTO td_traffic VALUES (1, 2, '[2006-01-02,2006-01-03)', 0.3);
INSERT INTO td_demand_rate VALUES ('sun', '01:00', 3);
INSERT INTO td_demand VALUES ('sun', '01:00', 1, 2, 3);
INSERT INTO td_fleet VALUES ('van', 1, '2006-01-02', false, 8, '{ramp}', '2006-01-01', '2006-01-04');
UPDATE td_fleet SET lon = 1, lat = 1, last_pickup_at = '2006-01-01' WHERE taxi_id = 'van';
INSERT INTO td_break VALUES ('van', '[2006-01-02,2006-01-03)');
INSERT INTO td_rank VALUES (2);
INSERT INTO td_zone_shape VALUES (2, '{"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}');
INSERT INTO td_move VALUES ('01', 1, 2, '2006-01-01', '2006-01-02');
SELECT status FROM td_dispatch(td_request(1, 2, '2006-01-02 07:00Z')) \gset

SELECT is_empty($$
    SELECT tab, col FROM field JOIN tab USING (tab) WHERE NOT is_history AND '' = pg_temp.rows_of(
        format('SELECT 1 FROM %I WHERE %I IS DISTINCT FROM %s LIMIT 1', tab, col, fallback))
$$, 'the source has other than the default in every column');
SELECT is_empty($$SELECT tab FROM tab WHERE content(tab, 'default') = ''$$, 'and rows in every table');

SELECT is(td_copy_scenario('default', 'it''s a copy'), 'it''s a copy', 'a copy returns its name');
SELECT is(content(tab, 'it''s a copy'), CASE WHEN is_history THEN '' ELSE content(tab, 'default') END,
    tab || CASE WHEN is_history THEN ' is not copied' ELSE ' is copied' END) FROM tab ORDER BY tab;
SELECT is(notify_channel, NULL, 'a copy notifies nobody') FROM td_scenario WHERE scenario <> 'default';
SELECT results_eq($$SELECT * FROM td_simulate(scenario => 'it''s a copy')$$, 'SELECT * FROM td_simulate()',
    'and simulates as its source does');

SELECT td_fingerprint(true) AS print \gset
SELECT is(td_fingerprint(true, 'it''s a copy'), :'print', 'and has its fingerprint');
SET LOCAL TimeZone = 'Pacific/Chatham';
SET LOCAL DateStyle = 'German';
SET LOCAL IntervalStyle = 'iso_8601';
SET LOCAL extra_float_digits = -15;
SELECT is(td_fingerprint(true), :'print', 'which does not depend on settings');
RESET DateStyle; RESET IntervalStyle; RESET extra_float_digits; SET TimeZone = 'UTC';

-- Changes one value, and takes the change back.
CREATE FUNCTION is_noticed(f field, with_fleet boolean) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    before constant text := td_fingerprint(with_fleet);
    after text;
BEGIN
    EXECUTE format($q$UPDATE %1$I SET %2$I = %3$s WHERE ctid = (
        SELECT min(ctid) FROM %1$I WHERE scenario = 'default' AND %2$I IS NOT NULL)$q$, f.tab, f.col,
        format(CASE WHEN f.col = 'time_zone' THEN '''UTC''' WHEN f.col = 'policy' THEN '''nearest'''
            WHEN f.col = 'ride_end' THEN '''destination''' WHEN f.col = 'size' THEN '2'
            WHEN f.col = 'idle_drivers' THEN '''stay''' WHEN f.col = 'fleet_by_hour' THEN '%I[2:] || 0.91::float8'
            WHEN f.col = 'geometry' THEN 'jsonb_set(%I, ''{coordinates,0,1,0}'', ''2.000000001'')'
            WHEN f.type = 'td_days' THEN '''tue''' WHEN f.type = 'text' THEN '%I || ''x'''
            WHEN f.type = 'text[]' THEN '%I || ''{x}''' WHEN f.type = 'boolean' THEN 'NOT %I'
            WHEN f.type = 'tstzrange' THEN '''(,)''' WHEN f.type ~ '^(time|interval)' THEN '%I + interval ''1 us'''
            WHEN f.type = 'double precision' THEN '%I * (1 + 1e-15::float8)' ELSE '%I + 100' END, f.col));
    after := td_fingerprint(with_fleet);
    RAISE SQLSTATE 'TD000';
EXCEPTION WHEN SQLSTATE 'TD000' THEN
    RETURN after <> before;
END
$$;
SELECT set_eq($$
    SELECT tab || '.' || col FROM field JOIN tab USING (tab)
    WHERE CASE WHEN NOT is_history THEN NOT is_noticed(field, true) END$$,
    '{td_scenario.notify_channel,td_scenario.offer_timeout,td_scenario.ping_timeout,td_scenario.keep_events,
      td_scenario.slip_threshold,td_zone.name,td_fleet.last_pickup_at}'::text[],
    'the fingerprint notices the least change in each column that a simulation reads');
SELECT is(is_noticed(field, false), false, 'but the fleet only if asked') FROM field
WHERE (tab, col) = ('td_fleet', 'seats');
INSERT INTO td_traffic SELECT * FROM td_traffic WHERE scenario = 'default';
SELECT isnt(td_fingerprint(true), :'print', 'and a row that is there twice');

SELECT pg_temp.fails_twice('SELECT ' || call, code, call) FROM (VALUES
    ($$td_copy_scenario('absent', 'new')$$, '42704'), ($$td_copy_scenario(NULL, 'new')$$, '42704'),
    ($$td_copy_scenario('default')$$, '42710'), ($$td_copy_scenario('default', '')$$, '23514'),
    ($$td_drop_scenario('absent')$$, '42704'), ($$td_fingerprint(scenario => 'absent')$$, '42704')
) AS bad (call, code);

-- Rows that outlived their row of td_scenario must not mix with a copy.
CREATE FUNCTION leftovers(tab text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$INSERT INTO %1$I SELECT (jsonb_populate_record(t, '{"scenario": "left"}')).*
        FROM %1$I AS t WHERE scenario = 'default' LIMIT 1$q$, tab);
    RETURN NEXT throws_ok($q$SELECT td_copy_scenario('default', 'left')$q$, '42710', NULL, 'no copy onto rows of ' || tab);
    PERFORM td_drop_scenario('left');
    RETURN NEXT is(content(tab, 'left'), '', 'which can be dropped');
END
$$;
CREATE VIEW drive_tab AS SELECT unnest('{td_distance_time,td_od_line,td_od_road,td_approach,td_spot,td_demand_point,td_rank,td_zone_shape,td_break}'::text[]) AS tab;
SELECT leftovers(tab) FROM (SELECT tab FROM tab WHERE tab <> 'td_event' EXCEPT TABLE drive_tab) AS older;

-- A program that empties a scenario by hand may not know of these tables, so a copy replaces their rows.
SELECT format($$INSERT INTO %1$I SELECT (jsonb_populate_record(t, '{"scenario": "left"}')).*
    FROM %1$I AS t WHERE scenario = 'default'$$, tab) FROM drive_tab \gexec
SELECT td_copy_scenario('default', 'left') \gset
SELECT is(content(tab, 'left'), content(tab, 'default'), 'a copy replaces leftovers in ' || tab) FROM drive_tab;

SELECT is(td_drop_scenario(), 'default', 'a drop returns the name');
SELECT is_empty($$SELECT tab FROM tab WHERE content(tab, 'default') <> ''$$, 'and leaves no row');
SELECT is(td_fingerprint(true, 'it''s a copy'), :'print', 'but spares other scenarios');
SELECT throws_ok('SELECT td_travel_time(1, 2)', '42704', NULL, 'and the cache forgets it');

\ir ../include/end.sql
