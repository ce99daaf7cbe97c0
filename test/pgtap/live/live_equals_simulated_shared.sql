-- Live calls and ticks give the rows of td_simulate when most riders share, and quotes foretell them.
-- Simulated taxis between points ping, so those runs are in live_equals_simulated_street.sql.
\ir ../include/begin.sql
\ir ../include/random_scenario.sql
\ir ../include/live.sql

CREATE TABLE calls (
    request_id text, requested_at timestamptz, pickup_after timestamptz, origin bigint, destination bigint,
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8,
    seats integer, via jsonb, shared boolean);
CREATE TABLE outcomes (outcome text);

CREATE PROCEDURE make_calls(seed integer, on_points boolean)
LANGUAGE plpgsql AS $$
DECLARE
    opening constant timestamptz := random_scenario(seed, 5, 4);
BEGIN
    IF on_points THEN
        CALL scatter_points();
    END IF;
    UPDATE td_scenario SET tick_interval = '5 minutes', max_wait = pick('{30 min,3 hours}'::interval[]),
        boarding_time = pick('{0,1 min}'::interval[]), alighting_time = pick('{0,30 s}'::interval[]),
        detour_share = pick('{0.4,1}'::float8[]);
    DELETE FROM calls;
    INSERT INTO calls (request_id, requested_at, origin, destination, seats, shared)
    SELECT request_id, opening + (requested_at - opening) / 3 + random() * interval '1 second', origin, destination,
        pick('{1,1,1,2,3}'::integer[]), random() < 0.8
    FROM unnest(random_requests(opening, 30));
    UPDATE calls SET pickup_after = requested_at + interval '40 minutes' WHERE random() < 0.15;
    UPDATE calls SET via = jsonb_build_array(jsonb_build_object('zone', destination, 'wait', '2 minutes')) WHERE random() < 0.1;
    UPDATE calls SET origin = NULL, destination = NULL, origin_lon = 0.1 * random(), origin_lat = 0.1 * random(),
        destination_lon = 0.1 * random(), destination_lat = 0.1 * random()
    WHERE on_points AND random() < 0.9;
END
$$;

-- No driver reports here. So a live row has the planned drive to its pickup, where the simulator has that to the kerb.
CREATE FUNCTION agrees(seed integer, policy text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    verdict text;
BEGIN
    CALL make_calls(seed, false);
    verdict := is_empty(format($q$
        SELECT * FROM live_against_simulated('TABLE calls', %L)
        WHERE to_jsonb(simulated) - '{taxi_zone,depart_at,idle}'::text[] IS DISTINCT FROM to_jsonb(live) - '{taxi_zone,depart_at,idle}'::text[]
        $q$, policy),
        format('seed %s, %s', seed, policy));
    INSERT INTO outcomes SELECT coalesce(reason, status) FROM td_trip
    UNION SELECT 'overtaken' FROM td_trip WHERE overtaken_at IS NOT NULL
    UNION SELECT 'changed taxi' FROM td_trip WHERE shared AND taxi_changes > 0;
    RETURN verdict;
END
$$;

SELECT agrees(100 * place::integer + seed, policy)
FROM unnest(ARRAY['nearest', 'value', 'auto', 'auto(reassign=on)', 'nearest(reassign=on)']) WITH ORDINALITY AS p (policy, place),
    generate_series(1, 8) AS seed;
SELECT set_has('TABLE outcomes', $$VALUES ('assigned'), ('max_wait'), ('overtaken'), ('changed taxi')$$,
    'the runs had rejections, overlapping rides and changes of taxi');

CREATE FUNCTION wrong_quotes(seed integer, policy text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    c calls;
    quoted record;
    given td_trip;
BEGIN
    CALL make_calls(seed, seed % 2 = 0);
    FOR c IN SELECT * FROM calls WHERE pickup_after IS NULL ORDER BY requested_at LOOP
        SELECT * INTO STRICT quoted FROM td_quote(c.origin_lon, c.origin_lat, c.destination_lon, c.destination_lat,
            c.requested_at, NULL, c.origin, c.destination, via => c.via, seats => c.seats, shared => true, policy => policy) AS q
        WHERE q.shared = c.shared;
        given := td_dispatch_ride(c.origin_lon, c.origin_lat, c.destination_lon, c.destination_lat,
            c.requested_at, NULL, c.origin, c.destination, via => c.via, seats => c.seats, shared => c.shared, policy => policy);
        IF (quoted.status, quoted.reason, quoted.taxi_id, quoted.pickup_at, quoted.dropoff_at)
            IS DISTINCT FROM (given.status, given.reason, given.taxi_id, given.pickup_at, given.dropoff_at)
        THEN
            RETURN NEXT format('%s, but %s', quoted, given);
        END IF;
    END LOOP;
END
$$;

SELECT is_empty(format('SELECT wrong_quotes(%s, %L)', seed, 'auto(reassign=on)'), 'quotes of seed ' || seed)
FROM generate_series(1, 4) AS seed;

\ir ../include/end.sql
