-- td_travel_time against numerical integration, on random profiles.
\ir ../include/begin.sql
\ir ../include/reference_profile.sql
\ir ../include/random_scenario.sql

-- Drives in steps at the speed of each step's middle, shortening them to land on the distance.
-- Rows and clock changes fall between the five-minute steps, so only the last step errs.
CREATE FUNCTION integrate(km float8, profile text, depart_at timestamptz) RETURNS interval
LANGUAGE plpgsql STABLE AS $$
DECLARE
    t timestamptz := depart_at;
    step interval := '5 minutes';
    covered float8;
BEGIN
    WHILE step >= '30 microseconds' LOOP
        covered := curve_at('speed ' || profile, t + step / 2) * date_part('epoch', step) / 3600;
        IF covered <= km THEN
            km := km - covered;
            t := t + step;
        ELSE
            step := step / 10;
        END IF;
    END LOOP;
    RETURN t - depart_at;
END
$$;

CREATE TABLE ride (seed integer, depart_at timestamptz, actual interval, expected interval);
CREATE TABLE overtaking (seed integer, depart_at timestamptz);

DO $$
DECLARE
    opening timestamptz;
BEGIN
    FOR seed IN 1 .. 59 BY 2 LOOP
        opening := random_scenario(seed, 1, 1);
        UPDATE td_od SET distance_km = 8 * distance_km;
        INSERT INTO ride
        SELECT seed, t, td_travel_time(origin, destination, t), integrate(distance_km, profile, t)
        FROM (SELECT * FROM td_od ORDER BY origin, destination LIMIT 2) AS od,
            unnest(ARRAY[opening, opening + '55 minutes']) AS t;

        INSERT INTO overtaking
        SELECT seed, t
        FROM (SELECT * FROM td_od ORDER BY origin, destination LIMIT 2) AS od,
            generate_series(opening - interval '2 hours', opening + '3 hours', '5 minutes') AS t,
            unnest('{1 microsecond, 1 second, 5 minutes}'::interval[]) AS gap
        WHERE t + td_travel_time(origin, destination, t)
            < t - gap + td_travel_time(origin, destination, t - gap);
    END LOOP;
END
$$;

SELECT cmp_ok(count(*), '>', 100::bigint, 'there are rides to compare') FROM ride;
SELECT is_empty($$
    SELECT * FROM ride
    WHERE (actual - expected BETWEEN '-1 microsecond' AND '31 microseconds') IS NOT TRUE
$$, 'each agrees with the integral to within its last step');
SELECT is_empty('TABLE overtaking', 'leaving later never arrives earlier');

\ir ../include/end.sql
