-- A call sees all of its scenario or is refused.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
SELECT td_copy_scenario('default', 'other') \g /dev/null
UPDATE td_speed SET speed_kmh = 30 WHERE scenario = 'other';
SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'first')) \g /dev/null

CREATE ROLE regress_td_desk;
CREATE TABLE membership AS SELECT 'regress_td_desk'::name AS member, 'default' AS city;
GRANT ALL ON ALL TABLES IN SCHEMA public TO regress_td_desk;
CREATE VIEW guarded AS SELECT table_name FROM _td_relations() WHERE 'scenario' = ANY (column_names);
SELECT format($$ALTER TABLE %s ENABLE ROW LEVEL SECURITY;
    CREATE POLICY city ON %1$s USING (scenario = current_setting('test.city'))$$, table_name) FROM guarded \gexec
SET test.city = 'default';

-- What the query gives the desk on a warm cache after the change, or its error. All is then undone.
CREATE FUNCTION after(change text, query text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM td_candidates(td_request(1, 2), scenario => scenario) FROM td_scenario;
    EXECUTE change;
    SET LOCAL ROLE regress_td_desk;
    IF query ~ '^SELECT' THEN
        RAISE USING MESSAGE = pg_temp.rows_of(query);
    END IF;
    EXECUTE query;
    RAISE 'done';
EXCEPTION WHEN OTHERS THEN
    RETURN CASE SQLSTATE WHEN 'P0001' THEN SQLERRM ELSE SQLSTATE || ' ' || SQLERRM END;
END
$$;
CREATE FUNCTION refusal(table_name text, command text DEFAULT 'SELECT', scenario text DEFAULT 'default')
RETURNS text RETURN format('42501 row security on %s can hide rows of scenario "%s" from %s',
    table_name, scenario, command);

CREATE TABLE calls (query text, answer text, needs text);
INSERT INTO calls VALUES
    ('SELECT td_travel_time(1, 2)', '(00:10:00)', 'td_od'),
    ('SELECT count(*) FROM td_candidates(td_request(1, 2))', '(2)', 'td_fleet'),
    ('SELECT count(*) FROM td_simulate(max_requests => 0)', '(0)', 'td_fleet'),
    ($$SELECT taxi_id FROM td_dispatch(td_request(3, 2, '2024-05-06 08:01Z'))$$, '(b)', 'td_trip'),
    ($$SELECT status FROM td_complete('first', '2024-05-06 08:20Z')$$, '(completed)', 'td_trip'),
    ($$SELECT count(*) FROM td_tick('2024-05-06 08:00Z')$$, '(0)', 'td_move'),
    ($$SELECT removed FROM td_sync_fleet('SELECT ''b'' AS taxi_id, 3 AS zone_id')$$, '(1)', 'td_trip'),
    ('UPDATE td_fleet SET on_duty = false', 'done', 'td_trip'),
    ('DELETE FROM td_fleet', 'done', 'td_trip'),
    ('SELECT length(td_fingerprint(true))', '(32)', 'td_fleet'),
    ('SELECT td_drop_scenario()', '(default)', 'td_trip');
SELECT is(after('SELECT', query), answer, 'by scenario: ' || query) FROM calls;
SELECT is(after(format('CREATE POLICY part ON %s AS RESTRICTIVE USING (ctid <> ''(0,1)'')', needs), query),
    refusal(needs), 'part of ' || needs || ': ' || query) FROM calls;
-- Whoever sees the model and the fleet may use the drive tables, shapes, ranks and breaks, and gets all their rows.
CREATE TABLE drive_rows (table_name name, addition text);
INSERT INTO drive_rows VALUES
    ('td_distance_time', $$VALUES (1, '3 minutes')$$), ('td_od_line', 'VALUES (1, 2, 5)'),
    ('td_approach', 'VALUES (1, 0.5)'), ('td_spot', $$VALUES ('origin', 1, 0, 0, 0.1)$$),
    ('td_zone_shape', $$VALUES (2, '{"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}')$$),
    ('td_od_road', 'VALUES (1, 2, 5)'), ('td_demand_point', 'VALUES (1, 1, 2, 2)'),
    ('td_rank', 'VALUES (2)'), ('td_break', $$VALUES ('b', '[2024-05-07,2024-05-08)')$$);
SELECT is(after(format('INSERT INTO %1$s %2$s; DROP POLICY city ON %1$s', table_name, addition),
        format('SELECT td_travel_time(1, 2), td_fingerprint(true) <> %L, (SELECT count(*) FROM %s)',
            td_fingerprint(true), table_name)),
    '(00:10:00,t,0)', 'a hidden row of ' || table_name || ' still counts') FROM drive_rows;
SELECT is(after('DROP POLICY city ON ' || table_name, $$SELECT td_tick('2024-05-06 08:00Z')$$),
    refusal(table_name), 'all of ' || table_name || ' hidden') FROM guarded
WHERE table_name NOT IN (SELECT table_name FROM drive_rows)
    -- Whoever sees a fleet may use its pings, and whoever sees the trips may follow their events.
    AND table_name NOT IN ('td_position', 'td_event', '_td_event_pruned');
SELECT is(after($$UPDATE td_scenario SET keep_events = true; SELECT td_cancel('first', '2024-05-06 08:01Z');
        DROP POLICY city ON td_event; DROP POLICY city ON _td_event_pruned$$,
    $$SELECT request_id, (SELECT count(*) FROM td_event) FROM td_events() WHERE kind = 'cancelled'$$),
    '(first,0)', 'a hidden row of td_event is still in the feed');
SELECT is(after('ALTER POLICY city ON td_od USING (distance_km < 15)', query), refusal('td_od'), query)
FROM unnest(ARRAY[$$SELECT td_copy_scenario('default', 'new')$$, $$SELECT td_fit('SELECT')$$,
    $$SELECT td_build_travel_times('SELECT', 'SELECT')$$, $$SELECT td_load_example('p1', 'default')$$]) AS query;
SELECT is(after('SELECT', $$SELECT td_travel_time(1, 2, scenario => 'other')$$),
    refusal('td_scenario', 'SELECT', 'other'), 'another city''s cached model is not served');
SELECT is(after('CREATE POLICY part ON td_trip AS RESTRICTIVE FOR UPDATE USING (origin > 1)',
    $$SELECT td_cancel('first')$$), refusal('td_trip', 'UPDATE'), 'a policy on UPDATE alone');
SELECT alike(after('SELECT', 'TRUNCATE td_fleet'), '42501 row security on td_trip %',
    'TRUNCATE would leave the jobs of other cities without their taxis');
SELECT is(after('DROP POLICY city ON td_trip', 'SELECT td_travel_time(1, 2)'), '(00:10:00)',
    'a table that the call does not need may be hidden');
SELECT is(after('DROP POLICY city ON td_trip',
    $$SELECT table_name, problem FROM td_check() WHERE severity = 'error'$$), '(td_trip,row_security)',
    'td_check reports it');

SELECT is(after('ALTER POLICY city ON td_od USING (' || condition || ')', 'SELECT td_travel_time(1, 2)'),
    CASE WHEN passes THEN '(00:10:00)' ELSE refusal('td_od') END, condition)
FROM (VALUES
    ('scenario IN (SELECT city FROM membership WHERE member = current_user)', true),
    ('EXISTS (SELECT FROM membership WHERE city = td_od.scenario)', true),
    ('EXISTS (SELECT FROM td_scenario AS s WHERE s.scenario = td_od.scenario)', true),
    ('EXISTS (SELECT FROM membership WHERE city <> td_od.scenario)', false),
    ('EXISTS (SELECT FROM membership WHERE length(city) > td_od.origin)', false),
    ($$scenario = 'default' OR origin = 1$$, true),
    ($$scenario = 'default' AND origin = 1$$, false),
    ('NOT (origin = 1 AND true)', false),
    ('td_od IS NOT NULL', false),
    ('random() < 0.999', false),
    ('NULL', false)
) AS policy (condition, passes);
SELECT is(after('CREATE POLICY part ON td_od AS RESTRICTIVE TO pg_monitor USING (origin = 1)',
    'SELECT td_travel_time(1, 2)'), '(00:10:00)', 'a policy for another role does not count');

CREATE FUNCTION drive_as(tenant text, city text) RETURNS interval LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('test.city', tenant, true);
    RETURN td_travel_time(1, 2, scenario => city);
END
$$;
SELECT is(after('SELECT', $$SELECT drive_as('default', 'default'), drive_as('other', 'other')$$),
    '(00:10:00,00:20:00)', 'two tenants in one statement');
SELECT is(after('SELECT', $$SELECT drive_as('default', 'default'), drive_as('other', 'default')$$),
    refusal('td_scenario'), 'the second of whom cannot read the city of the first');

\ir ../include/end.sql
