-- Whatever is done to a table or type, a call is right or fails with an error that names the change.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);

-- What the query gives on a warm cache after the change, or its error. The change is then undone.
CREATE FUNCTION after(change text, query text DEFAULT $$
    SELECT taxi_id, wait FROM td_dispatch(td_request(2, 3, '2024-05-06 08:00Z', 'r'), 'nearest')
$$) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM td_candidates(td_request(1, 2));
    EXECUTE change;
    RAISE USING MESSAGE = pg_temp.rows_of(query);
EXCEPTION WHEN OTHERS THEN
    RETURN CASE SQLSTATE WHEN 'P0001' THEN SQLERRM ELSE SQLSTATE || ' ' || SQLERRM END;
END
$$;

CREATE VIEW installed AS
SELECT relname, relkind, attname, atttypid, attnotnull, CASE relkind WHEN 'c' THEN 'TYPE' ELSE 'TABLE' END AS kind,
    CASE relkind WHEN 'c' THEN 'ATTRIBUTE' ELSE 'COLUMN' END AS part
FROM pg_class AS c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
WHERE relkind IN ('r', 'c') AND relname <> '_td_problem' AND relnamespace = 'public'::regnamespace
    AND relname ~ '^_?td_';
SELECT bag_eq('SELECT table_name, unnest(column_names) FROM _td_relations()',
    'SELECT relname::text COLLATE "default", attname::text COLLATE "default" FROM installed',
    'the layout lists every column that is installed');
SELECT is_empty($$SELECT * FROM _td_check_tables('default') UNION ALL SELECT * FROM _td_check_dump()$$,
    'td_check takes nothing that was installed for a change');

SELECT is_empty($$
    SELECT * FROM installed, after(format('ALTER %s %s RENAME %s %I TO other', kind, relname, part, attname),
        'SELECT td_travel_time(1, 2)')
    WHERE after <> format('55000 column "%s" of %s has been dropped or renamed', attname, relname)
        AND (relname, attname) <> ('td_zone', 'name')
$$, 'each renamed column is named');
SELECT is_empty($$
    SELECT * FROM installed, after(format('ALTER %s %s ALTER %s %I TYPE numeric', kind, relname, part, attname))
    WHERE atttypid IN ('bigint'::regtype, 'float8'::regtype)
        AND after <> format('55000 column "%s" of %s has been changed to type numeric', attname, relname)
        AND after !~ '^(0A000 cannot alter type of a column used|42883 function _td_require_shape)'
$$, 'each retyped number is named, unless PostgreSQL refuses the change');
SELECT is_empty($$
    SELECT * FROM installed, after(format('ALTER TABLE %s ALTER %I DROP NOT NULL', relname, attname))
    WHERE attnotnull AND after !~ '^42P16 .* is in a primary key'
        AND after <> format('55000 column "%s" of %s has lost its NOT NULL constraint', attname, relname)
$$, 'each lost NOT NULL is named');

SELECT is(after(change), expected, change) FROM (VALUES
    ('ALTER TABLE td_od_time ALTER travel_time TYPE time',
        '55000 column "travel_time" of td_od_time has been changed to type time without time zone'),
    ('ALTER TABLE td_fleet ALTER free_at TYPE timestamptz(0)',
        '55000 column "free_at" of td_fleet has been changed to type timestamp(0) with time zone'),
    ('ALTER TABLE td_trip DROP dropoff_zone', '55000 column "dropoff_zone" of td_trip has been dropped or renamed'),
    ('ALTER TABLE td_speed RENAME TO speeds', '42P01 relation "td_speed" of taxidispatch is missing'),
    ('ALTER TABLE td_od DROP CONSTRAINT td_od_pkey', '55000 the primary key of td_od has been dropped or changed'),
    ('ALTER TABLE td_trip DROP CONSTRAINT td_trip_pkey, ADD PRIMARY KEY (request_id, scenario) DEFERRABLE',
        '55000 the primary key of td_trip has been dropped or changed'),
    ('CREATE TABLE spare () INHERITS (td_fleet)', '55000 table "spare" has been made to inherit from td_fleet'),
    ('CREATE RULE frozen AS ON UPDATE TO td_trip DO INSTEAD NOTHING',
        '55000 td_trip has been given the INSTEAD rule "frozen"'),
    ('CREATE RULE log AS ON INSERT TO td_trip DO ALSO NOTIFY log', '55000 td_trip has been given the ALSO rule "log"'),
    ('CREATE RULE log AS ON UPDATE TO td_trip DO ALSO NOTIFY log; ALTER TABLE td_trip DISABLE RULE log',
        '55000 td_trip has been given the ALSO rule "log"'),
    ('CREATE RULE log AS ON UPDATE TO td_fleet DO ALSO NOTIFY log', '55000 td_fleet has been given the ALSO rule "log"'),
    ('DROP TRIGGER dispatch_released ON td_fleet', '55000 trigger "dispatch_released" of td_fleet has been dropped'),
    ('ALTER TABLE td_fleet DROP seats CASCADE, ADD seats integer NOT NULL DEFAULT 4',
        '55000 trigger "release_jobs" of td_fleet has been dropped'),
    ('ALTER TABLE td_fleet RENAME TO cabs; CREATE TABLE td_fleet (LIKE cabs INCLUDING ALL)',
        '55000 trigger "release_jobs" of td_fleet has been dropped'),
    ('ALTER TYPE td_assignment ADD ATTRIBUTE fare text',
        '55000 column "fare" of td_assignment has been added or moved'),
    ('ALTER TYPE td_request DROP ATTRIBUTE origin, ADD ATTRIBUTE origin bigint',
        '55000 column "destination" of td_request has been added or moved'),
    ('ALTER TABLE _td_token ADD note text', '55000 column "note" of _td_token has been added or moved'),
    ($$ALTER TABLE td_od DROP CONSTRAINT "distance_km is 0 to 20000"; UPDATE td_od SET distance_km = 'NaN'$$,
        '23514 td_od.distance_km is NaN, which its CHECK constraint does not allow'),
    ('ALTER TABLE td_speed DROP CONSTRAINT "speed_kmh is 0.01 to 2000"; UPDATE td_speed SET speed_kmh = 0',
        '23514 td_speed.speed_kmh is 0, which its CHECK constraint does not allow'),
    ($$ALTER TABLE td_traffic DROP CONSTRAINT "speed_factor is 0.01 to 10"; INSERT INTO td_traffic VALUES (1, 2, '(,)', -1)$$,
        '23514 td_traffic.speed_factor is -1, which its CHECK constraint does not allow'),
    ($$ALTER TABLE td_scenario DROP CONSTRAINT "tick_interval is 1 second to 1 hour"; UPDATE td_scenario SET tick_interval = '0'$$,
        '23514 td_scenario.tick_interval is 00:00:00, which its CHECK constraint does not allow'),
    ($$ALTER DOMAIN td_days DROP CONSTRAINT "days is all, weekday, weekend or mon to sun"; UPDATE td_speed SET days = 'xmas'$$,
        '23514 a row of the model has the unknown days "xmas"')
) AS refused (change, expected);

-- Both taxis are ten minutes away, and the first by name wins.
SELECT is(after(change), '(a,00:10:00)', change) FROM unnest(ARRAY[
    'ALTER TABLE td_trip ADD fare integer; ALTER TABLE td_fleet ADD colour text; ALTER TABLE td_od ADD toll money',
    'ALTER TABLE td_zone DROP name',
    'ALTER TRIGGER release_jobs ON td_fleet RENAME TO a_release_jobs',
    'CREATE RULE log AS ON DELETE TO td_trip DO ALSO NOTIFY log',
    'ALTER TABLE td_od ALTER profile TYPE varchar(20)',
    'ALTER TABLE td_od DROP CONSTRAINT "distance_km is 0 to 20000"',
    'ALTER INDEX td_fleet_pkey RENAME TO taxis; UPDATE td_fleet SET seats = 5',
    'DROP INDEX td_fleet_revision, td_trip_open',
    'CREATE TABLE spare () INHERITS (td_fleet); DROP TABLE spare',
    'ALTER TYPE td_assignment ADD ATTRIBUTE fare text; ALTER TYPE td_assignment DROP ATTRIBUTE fare',
    'ALTER TYPE td_assignment DROP ATTRIBUTE idle, ADD ATTRIBUTE idle interval',
    'ALTER TYPE td_request DROP ATTRIBUTE needs, ADD ATTRIBUTE needs text[]',
    'ALTER TABLE _td_token ADD note text; ALTER TABLE _td_token DROP note; UPDATE td_od SET profile = profile',
    'ALTER TABLE td_fleet ALTER zone_id DROP NOT NULL; UPDATE td_fleet SET zone_id = NULL;'
        ' UPDATE td_fleet SET zone_id = 1; ALTER TABLE td_fleet ALTER zone_id SET NOT NULL'
]) AS change;
SELECT is(after($$
    ALTER TABLE td_fleet DROP free_at, ADD colour text DEFAULT 'red', ADD free_at timestamptz;
    SELECT td_candidates(td_request(1, 2));
    UPDATE td_fleet SET free_at = '2024-05-06 08:05Z' WHERE taxi_id = 'a'
$$), '(b,00:10:00)', 'a changed taxi is read by the names of its columns, wherever they stand');

SELECT is(after(change, $$
    SELECT severity, table_name, problem FROM td_check() WHERE table_name !~ 'demand'
$$), expected, 'td_check: ' || change) FROM (VALUES
    ('ALTER TABLE td_od DROP distance_km', '(error,td_od,altered)'),
    ('ALTER TABLE td_fleet RENAME TO cabs', '(error,td_fleet,altered)'),
    ('ALTER TABLE td_od DISABLE TRIGGER ALL', '(warning,td_od,not_cached)'),
    ('ALTER TABLE td_fleet DISABLE TRIGGER ALL; ALTER TABLE td_fleet ENABLE TRIGGER ALL', ''),
    ('ALTER TABLE td_fleet DISABLE TRIGGER release_jobs', '(warning,td_fleet,disabled_trigger)'),
    ('DROP TRIGGER release_jobs ON td_fleet', '(error,td_fleet,altered)'),
    ('DROP TRIGGER validate ON td_scenario', '(warning,td_scenario,missing_trigger)'),
    ('DROP TRIGGER token_after ON td_od', '(warning,td_od,not_cached)'),
    ('ALTER TABLE td_fleet ALTER revision DROP DEFAULT', '(error,td_fleet,missing_default)'),
    ('ALTER TABLE td_trip ADD twice integer GENERATED ALWAYS AS (2 * seats) STORED', '(warning,td_trip,not_dumped)'),
    ('DROP INDEX td_trip_open', '(warning,td_trip,missing_index)'),
    ('ALTER TABLE td_trip ADD fare integer', '(warning,td_trip,added_column)'),
    ('ALTER TABLE td_trip ENABLE ROW LEVEL SECURITY', '(warning,td_trip,not_dumped)'),
    ('CREATE POLICY mine ON td_zone USING (true)', '(warning,td_zone,not_dumped)'),
    ('CREATE INDEX ON td_trip (requested_at)', '(warning,td_trip,not_dumped)'),
    ('ALTER TABLE td_fleet ADD CHECK (seats < 9)', '(warning,td_fleet,not_dumped)'),
    ('ALTER TABLE td_zone ADD UNIQUE (name)', '(warning,td_zone,not_dumped)'),
    ('CREATE RULE mine AS ON DELETE TO td_move DO NOTIFY moves', '(warning,td_move,not_dumped)'),
    ('CREATE TRIGGER mine BEFORE UPDATE ON td_trip FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()',
        '(warning,td_trip,not_dumped)'),
    ('CREATE TABLE shift (taxi text, city text, FOREIGN KEY (taxi, city) REFERENCES td_fleet)',
        '(warning,td_fleet,foreign_key)')
) AS reported (change, expected);

SELECT is(after(change, format('SELECT severity, table_name FROM td_check() WHERE problem = %L', problem)),
    expected, 'td_check: ' || change)
FROM (VALUES
    ('ALTER TABLE td_trip ADD fare integer NOT NULL', 'missing_default', '(error,td_trip)'),
    ('CREATE RULE log AS ON INSERT TO td_zone DO ALSO NOTIFY log', 'rule', '(warning,td_zone)'),
    ('ALTER TABLE td_trip RENAME TO trips; CREATE TABLE td_trip (LIKE trips INCLUDING ALL)', 'replaced',
        '(warning,td_trip)'),
    ('ALTER SCHEMA public RENAME TO cabs; SET LOCAL search_path = cabs', 'renamed_schema', '(error,td_scenario)')
) AS reported (change, problem, expected);
SELECT is(after('ALTER SCHEMA public RENAME TO cabs', 'SELECT cabs.' || call),
    '55000 the schema of taxidispatch has been renamed', call || ' in a renamed schema')
FROM unnest(ARRAY['td_fingerprint()', $$td_copy_scenario('default', 'twin')$$]) AS call;

CREATE PROCEDURE follow_hints() LANGUAGE plpgsql AS $$
DECLARE
    command text;
BEGIN
    FOR command IN SELECT substring(hint FROM '^Run (.*)\.$') FROM td_check() WHERE hint ~ '^Run ' LOOP
        EXECUTE command;
    END LOOP;
END
$$;
SELECT is(after(format('DROP TRIGGER %I ON %s; CALL follow_hints()', tgname, tgrelid::regclass),
        format('SELECT pg_get_triggerdef(oid) = %L FROM pg_trigger WHERE (tgrelid, tgname) = (%s, %L)',
            pg_get_triggerdef(oid), tgrelid, tgname)),
    '(t)', format('the hint brings back trigger %s of %s', tgname, tgrelid::regclass))
FROM pg_trigger WHERE tgname IN ('release_jobs', 'dispatch_released', 'locate', 'validate', 'carry_breaks',
    'join_rank', 'free_taxis', '_announce');
SELECT is_empty($$
    SELECT relname, attname, after FROM installed,
        after(format('ALTER TABLE %s ALTER %I DROP DEFAULT; CALL follow_hints()', relname, attname), $q$
            SELECT added FROM td_load_example('p1') AS name, td_sync_fleet('SELECT 0 AS taxi_id, 1 AS zone_id', name)
        $q$)
    WHERE relkind = 'r' AND attnotnull AND after <> '(1)' AND EXISTS (
        SELECT FROM pg_attribute AS a WHERE attrelid = relname::text::regclass AND a.attname = installed.attname AND atthasdef)
$$, 'a dropped default does no harm, or the hint brings it back');

\set page `cat doc/tables.md`
SELECT bag_eq(format($$SELECT part[1] AS name, part[2] AS key FROM regexp_matches(%L, '\| `(td_\w+)` \| `(\(.*?\))` \|', 'gn') AS part$$, :'page'),
    $$SELECT conrelid::regclass::text, substring(pg_get_constraintdef(oid) FROM '\(.*\)')
    FROM pg_constraint WHERE contype = 'p' AND conrelid::regclass::text ~ '^td_'$$,
    'doc/tables.md gives every primary key');

CREATE TEMPORARY TABLE mine (n integer);
CREATE TRIGGER renew AFTER INSERT ON mine EXECUTE FUNCTION _td_renew_token('model');
SELECT throws_ok('INSERT INTO mine VALUES (1)', '39P01', NULL, 'no other table can renew a token');

\ir ../include/end.sql
