-- Whatever the tables' constraints let in gives a result or a clean error, under every policy.
\ir ../include/begin.sql
\ir ../include/odd_calls.sql
UPDATE td_scenario SET tick_interval = '1 hour';

CREATE TABLE extreme (name text, change text, at timestamptz DEFAULT '2024-05-06 08:00');
INSERT INTO extreme VALUES
    ('slow', $$UPDATE td_speed SET speed_kmh = 0.01; UPDATE td_od SET distance_km = 20000$$),
    ('slow and jammed', $$UPDATE td_speed SET speed_kmh = 0.01; UPDATE td_od SET distance_km = 20000;
        INSERT INTO td_traffic VALUES (NULL, NULL, '(,)', 0.01)$$),
    ('slow by turns', $$UPDATE td_speed SET speed_kmh = 0.01; UPDATE td_od SET distance_km = 200;
        INSERT INTO td_speed (time_of_day, speed_kmh) VALUES ('12:00', 0.02);
        UPDATE td_scenario SET time_zone = 'America/New_York'$$),
    ('jammed', $$INSERT INTO td_traffic SELECT NULL, NULL, '(,)', 0.01 FROM generate_series(1, 200)$$),
    ('fast', $$UPDATE td_speed SET speed_kmh = 2000; UPDATE td_od SET distance_km = 5e-324;
        INSERT INTO td_traffic SELECT NULL, NULL, '[-infinity,infinity]', 10 FROM generate_series(1, 400)$$),
    ('zero distances', $$UPDATE td_od SET distance_km = 0; UPDATE td_od_time SET travel_time = '0'$$),
    ('long stops', $$UPDATE td_od_time SET travel_time = '7 days'; UPDATE td_scenario
        SET boarding_time = '1 day', alighting_time = '1 day', booking_margin = '12 hours', max_wait = '1 year'$$),
    ('no patience', $$UPDATE td_scenario SET max_wait = '0', booking_margin = '0', tick_interval = '1 s'$$),
    ('busiest', $$UPDATE td_demand_rate SET requests_per_hour = 1e7; UPDATE td_demand SET weight = 1e15;
        UPDATE td_scenario SET demand_multiplier = 10000$$),
    ('quietest', $$UPDATE td_demand_rate SET requests_per_hour = 5e-324; UPDATE td_demand SET weight = 5e-324;
        UPDATE td_scenario SET end_at = NULL$$),
    ('a request a month', $$UPDATE td_demand_rate SET requests_per_hour = 1e-3; UPDATE td_scenario SET end_at = NULL$$),
    ('rate zero', $$UPDATE td_demand_rate SET requests_per_hour = 0; UPDATE td_scenario SET end_at = NULL$$),
    ('one zone', $$DELETE FROM td_zone WHERE zone_id > 1; DELETE FROM td_od WHERE origin + destination > 2;
        DELETE FROM td_od_time; DELETE FROM td_traffic; DELETE FROM td_demand WHERE origin > 1;
        UPDATE td_demand SET destination = 1; UPDATE td_fleet SET zone_id = 1$$),
    ('no zones', $$DELETE FROM td_zone; DELETE FROM td_od; DELETE FROM td_od_time; DELETE FROM td_traffic;
        DELETE FROM td_demand; DELETE FROM td_fleet$$),
    ('steep curve', $$INSERT INTO td_distance_time VALUES (0, '1 s', 0.1, 5), (20000, '7 days', 0.1, 5);
        INSERT INTO td_od_line VALUES (1, 3, 0.001); INSERT INTO td_approach VALUES (1, 0, 20000)$$),
    ('wild points', $$INSERT INTO td_od_road VALUES (1, 3, 20000, 0.001), (3, 1, 0, 20000);
        INSERT INTO td_spot SELECT ride_end, size, lon, 0, 1, 1, -1, 1, -1
        FROM unnest('{origin,destination}'::text[]) AS ride_end, generate_series(0, 3) AS size, td_zone;
        INSERT INTO td_demand_point VALUES (0.1, 0, 0.2, 0, 1e12), (0.2, 0, 0.3, 0, 0), (180, 90, -180, -90, 5e-324);
        INSERT INTO td_position (taxi_id, lon, lat, at) VALUES ('a', 180, 90, '9999-12-31'), ('b', 0.1, 0, '0001-01-01')$$),
    ('from pole to pole', $$UPDATE td_zone SET lon = 180 * (zone_id - 2), lat = CASE zone_id WHEN 2 THEN -90 ELSE 90 END;
        INSERT INTO td_zone_shape VALUES (1, '{"type": "Polygon",
            "coordinates": [[[-180, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]]]}')$$),
    ('endless breaks and moves', $$INSERT INTO td_break VALUES ('a', '(,)'); INSERT INTO td_rank SELECT zone_id FROM td_zone;
        INSERT INTO td_move VALUES ('b', 1, 2, '-infinity', 'infinity')$$),
    ('hasty habits', $$UPDATE td_scenario SET offer_timeout = '1 s', ping_timeout = '1 s', give_up_after = '1 s',
        rider_patience = '1 s', slip_threshold = '0', keep_events = true, no_show_share = 1, no_show_wait = '0',
        idle_drivers = 'drift', idle_after = '1 s', shared_share = 1, detour_share = 0, detour_allowance = '0'$$),
    ('slow habits', $$UPDATE td_scenario SET offer_timeout = '1 hour', ping_timeout = '1 day', give_up_after = '1 year',
        rider_patience = '1 day', decline_share = 1, idle_drivers = 'rank', shared_share = 1, detour_share = 10,
        detour_allowance = '1 day', base_fare = 1e9, fare_per_km = 1e9, cost_per_hour = 1e9$$),
    ('no shifts', $$UPDATE td_scenario SET fleet_by_hour = array_fill(0, '{168}'), warm_up = '1 year'$$),
    ('no routes', $$DELETE FROM td_od; DELETE FROM td_od_time$$),
    ('no taxis', $$DELETE FROM td_fleet$$),
    ('free in 9999', $$UPDATE td_fleet SET free_at = '9999-12-31'$$),
    ('free in 9000', $$UPDATE td_fleet SET free_at = '9000-01-01'$$),
    ('free since year 1', $$UPDATE td_fleet SET free_at = '0001-01-01'$$),
    ('free beyond the years', $$UPDATE td_fleet
        SET free_at = CASE taxi_id WHEN 'a' THEN timestamptz '294276-12-31' ELSE '4714-11-24 BC' END$$),
    ('endless shifts', $$UPDATE td_fleet SET shift_end = 'infinity', seats = 2147483647,
        shift_start = CASE taxi_id WHEN 'a' THEN timestamptz 'infinity' ELSE '-infinity' END$$);
INSERT INTO extreme
SELECT at, format($$UPDATE td_scenario
    SET time_zone = 'America/New_York', start_at = %L, end_at = NULL$$, at), at::timestamptz
FROM unnest('{0001-01-01 00:00,9999-12-31 23:30}'::text[]) AS at;

CREATE TABLE policy AS
SELECT format('%s(reassign=%2$s, reposition=%2$s)', name, keys) AS policy
FROM unnest('{auto,nearest,value,lookahead,h1,rollout,batch}'::text[]) AS name, unnest('{off,on}'::text[]) AS keys;

CREATE FUNCTION live(policy text, at timestamptz) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    far constant bigint := max(zone_id) FROM td_zone;
BEGIN
    PERFORM td_tick(at, policy);
    PERFORM td_candidates(td_request(1, far, at), policy);
    PERFORM td_dispatch(td_request(far, 1, at, n::text), policy) FROM generate_series(1, 3) AS n;
    PERFORM td_dispatch(td_request(1, far, at, 'booked', at + '20 min'), policy);
    PERFORM td_tick(at + '1 min', policy);
    PERFORM td_cancel('2', at + '2 min') FROM td_trip WHERE request_id = '2' AND status = 'assigned';
    PERFORM td_complete('1', at + '3 min') FROM td_trip WHERE request_id = '1' AND status = 'assigned';
    UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
    PERFORM td_tick(at + '20 min', policy);
END
$$;

CREATE TABLE call (call text);
INSERT INTO call VALUES ('live(%L, %L)'), ('td_summarize(%L)'), ('td_timeline(%L, 3)'), ('td_legs(%L, 3)');
SELECT is_empty($$SELECT * FROM call, policy, error_of('SELECT ' || format(call, policy, '2024-05-06 08:00')) AS error
    WHERE error IS NOT NULL$$, 'the calls work in an ordinary town');
SELECT is_empty($$SELECT relname FROM pg_class WHERE relkind = 'r' AND relname ~ '^td_'
    AND relname NOT IN ('td_trip', 'td_event')  -- the calls write these
    AND NOT EXISTS (SELECT FROM extreme WHERE change ~ ('(UPDATE|INTO) ' || relname || '\M'))$$, 'no table is left out');
SELECT is_empty('SELECT name FROM extreme WHERE error_of(change) IS NOT NULL', 'each extreme is legal');

SELECT attempt(format('/* %s */ %s; SELECT %s', name, change, format(call, policy, at)))
FROM extreme, (
    SELECT * FROM call, policy
    UNION ALL
    VALUES ('td_drive_time(0.1, 0, 0.3, 0, %2$L, 0.999)', NULL),
        ('td_check()', NULL), ('td_zone_at(0, 0)', NULL), ($$td_fleet_size('10 min', seeds => '{1}')$$, NULL),
        ($$td_validate('SELECT *, 1 AS taxi_id FROM ride LIMIT 3')$$, NULL), ($$td_min_fleet('TABLE ride')$$, NULL),
        ($$td_route('TABLE road', 1, 3, %2$L)$$, NULL),
        ($$td_build_travel_times('TABLE road', 'SELECT zone_id, zone_id AS node FROM td_zone')$$, NULL)
) AS calls \gexec

SELECT is_empty($$SELECT regexp_replace(statement, '\*/.*;', '*/'), error FROM attempt WHERE NOT is_clean(error)$$,
    'every error is a clean one');

SELECT is(left(error_of(format($$UPDATE td_fleet SET free_at = timestamptz '2024-05-06' + %L::interval;
    SELECT td_simulate(%L)$$, away, policy)), 5), code, format('%s with the fleet away for %s', policy, away))
FROM unnest('{batch,nearest(reassign=on)}'::text[]) AS policy,
    (VALUES ('360 days', NULL), ('370 days', '54000')) AS fleet (away, code);
SELECT is(status, 'assigned', 'a booking years ahead is not a wait')
FROM td_simulate('batch(reposition=on)', requests => $$SELECT now() AS requested_at, 1 AS origin,
    2 AS destination, now() + '3 years' AS pickup_after$$);

\ir ../include/end.sql
