-- The tours that a connection keeps between shared calls never change an answer.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/shared.sql
\ir ../include/random_scenario.sql

-- Every trip and quote of a seeded walk. With `forgets`, each call reads the fleet afresh.
CREATE FUNCTION walk(seed integer, forgets boolean) RETURNS text[]
LANGUAGE plpgsql AS $$
DECLARE
    minute constant interval := '1 minute';
    taxis constant text[] := '{a,b,c,d,e,f}';
    at timestamptz := t('08:00');
    step text;
    taxi text;
    answers text[] := '{}';
BEGIN
    CALL town_with_points();
    DELETE FROM td_traffic;
    PERFORM setseed(seed / 100.0);
    UPDATE td_scenario SET max_wait = CASE seed % 2 WHEN 0 THEN 12 * minute END, detour_share = 1,
        ping_timeout = CASE seed % 3 WHEN 0 THEN 15 * minute END,
        policy = CASE WHEN seed < 4 THEN 'nearest' ELSE 'auto(reassign=on)' END;
    INSERT INTO td_fleet (taxi_id, lon, lat) SELECT unnest(taxis), 0.1, 0;
    PERFORM td_ping(id, 0.1, 0, at) FROM unnest(taxis) AS id;
    FOR n IN 1..120 LOOP
        at := at + pick('{-3,0,0,1,1,2,3,5}'::integer[]) * minute;
        step := pick('{call,call,call,call,quote,ping,ping,ping,picked_up,completed,traffic}'::text[]);
        taxi := pick(taxis);
        IF forgets THEN
            UPDATE td_trip SET status = status WHERE scenario = td_current_scenario();
        END IF;
        BEGIN
            CASE step
            WHEN 'call' THEN
                answers := answers || d::text FROM td_dispatch_ride(0.2 * random(), 0, 0.2 * random(), 0,
                    at, n::text, shared => random() < 0.9) AS d;
                IF random() < 0.1 THEN
                    RAISE SQLSTATE 'TDEND';
                END IF;
            WHEN 'quote' THEN
                answers := answers || array_agg(q::text) FROM td_quote(0.2 * random(), 0, 0.2 * random(), 0,
                    at, shared => true) AS q;
            WHEN 'ping' THEN PERFORM td_ping(taxi, 0.07 + 0.06 * random(), 0, at);
            WHEN 'traffic' THEN
                IF random() < 0.3 THEN
                    INSERT INTO td_traffic (during, speed_factor) VALUES (tstzrange(at, at + 20 * minute), 0.6);
                END IF;
            ELSE PERFORM td_report(request_id, taxi, step, at) FROM td_taxi_queue WHERE taxi_id = taxi AND position = 1;
            END CASE;
        EXCEPTION WHEN object_not_in_prerequisite_state OR invalid_parameter_value OR SQLSTATE 'TDEND' THEN
            answers := answers || SQLERRM;
        END;
    END LOOP;
    RETURN answers || ARRAY(SELECT t::text FROM td_trip AS t ORDER BY request_id);
END
$$;

CREATE TABLE walked AS SELECT seed, walk(seed, false) AS kept, walk(seed, true) AS afresh FROM generate_series(1, 8) AS seed;
SELECT is(a, b, 'seed ' || seed) FROM walked
LEFT JOIN LATERAL (SELECT * FROM unnest(kept, afresh) AS pair (a, b) WHERE a IS DISTINCT FROM b LIMIT 1) AS first_difference ON true
ORDER BY seed;
SELECT cmp_ok(count(*), '>', 200::bigint, 'many shared rides were planned') FROM walked, unnest(kept) AS answer WHERE answer ~ 'set_off_at';

DELETE FROM td_traffic;
CALL two_riders();
SELECT count(*) FROM td_quote(requested_at => t('08:01'), origin => 2, destination => 3, shared => true) \gset
UPDATE td_trip SET seats = 3 WHERE request_id = 'B';
SELECT is(share('C', 2, 3, '08:01'), 'C assigned a 3 08:22 08:32 08:42', 'a party that has grown by hand leaves no seat');

CALL two_riders();
SELECT count(*) FROM td_quote(requested_at => t('09:00'), origin => 2, destination => 3, shared => true) \gset
SELECT is(share('C', 1, 2, '08:01'), 'C assigned a 1 08:01 08:02 08:12', 'trips that were over for a later call are open for an earlier one');

\ir ../include/end.sql
