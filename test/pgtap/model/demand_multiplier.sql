-- demand_multiplier does what scaling td_demand_rate would.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default'), td_load_example('p1', 'scaled') \gset
UPDATE td_demand_rate SET requests_per_hour = 2 * requests_per_hour WHERE scenario = 'scaled';
CREATE TABLE calls AS SELECT * FROM td_generate_requests(max_requests => 60);
CREATE TABLE plain AS SELECT * FROM td_simulate('value', requests => 'TABLE calls');
UPDATE td_scenario SET demand_multiplier = 2 WHERE scenario = 'default';

SELECT results_eq('SELECT * FROM td_generate_requests()', $$SELECT * FROM td_generate_requests(scenario => 'scaled')$$,
    'for drawn requests');
SELECT results_eq(format($$SELECT * FROM td_simulate(%L, requests => 'TABLE calls')$$, policy),
    format($$SELECT * FROM td_simulate(%L, requests => 'TABLE calls', scenario => 'scaled')$$, policy),
    'for the forecasts of ' || policy)
FROM unnest('{h1,lookahead,value,auto,nearest(reposition=on)}'::text[]) AS policy;
SELECT results_ne($$SELECT * FROM td_simulate('value', requests => 'TABLE calls')$$, 'TABLE plain',
    'which do change');

-- P1 has 320 requests a day, so 6,400 are expected, give or take 80.
SELECT ok(count(*) BETWEEN 6160 AND 6640, 'twice the requests')
FROM td_generate_requests(1, '2024-01-01Z', '2024-01-11Z');

UPDATE td_scenario SET demand_multiplier = 0;
SELECT is(requests, 0::bigint, 'none at 0, even if the window ends only with a count') FROM td_summarize();
SELECT throws_ok(format('UPDATE td_scenario SET demand_multiplier = %L', bad), '23514', NULL, bad || ' is refused')
FROM unnest('{-1,10001,NaN,Infinity}'::text[]) AS bad;

\ir ../include/end.sql
