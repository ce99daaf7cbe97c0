-- Shorthand for stories of shared rides. It follows story.sql.

CREATE FUNCTION share(id text, origin bigint, destination bigint, at time, seats integer DEFAULT 1) RETURNS text
LANGUAGE sql AS $$
    SELECT brief(d) FROM td_dispatch_ride(requested_at => t(at), request_id => id, origin => origin,
        destination => destination, seats => seats, shared => true) AS d
$$;

-- Taxi a, free in zone 1 since 07:00, and its two shared rides:
--   A from 1 to 3: sets off 08:00, pickup 08:02, drop-off 08:22
--   B from 2 to 3: sets off 08:02, pickup 08:12, drop-off 08:22
CREATE PROCEDURE two_riders()
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest';
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:01');
$$;

-- '+A 08:02 1, A 08:07 1, -A 08:22 0': a taxi's pickups, stops on the way and drop-offs, with the riders after each.
CREATE FUNCTION stops(taxi text DEFAULT 'a') RETURNS text
LANGUAGE sql AS $$
    SELECT coalesce(string_agg(format('%s%s %s %s', CASE kind WHEN 'pickup' THEN '+' WHEN 'dropoff' THEN '-' END,
        request_id, to_char(at, 'HH24:MI'), riders), ', ' ORDER BY position), '')
    FROM td_taxi_stops WHERE taxi_id = taxi AND scenario = td_current_scenario()
$$;

-- As two_riders, but B gets out first:
--   A from 1 to 3: pickup 08:02, drop-off 08:22
--   B from 1 to 2: pickup 08:02, drop-off 08:12, a party of two
CREATE PROCEDURE nested_riders()
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest';
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    SELECT share('A', 1, 3, '08:00'), share('B', 1, 2, '08:00', seats => 2);
$$;

-- Boarding takes a minute. Taxi b is free in zone 3, and a has two shared rides:
--   A from 1 to 3: picked up at 08:02, drop-off 08:24, or 08:23 without B
--   B from 2 to 3: asked for at 08:02, sets off 08:03, pickup 08:13, drop-off 08:24
CREATE PROCEDURE one_aboard()
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest', boarding_time = '1 minute';
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    SELECT share('A', 1, 3, '08:00'), pickup('A', '08:02'), share('B', 2, 3, '08:02');
    INSERT INTO td_fleet VALUES ('b', 3, t('07:00'));
$$;
