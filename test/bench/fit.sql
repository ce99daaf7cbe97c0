-- Fitting ten million trips among 256 zones, against one million.
\ir common.sql
SET taxidispatch.scenario = 'fit';

SELECT setseed(0) \gset
CREATE UNLOGGED TABLE ride AS
SELECT at AS pickup_at, origin, destination, km AS distance_km,
    at + km * (2 + random() + sin(date_part('hour', at) / 4) / 2) * interval '1 minute' AS dropoff_at
FROM (
    SELECT timestamptz '2024-01-01' + random() * interval '60 days', (random() ^ 2 * 255)::integer,
        (random() ^ 2 * 255)::integer
    FROM generate_series(1, 10000000)
) AS call (at, origin, destination),
    LATERAL (SELECT 1.0::float8 + abs(origin / 16 - destination / 16) + abs(origin % 16 - destination % 16)) AS way (km);
CREATE UNLOGGED TABLE few_rides AS SELECT * FROM ride LIMIT 1000000;

SELECT pg_temp.seconds($$SELECT * FROM td_fit('TABLE few_rides', 'UTC')$$, 1) AS million \gset
SELECT pg_temp.figure('td_fit: ten million trips / one million',
    pg_temp.seconds($$SELECT * FROM td_fit('TABLE ride', 'UTC')$$, 1), :million, 's', '<= 12');
SELECT pg_temp.figure('td_fit: peak memory, shared buffers included / 1 GB',
    pg_temp.memory_mb('VmHWM'), 1024, 'MB', '<= 1');
DROP TABLE ride, few_rides;
