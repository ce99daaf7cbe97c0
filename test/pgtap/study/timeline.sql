-- td_timeline: a story by hand, and what holds for each taxi in random runs.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/random_scenario.sql

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id, free_at, shift_start, shift_end, on_duty) VALUES
    ('a', 1, t('08:05'), NULL, t('08:15'), true), ('b', 3, NULL, t('08:20'), NULL, true),
    ('c', 2, NULL, NULL, NULL, false);
CREATE TABLE calls OF td_request;
INSERT INTO calls SELECT * FROM td_request(1, 2, t('08:10'), 'A');
INSERT INTO calls SELECT * FROM td_request(2, 3, t('08:30'), 'B');

SELECT results_eq($$
    SELECT concat_ws(' ', taxi_id, state, to_char(start_at, 'HH24:MI'), to_char(end_at, 'HH24:MI'),
        from_zone, to_zone, request_id)
    FROM td_timeline('nearest', start_at => t('08:00'), end_at => t('09:00'), requests => 'TABLE calls')
    ORDER BY taxi_id, start_at$$,
    ARRAY['a occupied 08:00 08:05 1', 'a idle 08:05 08:10 1 1', 'a to_pickup 08:10 08:12 1 1 A',
        'a occupied 08:12 08:22 1 2 A', 'a off_duty 08:22 09:00 2 2',
        'b off_duty 08:00 08:20 3 3', 'b idle 08:20 08:30 3 3', 'b to_pickup 08:30 08:40 3 2 B',
        'b occupied 08:40 08:50 2 3 B', 'b idle 08:50 09:00 3 3', 'c off_duty 08:00 09:00 2 2'],
    'shifts, a job under way, and a taxi off duty');
SELECT is(pg_temp.rows_of($$
    SELECT fleet_size, round(62 * occupied_share), round(62 * empty_share), round(62 * idle_share)
    FROM td_summarize('nearest', start_at => t('08:00'), end_at => t('09:00'), requests => 'TABLE calls')$$),
    '(2,25,12,25)', 'its shares are of 62 minutes on duty');
SELECT is_empty($$SELECT * FROM td_timeline(requests => 'TABLE calls LIMIT 0')$$, 'no start, no spells');
SELECT is(pg_temp.rows_of($$SELECT state, end_at - start_at FROM td_timeline('nearest', 1, 1, t('08:00'), t('09:00'))$$),
    '(idle,01:00:00)', 'a window without demand is idle');

CREATE TABLE spell AS SELECT 0 AS run, * FROM td_timeline('nearest', 0) LIMIT 0;
CREATE TABLE job AS SELECT 0 AS run, * FROM td_simulate('nearest', 0) LIMIT 0;
CREATE TABLE summary AS SELECT 0 AS run, * FROM td_summarize('nearest', 0) LIMIT 0;
CREATE TABLE taxi AS SELECT 0 AS run, now() AS opening, * FROM td_fleet LIMIT 0;

DO $$
DECLARE
    minute constant interval := '1 minute';
    opening timestamptz;
    closing timestamptz;
    policy text;
BEGIN
    FOR run IN 1..60 LOOP
        opening := random_scenario(run, 5, 4);
        closing := opening + interval '4 hours';
        policy := ('{nearest,h1(reassign=on),nearest(reposition=on),batch,
            "nearest(reassign=on, reposition=on)"}'::text[])[1 + run % 5];
        UPDATE td_scenario SET max_wait = pick('{NULL,90}'::integer[]) * minute,
            boarding_time = pick('{0,2}'::integer[]) * minute, tick_interval = pick('{5,7}'::integer[]) * minute;
        UPDATE td_fleet SET shift_start = opening + pick('{NULL,NULL,30,90}'::integer[]) * minute,
            shift_end = opening + pick('{NULL,120,300}'::integer[]) * minute;
        DELETE FROM calls;
        INSERT INTO calls
        SELECT origin, destination, requested_at, request_id,
            requested_at + pick('{NULL,NULL,NULL,10,60,180}'::integer[]) * minute, seats, needs
        FROM unnest(random_requests(opening, 25));

        INSERT INTO taxi SELECT run, opening, * FROM td_fleet WHERE scenario = 'random';
        INSERT INTO spell SELECT run, * FROM td_timeline(policy, NULL, 1, opening, closing, NULL, 'TABLE calls');
        INSERT INTO job SELECT run, * FROM td_simulate(policy, NULL, 1, opening, closing, NULL, 'TABLE calls');
        INSERT INTO summary SELECT run, * FROM td_summarize(policy, NULL, 1, opening, closing, NULL, 'TABLE calls');
    END LOOP;
END
$$;
ANALYZE spell, job, summary, taxi;

SELECT set_eq('SELECT state FROM spell', '{idle,to_pickup,occupied,repositioning,off_duty}'::text[],
    'the runs have every state');
SELECT is_empty($$
    SELECT * FROM (
        SELECT run, taxi_id, start_at, end_at, from_zone, lag(end_at, 1, opening) OVER w AS last_end,
            lag(to_zone, 1, zone_id) OVER w AS last_zone
        FROM spell JOIN taxi USING (run, taxi_id) WINDOW w AS (PARTITION BY run, taxi_id ORDER BY start_at)
    ) AS s WHERE start_at <> last_end OR end_at <= start_at
        OR (from_zone <> last_zone AND run % 2 = 1)  -- Even seeds have drives that take no time.
$$, 'each spell starts when and where the last one ended');
SELECT is_empty($$
    SELECT run, taxi_id FROM taxi LEFT JOIN spell USING (run, taxi_id) JOIN (
        SELECT run, max(until) FROM (SELECT run, dropoff_at FROM job
            UNION ALL SELECT run, end_at FROM spell WHERE state = 'repositioning') AS work (run, until)
        GROUP BY run) AS last (run, until) USING (run)
    GROUP BY run, taxi_id, opening, until
    HAVING sum(end_at - start_at) IS DISTINCT FROM greatest(until - opening, '4 hours')
$$, 'each taxi''s spells add up to the length of the run');
SELECT bag_eq('SELECT run, taxi_id, request_id, state, start_at, end_at FROM spell WHERE request_id IS NOT NULL', $$
    SELECT run, taxi_id, request_id, leg.* FROM job,
        LATERAL (VALUES ('to_pickup', depart_at, pickup_at), ('occupied', pickup_at, dropoff_at)) AS leg (state, a, b)
    WHERE a < b$$, 'the jobs are those of td_simulate');
SELECT is_empty($$
    SELECT * FROM spell JOIN taxi USING (run, taxi_id), tstzrange(start_at, end_at) AS during,
        tstzrange(shift_start, shift_end) AS shift
    WHERE CASE state WHEN 'idle' THEN NOT (on_duty AND shift @> during) WHEN 'off_duty' THEN on_duty AND shift && during END
$$, 'a taxi is idle only within its shift, and off duty only outside it');
SELECT is_empty($$
    SELECT * FROM summary JOIN (
        SELECT run, sum(minutes) AS total, coalesce(sum(minutes) FILTER (WHERE state = 'idle'), 0) AS idle,
            coalesce(sum(minutes) FILTER (WHERE state IN ('to_pickup', 'repositioning')), 0) AS empty
        FROM (SELECT *, date_part('epoch', end_at - start_at) / 60 AS minutes FROM spell) AS s
        WHERE state <> 'off_duty' GROUP BY run) AS spent USING (run)
    WHERE (abs(idle_share - idle / total) + abs(empty_share - empty / total)
        + abs(occupied_share + empty_share + idle_share - 1)
        + CASE WHEN served > 0 THEN abs(avg_empty_minutes - empty / served) ELSE 0 END < 1e-9) IS NOT TRUE
$$, 'the summary''s shares and empty minutes are those of the timeline');

SELECT td_load_example('p1', 'quiet') \gset
SELECT is(pg_temp.rows_of($q$SELECT state, end_at - start_at
    FROM td_timeline('nearest', 1, 1, '2024-01-01 08:00Z', '2024-01-01 09:00Z', scenario => 'quiet',
        requests => 'SELECT now() AS requested_at, 1 AS origin, 1 AS destination WHERE false')$q$),
    '(idle,01:00:00)', 'a window without recorded requests is idle');

\ir ../include/end.sql
