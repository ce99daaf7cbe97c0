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
