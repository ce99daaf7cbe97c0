-- What simulated riders and drivers do untold, and fleets that follow the hour.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/random_scenario.sql

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1);
CREATE TABLE calls OF td_request;
INSERT INTO calls SELECT * FROM td_request(2, 3, t('08:00'), 'A');

CREATE FUNCTION story(policy text DEFAULT 'nearest', size integer DEFAULT NULL) RETURNS text[]
RETURN ARRAY(
    SELECT concat_ws(' ', taxi_id, state, to_char(start_at, 'HH24:MI'), to_char(end_at, 'HH24:MI'), to_zone)
    FROM td_legs(policy, size, 1, t('08:00'), t('10:00'), NULL, 'TABLE calls') ORDER BY taxi_id, start_at);
CREATE FUNCTION outcomes() RETURNS text
RETURN (SELECT string_agg(concat_ws(' ', request_id, status, reason, taxi_id, wait), ', ')
    FROM td_simulate('nearest', requests => 'TABLE calls'));

UPDATE td_scenario SET no_show_share = 1;
SELECT is(outcomes(), 'A cancelled no_show', 'a rider who never shows has no taxi and no wait');
SELECT is(story(), ARRAY['a repositioning 08:00 08:10 2', 'a waiting 08:10 08:15 2', 'a idle 08:15 10:00 2'],
    'the driver comes, waits for no_show_wait, and is then free there');

UPDATE td_scenario SET no_show_share = 0, decline_share = 1;
SELECT is(outcomes(), 'A rejected declined', 'a call that every driver declines is rejected');
SELECT is(story(), ARRAY['a idle 08:00 10:00 1'], 'and nobody drives');

-- Calls a day apart, so that each finds the taxis in zone 1 and they get to it in 2 minutes.
CREATE TABLE daily AS
SELECT t('08:00') + n * interval '1 day' AS requested_at, 1 AS origin, 1 AS destination FROM generate_series(1, 4000) AS n;

-- Within four standard deviations of a binomial share.
CREATE FUNCTION about(condition text, size integer, share float8, what text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found float8;
BEGIN
    EXECUTE format($q$SELECT avg((%s IS TRUE)::integer) FROM td_simulate('nearest', %s, requests => 'TABLE daily')$q$,
        '(' || condition || ')', size) INTO found;
    RETURN cmp_ok(abs(found - share), '<', 4 * sqrt(share * (1 - share) / 4000), what);
END
$$;

UPDATE td_scenario SET decline_share = 0.5;
SELECT about($$reason = 'declined'$$, 3, 0.125, 'three drivers who decline half of the offers lose an eighth');
UPDATE td_scenario SET decline_share = 0, no_show_share = 0.2;
SELECT about($$reason = 'no_show'$$, 1, 0.2, 'no_show_share is the share of no-shows');
SELECT bag_eq($$SELECT request_id FROM td_simulate('nearest', 1, requests => 'TABLE daily') WHERE reason = 'no_show'$$,
    $$SELECT request_id FROM td_simulate('nearest_idle', 5, requests => 'TABLE daily') WHERE reason = 'no_show'$$,
    'they are the same riders under any policy and fleet');
SELECT is(td_fleet_size('1 hour', 1, 'nearest', '{1,2}', max_requests => 50, requests => 'TABLE daily'), 1,
    'and no fleet is asked to pick them up');
UPDATE td_scenario SET no_show_share = 0, rider_patience = '4 minutes';
SELECT about($$status = 'cancelled' AND reason IS NULL$$, 1, 1 - exp(-0.5),
    'of riders with a mean patience of 4 minutes, 1 - exp(-1/2) do not last for 2');

UPDATE td_scenario SET rider_patience = '1 second';
SELECT is(outcomes(), 'A cancelled', 'a rider who gives up is cancelled');
SELECT is((story())[2], 'a idle 08:00 10:00 1', 'and the taxi stops on its way');

UPDATE td_scenario SET rider_patience = NULL, idle_drivers = 'drift';
INSERT INTO calls SELECT * FROM td_request(1, 1, t('09:30'), 'B');
SELECT is((story())[3:6], ARRAY['a idle 08:20 08:30 3', 'a repositioning 08:30 08:40 2', 'a idle 08:40 09:30 2',
    'a to_pickup 09:30 09:40 1'], 'with no demand known, a driver drifts back to the last pickup');

INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
INSERT INTO td_demand (origin, destination, weight) VALUES (1, 2, 1);
SELECT is((story())[3:6], ARRAY['a idle 08:20 08:30 3', 'a repositioning 08:30 08:50 1', 'a idle 08:50 09:30 1',
    'a to_pickup 09:30 09:32 1'], 'otherwise to where the calls come from, and stays there');

UPDATE td_scenario SET idle_drivers = 'rank', idle_after = '25 minutes';
SELECT throws_ok('SELECT story()', '22023', 'idle_drivers is "rank", but the scenario has no rank', 'ranks are needed');
INSERT INTO td_rank (zone_id) VALUES (1), (2);
SELECT is((story())[3:5], ARRAY['a idle 08:20 08:45 3', 'a repositioning 08:45 08:55 2', 'a idle 08:55 09:30 2'],
    'a driver goes to the nearest rank after idle_after');
DELETE FROM td_rank;

-- Six calls an hour from zone 1 to zone 2. A job, the stand and the way back take 32 minutes, so 3.2 taxis are out on average.
UPDATE td_scenario SET idle_drivers = 'drift', idle_after = '10 minutes';
SELECT ok(size BETWEEN 6 AND 8, format('%s needs about 7 taxis for rides that flow one way: %s over %s days', policy, size, days))
FROM unnest('{1,7}'::integer[]) AS days, unnest('{nearest,auto,nearest_idle}'::text[]) AS policy,
    td_fleet_size('5 minutes', 0.9, policy, '{1,2,3}', t('00:00'), t('00:00') + days * interval '1 day') AS size;

-- Half of the fleet works from 08:00, all from 09:00, and none at other times.
DELETE FROM calls;
UPDATE td_scenario SET idle_drivers = 'stay', time_zone = 'Asia/Kathmandu',
    fleet_by_hour = ARRAY(SELECT CASE hour WHEN 8 THEN 0.5 WHEN 9 THEN 1 ELSE 0 END FROM generate_series(0, 23) AS hour);
SELECT results_eq($$
    SELECT to_char(start_at AT TIME ZONE 'Asia/Kathmandu', 'HH24:MI'), end_at - start_at, count(*)
    FROM td_timeline('nearest', 10, 1, t('00:00'), t('00:00') + '3 days', NULL, 'TABLE calls')
    WHERE state = 'idle' GROUP BY 1, 2 ORDER BY 1$$,
    $$VALUES ('08:00', interval '2 hours', 15::bigint), ('09:00', '1 hour', 15)$$, 'fleet_by_hour follows the local clock');
INSERT INTO calls SELECT * FROM td_request(1, 1, '2024-01-03 11:00 Asia/Kathmandu', 'A');
SELECT is((SELECT wait FROM td_simulate('nearest', 10, 1, '2024-01-01', requests => 'TABLE calls')), '21:02',
    'a call out of hours waits for the next shift');
SELECT is(outcomes(), 'A assigned a 00:02:00', 'td_fleet keeps its own shifts');
UPDATE td_scenario SET fleet_by_hour = ARRAY(SELECT (hour = 5 * 24 + 3)::integer FROM generate_series(0, 167) AS hour);
SELECT is((SELECT to_char(pickup_at AT TIME ZONE 'Asia/Kathmandu', 'Dy HH24:MI')
    FROM td_simulate('nearest', 1, requests => 'TABLE calls')), 'Sat 03:02', '168 hours start on Monday');

CREATE TABLE leg AS SELECT 0 AS run, now() AS opening, * FROM td_legs('nearest', 0) LIMIT 0;
CREATE TABLE job AS SELECT 0 AS run, * FROM td_simulate('nearest', 0) LIMIT 0;
DO $$
DECLARE
    opening timestamptz;
    policy text;
BEGIN
    FOR run IN 1..40 LOOP
        opening := random_scenario(run, 5, 4);
        policy := ('{nearest,nearest_idle,auto,batch,"auto(reassign=on, reposition=on)"}'::text[])[1 + run % 5];
        UPDATE td_scenario SET rider_patience = '1 hour', no_show_share = 0.1, decline_share = 0.2, idle_drivers = 'drift',
            fleet_by_hour = ARRAY(SELECT 0.2 + 0.8 * random() FROM generate_series(1, 24))
        WHERE scenario = td_current_scenario();
        DELETE FROM calls;
        INSERT INTO calls SELECT * FROM unnest(random_requests(opening, 40));
        INSERT INTO leg SELECT run, opening, * FROM td_legs(policy, 6, run, opening, requests => 'TABLE calls');
        INSERT INTO job SELECT run, * FROM td_simulate(policy, 6, run, opening, requests => 'TABLE calls');
    END LOOP;
END
$$;

SELECT is(count(*), 1600::bigint, 'in random runs with every habit, no request is lost') FROM job;
SELECT set_eq('SELECT status FROM job', '{assigned,cancelled,rejected}'::text[], 'and each is decided');
SELECT is_empty($$
    SELECT * FROM (SELECT *, lag(end_at, 1, opening) OVER (PARTITION BY run, taxi_id ORDER BY start_at, end_at) AS last_end FROM leg) AS l
    WHERE start_at <> last_end$$, 'the legs cover each taxi without gap or overlap');
SELECT is_empty($$
    SELECT run FROM (SELECT run, max(end_at) FROM leg GROUP BY run, taxi_id) AS last GROUP BY run HAVING count(DISTINCT max) > 1$$,
    'to the same end');

\ir ../include/end.sql
