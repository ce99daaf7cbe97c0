-- td_legs: a story by hand, the sources of km, and what holds for each taxi in random runs.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/random_scenario.sql

CALL pg_temp.reset_town();
UPDATE td_speed SET speed_kmh = 120;
UPDATE td_scenario SET boarding_time = '1 minute', alighting_time = '2 minutes', booking_margin = '4 minutes';
INSERT INTO td_fleet (taxi_id, zone_id, free_at, shift_end) VALUES ('a', 1, t('08:05'), t('09:30'));
CREATE TABLE call (request_id text, requested_at timestamptz, origin bigint, destination bigint, seats integer,
    pickup_after timestamptz, via jsonb);
INSERT INTO call VALUES ('A', t('08:10'), 1, 3, 3, NULL, '[{"zone": 2, "wait": "3 minutes"}]'),
    ('B', t('08:30'), 2, 1, 1, t('09:00'), NULL);

SELECT results_eq($$
    SELECT concat_ws(' ', state, to_char(start_at, 'HH24:MI'), to_char(end_at, 'HH24:MI'),
        from_zone || '>', to_zone, km || 'km', riders, aboard, request_id)
    FROM td_legs('nearest', NULL, 1, t('08:00'), t('10:00'), requests => 'TABLE call') ORDER BY start_at$$,
    ARRAY['occupied 08:00 08:05 1',
        'idle 08:05 08:10 1> 1 0km 0 {}',
        'to_pickup 08:10 08:11 1> 1 2km 0 {} A',
        'boarding 08:11 08:12 1> 1 0km 3 {A} A',
        'occupied 08:12 08:17 1> 2 10km 3 {A} A',
        'stopped 08:17 08:20 2> 2 0km 3 {A} A',
        'occupied 08:20 08:25 2> 3 10km 3 {A} A',
        'alighting 08:25 08:27 3> 3 0km 3 {A} A',
        'idle 08:27 08:51 3> 3 0km 0 {}',
        'to_pickup 08:51 08:56 3> 2 10km 0 {} B',
        'waiting 08:56 09:00 2> 2 0km 0 {} B',
        'boarding 09:00 09:01 2> 2 0km 1 {B} B',
        'occupied 09:01 09:06 2> 1 10km 1 {B} B',
        'alighting 09:06 09:08 1> 1 0km 1 {B} B',
        'idle 09:08 09:30 1> 1 0km 0 {}',
        'off_duty 09:30 10:00 1> 1 0km 0 {}'],
    'a job under way, a stop on the way, a booking and the end of a shift');

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1);
CREATE FUNCTION km(ends text) RETURNS numeric LANGUAGE sql AS $$
    SELECT round(km::numeric, 2)
    FROM td_legs('nearest', requests => $q$SELECT t('08:00') AS requested_at, $q$ || ends) WHERE state = 'occupied'
$$;
CREATE FUNCTION km(origin integer, destination integer) RETURNS numeric
RETURN km(format('%s AS origin, %s AS destination', origin, destination));
CREATE FUNCTION km_of_line(from_km float8, to_km float8) RETURNS numeric
RETURN km(format('0 AS origin_lon, %s AS origin_lat, 0 AS destination_lon, %s AS destination_lat', from_km / 111.195, to_km / 111.195));

INSERT INTO td_od_time (origin, destination, travel_time) VALUES (1, 2, '50 minutes');
SELECT is(km(1, 2), 10.0, 'a measured time leaves the distance of td_od');
DELETE FROM td_od WHERE (origin, destination) = (1, 2);
SELECT is(km(1, 2), NULL, 'a time alone gives no km');
UPDATE td_zone SET lon = 0, lat = (zone_id - 1) * 8 / 111.195;
SELECT is(km(1, 2), 10.4, 'but with centres 8 km apart, 1.3 times that');
SELECT is(km_of_line(9, 15), 7.5, 'points take the detour of their zones: 6 km times 10/8');
INSERT INTO td_od_road VALUES (2, 3, 12, 6);
SELECT is(km(2, 3), 12.0, 'a recorded length comes first');
SELECT is(km(1, 3), 24.0, 'and scales the distances of other pairs');
SELECT is(km_of_line(9, 14), 10.0, 'as its detour does their lines');

-- On the whole, these roads are 3 times the distances of td_od, and 5 times the lines.
INSERT INTO td_od_road VALUES (1, 3, 24, 12), (3, 1, 24, 12), (2, 1, 12, 6), (3, 2, 138, 6);
UPDATE td_fleet SET zone_id = 3;
CREATE FUNCTION empty_km(origin text) RETURNS numeric LANGUAGE sql AS $$
    SELECT round(km::numeric, 2)
    FROM td_legs('nearest', requests => $q$SELECT t('08:00') AS requested_at, 1 AS destination, $q$ || origin)
    WHERE state = 'to_pickup'
$$;
SELECT is(km(3, 2), 138.0, 'a ride keeps a length that round trips have swollen');
SELECT is(empty_km('2 AS origin'), 30.0, 'but an empty drive does not');
SELECT is(empty_km('0 AS origin_lon, 9 / 111.195 AS origin_lat'), 35.0, 'nor does one to a point 7 km away');
SELECT is(empty_km('1 AS origin'), 24.0, 'it keeps a usual length');
UPDATE td_fleet SET zone_id = 1;

CREATE TABLE record AS
SELECT at AS pickup_at, at + '10 minutes' AS dropoff_at, 1 AS origin, 2 AS destination,
    ('{9,9,15,NULL}'::float8[])[1 + n % 4] AS distance_km
FROM generate_series(1, 200) AS n, coalesce(t('00:00') + n * interval '7 minutes') AS at;
SELECT count(*) FROM td_fit('TABLE record') \gset
SELECT is(km(1, 2), 11.0, 'a fit learns the mean of the known distances, not the median');

CREATE TABLE leg AS SELECT 0 AS run, * FROM td_legs('nearest', 0, 1, t('08:00'), t('08:00')) LIMIT 0;
CREATE TABLE job AS SELECT 0 AS run, * FROM td_simulate('nearest', 0, 1, t('08:00'), t('08:00')) LIMIT 0;
CREATE TABLE span (run integer, opening timestamptz, closing timestamptz, taxis bigint);
SET taxidispatch.scenario = 'random';
DO $$
DECLARE
    opening timestamptz;
    closing timestamptz;
    policy text;
BEGIN
    FOR run IN 1..36 LOOP
        opening := random_scenario(run, 5, 4);
        closing := opening + interval '4 hours';
        policy := ('{nearest,nearest_idle,batch,"nearest(reassign=on, reposition=on)"}'::text[])[1 + run % 4];
        UPDATE td_scenario SET boarding_time = pick('{0,2}'::integer[]) * interval '1 minute',
            alighting_time = pick('{0,1}'::integer[]) * interval '1 minute', tick_interval = '5 minutes'
        WHERE scenario = 'random';
        DELETE FROM td_distance_time WHERE scenario = 'random';
        DELETE FROM td_demand_point WHERE scenario = 'random';
        IF run % 3 > 0 THEN
            INSERT INTO td_distance_time VALUES (1, '3 minutes', 0.7, 1.5);
        END IF;
        IF run % 3 = 2 THEN
            UPDATE td_zone SET lon = 1, lat = place / 20.0
            FROM (SELECT zone_id, rank() OVER (ORDER BY zone_id) FROM td_zone WHERE scenario = 'random') AS z (id, place)
            WHERE scenario = 'random' AND zone_id = id;
            INSERT INTO td_demand_point SELECT 1, 0.03 + random() / 4, 1, 0.03 + random() / 4 FROM generate_series(1, 50);
        END IF;
        INSERT INTO leg SELECT run, * FROM td_legs(policy, 4, run, opening, closing);
        INSERT INTO job SELECT run, * FROM td_simulate(policy, 4, run, opening, closing);
        INSERT INTO span SELECT run, opening, closing, 4;
    END LOOP;
END
$$;

SELECT ok(count(DISTINCT state) >= 6 AND count(from_lon) > 100, 'the runs have legs of many kinds') FROM leg;
SELECT is_empty($$
    SELECT * FROM (
        SELECT *, lag(end_at) OVER taxi AS last_end
        FROM leg WINDOW taxi AS (PARTITION BY run, taxi_id ORDER BY start_at)
    ) AS l WHERE end_at <= start_at OR last_end <> start_at
$$, 'each leg starts when the last ended');
SELECT is_empty($$
    SELECT run FROM (SELECT run, min(start_at), max(end_at) FROM leg GROUP BY run, taxi_id) AS taxi RIGHT JOIN span USING (run)
    GROUP BY run, taxis HAVING count(*) <> taxis OR count(DISTINCT max) <> 1 OR NOT every(min = opening AND max >= closing)
$$, 'and every taxi is covered from the start to the same end');
SELECT bag_eq('SELECT run, request_id, taxi_id, min(start_at), max(end_at) FROM leg WHERE riders > 0 GROUP BY 1, 2, 3',
    'SELECT run, request_id, taxi_id, pickup_at, dropoff_at FROM job WHERE dropoff_at > pickup_at',
    'riders are aboard from the pickups to the drop-offs of td_simulate');
SELECT is_empty($$SELECT * FROM leg WHERE km < 0 OR state NOT IN ('to_pickup', 'occupied', 'repositioning')
    AND (km, from_zone, from_lat) IS DISTINCT FROM (0, to_zone, to_lat)$$, 'a stand goes nowhere');

\ir ../include/end.sql
