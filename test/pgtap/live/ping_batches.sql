-- A statement that pings much of the fleet stops stamping rows, and dispatch must still see them all.
\ir ../include/begin.sql

-- What is large depends on the table's pages, which other tests may have left behind.
TRUNCATE td_position;

-- Zones 1, 2 and 3 lie due north of each other, a tenth of a degree apart.
CALL pg_temp.reset_town();
UPDATE td_zone SET lon = 10, lat = 49.9 + zone_id / 10.0;
INSERT INTO td_fleet SELECT n, 1 FROM generate_series(1, 1000) AS n;

CREATE FUNCTION ping_all(zone integer, sent time) RETURNS bigint
RETURN (SELECT count(*) FROM td_fleet, td_ping(taxi_id, 10, 49.9 + zone / 10.0, date '2024-05-06' + sent));

CREATE FUNCTION believed_in(zone integer) RETURNS bigint LANGUAGE sql VOLATILE AS $$
    SELECT count(*) FROM td_candidates(td_request(1, 2, '2024-05-06 12:00')) WHERE taxi_zone = zone
$$;

CREATE VIEW token AS SELECT sum(token)::text AS token FROM _td_token;

SELECT is(believed_in(1), 1000::bigint, 'the fleet starts in zone 1');
SELECT ping_all(2, '08:00') \gset
SELECT is(believed_in(2), 1000::bigint, 'first pings are all seen');

TABLE token \gset
SELECT ping_all(3, '08:30') \gset
SELECT isnt(token, :'token', 'a large batch renews the token') FROM token;
SELECT is(believed_in(3), 1000::bigint, 'and is all seen');

SAVEPOINT before_batch;
SELECT ping_all(1, '09:00') \gset
SELECT believed_in(1) AS seen \gset
ROLLBACK TO before_batch;
SELECT is((:seen, believed_in(3))::text, '(1000,1000)', 'a batch that is rolled back is forgotten');

TABLE token \gset
SELECT count(*) FROM generate_series(1, 100) AS n, td_ping(n::text, 10, 50.1, '2024-05-06 09:30') \gset
SELECT is(token, :'token', 'a small batch leaves the token alone') FROM token;
SELECT is(believed_in(2), 100::bigint, 'and is seen too');

SELECT is(array_agg(believed_in(1)) FILTER (WHERE n IN (900, 950, 1000)), '{900,950,1000}',
    'so is each ping of a statement that looks in between')
FROM generate_series(1, 1000) AS n, td_ping(n::text, 10, 50, '2024-05-06 10:00');

\ir ../include/end.sql
