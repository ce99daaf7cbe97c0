-- The future term of each policy by hand, and the edges that the paper leaves open.
\ir ../include/begin.sql

-- A request from 2 to 3 at 08:00, with a taxi ten minutes off on either side.
-- The next request is due at 08:10, from 1 to 2.
CREATE PROCEDURE reset() LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
    INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
    INSERT INTO td_demand (origin, destination) VALUES (1, 2);
END
$$;
CREATE FUNCTION scores(policy text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(taxi_id || ' ' || round(score::numeric, 4)::float8, ', ' ORDER BY rank)
    FROM td_candidates(td_request(2, 3, '2024-01-01 08:00'), policy)
$$;

CALL reset();
SELECT is(scores('nearest'), 'a 10, b 10', 'nearest sees no difference');
SELECT is(scores('h1(0.5)'), 'b 0, a 9', 'h1 keeps a for the next request: 10 - 20/2, 10 - 2/2');
SELECT is(scores('h1(0)'), 'a 10, b 10', 'h1(0) is nearest');
SELECT is(scores('h1'), 'b -4, a 8.6', 'alpha defaults to 0.7');
SELECT is(scores('lookahead(1)'), 'b 12, a 30', 'lookahead(1): 10 + 2, 10 + 20');
SELECT is(scores('lookahead'), 'b 12, a 30', 'steps default to 1');
-- After b: a takes the next (2) and is in zone 2 at 08:22, so the one at 08:20 waits 12.
-- After a: b takes the next (20), and a, in zone 3 at 08:20, the one after (20).
SELECT is(scores('lookahead(2)'), 'b 24, a 50', 'lookahead(2): 10 + 2 + 12, 10 + 20 + 20');
SELECT is(scores(NULL), scores('auto'), 'the default policy is auto');
UPDATE td_scenario SET policy = 'h1(0.5)';
SELECT is(scores(NULL), 'b 0, a 9', 'NULL is the scenario''s policy');

INSERT INTO td_demand (time_of_day, origin, destination) VALUES ('08:10', 3, 2);
SELECT is(scores('h1(0.5)'), 'a 0, b 9', 'demand is read at t + h');

CALL reset();
UPDATE td_demand_rate SET requests_per_hour = 0;
SELECT is(scores(policy), 'a 10, b 10', policy || ' is nearest while the rate is zero')
FROM unnest('{h1,lookahead(1),lookahead(3)}'::text[]) AS policy;
UPDATE td_demand_rate SET requests_per_hour = 1e-300;
SELECT lives_ok(format('SELECT scores(%L)', policy), policy || ' copes with a rate of almost zero')
FROM unnest('{h1,lookahead(3)}'::text[]) AS policy;

CALL reset();
DELETE FROM td_demand;
SELECT is(scores(policy), 'a 10, b 10', policy || ' is nearest without td_demand')
FROM unnest('{h1,lookahead(1),lookahead(3)}'::text[]) AS policy;

CALL reset();
DELETE FROM td_od WHERE (origin, destination) = (1, 2);
UPDATE td_fleet SET zone_id = 2 WHERE taxi_id = 'a';
SELECT is(scores(policy), 'a 2, b 10', policy || ': a future ride with no route adds nothing')
FROM unnest('{lookahead(1),lookahead(2)}'::text[]) AS policy;

CALL reset();
DELETE FROM td_od WHERE (origin, destination) = (3, 1);
SELECT is(scores('lookahead(1)'), 'b 12, a 1450', 'a future request out of all reach adds 24 hours');
UPDATE td_fleet SET free_at = '2024-01-01 08:30' WHERE taxi_id = 'b';
SELECT is(scores('h1(0.5)'), 'a 9, b 30', 'h1 with no origin in reach counts only the time busy');
INSERT INTO td_demand (origin, destination) VALUES (2, 1);
SELECT is(scores('h1(0.5)'), 'a 7, b 25', 'h1 renormalises over the origins in reach');

SELECT pg_temp.fails_twice(format('SELECT scores(%L)', policy), '22023', format('policy %L', policy))
FROM unnest(ARRAY['', 'fastest', 'h1(', 'h1(x)', 'h1(NaN)', 'h1(Infinity)', 'h1(-0.1)', 'h1(1.1)',
    'h1(0.5) x', 'h1(0.5, 0.6)', 'h1(0.5, colour=red)', 'lookahead(0)', 'lookahead(4)',
    'lookahead(1.5)', 'nearest(1)']) AS policy;

-- 25^3 * 81^2 * 9 is 0.92e9, and 26 taxis make it 1.04e9.
SELECT td_load_example('p1', 'default') \gset
\ir ../include/hang_guard.sql
SELECT lives_ok($$SELECT FROM td_simulate('lookahead(3)', 25, max_requests => 0)$$,
    'look-ahead just within the limit of work');
SELECT pg_temp.fails_twice($$SELECT FROM td_simulate('lookahead(3)', 26)$$, '54000', 'just past it');
INSERT INTO td_fleet SELECT 'x' || k, 1 + k % 9 FROM generate_series(1, 1000) AS k;
SELECT pg_temp.fails_twice(format($$SELECT FROM %s(td_request(1, 2), 'lookahead(3)')$$, name),
    '54000', name || ' past the limit')
FROM unnest('{td_dispatch,td_candidates}'::text[]) AS name;

\ir ../include/end.sql
