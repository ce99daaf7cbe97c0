-- A request that cannot be served is a row with a reason, live and simulated alike.
\ir ../include/begin.sql

-- One taxi in zone 1, and a request at 08:00 from 2 to 3: pickup at 08:10, drop-off at 08:20.
CREATE FUNCTION ends_as(expected text, setup text, extras text DEFAULT '') RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    request constant text := format($q$td_request(2, 3, '2024-01-01 08:00'%s)$q$, extras);
    label constant text := format('%s after %s%s', expected, setup, extras);
    outcome constant text := 'SELECT coalesce(reason, status) FROM ';
    before text;
BEGIN
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1);
    EXECUTE setup;
    before := pg_temp.rows_of('TABLE td_fleet');
    RETURN QUERY SELECT pg_temp.gives_twice(
        outcome || format('td_simulate(%L, requests => %L)', policy, 'SELECT * FROM ' || request),
        format('(%s)', expected), format('%s: simulated %s', label, policy))
    FROM unnest('{nearest,h1,lookahead(2)}'::text[]) AS policy;
    IF expected = 'assigned' THEN
        RETURN NEXT is(pg_temp.rows_of(outcome || format('td_dispatch(%s)', request)),
            '(assigned)', label || ': live');
        RETURN;
    END IF;
    RETURN NEXT is_empty(format('SELECT * FROM td_candidates(%s)', request), label || ': no candidate');
    RETURN QUERY SELECT pg_temp.gives_twice(format($q$
        SELECT status, reason,
            num_nonnulls(taxi_id, taxi_zone, depart_at, pickup_at, dropoff_at, wait, idle)
        FROM td_dispatch(%s)$q$, request), format('(rejected,%s,0)', expected), label || ': live');
    RETURN NEXT ok(pg_temp.rows_of('TABLE td_fleet') = before
        AND (SELECT count(*) FROM td_trip WHERE reason = expected) = 2,
        label || ': recorded, with the fleet untouched');
END
$$;

SELECT ends_as('no_taxi', 'DELETE FROM td_fleet');
SELECT ends_as('no_taxi', 'UPDATE td_fleet SET on_duty = false');
SELECT ends_as('no_route', 'DELETE FROM td_od WHERE 3 IN (origin, destination)');
SELECT ends_as('unreachable', 'DELETE FROM td_od WHERE 1 IN (origin, destination)');
SELECT ends_as('unreachable',
    'UPDATE td_fleet SET zone_id = 2; DELETE FROM td_od WHERE origin = destination');
SELECT ends_as('max_wait', $$UPDATE td_scenario SET max_wait = '599.999999 s'$$);
SELECT ends_as('assigned', $$UPDATE td_scenario SET max_wait = '10 min'$$);
SELECT ends_as('seats', 'UPDATE td_fleet SET seats = 4', ', seats => 5');
SELECT ends_as('assigned', 'UPDATE td_fleet SET seats = 5', ', seats => 5');
SELECT ends_as('needs', $$UPDATE td_fleet SET features = '{ramp}'$$, $$, needs => '{ramp,pet}'$$);
SELECT ends_as('assigned', $$UPDATE td_fleet SET features = '{pet,wifi,ramp}'$$,
    $$, needs => '{ramp,pet}'$$);
SELECT ends_as('shift', $$UPDATE td_fleet SET shift_end = '2024-01-01 07:00'$$);
SELECT ends_as('assigned',
    $$UPDATE td_fleet SET shift_start = '2024-01-01 07:00', shift_end = '2024-01-01 09:00'$$);

CALL pg_temp.reset_town();
INSERT INTO td_zone VALUES (4);
INSERT INTO td_fleet VALUES ('a', 1), ('marooned', 4);
SELECT is(pg_temp.rows_of($$
    SELECT d.status, d.taxi_id
    FROM unnest('{2,4,3}'::bigint[]) AS zone, td_dispatch(td_request(zone, 1, '2024-01-01')) AS d
$$), '(assigned,a) (rejected,) (assigned,a)', 'a bulk call carries on past an island');

\ir ../include/end.sql
