-- Shorthand for the desk's calls, in the stories of story.sql. `more` is further arguments, as SQL.

CREATE FUNCTION book(id text, origin bigint, destination bigint, at time, more text DEFAULT NULL) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE format('SELECT brief(d) FROM td_dispatch_ride(request_id => $1, origin => $2, destination => $3,'
        ' requested_at => t($4)%s) AS d', ', ' || more) INTO STRICT answer USING id, origin, destination, at;
    RETURN answer;
END
$$;

CREATE FUNCTION amend(id text, at time, more text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE format('SELECT brief(d) FROM td_amend($1, at => t($2), %s) AS d', more) INTO STRICT answer USING id, at;
    RETURN answer;
END
$$;

CREATE FUNCTION assign(id text, taxi text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_assign(id, taxi, t(at)) AS d $$;

-- Taxi a in zone 1 and b in zone 3, both free.
CREATE PROCEDURE two_taxis()
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00')), ('b', 3, t('07:00'));
$$;

-- One drive in ten takes at most 0.8 times the usual time, and one in ten over 1.5 times.
CREATE PROCEDURE add_spread()
LANGUAGE sql AS $$
    INSERT INTO td_distance_time (straight_km, travel_time, low_ratio, high_ratio)
    VALUES (1, '1 min', 0.8, 1.5), (100, '100 min', 0.8, 1.5);
$$;
