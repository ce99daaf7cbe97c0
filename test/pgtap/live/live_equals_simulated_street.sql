-- Live calls, fed the pings and reports of a simulated street, give the rows of td_simulate.
\ir ../include/begin.sql
\ir ../include/random_scenario.sql

CREATE TABLE calls (
    request_id text, requested_at timestamptz, pickup_after timestamptz, origin bigint, destination bigint,
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8,
    priority integer, requested_taxi text, ride_time interval, shared boolean);
CREATE TABLE simulated AS SELECT * FROM td_simulate(NULL) WITH NO DATA;
CREATE TABLE legs AS SELECT * FROM td_legs(NULL) WITH NO DATA;
CREATE TABLE unreported (at timestamptz, request_id text, taxi_id text, step text);
CREATE TABLE outcomes (outcome text);

-- Nine zones 2 km apart, with speeds at which no ping looks like a jump.
CREATE PROCEDURE make_town(seed integer, street text[], policy text, opening timestamptz)
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('taxidispatch.scenario', gen_random_uuid()::text, false), setseed(seed / 1e4);
    INSERT INTO td_scenario (scenario, time_zone, policy, tick_interval, max_wait, boarding_time, alighting_time)
    VALUES (td_current_scenario(), 'UTC', policy, pick('{1 min,2 min}'::interval[]), pick('{NULL,NULL,20 min}'::interval[]),
        pick('{0,40 s}'::interval[]), pick('{0,20 s}'::interval[]));
    INSERT INTO td_zone (zone_id, lon, lat) SELECT n, 0.01 + 0.02 * (n % 3), 0.01 + 0.02 * (n / 3) FROM generate_series(0, 8) AS n;
    INSERT INTO td_od (origin, destination, distance_km)
    SELECT i, j, (1 + 0.4 * random()) * greatest(0.8, 2.2 * sqrt((i % 3 - j % 3) ^ 2 + (i / 3 - j / 3) ^ 2))
    FROM generate_series(0, 8) AS i, generate_series(0, 8) AS j;
    INSERT INTO td_speed (days, time_of_day, speed_kmh) VALUES ('all', '07:00', 35), ('all', '08:00', 22);
    INSERT INTO td_demand_rate (days, time_of_day, requests_per_hour) VALUES ('all', '00:00', 30);
    INSERT INTO td_demand (days, time_of_day, origin, destination, weight)
    SELECT 'all', '00:00', i, j, 1 FROM generate_series(0, 1) AS i, generate_series(0, 8) AS j;
    INSERT INTO td_distance_time (straight_km, travel_time, low_ratio, high_ratio)
    SELECT km, (1 + 2 * km) * interval '1 minute', 0.7, 1.6 FROM unnest('{0,10}'::float8[]) AS km WHERE 'spread' = ANY (street);

    IF 'points' = ANY (street) THEN
        INSERT INTO td_fleet (taxi_id, lon, lat, free_at) SELECT n, 0.06 * random(), 0.06 * random(), opening FROM generate_series(1, 7) AS n;
    ELSE
        INSERT INTO td_fleet (taxi_id, zone_id, free_at) SELECT n, floor(9 * random()), opening FROM generate_series(1, 7) AS n;
    END IF;
END
$$;

-- Slack enough at first for moves, and then a rush in which calls wait.
CREATE PROCEDURE make_calls(street text[], opening timestamptz)
LANGUAGE sql AS $$
    DELETE FROM calls;
    INSERT INTO calls (request_id, requested_at, origin_lon, origin_lat, destination_lon, destination_lat)
    SELECT to_char(n, 'FM00'), opening + round(3000 * sqrt((n - random()) / 24)) * interval '1 second',
        0.04 * random(), 0.04 * random(), 0.06 * random(), 0.06 * random()
    FROM generate_series(1, 24) AS n;
    UPDATE calls SET pickup_after = requested_at + interval '20 minutes' WHERE random() < 0.1;
    UPDATE calls SET origin = td_zone_at(origin_lon, origin_lat), destination = td_zone_at(destination_lon, destination_lat),
        origin_lon = NULL, origin_lat = NULL, destination_lon = NULL, destination_lat = NULL
    WHERE 'points' <> ALL (street);
    UPDATE calls SET ride_time = round(300 + 700 * random()) * interval '1 second' WHERE 'ride_time' = ANY (street) AND random() < 0.9;
    UPDATE calls SET priority = pick('{0,0,0,1,2}'::integer[]), requested_taxi = CASE WHEN random() < 0.15 THEN ceil(7 * random()) END
    WHERE 'overrides' = ANY (street);
    UPDATE calls SET shared = random() < 0.8 WHERE 'shared' = ANY (street);
$$;

-- A step that is due at this very instant waits until the taxi has been given the job.
CREATE PROCEDURE report_until(until timestamptz)
LANGUAGE plpgsql AS $$
DECLARE
    due unreported;
BEGIN
    LOOP
        SELECT u.* INTO due FROM unreported AS u
        WHERE u.at < until OR u.at = until AND EXISTS (
            SELECT FROM td_trip AS t WHERE (t.scenario, t.request_id, t.taxi_id) = (td_current_scenario(), u.request_id, u.taxi_id))
        ORDER BY u.at, u.taxi_id, u.step LIMIT 1;
        EXIT WHEN NOT FOUND;
        PERFORM td_report(due.request_id, due.taxi_id, due.step, due.at);
        DELETE FROM unreported WHERE (request_id, step) = (due.request_id, due.step);
    END LOOP;
END
$$;

CREATE PROCEDURE ping_all(instant timestamptz)
LANGUAGE sql AS $$
    SELECT count(*)
    FROM legs, LATERAL (SELECT date_part('epoch', instant - start_at) / date_part('epoch', end_at - start_at)) AS done (share),
        td_ping(taxi_id, from_lon + share * (to_lon - from_lon), from_lat + share * (to_lat - from_lat), instant)
    WHERE start_at <= instant AND instant < end_at AND from_lon + to_lon IS NOT NULL
$$;

-- At one instant the reports come first, then the calls, then the pings and the tick.
CREATE PROCEDURE replay(opening timestamptz, pings boolean)
LANGUAGE plpgsql AS $$
DECLARE
    event record;
BEGIN
    FOR event IN
        SELECT * FROM (
            SELECT requested_at, c FROM calls AS c
            UNION ALL SELECT generate_series(opening, (SELECT max(at) FROM unreported), tick_interval), NULL
            FROM td_scenario WHERE scenario = td_current_scenario()
        ) AS e (at, c) ORDER BY at, (c).request_id NULLS LAST
    LOOP
        CALL report_until(event.at);
        IF (event.c).request_id IS NOT NULL THEN
            PERFORM td_dispatch_ride(origin_lon, origin_lat, destination_lon, destination_lat, requested_at, request_id,
                origin, destination, pickup_after, priority => coalesce(priority, 0), shared => shared,
                taxi_id => requested_taxi)
            FROM calls WHERE request_id = (event.c).request_id;
            CONTINUE;
        END IF;
        IF pings THEN
            CALL ping_all(event.at);
        END IF;
        PERFORM td_tick(event.at);
    END LOOP;
    CALL report_until('infinity');
END
$$;

-- No driver reports where or when a move ended, so a live row has only what was believed of that.
CREATE FUNCTION follows_move(taxi text, depart_at timestamptz) RETURNS boolean
LANGUAGE sql AS $$
    SELECT coalesce((
        SELECT state = 'repositioning' FROM legs WHERE taxi_id = taxi AND state <> 'idle' AND start_at < depart_at
        ORDER BY start_at DESC LIMIT 1), false)
$$;

CREATE FUNCTION differences(seed integer, street text[], policy text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    opening constant timestamptz := '2024-01-03 07:00Z';
BEGIN
    CALL make_town(seed, street, policy, opening);
    CALL make_calls(street, opening);
    TRUNCATE simulated, legs, unreported;
    INSERT INTO simulated SELECT * FROM td_simulate(seed => seed, start_at => opening, requests => 'TABLE calls');
    INSERT INTO legs SELECT * FROM td_legs(seed => seed, start_at => opening, requests => 'TABLE calls');
    INSERT INTO unreported
    SELECT at, request_id, taxi_id, step
    FROM simulated, LATERAL (VALUES (pickup_at, 'picked_up'), (dropoff_at, 'completed')) AS s (at, step)
    WHERE status = 'assigned';

    CALL replay(opening, street && '{spread,ride_time}');
    INSERT INTO outcomes SELECT coalesce(reason, status) FROM td_trip UNION SELECT 'changed taxi' FROM td_trip WHERE taxi_changes > 0
    UNION SELECT 'move' FROM td_move UNION SELECT 'ping' FROM td_position;
    RETURN QUERY
    SELECT format('%s: %s is %s, not %s', s.request_id, key, to_jsonb(t) -> key, value)
    FROM simulated AS s LEFT JOIN td_trip AS t ON (t.scenario, t.request_id) = (td_current_scenario(), s.request_id),
        jsonb_each(to_jsonb(s) || jsonb_build_object('status', replace(s.status, 'assigned', 'completed')))
    WHERE to_jsonb(t) -> key IS DISTINCT FROM value AND NOT (key IN ('idle', 'taxi_zone') AND follows_move(s.taxi_id, s.depart_at))
        -- After a report at a kerb, those who are yet to board there have no drive left.
        AND NOT (key IN ('depart_at', 'taxi_zone') AND t.shared AND t.taxi_zone = t.origin AND t.depart_at > s.depart_at);
EXCEPTION WHEN object_not_in_prerequisite_state THEN
    RETURN NEXT SQLERRM;
END
$$;

SELECT is_empty(format('SELECT differences(%s, %L, %L)', seed, street, policy), format('seed %s, %s, %s', seed, street, policy))
FROM (
    SELECT row_number() OVER (), street, policy
    FROM unnest(ARRAY['{spread}', '{spread,points}', '{ride_time}', '{ride_time,points}', '{overrides}', '{overrides,points}',
            '{spread,overrides}', '{spread,ride_time,overrides,points}']) AS street,
        unnest(ARRAY['nearest_idle', 'auto', 'auto(reassign=on, reposition=on)']) AS policy
) AS run (seed, street, policy);

SELECT is_empty(format('SELECT differences(%s, %L, %L)', seed, street, 'auto(reassign=on, reposition=on)'), what)
FROM (VALUES
    (140, '{ride_time,points}', 'a taxi loses its job and has it back within one tick'),
    (94, '{overrides,points}', 'such a change does not count toward max_changes'),
    (262, '{overrides,points}', 'one that passes through the queue counts alike on both sides'),
    (240, '{spread,ride_time,overrides,points}', 'a first pickup is so late that its ride is believed to be over')
) AS run (seed, street, what);

SELECT is_empty(format('SELECT differences(%s, %L, %L)', seed, street, policy), format('seed %s, %s, %s', seed, street, policy))
FROM (
    SELECT 300 + row_number() OVER (), street, policy
    FROM unnest(ARRAY['{shared}', '{shared,spread}', '{shared,spread,points}', '{shared,ride_time,overrides,points}']) AS street,
        unnest(ARRAY['nearest', 'auto', 'auto(reassign=on, reposition=on)']) AS policy
) AS run (seed, street, policy);

SELECT set_has('TABLE outcomes', $$VALUES ('completed'), ('max_wait'), ('changed taxi'), ('move'), ('ping')$$,
    'the runs had rejections, changes of taxi, moves and pings');
SELECT is_empty('SELECT FROM td_position WHERE set_aside > 0', 'and no ping was set aside');

\ir ../include/end.sql
