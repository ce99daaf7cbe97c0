-- doc/examples/operator.sql. A drive takes 3 minutes within a district, and 20 between the two.
\ir ../include/begin.sql
\o /dev/null
\ir ../../../doc/examples/operator.sql
\o

CREATE FUNCTION status_of(booking uuid) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', status, reason, plate, round(extract(epoch FROM pickup_at - now()) / 60))
    FROM app.booking_status WHERE id = booking
$$;
CREATE FUNCTION book(lon float8, passengers integer DEFAULT 1, wanted_at timestamptz DEFAULT NULL)
RETURNS uuid LANGUAGE sql AS $$
    INSERT INTO app.bookings (pickup, dropoff, passengers, wanted_at)
    VALUES (ST_Point(lon, 51.51, 4326), ST_Point(-0.02, 51.50, 4326), passengers, wanted_at) RETURNING id
$$;

SELECT id AS ramp FROM app.bookings \gset
SELECT is(status_of(:'ramp'), 'assigned VAN 2 20', 'the wheelchair gets the van, from the other district');
SELECT is(ARRAY[app.zone_of(ST_Point(-0.115, 51.51, 4326)), td_zone_at(-0.115, 51.51)], '{2,1}',
    'a polygon counts for more than the nearest centre');
SELECT is(app.zone_of(ST_Point(-0.21, 51.51, 4326)), 1::bigint, 'which serves just outside them');
SELECT throws_ok('SELECT book(2.35)', '23514', 'this ride is outside the service area', 'and not far outside');

SELECT book(-0.15) AS ride, book(-0.15, 9) AS crowd, book(-0.15, 1, now() + '3 hours') AS later \gset
SELECT is(ARRAY[status_of(:'ride'), status_of(:'crowd'), status_of(:'later')],
    '{assigned CAB 1 3,rejected seats,queued}', 'an INSERT is a dispatch');

UPDATE app.bookings SET wanted_at = now() + '5 hours' WHERE id = :'ride';
SELECT is((status, pickup_after), ('queued'::text, now() + '5 hours'), 'a new time is a new request')
FROM td_trip WHERE request_id = :'ride';
UPDATE app.bookings SET wanted_at = NULL, passengers = 9 WHERE id = :'ride';
SELECT is(status_of(:'ride'), 'rejected seats', 'as is any edit that the dispatcher must know of');
UPDATE app.bookings SET passengers = 2 WHERE id = :'ride';
SELECT is(status_of(:'ride'), 'assigned CAB 1 3', 'the earlier requests hold no taxi');
SELECT ctid AS version FROM td_trip WHERE request_id = :'ride' \gset
UPDATE app.bookings SET pickup = ST_Point(-0.16, 51.51, 4326) WHERE id = :'ride';
SELECT is(ctid, :'version', 'a move within the district leaves the trip alone') FROM td_trip WHERE request_id = :'ride';

SELECT book(-0.15, 1, now() + '4 hours') AS dropped, book(-0.15, 9) AS refused \gset
DELETE FROM app.bookings WHERE id IN (:'dropped', :'refused');
SELECT is(array_agg(status ORDER BY status), '{cancelled,rejected}', 'a DELETE cancels')
FROM td_trip WHERE request_id IN (:'dropped', :'refused');

UPDATE app.bookings SET state = 'riding' WHERE id = :'ride';
SELECT is(status_of(:'ride'), 'picked_up CAB 1 0', 'riding');
SELECT throws_ok(format($$UPDATE app.bookings SET state = 'cancelled' WHERE id = %L$$, :'ride'), '55000', NULL,
    'an impossible step fails the UPDATE');
SELECT throws_ok(format('DELETE FROM app.bookings WHERE id = %L', :'ride'), '55000', NULL, 'or the DELETE');
UPDATE app.bookings SET state = 'done', dropoff = pickup WHERE id = :'ride';
SELECT is((status, dropoff_zone), ('completed'::text, 1::bigint), 'done, in another district')
FROM td_trip WHERE request_id = :'ride';
DELETE FROM app.bookings WHERE id = :'ride';
SELECT is(status, 'completed', 'the trip outlives its booking') FROM td_trip WHERE request_id = :'ride';

UPDATE app.vehicles SET signed_on = plate = 'CAB 1', equipment = '{ramp}';
SELECT app.sync_fleet() \gset
SELECT is(status_of(:'ramp'), 'assigned CAB 1 3', 'a driver signs off, and the job moves');

UPDATE app.bookings SET state = 'cancelled' WHERE id IN (:'ramp', :'crowd');
SELECT is(ARRAY[status_of(:'ramp'), status_of(:'crowd')], '{cancelled CAB 1,rejected seats}', 'cancelled');
SELECT count(*) FROM td_tick(now() + '175 minutes') \gset
SELECT is(status_of(:'later'), 'assigned CAB 1 180', 'a tick assigns the booking');

\ir ../include/end.sql
