-- The control room of office.sql, which this follows, with shared rides and all that changes their plans.
UPDATE td_scenario SET boarding_time = '30 seconds', alighting_time = '20 seconds', max_wait = '25 minutes';

-- A few places, so that riders meet at one kerb.
CREATE FUNCTION any_lon() RETURNS float8
RETURN CASE WHEN random() < 0.7 THEN one_of('{0.1,0.16,0.2,0.3}'::float8[]) ELSE 0.1 + random() / 5 END;

CREATE FUNCTION any_via() RETURNS jsonb
RETURN one_of(ARRAY['[]', '[]', '[]', '[{"lon": 0.2, "lat": 0, "wait": "1 minute"}]',
    '[{"lon": 0.18, "lat": 0}, {"lon": 0.22, "lat": 0}]']::jsonb[]);

CREATE PROCEDURE shared_step(step text, at timestamptz, new_id text) LANGUAGE plpgsql AS $$
DECLARE
    taxi constant text := (SELECT one_of(array_agg(taxi_id ORDER BY taxi_id)) FROM td_fleet);
    trip td_trip;
    next_stop record;
BEGIN
    SELECT * INTO trip FROM td_trip
    WHERE CASE step WHEN 'redirect' THEN status = 'picked_up'
        WHEN 'correct' THEN status IN ('picked_up', 'completed') AND dropoff_at > at - interval '10 minutes'
        WHEN 'take_back' THEN arrived_at IS NOT NULL AND dropoff_at > at - interval '10 minutes'
        ELSE status IN ('assigned', 'picked_up') END
    ORDER BY md5(request_id || at) LIMIT 1;

    IF step IN ('share', 'share_hail', 'share_later') THEN
        INSERT INTO called SELECT request_id FROM td_dispatch_ride(any_lon(), 0, any_lon(), 0, at, new_id,
            pickup_after => CASE WHEN step = 'share_later' THEN at + random() * interval '30 minutes' END,
            arrive_by => CASE WHEN step = 'share_later' THEN at + interval '55 minutes' END,
            via => any_via(), seats => one_of('{1,1,1,2,3}'::integer[]), priority => one_of('{0,0,0,0,2}'::integer[]),
            shared => true, taxi_id => CASE WHEN step = 'share_hail' THEN taxi END);
    ELSIF step = 'drive' THEN
        FOR next_stop IN SELECT * FROM td_taxi_stops AS s WHERE position = 1 AND s.at <= shared_step.at ORDER BY taxi_id LOOP
            PERFORM td_report(request_id, taxi_id,
                CASE next_stop.kind WHEN 'pickup' THEN 'picked_up' WHEN 'dropoff' THEN 'completed' ELSE 'stopped' END, at)
            FROM td_trip WHERE request_id = next_stop.request_id AND taxi_id = next_stop.taxi_id;
        END LOOP;
    ELSIF step = 'seats' THEN UPDATE td_fleet SET seats = one_of('{2,4,4,6,6}'::integer[]) WHERE taxi_id = taxi;
    ELSIF step = 'shift' THEN
        UPDATE td_fleet SET shift_end = CASE WHEN taxi_id = taxi THEN at + interval '20 minutes' END
        WHERE taxi_id = taxi OR shift_end IS NOT NULL;
    ELSIF step = 'rename' THEN UPDATE td_fleet SET taxi_id = 't' || new_id WHERE taxi_id = taxi;
    ELSIF step = 'replace' THEN
        DELETE FROM td_fleet WHERE taxi_id = taxi;
        INSERT INTO td_fleet (taxi_id, zone_id, seats) VALUES ('t' || new_id, 2, 6);
        PERFORM td_ping('t' || new_id, 0.2, 0, at);
    ELSIF step = 'screen' THEN PERFORM FROM td_taxi_states(at), td_alerts(at);
    ELSIF step <> ALL ('{astray,reroute,redirect,correct,take_back,delete}') THEN
        CALL office_step(step, at, new_id);
        RETURN;
    ELSIF trip.request_id IS NULL THEN RETURN;
    ELSIF step = 'astray' THEN
        PERFORM td_report(trip.request_id, trip.taxi_id, one_of('{arrived,picked_up,completed,no_show}'::text[]), at);
    ELSIF step = 'reroute' THEN
        PERFORM td_amend(trip.request_id, origin_lon => lon, origin_lat => 0 * lon, via => any_via(),
            pickup_after => CASE WHEN random() < 0.3 THEN at + random() * interval '20 minutes' END,
            seats => one_of('{1,2,3}'::integer[]), shared => random() < 0.8, at => at)
        FROM (SELECT CASE WHEN random() < 0.3 THEN any_lon() END) AS new (lon);
    ELSIF step = 'redirect' THEN PERFORM td_amend(trip.request_id, destination_lon => any_lon(), destination_lat => 0, at => at);
    ELSIF step = 'correct' THEN
        PERFORM td_correct(trip.request_id, trip.status,
            least(at, CASE trip.status WHEN 'completed' THEN trip.dropoff_at ELSE trip.pickup_at END + (random() - 0.5) * interval '4 minutes'));
    ELSIF step = 'take_back' THEN PERFORM td_take_back(trip.request_id, one_of('{arrived,picked_up,completed}'::text[]), at);
    ELSE
        DELETE FROM td_trip WHERE request_id = trip.request_id;
        DELETE FROM called WHERE request_id = trip.request_id;
    END IF;
    INSERT INTO office_outcome VALUES (step, true);
EXCEPTION WHEN object_not_in_prerequisite_state OR invalid_parameter_value THEN
    IF SQLERRM NOT LIKE '%cannot %' THEN
        RAISE;
    END IF;
    INSERT INTO office_outcome VALUES (step, false);
END
$$;

CREATE FUNCTION any_shared_step() RETURNS text
RETURN one_of('{share,share,share,share,share,share,share_hail,share_later,drive,drive,drive,drive,drive,drive,drive,drive,
    drive,drive,seats,shift,rename,replace,screen,astray,astray,reroute,reroute,redirect,correct,take_back,delete,
    call,hail,book,tick,tick,tick,ping,ping,ping,break,duty,read,assign,amend,cancel,accepted,accepted,accepted,declined,arrived}'::text[]);

CREATE VIEW open_trip AS SELECT * FROM td_trip WHERE status IN ('assigned', 'picked_up');

-- A taxi may have moved on from a trip that is over by its plan. The setting office.at gives the present.
CREATE VIEW shared_fault AS
TABLE office_fault
UNION ALL
SELECT fault, job.request_id || E' among\n' || (
    SELECT string_agg(concat_ws(' ', request_id, status, shared, seats, depart_at, pickup_at, dropoff_at), E'\n' ORDER BY pickup_at)
    FROM open_trip WHERE taxi_id = job.taxi_id) || E'\n' || taxi::text
FROM open_trip AS job JOIN td_fleet AS taxi USING (taxi_id), LATERAL (
    SELECT sum(seats) FILTER (WHERE (status = 'picked_up' OR pickup_at <= job.pickup_at) AND dropoff_at > job.pickup_at) AS seats,
        bool_or(request_id <> job.request_id AND (status = 'picked_up' AND job.status = 'picked_up'
            OR pickup_at < job.dropoff_at AND dropoff_at > job.pickup_at)) AS has_company,
        max(dropoff_at) AS ends_at
    FROM open_trip WHERE taxi_id = job.taxi_id
) AS tour, LATERAL (VALUES
    ('too few seats', job.status = 'assigned' AND tour.seats > taxi.seats),
    ('a private rider has company', NOT job.shared AND has_company),
    ('td_fleet frees a taxi too soon', job.shared AND job.dropoff_at > coalesce(taxi.free_at, '-infinity')),
    ('td_fleet differs from the trips', job.dropoff_at = ends_at AND ends_at > current_setting('office.at', true)::timestamptz
        AND (taxi.free_at, taxi.zone_id) IS DISTINCT FROM (ends_at, job.destination))
) AS checks (fault, found) WHERE found;
