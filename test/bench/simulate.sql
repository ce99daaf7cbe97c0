-- Travel times and simulations, against PostgreSQL's own simplest work on as many rows.
\ir common.sql
\ir city.sql

CREATE TABLE leg AS
SELECT (random() * 255)::bigint AS origin, (random() * 255)::bigint AS destination, at, at + '1 hour' AS later
FROM generate_series(timestamptz '2024-01-01', '2024-01-12 13:46:39', '1 second') AS at;
VACUUM ANALYZE leg;
SELECT pg_temp.figure('td_travel_time / timestamp subtraction, a million rows',
    pg_temp.seconds('SELECT count(td_travel_time(origin, destination, at)) FROM leg', 7),
    pg_temp.seconds('SELECT count(later - at) FROM leg', 7), 's', '<= 3');

CREATE FUNCTION pg_temp.run(policy text, taxis integer, requests integer, tries integer) RETURNS float8
RETURN pg_temp.seconds(format('SELECT count(*) FROM td_simulate(%L, %s, max_requests => %s)',
    policy, taxis, requests), tries);

SELECT pg_temp.seconds('SELECT count(*) FROM generate_series(1, 1000000)', 7) AS series \gset
CREATE TEMP TABLE small AS
SELECT policy, pg_temp.run(policy, 500, 1000000, 3) AS seconds FROM unnest('{nearest,h1}'::text[]) AS policy;
SELECT pg_temp.figure(policy || ', 500 taxis, a million requests / generate_series', seconds, :series, 's', '<= 10')
FROM small;

SELECT pg_temp.memory_mb('VmHWM') AS peak \gset
SELECT pg_temp.figure(policy || ', ten million requests / ten times one million',
    pg_temp.run(policy, 500, 10000000, 1), 10 * seconds, 's', '<= 1.2') FROM small;
SELECT pg_temp.figure('growth of peak memory meanwhile / work_mem', pg_temp.memory_mb('VmHWM') - :peak,
    pg_size_bytes(current_setting('work_mem')) / 2 ^ 20, 'MB', '<= 1');

UPDATE td_scenario SET demand_multiplier = 20;
SELECT pg_temp.figure(policy || ', 10,000 taxis / 500, at the same load',
    pg_temp.run(policy, 10000, 1000000, 3), seconds, 's', '<= 3') FROM small;
SELECT pg_temp.figure('lookahead(1) / h1, 10,000 taxis, 100,000 requests',
    pg_temp.run('lookahead(1)', 10000, 100000, 1), pg_temp.run('h1', 10000, 100000, 3), 's', '<= 20');
