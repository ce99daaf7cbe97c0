-- Open jobs for tick.sh, in a city of lib/live.sh. They are half a minute old at `at`.

-- Nine taxis in ten are busy for 5 to 21 minutes more, and the calls crowd into a quarter of the grid.
CREATE PROCEDURE open_crowded_jobs(policy text, at timestamptz) LANGUAGE sql AS $$
    CALL start_afresh(10000);
    UPDATE td_fleet SET free_at = at + (240 + taxi_id::integer % 97 * 10) * interval '1 s'
    WHERE taxi_id::integer % 10 > 0 AND policy <> 'batch';
    SELECT FROM generate_series(1, 2000) AS n,
        td_dispatch(td_request(n * n % 61, n * 89 % 256, at - interval '30 s'), policy);
$$;

-- The city's own calls, for a fleet that is nine tenths busy. With `pings`, the taxis have just pinged.
CREATE PROCEDURE open_jobs(places text, taxis integer, jobs integer, at timestamptz) LANGUAGE plpgsql AS $$
DECLARE
    asked_at timestamptz := at - interval '30 s';
BEGIN
    CALL start_fleet(taxis, 0.9, places <> 'zones', asked_at);
    IF places = 'zones' THEN
        PERFORM td_dispatch(td_request(origin, destination, asked_at, n::text), 'auto') FROM call WHERE n < jobs;
    ELSE
        PERFORM td_dispatch_ride(origin_lon, origin_lat, destination_lon, destination_lat, asked_at, n::text,
            policy => 'auto')
        FROM call WHERE n < jobs;
    END IF;
    IF places = 'pings' THEN
        PERFORM FROM point_taxi, td_ping(taxi_id, lon + 0.0005, lat, open_jobs.at - interval '2 s');
    END IF;
END
$$;
