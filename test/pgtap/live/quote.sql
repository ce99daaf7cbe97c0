-- td_quote.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql

CREATE FUNCTION quote(origin bigint, destination bigint, at time, more text DEFAULT NULL) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    answer text;
BEGIN
    EXECUTE format($q$SELECT concat_ws(' ', status, reason, taxi_id, pickup_low::time(0), pickup_at::time(0), pickup_high::time(0),
            dropoff_at::time(0), ride_time::interval(0), round(ride_km::numeric, 1), can_keep)
        FROM td_quote(origin => $1, destination => $2, requested_at => t($3)%s) WHERE NOT shared$q$, ', ' || more)
    INTO STRICT answer USING origin, destination, at;
    RETURN answer;
END
$$;

CALL two_taxis();
CALL add_spread();
SELECT is(quote(2, 3, '08:00'), 'assigned a 08:08:00 08:10:00 08:15:00 08:20:00 00:10:00 10.0', 'the range is 0.8 to 1.5 times the drive');
SELECT is(quote(1, 1, '08:00', $$via => '[{"zone": 3, "wait": "5 min"}]'$$),
    'assigned a 08:01:36 08:02:00 08:03:00 08:47:00 00:45:00 40.0', 'stops count in the time and the km');
SELECT is(quote(1, 2, '08:00', 'seats => 5'), 'rejected seats 00:10:00 10.0', 'a rejection has its reason');
SELECT is(quote(1, NULL, '08:00', 'destination_lon => 9, destination_lat => 9'), 'rejected outside_city', 'and no ride without a route');
SELECT is(quote(1, 2, '08:00', $$policy => 'batch'$$), 'queued 08:01:36 08:02:00 08:03:00 08:12:00 00:10:00 10.0',
    'a call that would wait for a tick is judged by the nearest taxi');
DELETE FROM td_fleet WHERE taxi_id = 'b';
SELECT ask('A', 1, 2, '08:00'), ask('B', 1, 2, '08:00', '10:00') \gset
SELECT is(quote(2, 3, '08:04'), 'assigned a 08:12:00 08:14:00 08:19:00 08:24:00 00:10:00 10.0', 'a busy taxi''s 8 + 2 minutes vary too');
SELECT is(quote(1, 2, '08:04', $$pickup_after => t('10:20')$$), 'queued 10:20:00 10:20:00 10:20:00 10:30:00 00:10:00 10.0 t', 'a booking that can be kept');
SELECT is(quote(1, 2, '08:04', $$pickup_after => t('10:19')$$), 'queued 00:10:00 10.0 f', 'and one that cannot');

CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', -0.04, 0);
SELECT is(round(ride_km::numeric, 1), 13.0, 'between points, the km are in proportion to the zones''') FROM td_quote(0.04, 0, 0.17, 0);

-- It agrees with the dispatch that follows it, for all kinds of ride and under each policy.
CREATE FUNCTION disagreements(rule text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    arguments text;
    quoted text;
    given text;
    asking constant text := 'SELECT concat_ws('' '', status, reason, taxi_id, CASE WHEN status = ''assigned'''
        ' THEN (pickup_at, dropoff_at) END) FROM %s(%s)';
BEGIN
    CALL town_with_points();
    UPDATE td_scenario SET policy = rule, max_wait = '25 min', refuse_uncovered = true;
    INSERT INTO td_fleet (taxi_id, zone_id, seats) VALUES ('a', 1, 4), ('b', 2, 8), ('c', 3, 4);
    FOR n IN 1..40 LOOP
        arguments := format('%s, 0, %s, 0, %L, pickup_after => %L, seats => %s, priority => %s, taxi_id => %L',
            n * 7 % 20 / 100.0, n * 11 % 19 / 100.0, t('08:00') + n * interval '3 min',
            CASE WHEN n % 5 = 0 THEN t('08:20') + n * interval '4 min' END, CASE WHEN n % 7 = 0 THEN 6 ELSE 1 END,
            CASE WHEN n % 3 = 0 THEN n % 4 ELSE 0 END, CASE WHEN n % 8 = 0 THEN 'a' END);
        EXECUTE format(asking, 'td_quote', arguments) INTO STRICT quoted;
        EXECUTE format(asking, 'td_dispatch_ride', arguments) INTO STRICT given;
        IF quoted <> given THEN
            RETURN NEXT format('%s: %s against %s', arguments, quoted, given);
        END IF;
        PERFORM td_tick(t('08:01') + n * interval '3 min');
    END LOOP;
END
$$;
SELECT is_empty(format('SELECT disagreements(%L)', policy), 'it agrees with td_dispatch_ride under ' || policy)
FROM unnest('{auto, nearest, nearest_idle, batch}'::text[]) AS policy;

CALL three_jobs();
DELETE FROM td_distance_time;
CREATE ROLE quote_reader;
GRANT SELECT ON ALL TABLES IN SCHEMA public TO quote_reader;
SAVEPOINT reading;
SET LOCAL ROLE quote_reader;
SET LOCAL transaction_read_only = on;
SELECT quote(2, 2, '08:05', 'priority => 1') AS answer \gset
ROLLBACK TO reading;
SELECT is(:'answer', 'assigned a 08:14:00 08:14:00 08:14:00 08:16:00 00:02:00 2.0'::text,
    'a role that can only read quotes an urgent call, in a read-only transaction');
SELECT is(ask('D', 1, 1, '08:05'), 'D assigned a 1 08:44 08:46 08:48', 'which leaves the cached fleet as it was');

\ir ../include/end.sql
