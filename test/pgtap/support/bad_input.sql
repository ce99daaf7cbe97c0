-- Bad input gives a clear error or an empty result, and the same again on a second try.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default') \gset
CREATE TABLE first_run AS SELECT * FROM td_simulate('h1');

SELECT pg_temp.fails_twice('SELECT * FROM ' || call, code, call) FROM (VALUES
    ('42704', $$td_travel_time(1, 2, scenario => 'nowhere')$$),
    ('42704', $$td_dispatch(td_request(1, 2), scenario => 'nowhere')$$),
    ('42704', $$td_candidates(td_request(1, 2), scenario => 'nowhere')$$),
    ('42704', $$td_generate_requests(scenario => 'nowhere')$$),
    ('42704', $$td_simulate(scenario => 'nowhere')$$),
    ('22023', $$td_travel_time(99, 1)$$),
    ('22023', $$td_travel_time(1, 99)$$),
    ('22023', $$td_dispatch(td_request(99, 1))$$),
    ('22023', $$td_candidates(td_request(1, 99))$$),
    ('22008', $$td_travel_time(1, 2, 'infinity')$$),
    ('22008', $$td_travel_time(1, 2, '-infinity')$$),
    ('22008', $$td_travel_time(1, 2, '10000-01-02')$$),
    ('22008', $$td_travel_time(1, 2, '0001-06-01 BC')$$),
    ('22008', $$td_dispatch(td_request(1, 2, 'infinity'))$$),
    ('22008', $$td_simulate(start_at => '-infinity')$$),
    ('22008', $$td_generate_requests(end_at => 'infinity')$$),
    ('22004', $$td_dispatch(NULL)$$),
    ('22004', $$td_candidates(NULL)$$),
    ('22004', $$td_dispatch(td_request(NULL, 2))$$),
    ('22004', $$td_dispatch(td_request(1, NULL))$$),
    ('22004', $$td_dispatch(td_request(1, 2, NULL))$$),
    ('22004', $$td_simulate(seed => NULL)$$),
    ('22004', $$td_generate_requests(NULL)$$),
    ('22023', $$td_dispatch(td_request(1, 2, seats => 0))$$),
    ('22023', $$td_simulate(fleet_size => -1)$$),
    ('22023', $$td_simulate(max_requests => -1)$$),
    ('22023', $$td_simulate(start_at => '2024-01-02', end_at => '2024-01-01')$$),
    ('54000', $$td_simulate(fleet_size => 1000001)$$)
) AS bad (code, call);

SELECT pg_temp.fails_twice(format('SELECT FROM td_simulate(requests => %L)', query), code, query)
FROM (VALUES
    ('42703', $$SELECT 1 AS origin, 2 AS destination$$),
    ('42703', $$SELECT now() AS requested_at, 1 AS origin WHERE false$$),
    ('22004', $$SELECT now() AS requested_at, NULL::int AS origin, 2 AS destination$$),
    ('22004', $$SELECT NULL::timestamptz AS requested_at, 1 AS origin, 2 AS destination$$),
    ('22008', $$SELECT timestamp 'infinity' AS requested_at, 1 AS origin, 2 AS destination$$),
    ('22023', $$SELECT now() AS requested_at, 99 AS origin, 2 AS destination$$),
    ('42601', $$SELEC$$)
) AS bad (code, query);
SELECT throws_like(format('SELECT FROM td_simulate(requests => %L)', query), '%', 'refused: ' || query)
FROM unnest(ARRAY['',
    $$SELECT now() AS requested_at, 'NaN'::float8 AS origin, 2 AS destination$$,
    $$DELETE FROM td_fleet RETURNING free_at AS requested_at, 1 AS origin, 2 AS destination$$
]) AS query;

SELECT pg_temp.gives_twice($$
    SELECT td_travel_time(NULL, 1), td_travel_time(1, NULL), td_travel_time(1, 2, NULL)
$$, '(,,)', 'a NULL argument has no travel time');

SELECT pg_temp.fails_twice(statement, '23514', statement)
FROM (VALUES ('td_speed', 'speed_kmh'), ('td_od', 'distance_km'),
        ('td_demand_rate', 'requests_per_hour'), ('td_demand', 'weight')) AS number (tab, col),
    unnest('{NaN,Infinity,-1}'::text[]) AS value,
    format('UPDATE %I SET %I = %L', tab, col, value) AS statement;

SELECT pg_temp.fails_twice(statement, code, statement) FROM (VALUES
    ('23514', $$UPDATE td_speed SET speed_kmh = 0$$),
    ('23502', $$UPDATE td_speed SET speed_kmh = NULL$$),
    ('23514', $$UPDATE td_speed SET days = 'monday'$$),
    ('23514', $$UPDATE td_fleet SET free_at = 'infinity'$$),
    ('22023', $$UPDATE td_scenario SET time_zone = 'Atlantis'$$),
    ('22023', $$UPDATE td_scenario SET policy = 'fastest'$$),
    ('23503', $$DELETE FROM td_speed; SELECT td_travel_time(1, 2)$$),
    ('54000', $$INSERT INTO td_zone SELECT generate_series(10, 5001); SELECT td_travel_time(1, 2)$$)
) AS bad (code, statement);

SELECT results_eq($$SELECT * FROM td_simulate('h1')$$, 'TABLE first_run',
    'after all that, the connection gives the same run');

SELECT pg_temp.gives_twice('SELECT DISTINCT reason FROM td_simulate(fleet_size => 0)', '(no_taxi)',
    'a fleet of none');

-- With only max_requests to end it, a run must see that no request will ever come.
\ir ../include/hang_guard.sql
CREATE FUNCTION draws_nothing(change text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM td_load_example('p1', 'default');
    EXECUTE change;
    RETURN QUERY SELECT pg_temp.gives_twice('SELECT * FROM ' || call, '', change || ': ' || call)
    FROM unnest(ARRAY['td_generate_requests()', 'td_simulate()']) AS call;
END
$$;
SELECT draws_nothing('DELETE FROM td_demand');
SELECT draws_nothing('DELETE FROM td_demand_rate');
SELECT draws_nothing('UPDATE td_demand SET weight = 0');
SELECT draws_nothing('UPDATE td_demand_rate SET requests_per_hour = 0');
SELECT draws_nothing($$UPDATE td_demand_rate SET days = 'mon'; $$
    || $$INSERT INTO td_demand VALUES ('mon', '00:00', 1, 1, 0)$$);

\ir ../include/end.sql
