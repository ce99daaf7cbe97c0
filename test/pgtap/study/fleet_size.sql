-- td_fleet_size against trying every size.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default') \gset

CREATE FUNCTION first_enough(within interval, share numeric, policy text) RETURNS integer
LANGUAGE plpgsql AS $$
BEGIN
    FOR size IN 1..200 LOOP
        IF (SELECT count(*) FILTER (WHERE wait <= within) >= share * count(*)
            FROM generate_series(1, 2) AS seed, td_simulate(policy, size, seed)) THEN
            RETURN size;
        END IF;
    END LOOP;
END
$$;

CREATE FUNCTION finds(within interval, share numeric, policy text) RETURNS text
RETURN is(td_fleet_size(within, share, policy, '{1,2}'), first_enough(within, share, policy),
    format('%s within %s by %s', share, within, policy));

SELECT finds(within, share, policy)
FROM unnest('{30 minutes,1 hour}'::interval[]) AS within, unnest('{0.5,0.95,1}'::numeric[]) AS share,
    unnest('{nearest,h1}'::text[]) AS policy;
SELECT finds('30 minutes', 0.9, 'nearest(reassign=on)');

UPDATE td_scenario SET max_wait = '25 minutes';
SELECT finds('2 hours', 0.9, 'nearest');

UPDATE td_scenario SET max_wait = NULL, demand_multiplier = 4;
SELECT cmp_ok(first_enough('30 minutes', 0.8, 'nearest'), '>', 40, 'four times the demand needs bisection');
SELECT finds('30 minutes', share, 'nearest') FROM unnest('{0.8,0.95}'::numeric[]) AS share;

SELECT is(td_fleet_size('1 minute', policy => 'nearest', seeds => '{1}'), NULL, 'NULL for a target out of reach');
SELECT is(td_fleet_size('1 hour', max_requests => 0), NULL, 'NULL for no requests');
SELECT is(td_fleet_size('1 hour', seeds => '{}'), NULL, 'NULL for no seeds');

-- A hundred riders at once, each 2 minutes from a taxi: every one in time needs a taxi of their own.
CALL pg_temp.reset_town();
SELECT is(td_fleet_size('2 minutes', size / 100.0, 'nearest', requests => $$
    SELECT timestamptz '2024-01-01' AS requested_at, 1 AS origin, 1 AS destination FROM generate_series(1, 100)$$),
    size, format('%s%% of 100 riders at once', size))
FROM unnest('{1,7,28,32,33,55,64,65,100}'::integer[]) AS size;

SELECT pg_temp.fails_twice(format('SELECT td_fleet_size(%s)', arguments), code, arguments) FROM (VALUES
    ('NULL', '22004'), ($$'1 hour', NULL$$, '22004'), ($$'-1 hour'$$, '22023'), ($$'1 hour', 0$$, '22023'),
    ($$'1 hour', 95$$, '22023'), ($$'1 hour', 'NaN'$$, '22023'), ($$'1 hour', 1, 'slip'$$, '22023'),
    ($$'1 hour', seeds => '{2,2}'$$, '22023'), ($$'1 hour', scenario => 'absent'$$, '42704')
) AS bad (arguments, code);

\ir ../include/end.sql
