-- The table in doc/policies.md: each policy against nearest, on the same requests.
\ir common.sql
\ir ../pgtap/include/real_cities.sql
SELECT td_load_example('p1'), td_load_example('p2') \gset

UPDATE td_scenario SET idle_drivers = 'drift' WHERE scenario IN ('nyc', 'chicago');

\set others 'nearest,auto,"auto(reassign=on, reposition=on)",batch,h1(0.7)'

-- Chicago publishes times rounded to 15 minutes, so its calls come in bursts unless they are spread.
CREATE TABLE call AS
SELECT part, origin, destination, pickup_at AS requested_at,
    row_number() OVER (ORDER BY part, pickup_at, origin, destination)::text AS request_id
FROM real_trip
WHERE part = 'chicago later'
    OR part = 'nyc later' AND pickup_at AT TIME ZONE 'America/New_York' <@ tsrange('2023-03-06', '2023-03-13');
INSERT INTO call
SELECT 'chicago spread', origin, destination,
    requested_at + ('x' || left(md5(request_id), 6))::bit(24)::integer / 2 ^ 24 * interval '15 minutes', request_id
FROM call WHERE part = 'chicago later';

CREATE TABLE setting (place serial, name text, scenario text, sizes integer[], part text);
INSERT INTO setting (name, scenario, sizes, part) VALUES
    ('P1', 'p1', ARRAY(SELECT generate_series(6, 19)), NULL),
    ('P2', 'p2', ARRAY(SELECT generate_series(6, 19)), NULL),
    ('Chicago', 'chicago', '{600,850,1200}', 'chicago spread'),
    ('Chicago, unspread', 'chicago', '{600,850,1200}', 'chicago later'),
    ('NYC', 'nyc', '{100,300}', 'nyc later');

CREATE FUNCTION calls_of(part text) RETURNS text
RETURN 'SELECT request_id, origin, destination, requested_at FROM call WHERE part = ' || quote_literal(part);

CREATE TABLE cell AS
SELECT place, name, e.*
FROM setting, td_experiment(
    ('{' || :'others' || CASE WHEN part IS NULL THEN ',lookahead(1)}' ELSE '}' END)::text[], sizes,
    CASE WHEN part IS NULL THEN ARRAY(SELECT generate_series(1, 30)) END,
    requests => calls_of(part), scenario => scenario) WITH ORDINALITY AS e;

\pset tuples_only off
\pset format aligned
\pset footer off
\pset title 'Means over the fleet sizes, in minutes'
SELECT name AS setting, policy, round(avg(avg_wait_minutes)::numeric, 2) AS wait,
    round(avg(gain_percent)::numeric, 1) AS cut_percent, round(avg(p95_wait_minutes)::numeric, 1) AS p95,
    round(avg(avg_empty_minutes)::numeric, 2) AS empty, sum(requests) AS requests, sum(rejected) AS rejected
FROM cell GROUP BY place, name, policy ORDER BY place, min(ordinality);

\pset title 'The fleet size at which each gains least'
SELECT DISTINCT ON (place, policy) name AS setting, policy, fleet_size,
    round(gain_percent::numeric, 1) AS cut_percent,
    round(gain_low_percent::numeric, 1) AS low, round(gain_high_percent::numeric, 1) AS high
FROM cell WHERE policy LIKE 'auto%' ORDER BY place, policy, gain_percent;

-- The multiplier scales drawn requests too, so they are drawn first and then replayed.
INSERT INTO call
SELECT scenario || ' ' || seed, origin, destination, requested_at, request_id
FROM setting, generate_series(1, 10) AS seed, td_generate_requests(seed, scenario => scenario)
WHERE part IS NULL;

CREATE FUNCTION misled(forecast float8)
RETURNS TABLE (place integer, name text, fleet_size integer, cut_percent float8)
LANGUAGE sql AS $$
    UPDATE td_scenario SET demand_multiplier = forecast;
    SELECT s.place, s.name, e.fleet_size,
        100 - 100 * sum(avg_wait_minutes) FILTER (WHERE policy = 'auto')
            / sum(avg_wait_minutes) FILTER (WHERE policy = 'nearest')
    FROM setting AS s,
        LATERAL (SELECT DISTINCT part FROM call WHERE part = s.part OR s.part IS NULL AND part LIKE s.scenario || ' %') AS day,
        td_experiment('{nearest,auto}', sizes, requests => calls_of(day.part), scenario => scenario) AS e
    WHERE s.name <> 'Chicago, unspread'
    GROUP BY 1, 2, 3;
$$;

\pset title 'auto with a forecast of half and of double the demand'
SELECT name AS setting, forecast, round(avg(cut_percent)::numeric, 1) AS cut_percent,
    round(min(cut_percent)::numeric, 1) AS least, (array_agg(fleet_size ORDER BY cut_percent))[1] AS at_fleet_size
FROM unnest('{0.5,2}'::float8[]) AS forecast, misled(forecast)
GROUP BY place, name, forecast ORDER BY place, forecast;

-- A ride's sacrifice is its wait less the shortest that the fleet could have given it at that moment.
CREATE FUNCTION sacrifices(policy text, seed integer) RETURNS SETOF float8 LANGUAGE plpgsql AS $$
DECLARE
    call td_request;
    earliest interval;
BEGIN
    PERFORM td_load_example('p1');
    DELETE FROM td_fleet WHERE scenario = 'p1';
    INSERT INTO td_fleet (taxi_id, zone_id, free_at, scenario)
    SELECT DISTINCT ON (taxi_id) taxi_id, from_zone, start_at, 'p1'
    FROM td_timeline('nearest', 16, scenario => 'p1') ORDER BY taxi_id, start_at;
    FOR call IN SELECT * FROM td_generate_requests(seed, scenario => 'p1') LOOP
        earliest := min(wait) FROM td_candidates(call, 'nearest', 'p1');
        RETURN NEXT extract(epoch FROM wait - earliest) / 60 FROM td_dispatch(call, policy, 'p1');
    END LOOP;
END
$$;

\pset title 'The key max_sacrifice, on P1 with 16 taxis'
SELECT td_load_example('p1') \gset
SELECT policy, round(avg_wait_minutes::numeric, 1) AS wait, round(gain_percent::numeric, 1) AS cut_percent, s.*
FROM td_experiment('{nearest,auto,auto(max_sacrifice=20),auto(max_sacrifice=10),auto(max_sacrifice=5)}', '{16}',
        ARRAY(SELECT generate_series(1, 30)), scenario => 'p1'),
    LATERAL (
        SELECT round(100 * avg((minutes > 10)::integer), 1) AS percent_over_10, round(max(minutes)) AS worst
        FROM generate_series(1, 30) AS seed, sacrifices(policy, seed) AS minutes) AS s;
