-- A tick works on the connection's cached fleet, and must leave nothing there that the tables lack.
\ir ../include/begin.sql

INSERT INTO td_scenario (scenario, policy) VALUES ('grid', 'auto(reassign=on, reposition=on)');
SET taxidispatch.scenario = 'grid';
INSERT INTO td_zone (zone_id, lon, lat) SELECT n, 10 + n % 4 * 0.03, 50 + n / 4 * 0.02 FROM generate_series(0, 15) AS n;
INSERT INTO td_od (origin, destination, distance_km)
SELECT i, j, 1 + 2 * (abs(i / 4 - j / 4) + abs(i % 4 - j % 4)) FROM generate_series(0, 15) AS i, generate_series(0, 15) AS j;
INSERT INTO td_speed (speed_kmh) VALUES (30);
INSERT INTO td_demand_rate (time_of_day, requests_per_hour) VALUES ('00:00', 120);
INSERT INTO td_demand (origin, destination, weight) SELECT i, j, 1 FROM generate_series(0, 3) AS i, generate_series(0, 15) AS j;

CREATE FUNCTION believed() RETURNS text LANGUAGE sql VOLATILE AS $$
    SELECT string_agg(c::text, ' ' ORDER BY taxi_id) FROM td_candidates(td_request(0, 5, '2024-05-06 08:01:05')) AS c
$$;

-- Renewing the fleet's token has it read afresh.
CREATE FUNCTION reread() RETURNS text LANGUAGE sql VOLATILE AS $$
    DELETE FROM td_fleet WHERE taxi_id = 'spare' AND scenario = 'grid';
    INSERT INTO td_fleet (taxi_id, zone_id, on_duty) VALUES ('spare', 0, false);
    SELECT believed();
$$;

CREATE FUNCTION try_ticks(has_pings boolean) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    before text;
    jobs bigint;
    moves bigint;
BEGIN
    TRUNCATE td_trip, td_move, td_fleet;
    INSERT INTO td_fleet (taxi_id, zone_id, free_at)
    SELECT n, CASE WHEN n > 20 THEN 15 ELSE n % 8 END,
        timestamptz '2024-05-06 08:00' + CASE WHEN n > 20 THEN -1 ELSE 2 + n % 5 END * interval '1 minute'
    FROM generate_series(1, 40) AS n;
    PERFORM td_dispatch(td_request(n * n % 7, n * 5 % 16, '2024-05-06 08:00', n::text), 'nearest')
    FROM generate_series(1, 15) AS n;
    PERFORM td_dispatch(td_request(2, 9, '2024-05-06 08:00', 'booked', '2024-05-06 08:40')) WHERE has_pings;
    PERFORM FROM td_fleet JOIN td_zone USING (scenario, zone_id), td_ping(taxi_id, td_zone.lon, td_zone.lat, '2024-05-06 08:00:50')
    WHERE has_pings;
    before := reread();

    BEGIN
        SELECT count(request_id), count(*) - count(request_id) INTO jobs, moves FROM td_tick('2024-05-06 08:01');
        RAISE EXCEPTION 'taken back';
    EXCEPTION WHEN raise_exception THEN
    END;
    RETURN NEXT ok(jobs > 0 AND moves > 0, format('pings %s: the tick changes jobs and makes moves', has_pings));
    RETURN NEXT is(believed(), before, 'rolled back, it leaves no trace');
    PERFORM td_tick('2024-05-06 08:01');
    RETURN NEXT isnt(believed(), before, 'kept, it does');
    RETURN NEXT is(believed(), reread(), 'and the cache is what the tables say');
END
$$;

SELECT try_ticks(false);
SELECT try_ticks(true);

\ir ../include/end.sql
