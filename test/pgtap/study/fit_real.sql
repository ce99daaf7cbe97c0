-- td_fit on real records, against the errors of boosted trees on the same splits.
\set has_data `test -d "${TD_DATA:-../shared/data}/nyc" && echo true || echo false`
\set in_ci `test "${CI-}" = true && echo true || echo false`
\ir ../include/begin.sql

\if :has_data
\ir ../include/real_cities.sql

CREATE FUNCTION predicts(city text, later text, trips bigint, limit_minutes float8) RETURNS SETOF text
LANGUAGE sql AS $$
    SELECT unnest(ARRAY[
        is(count(error), trips, city || ': every later trip has a time'),
        cmp_ok(avg(error), '<=', limit_minutes, city || ': mean absolute error ' || avg(error)::numeric(5, 3))])
    FROM (
        SELECT abs(date_part('epoch', td_travel_time(origin, destination, pickup_at, city)
            - (dropoff_at - pickup_at))) / 60
        FROM real_trip WHERE part = later AND dropoff_at - pickup_at BETWEEN '1 minute' AND '3 hours'
    ) AS trip (error)
$$;
SELECT predicts('nyc', 'nyc later', 69654, 3.56);
SELECT predicts('chicago', 'chicago later', 16012, 5.41);

CREATE TABLE recorded AS
SELECT pickup_at AT TIME ZONE 'America/New_York' AS at, origin FROM real_trip
WHERE part = 'nyc earlier' AND dropoff_at - pickup_at BETWEEN '1 minute' AND '6 hours';
CREATE TABLE drawn AS
SELECT requested_at AT TIME ZONE 'America/New_York' AS at, origin
FROM td_generate_requests(1, '2023-01-01 05:00Z', '2023-03-01 05:00Z', scenario => 'nyc');
SELECT cmp_ok(max(abs(a - b) / sqrt(2 * b)), '<', 3.5::float8, 'hourly counts differ only by noise')
FROM (SELECT date_part('hour', at), count(*) FROM drawn GROUP BY 1) AS d (hour, a)
JOIN (SELECT date_part('hour', at), count(*) FROM recorded GROUP BY 1) AS r (hour, b) USING (hour);
SELECT cmp_ok(sum(abs(coalesce(a, 0) - coalesce(b, 0))) / 2, '<', 0.02, 'pickup shares match')
FROM (SELECT origin, count(*) / sum(count(*)) OVER () FROM drawn GROUP BY 1) AS d (zone, a)
FULL JOIN (SELECT origin, count(*) / sum(count(*)) OVER () FROM recorded GROUP BY 1) AS r (zone, b)
    USING (zone);
SELECT is_empty($$
    SELECT * FROM td_od JOIN td_zone AS a USING (scenario) JOIN td_zone AS b USING (scenario),
        sqrt((a.lat - b.lat) ^ 2 + ((a.lon - b.lon) * cosd(a.lat)) ^ 2) AS degrees,
        date_part('epoch', td_travel_time(origin, destination, '2023-03-01 17:00Z', scenario)) AS seconds
    WHERE a.zone_id = origin AND b.zone_id = destination AND degrees * 111.2 > 3
        AND degrees * 111.2 / seconds * 3600 NOT BETWEEN 3 AND 90
$$, 'every pair, seen or not, is driven at a possible speed');

\elif :in_ci
SELECT fail('fitting real records: TD_DATA has no nyc folder');
\else
SELECT skip('fitting real records: TD_DATA has no nyc folder');
\endif

\ir ../include/end.sql
