-- auto and its relatives on the paper's city: what they may know, what they show and what they gain.
\ir ../include/begin.sql
\ir ../include/live.sql
\set both 'auto(reassign=on, reposition=on)'

SELECT td_load_example('p1', 'default') \gset
CREATE TABLE calls AS
SELECT to_char(row_number() OVER (ORDER BY requested_at), 'FM000') AS request_id, origin, destination, requested_at
FROM td_generate_requests(5, max_requests => 80);
CREATE TABLE tried (policy text);
INSERT INTO tried VALUES ('auto'), ('value'), ('rollout(50000)'), ('batch'), (:'both');

-- Live calls and ticks give the simulator's rows. 70 taxis are more than auto plays futures for.
CREATE FUNCTION agrees(policy text, more_taxis integer) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    moves text;
BEGIN
    PERFORM td_load_example('p1', 'default');
    INSERT INTO td_fleet (taxi_id, zone_id) SELECT 'x' || n, 1 + n % 9 FROM generate_series(1, more_taxis) AS n;
    moves := simulated_moves('TABLE calls', policy);
    RETURN NEXT is_empty(format('SELECT * FROM live_against_simulated(%L, %L)', 'TABLE calls', policy),
        format('%s with %s taxis: live as simulated', policy, 10 + more_taxis));
    IF policy ~ 'reposition' AND more_taxis > 0 THEN  -- Ten taxis are never idle.
        RETURN NEXT is(live_moves(), coalesce(moves, 'some moves'), 'and the same moves');
    END IF;
END
$$;
SELECT agrees(policy, 0) FROM tried;
SELECT agrees(policy, 60) FROM unnest(ARRAY['auto', :'both']) AS policy;

-- No peeking. Ticks decide a job for good only when its taxi sets off.
SELECT td_load_example('p1', 'default') \gset
INSERT INTO td_fleet (taxi_id, zone_id) SELECT 'x' || n, 9 FROM generate_series(1, 8) AS n;
SELECT requested_at AS fork FROM calls WHERE request_id = '050' \gset
CREATE TABLE other_calls AS
SELECT * FROM calls WHERE requested_at <= :'fork'
UNION ALL SELECT 'z' || n, 9, 1, :'fork'::timestamptz + n * interval '10 seconds' FROM generate_series(1, 45) AS n;

CREATE FUNCTION decided(requests text, policy text, until timestamptz) RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(s::text, E'\n' ORDER BY request_id) FROM td_simulate(policy, requests => requests) AS s
    WHERE CASE WHEN policy ~ 'batch|reassign' THEN depart_at ELSE requested_at END <= until
    HAVING count(*) > 15
$$;
SELECT ok(decided('TABLE calls', policy, :'fork') = decided('TABLE other_calls', policy, :'fork'),
    policy || ': later requests change no earlier decision')
FROM tried;
SELECT ok(simulated_moves('TABLE calls', :'both', :'fork') = simulated_moves('TABLE other_calls', :'both', :'fork'),
    'nor an earlier move');

-- td_candidates, before each of a morning's calls.
CREATE TABLE shown AS SELECT ''::text AS policy, ''::text AS chosen, now() AS at, *
FROM td_candidates(td_request(1, 1)) LIMIT 0;
DO $$
DECLARE
    trial text;
    r td_request;
BEGIN
    FOR trial IN SELECT * FROM tried EXCEPT SELECT 'batch' LOOP
        PERFORM td_load_example('p1', 'default');
        FOR r IN SELECT * FROM td_generate_requests(2, max_requests => 30) LOOP
            INSERT INTO shown SELECT trial, NULL, r.requested_at, * FROM td_candidates(r, trial);
            UPDATE shown SET chosen = (SELECT taxi_id FROM td_dispatch(r, trial)) WHERE chosen IS NULL;
        END LOOP;
    END LOOP;
END
$$;
SELECT is(count(*), 4 * 30 * 10::bigint, 'every taxi is a candidate') FROM shown;
SELECT is_empty($$
    SELECT * FROM shown WHERE (abs(busy_minutes + drive_minutes + future_minutes - score) < 1e-6
        AND abs(busy_minutes - extract(epoch FROM depart_at - at) / 60) < 1e-6
        AND abs(drive_minutes - extract(epoch FROM pickup_at - depart_at) / 60) < 1e-6) IS NOT TRUE
$$, 'the parts of a score are the planned times, and add up');
SELECT is_empty($$SELECT * FROM shown WHERE (rank = 1) <> (taxi_id = chosen)$$, 'rank 1 is the taxi that is sent');
SELECT is_empty($$
    SELECT * FROM (SELECT score < lag(score) OVER (PARTITION BY policy, at ORDER BY rank) AS falls FROM shown) AS s
    WHERE falls
$$, 'scores rise with rank');
SELECT set_eq($$SELECT policy, scored_by FROM shown WHERE future_minutes <> 0$$,
    format($$VALUES ('auto', 'rollout'), ('rollout(50000)', 'rollout'), ('value', 'value'), (%L, 'value')$$, :'both'),
    'scored_by names the policy that did the work');

CREATE FUNCTION scorer(policy text) RETURNS text LANGUAGE sql AS $$
    SELECT scored_by FROM td_candidates(td_request(1, 2, '2006-01-02 08:00'), policy) WHERE rank = 1
$$;
SELECT td_load_example('p1', 'default') \gset
SELECT is(scorer('rollout(1000)'), 'value', 'too small a budget leaves it to value');
INSERT INTO td_fleet (taxi_id, zone_id) SELECT 'x' || n, 1 FROM generate_series(11, 51) AS n;
SELECT is(scorer('auto'), 'value', 'so does auto with 51 taxis');
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'x51';
SELECT is(scorer('auto'), 'rollout', 'but not with 50 on duty');

-- The floors are about half of what doc/policies.md measures.
SELECT td_load_example('p1', 'default') \gset
SELECT cmp_ok(avg(gain_percent)::numeric, '>', CASE policy WHEN 'auto' THEN 9 ELSE 20 END::numeric, policy || ' beats nearest')
FROM td_experiment(ARRAY['nearest', 'auto', :'both'], '{8,14}', '{1,2,3,4}') WHERE policy <> 'nearest' GROUP BY policy;

CREATE TABLE traded AS
SELECT * FROM td_experiment('{"nearest(reposition=on, empty_cost=0.05)", "nearest(reposition=on, empty_cost=0.3)", nearest}',
    '{30}', '{1,2,3,4}') WITH ORDINALITY;
SELECT ok(a.avg_wait_minutes < b.avg_wait_minutes AND a.avg_empty_minutes > b.avg_empty_minutes,
    format('%s waits less and drives empty more than %s', a.policy, b.policy))
FROM traded AS a JOIN traded AS b ON b.ordinality = a.ordinality + 1;

SELECT ok(decided('TABLE calls', 'auto', 'infinity') <> decided('TABLE calls', 'nearest', 'infinity'),
    'with demand, auto is not nearest');
DELETE FROM td_demand;
DELETE FROM td_demand_rate;
SELECT ok(decided('TABLE calls', policy, 'infinity') = decided('TABLE calls', 'nearest', 'infinity'),
    format('without demand, %s is nearest', policy))
FROM unnest('{auto,auto(reposition=on),value,rollout}'::text[]) AS policy;
SELECT is(scorer('auto'), 'nearest', 'and auto says so');

\ir ../include/end.sql
