-- The weekly profiles of the current scenario, read straight from the tables.
-- It assumes that every day has rows, and that none is at 24:00.

CREATE FUNCTION local_clock(t timestamptz) RETURNS timestamp
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN t AT TIME ZONE (SELECT time_zone FROM td_scenario WHERE scenario = td_current_scenario());
END
$$;

-- How specifically a value of days names the day of this clock; NULL if it does not.
CREATE FUNCTION specificity(days text, clock timestamp) RETURNS integer
LANGUAGE sql STABLE AS $$
    SELECT CASE days
        WHEN to_char(clock, 'dy') THEN 3
        WHEN CASE WHEN date_part('isodow', clock) <= 5 THEN 'weekday' ELSE 'weekend' END THEN 2
        WHEN 'all' THEN 1
    END
$$;

CREATE VIEW knot (scenario, curve, days, time_of_day, value) AS
SELECT scenario, 'speed ' || profile, days, time_of_day, speed_kmh FROM td_speed
UNION ALL
SELECT scenario, 'rate', days, time_of_day, requests_per_hour FROM td_demand_rate;

CREATE FUNCTION curve_at(name text, t timestamptz) RETURNS float8
LANGUAGE plpgsql STABLE AS $$
DECLARE
    clock constant timestamp := local_clock(t);
    x constant float8 := date_part('epoch', clock::time);
BEGIN
    RETURN (
        WITH today AS (
            SELECT * FROM knot
            WHERE scenario = td_current_scenario() AND curve = name
            ORDER BY specificity(days, clock) DESC NULLS LAST FETCH FIRST ROW WITH TIES
        ), wrapped AS (
            SELECT date_part('epoch', time_of_day) + shift AS at, value
            FROM today, unnest('{-86400,0,86400}'::float8[]) AS shift
        )
        SELECT lo.value + (hi.value - lo.value) * (x - lo.at) / (hi.at - lo.at)
        FROM (SELECT * FROM wrapped WHERE at <= x ORDER BY at DESC LIMIT 1) AS lo,
            (SELECT * FROM wrapped WHERE at > x ORDER BY at LIMIT 1) AS hi
    );
END
$$;

-- p(i, j, t)
CREATE FUNCTION demand_at(t timestamptz) RETURNS TABLE (i bigint, j bigint, p float8)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    clock constant timestamp := local_clock(t);
BEGIN
    RETURN QUERY
    WITH slice AS (
        SELECT * FROM td_demand WHERE scenario = td_current_scenario()
        ORDER BY specificity(days, clock) DESC NULLS LAST,
            time_of_day <= clock::time DESC, time_of_day DESC
        FETCH FIRST ROW WITH TIES
    )
    SELECT origin, destination, weight / sum(weight) OVER () FROM slice WHERE weight > 0;
END
$$;
