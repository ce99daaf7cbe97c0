-- A control room's work in the town of three zones, a step at a time, and what must always hold.
UPDATE td_scenario SET offer_timeout = '6 minutes', ping_timeout = '40 minutes', give_up_after = '45 minutes',
    keep_events = true, finish_within_shift = true;
UPDATE td_zone SET lon = zone_id / 10.0, lat = 0;
INSERT INTO td_rank (zone_id) VALUES (1);

CREATE FUNCTION one_of(choices anyarray) RETURNS anyelement
LANGUAGE sql AS 'SELECT choices[1 + floor(random() * cardinality(choices))::integer]';

CREATE TABLE called (request_id text);
CREATE TABLE office_outcome (step text, is_done boolean);

-- One reader's place in the feed, and what it has read.
CREATE TABLE bookmark (cursor text);
INSERT INTO bookmark VALUES (NULL);
CREATE TABLE heard (n bigserial, event_id bigint UNIQUE, kind text, request_id text, taxi_id text, status text);

CREATE FUNCTION follow_feed() RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    place text;
    event record;
BEGIN
    SELECT cursor INTO place FROM bookmark FOR UPDATE;
    FOR event IN SELECT * FROM td_events(place) LOOP
        INSERT INTO heard (event_id, kind, request_id, taxi_id, status)
        VALUES (event.event_id, event.kind, event.request_id, event.taxi_id, event.status);
        place := event.cursor;
    END LOOP;
    IF NOT FOUND THEN
        RETURN false;
    END IF;
    UPDATE bookmark SET cursor = place;
    RETURN true;
END
$$;

-- A step that the trip's state forbids is refused, as is one that another client has got to first.
CREATE PROCEDURE office_step(step text, at timestamptz, new_id text) LANGUAGE plpgsql AS $$
DECLARE
    taxi constant text := (SELECT one_of(array_agg(taxi_id ORDER BY taxi_id)) FROM td_fleet);
    trip td_trip;
BEGIN
    SELECT t.* INTO trip FROM td_trip AS t LEFT JOIN td_taxi_queue AS q USING (request_id)
    WHERE CASE WHEN step IN ('assign', 'amend', 'cancel') THEN t.status IN ('queued', 'assigned')
        WHEN step IN ('accepted', 'declined') THEN t.status = 'assigned' AND accepted_at IS NULL
        WHEN step = 'stopped' THEN t.status = 'picked_up' AND via IS NOT NULL
        WHEN step = 'completed' THEN t.status = 'picked_up'
        ELSE position = 1 AND t.status = 'assigned' END
    ORDER BY md5(request_id || at) LIMIT 1;

    IF step IN ('call', 'hail', 'book') THEN
        INSERT INTO called SELECT request_id FROM td_dispatch_ride(
            0.1 + random() / 5, random() / 50, 0.1 + random() / 5, random() / 50, at, new_id,
            pickup_after => CASE WHEN step = 'book' AND random() < 0.5 THEN at + interval '40 minutes' END,
            arrive_by => CASE WHEN step = 'book' THEN at + interval '80 minutes' END,
            via => CASE WHEN random() < 0.3 THEN '[{"zone": 2, "wait": "2 minutes"}]'::jsonb END,
            seats => one_of('{1,1,1,6}'::integer[]), priority => one_of('{0,0,0,2}'::integer[]),
            taxi_id => CASE WHEN step = 'hail' THEN taxi END);
    ELSIF step = 'quote' THEN PERFORM td_quote(0.1, 0, 0.3, 0, at);
    ELSIF step = 'tick' THEN PERFORM td_tick(at);
    ELSIF step = 'ping' THEN
        PERFORM td_ping(taxi_id, coalesce(lon, zone_id / 10.0), coalesce(lat, 0), at) FROM td_fleet WHERE taxi_id <> taxi;
    ELSIF step = 'break' THEN
        INSERT INTO td_break (taxi_id, during) VALUES (taxi, tstzrange(at + '10 minutes', at + '25 minutes'));
    ELSIF step = 'duty' THEN UPDATE td_fleet SET on_duty = random() < 0.8 WHERE taxi_id = taxi;
    ELSIF step = 'read' THEN PERFORM follow_feed();
    ELSIF trip.request_id IS NULL THEN RETURN;
    ELSIF step = 'assign' THEN PERFORM td_assign(trip.request_id, taxi, at);
    ELSIF step = 'amend' THEN
        PERFORM td_amend(trip.request_id, destination_lon => 0.1 + random() / 5, destination_lat => 0,
            seats => one_of('{1,1,6}'::integer[]), at => at);
    ELSIF step = 'cancel' THEN PERFORM td_cancel(trip.request_id, at);
    ELSE PERFORM td_report(trip.request_id, trip.taxi_id, step, at);
    END IF;
    INSERT INTO office_outcome VALUES (step, true);
EXCEPTION WHEN object_not_in_prerequisite_state OR invalid_parameter_value THEN
    IF SQLERRM NOT LIKE '%cannot %' THEN
        RAISE;
    END IF;
    INSERT INTO office_outcome VALUES (step, false);
END
$$;

CREATE FUNCTION any_office_step() RETURNS text
RETURN one_of('{call,call,call,hail,book,quote,tick,tick,tick,ping,ping,ping,break,duty,read,read,assign,amend,cancel,
    accepted,accepted,accepted,accepted,declined,arrived,arrived,picked_up,picked_up,picked_up,stopped,
    completed,completed,completed,completed,no_show}'::text[]);

CREATE VIEW office_fault AS
SELECT fault, job.request_id || E' among\n' || (
    SELECT string_agg(concat_ws(' ', request_id, status, requested_at, taxi_free_at, depart_at, pickup_at, dropoff_at,
        'answer by ' || answer_by, 'arrived ' || arrived_at, 'pinned to ' || pinned_to, 'priority ' || priority), E'\n'
        ORDER BY depart_at)
    FROM td_trip WHERE taxi_id = job.taxi_id AND status IN ('assigned', 'picked_up')
) AS detail FROM (
    SELECT t.*, f.on_duty AND f.seats >= t.seats AS is_able, lead(depart_at) OVER taxi AS next_depart_at,
        row_number() OVER taxi AS position, bool_or(shared) OVER (PARTITION BY taxi_id) AS is_pooled
    FROM td_trip AS t LEFT JOIN td_fleet AS f USING (taxi_id)
    WHERE status IN ('assigned', 'picked_up')
    WINDOW taxi AS (PARTITION BY taxi_id ORDER BY depart_at, dropoff_at)
) AS job, LATERAL (VALUES
    ('a driver has overlapping jobs', next_depart_at < dropoff_at AND NOT is_pooled),
    ('a rider on board is not first', status = 'picked_up' AND position > 1 AND NOT is_pooled),
    ('times out of order', (depart_at <= pickup_at AND pickup_at <= dropoff_at) IS NOT TRUE),
    ('its taxi cannot do it', status = 'assigned' AND is_able IS NOT TRUE),
    ('it is pinned to another taxi', pinned_to <> taxi_id),
    ('it came back to a driver who declined', taxi_id = ANY (declined_by) AND pinned_to IS NULL)
) AS checks (fault, found) WHERE found
UNION ALL
SELECT 'a driver without a job, or a rejection without a reason', t::text FROM td_trip AS t
WHERE status IN ('queued', 'rejected') AND num_nonnulls(taxi_id, answer_by, accepted_at, pickup_at) > 0
    OR status = 'rejected' AND reason IS NULL
UNION ALL
SELECT 'a rider is lost', request_id FROM called FULL JOIN td_trip USING (request_id)
WHERE status IS NULL OR called.request_id IS NULL;

-- Once the reader has caught up.
CREATE VIEW feed_fault AS
SELECT 'the replay differs from td_trip' AS fault, concat_ws(' / ', t, last) AS detail
FROM td_trip AS t FULL JOIN (
    SELECT DISTINCT ON (request_id) * FROM heard WHERE request_id IS NOT NULL ORDER BY request_id, n DESC
) AS last USING (request_id)
WHERE (t.status, CASE WHEN t.status NOT IN ('queued', 'rejected') THEN t.taxi_id END)
    IS DISTINCT FROM (last.status, CASE WHEN last.status NOT IN ('queued', 'rejected') THEN last.taxi_id END)
UNION ALL
SELECT 'a job has two drivers', e::text FROM (
    SELECT *, lag(taxi_id) OVER trip AS former, lag(kind) OVER trip AS former_kind FROM heard
    WHERE request_id IS NOT NULL AND taxi_id IS NOT NULL WINDOW trip AS (PARTITION BY request_id ORDER BY n)
) AS e WHERE taxi_id <> former AND former_kind <> 'withdrawn'
UNION ALL
SELECT 'an event was missed', event_id::text FROM td_event WHERE event_id NOT IN (SELECT event_id FROM heard);
