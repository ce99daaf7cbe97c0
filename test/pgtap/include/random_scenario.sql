-- Seeded small scenarios: asymmetric, with sparse ids, several profiles and missing pairs.
-- Even seeds use few, round numbers, so that taxis tie.

CREATE FUNCTION pick(choices anyarray) RETURNS anyelement
LANGUAGE sql AS $$ SELECT choices[1 + floor(random() * cardinality(choices))::integer] $$;

-- Makes the scenario of this seed current, and returns the instant at which its fleet starts.
CREATE FUNCTION random_scenario(seed integer, taxis integer, pairs integer) RETURNS timestamptz
LANGUAGE plpgsql AS $$
DECLARE
    coarse constant boolean := seed % 2 = 0;
    zones bigint[];
    opening timestamptz;
    missing float8;
BEGIN
    PERFORM set_config('taxidispatch.scenario', 'random', false), setseed(seed / 1e4);
    CALL pg_temp.reset_town();
    DELETE FROM td_zone WHERE scenario = 'random';
    DELETE FROM td_od WHERE scenario = 'random';
    DELETE FROM td_speed WHERE scenario = 'random';

    -- A morning, the start and the end of a weekend, and the nights when the clocks change.
    UPDATE td_scenario SET time_zone = pick('{America/New_York,America/New_York,Asia/Kathmandu}'::text[])
    WHERE scenario = 'random';
    SELECT pick('{2024-01-03 07:00, 2024-01-05 23:00, 2024-01-07 23:15, 2024-03-10 01:00,
        2024-11-03 00:30}'::timestamp[]) AT TIME ZONE time_zone
    INTO opening FROM td_scenario WHERE scenario = 'random';

    zones := ARRAY(
        SELECT unnest('{-9223372036854775808,-7,0,3,40,4294967299,617700169958293503}'::bigint[])
        ORDER BY random() LIMIT pick('{2,3,4,5}'::integer[]));
    INSERT INTO td_zone (zone_id) SELECT unnest(zones);

    missing := pick('{0,0.15,0.4}'::float8[]);
    INSERT INTO td_od (origin, destination, distance_km, profile)
    SELECT i, j, CASE WHEN coarse THEN pick('{0,5,5,10}'::float8[]) ELSE 20 * random() END,
        pick('{default,ring,centre}'::text[])
    FROM unnest(zones) AS i, unnest(zones) AS j
    WHERE random() + 0 * sign(i::float8 * j) >= missing;  -- Naming i and j draws once a pair.

    INSERT INTO td_speed (profile, days, time_of_day, speed_kmh)
    SELECT profile, days, time '00:00' + floor(96 * random()) * interval '15 minutes',
        CASE WHEN coarse THEN 30 ELSE 8 + 60 * random() END
    FROM unnest('{default,ring,centre}'::text[]) AS profile,
        unnest(ARRAY['all', 'weekend', pick('{weekday,mon,wed,sun}'::text[])]) AS days,
        generate_series(1, 6)
    ON CONFLICT DO NOTHING;

    INSERT INTO td_demand_rate (days, time_of_day, requests_per_hour)
    SELECT days, at, CASE WHEN random() < 0.2 THEN 0 WHEN coarse THEN 12 ELSE 2 + 20 * random() END
    FROM unnest('{all,sun}'::text[]) AS days, unnest('{00:30,03:00,07:30,22:00}'::time[]) AS at;

    INSERT INTO td_demand (days, time_of_day, origin, destination, weight)
    SELECT days, at, pick(zones), pick(zones),
        CASE WHEN coarse THEN pick('{0,1,1,1,2}'::float8[]) ELSE 100 * random() END
    FROM unnest('{all,weekend}'::text[]) AS days,
        unnest('{00:20,01:30,07:40,23:40}'::time[]) AS at, generate_series(1, pairs)
    ON CONFLICT DO NOTHING;

    -- Byte order, numeric order and dictionary order disagree about these ids.
    INSERT INTO td_fleet (taxi_id, zone_id, free_at)
    SELECT id, pick(zones), opening + pick('{NULL,0,0,-10,10}'::integer[]) * interval '1 minute'
    FROM (SELECT unnest('{a,B,10,9,_x,ab,Z}'::text[]) ORDER BY random() LIMIT taxis) AS taxi (id);
    INSERT INTO td_fleet (taxi_id, zone_id, on_duty) VALUES ('0 off duty', pick(zones), false);
    RETURN opening;
END
$$;

-- Requests in time order on a five-minute grid, so that some coincide.
CREATE FUNCTION random_requests(opening timestamptz, how_many integer) RETURNS td_request[]
LANGUAGE sql AS $$
    SELECT array_agg(td_request(origin, destination, opening + slot * interval '5 minutes',
        to_char(n, 'FM000')) ORDER BY n)
    FROM (
        SELECT n, pick(zones) AS origin, pick(zones) AS destination,
            sum(pick('{0,1,2,5}'::integer[])) OVER (ORDER BY n) AS slot
        FROM generate_series(1, how_many) AS n, (
            SELECT array_agg(zone_id ORDER BY zone_id) FROM td_zone
            WHERE scenario = td_current_scenario()
        ) AS city (zones)
    ) AS drawn
$$;

-- Gives the zones centres in a square of about 11 km, and most taxis a point in it. They are drawn in
-- order, so that the plan of the query changes nothing.
CREATE PROCEDURE scatter_points()
LANGUAGE sql AS $$
    WITH drawn AS MATERIALIZED (
        SELECT zone_id, 0.1 * random() AS lon, 0.1 * random() AS lat
        FROM td_zone WHERE scenario = td_current_scenario() ORDER BY zone_id)
    UPDATE td_zone AS z SET lon = drawn.lon, lat = drawn.lat
    FROM drawn WHERE z.scenario = td_current_scenario() AND z.zone_id = drawn.zone_id;
    WITH drawn AS MATERIALIZED (
        SELECT taxi_id, random() < 0.8 AS has_point, 0.1 * random() AS lon, 0.1 * random() AS lat
        FROM td_fleet WHERE scenario = td_current_scenario() ORDER BY taxi_id)
    UPDATE td_fleet AS f SET lon = drawn.lon, lat = drawn.lat, zone_id = f.zone_id
    FROM drawn WHERE f.scenario = td_current_scenario() AND f.taxi_id = drawn.taxi_id AND has_point;
$$;
