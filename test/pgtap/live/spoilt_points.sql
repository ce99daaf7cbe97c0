-- A point that is spoilt by hand, in a table that has no constraint on it, acts as one that is missing.
\ir ../include/begin.sql

INSERT INTO td_scenario (policy, keep_events, notify_channel) VALUES ('nearest', true, 'cabs');
INSERT INTO td_zone (zone_id, lon, lat) VALUES (1, 0.1, 0), (2, 0.2, 0), (3, 0.3, 0);
INSERT INTO td_od SELECT o.zone_id, d.zone_id, greatest(1, 10 * abs(o.zone_id - d.zone_id)) FROM td_zone AS o, td_zone AS d;
INSERT INTO td_speed (speed_kmh) VALUES (60);
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.11, 0), ('b', 0.29, 0), ('pool', 0.12, 0);
INSERT INTO td_fleet (taxi_id, lon, lat, free_at) VALUES ('mover', 0.21, 0, '2024-05-06 08:15');
INSERT INTO td_move VALUES ('mover', 1, 2, '2024-05-06 08:00', '2024-05-06 08:15', 'default', 0.11, 0, 0.21, 0);

CREATE FUNCTION ride(id text, taxi text, from_lon float8, to_lon float8, at time, shared boolean = false, via jsonb = NULL)
RETURNS text RETURN (SELECT status FROM td_dispatch_ride(from_lon, 0, to_lon, 0, '2024-05-06'::date + at, id,
    taxi_id => taxi, shared => shared, via => via));
SELECT ride('done', 'a', 0.12, 0.13, '07:00'), td_report('done', 'a', 'completed', '2024-05-06 07:10', 0.131, 0),
    ride('riding', 'a', 0.12, 0.22, '08:00'), td_pickup('riding', '2024-05-06 08:02'),
    ride('next', 'a', 0.23, 0.13, '08:02'), td_ping('a', 0.14, 0, '2024-05-06 08:04'),
    ride('fetching', 'b', 0.21, 0.11, '08:00', via => '[{"lon": 0.19, "lat": 0}]'), td_ping('b', 0.27, 0, '2024-05-06 08:04'),
    ride('sharing', 'pool', 0.13, 0.29, '08:00', true), ride('joining', 'pool', 0.14, 0.28, '08:00', true),
    td_dispatch_ride(0.11, 0, 0.21, 0, '2024-05-06 08:00', 'booked', pickup_after => '2024-05-06 10:00') \gset
SELECT is(string_agg(status, ' ' ORDER BY request_id), 'queued completed assigned assigned assigned picked_up assigned',
    'there are trips in each state') FROM td_trip;

CREATE TABLE action AS SELECT unnest(ARRAY[
    'SELECT',
    $$SELECT td_tick('2024-05-06 08:05', 'nearest(reassign=on)'), td_tick('2024-05-06 09:59')$$,
    $$SELECT ride('new', NULL, 0.15, 0.27, '08:05', true)$$,
    $$SELECT td_cancel(id, '2024-05-06 08:01') FROM unnest('{next,fetching,sharing,booked}'::text[]) AS id$$,
    $$SELECT td_pickup('fetching', '2024-05-06 08:05'), td_complete('riding', '2024-05-06 08:05')$$,
    $$SELECT td_amend('fetching', seats => 2, at => '2024-05-06 08:05'), td_assign('next', 'b', '2024-05-06 08:05')$$,
    $$SELECT td_take_back('riding', 'picked_up', '2024-05-06 08:05')$$,
    $$UPDATE td_fleet SET on_duty = false WHERE taxi_id <> 'mover'$$,
    $$UPDATE td_fleet SET taxi_id = taxi_id || '2'$$,
    $$DELETE FROM td_trip WHERE request_id IN ('riding', 'fetching', 'sharing')$$]) AS statement;

-- All that the extension works out afterwards. The stored points themselves are shown as they were written.
CREATE FUNCTION outcome(edit text, statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE edit;
    EXECUTE statement;
    SELECT string_agg(fact, E'\n' ORDER BY fact) INTO answer FROM (
        SELECT (taxi_id, zone_id, lon, lat, free_at)::text FROM td_fleet
        UNION ALL SELECT (request_id, status, taxi_id, depart_at, pickup_at, dropoff_at)::text FROM td_trip
        UNION ALL SELECT r::text FROM td_taxi_states('2024-05-06 08:05') AS r
        UNION ALL SELECT r::text FROM td_alerts('2024-05-06 08:30') AS r
        UNION ALL SELECT r::text FROM td_taxi_stops AS r
        UNION ALL SELECT r::text FROM td_ride_candidates(0.2, 0, 0.1, 0, '2024-05-06 08:05') AS r
        UNION ALL SELECT count(*)::text FROM td_events()) AS facts (fact);
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN answer;
END
$$;

CREATE TABLE edit AS
SELECT relname || '.' || attname AS name,
    format('UPDATE %I SET (%I, %I) = (%%s)', relname, attname, regexp_replace(attname, 'lon$', 'lat')) AS form
FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid WHERE relname IN ('td_trip', 'td_move', 'td_event') AND attname ~ 'lon$';
CREATE TABLE missing AS
SELECT name, form, statement, outcome(format(form, 'NULL, NULL'), statement) FROM edit, action;

SELECT is_empty(format($$SELECT statement, point
    FROM missing, unnest(ARRAY[$p$'NaN', 0$p$, $p$0.1, '-Infinity'$p$, '37, -122', '0.1, NULL']) AS point
    WHERE name = %L AND outcome <> outcome(format(form, point), statement)$$, name), name) FROM edit;
SELECT bag_eq($$SELECT DISTINCT name FROM missing WHERE outcome <> outcome('SELECT', statement) AND name !~ 'dropoff'$$,
    '{td_trip.origin_lon,td_trip.destination_lon,td_trip.taxi_lon,td_move.origin_lon,td_move.destination_lon}'::text[],
    'good points do make a difference');
SELECT is_empty($$SELECT statement FROM action
    WHERE outcome('UPDATE td_trip SET via = ''[{"lon": 37, "lat": -122}]'' WHERE via IS NOT NULL', statement)
        <> outcome('UPDATE td_trip SET via = NULL', statement)$$, 'a stop that is not on the earth is passed by');

\ir ../include/end.sql
