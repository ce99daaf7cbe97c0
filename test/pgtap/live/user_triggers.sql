-- A user's trigger on any of our tables runs under the settings of whoever made the call.
\ir ../include/begin.sql
CREATE SCHEMA mine;
CREATE TABLE mine.seen (table_name name, settings text);
SET LOCAL search_path = mine, public;
SET LOCAL jit = on;

CREATE FUNCTION settings() RETURNS text
RETURN (SELECT string_agg(name || '=' || setting, ' ' ORDER BY name) FROM pg_settings WHERE context = 'user');
CREATE FUNCTION note_settings() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO seen VALUES (TG_TABLE_NAME, settings());
    RETURN NULL;
END
$$;
SELECT format('CREATE TRIGGER %s %s INSERT OR UPDATE OR DELETE ON %s EXECUTE FUNCTION note_settings()',
    'note_' || moment, moment, name::regclass)
FROM pg_extension, unnest(extconfig) AS name, unnest('{before,after}'::text[]) AS moment
WHERE extname = 'taxidispatch' AND name IN (SELECT oid FROM pg_class WHERE relkind = 'r') \gexec

CREATE FUNCTION keeps_settings(statement text, written name) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM seen;
    EXECUTE statement;
    RETURN is(ARRAY(SELECT DISTINCT settings FROM seen WHERE EXISTS (SELECT FROM seen WHERE table_name = written)),
        ARRAY[settings()], regexp_replace(statement, '\s+', ' ', 'g'));
END
$$;
CREATE VIEW ride AS
SELECT at AS pickup_at, at + '10 min' AS dropoff_at, 1 AS origin, 2 AS destination
FROM generate_series(timestamptz '2024-01-01', '2024-01-03', '1 hour') AS at;

SELECT keeps_settings(statement, written) FROM (VALUES
    ($$SELECT td_load_example('p2', 'default')$$, 'td_demand'),
    ($$SELECT td_copy_scenario('default', 'copy')$$, 'td_zone'),
    ($$SELECT td_fit('TABLE ride', 'UTC', 'copy')$$, 'td_scenario'),
    ($$SELECT td_build_travel_times('SELECT 1 id, 1 source, 2 target, 60 AS cost',
        'SELECT n zone_id, n node FROM generate_series(1, 2) n', scenario => 'copy')$$, 'td_od_time'),
    ($$SELECT td_drop_scenario('copy')$$, 'td_move'),
    ($$SELECT td_dispatch(td_request(1, 2, '2006-01-02 12:00', id)) FROM unnest('{A,B}'::text[]) id$$, 'td_trip'),
    ($$SELECT td_pickup('A', '2006-01-02 12:09')$$, 'td_trip'),
    ($$SELECT td_tick('2006-01-02 13:00')$$, 'td_trip'),
    ($$UPDATE td_fleet SET taxi_id = 'x' || taxi_id$$, 'td_trip'),
    ($$UPDATE td_fleet SET on_duty = false WHERE taxi_id IN (SELECT taxi_id FROM td_trip)$$, 'td_trip'),
    ($$SELECT td_sync_fleet('SELECT 1 AS taxi_id, 1 AS zone_id')$$, 'td_trip'),
    ($$TRUNCATE td_fleet$$, 'td_trip')
) AS call (statement, written);

\ir ../include/end.sql
