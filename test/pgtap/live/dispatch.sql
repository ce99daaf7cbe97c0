-- td_request, td_dispatch and td_candidates on a town small enough to work out by hand.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('near', 1, '2024-01-01 08:05'), ('far', 3, '2024-01-01 07:00');

SELECT is(td_request(1, 2), ROW(1, 2, now(), NULL, NULL, 1, '{}')::td_request, 'a request''s defaults');

SELECT results_eq($$SELECT * FROM td_candidates(td_request(1, 2, '2024-01-01 08:00'))$$, $$VALUES
    (1, 'near', 1::bigint, timestamptz '2024-01-01 08:05', timestamptz '2024-01-01 08:07',
        timestamptz '2024-01-01 08:17', interval '7 min', 5::float8, 2::float8, 0::float8,
        7::float8, 'nearest'),
    (2, 'far', 3, '2024-01-01 08:00', '2024-01-01 08:20', '2024-01-01 08:30', '20 min', 0, 20, 0,
        20, 'nearest')
$$, 'a busy taxi nearby ranks above a free one far away');
SELECT is_empty('TABLE td_trip', 'td_candidates records nothing');

CREATE TABLE answer AS SELECT (td_dispatch(td_request(1, 2, '2024-01-01 08:00', 'r1'))).*;
INSERT INTO answer SELECT * FROM td_dispatch(td_request(2, 1, '2024-01-01 08:01', 'r2'));
SELECT results_eq('TABLE answer ORDER BY request_id', $$VALUES
    ('r1', 'assigned', NULL, 'near', 1::bigint, 2::bigint, timestamptz '2024-01-01 08:00', 1::bigint,
        timestamptz '2024-01-01 08:05', timestamptz '2024-01-01 08:07',
        timestamptz '2024-01-01 08:17', interval '7 min', interval '0'),
    ('r2', 'assigned', NULL, 'far', 2, 1, '2024-01-01 08:01', 3,
        '2024-01-01 08:01', '2024-01-01 08:11', '2024-01-01 08:21', '10 min', '61 min')
$$, 'each request is dispatched once, and the second sees the first');
SELECT bag_eq($$
    SELECT request_id, status, reason, taxi_id, origin, destination, requested_at, taxi_zone,
        depart_at, pickup_at, dropoff_at, wait, idle
    FROM td_trip
$$, 'TABLE answer', 'td_trip holds the answers');
SELECT is(pg_temp.rows_of('SELECT taxi_id, zone_id, free_at::time FROM td_fleet ORDER BY 1'),
    '(far,1,08:21:00) (near,2,08:17:00)', 'td_fleet holds the new d(k) and a(k)');

SAVEPOINT undo;
SELECT FROM td_dispatch(td_request(2, 3, '2024-01-01 09:00', 'r3')) \gset
ROLLBACK TO undo;
SELECT is(count(*), 2::bigint, 'a rollback takes back the trip') FROM td_trip;
SELECT is(pg_temp.rows_of($$SELECT taxi_id, wait FROM td_dispatch(td_request(2, 3, '2024-01-01 09:00'))$$),
    '(near,00:02:00)', 'and frees the taxi');
SELECT matches(request_id, '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$', 'a missing id becomes a UUID')
FROM td_trip WHERE request_id NOT IN ('r1', 'r2');

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1, '2024-01-01 07:00'), ('B', 1, '2024-01-01 07:00'),
    ('9', 1, '2024-01-01 07:00'), ('10', 1, '2024-01-01 07:00'), ('y', 1, '2024-01-01 06:00'),
    ('z', 1, NULL);
SELECT is(array_agg(taxi_id ORDER BY rank), '{z,y,10,9,B,a}',
    'ties go to the earliest free_at, NULL first, then by byte order')
FROM td_candidates(td_request(1, 2, '2024-01-01 08:00'));
SELECT is((taxi_id, idle), ('z'::text, interval '0'), 'a NULL free_at has not been idle')
FROM td_dispatch(td_request(1, 2, '2024-01-01 08:00'));

-- The speed halves at midnight on Friday.
CALL pg_temp.reset_town();
INSERT INTO td_speed (days, speed_kmh) VALUES ('weekend', 30);
INSERT INTO td_fleet VALUES ('a', 2, '2024-01-05 23:55');
SELECT is((pickup_at, dropoff_at), (timestamptz '2024-01-06 00:10', timestamptz '2024-01-06 00:50'),
    'each leg meets the congestion of its own start, not of the call')
FROM td_dispatch(td_request(1, 3, '2024-01-05 22:00'));

CALL pg_temp.reset_town();
UPDATE td_od SET distance_km = 0 WHERE origin = destination;
INSERT INTO td_fleet VALUES ('a', 1);
SELECT pg_temp.gives_twice($$
    SELECT status, wait, dropoff_at = requested_at FROM td_dispatch(td_request(1, 1, '2024-01-01 08:00'))
$$, '(assigned,00:00:00,t)', 'a ride of zero length');

\ir ../include/end.sql
