-- The fleet, and what has been decided for it.

CREATE TABLE td_fleet (
    taxi_id text,
    zone_id bigint NOT NULL,
    free_at timestamptz CONSTRAINT "free_at is finite" CHECK (isfinite(free_at)),
    on_duty boolean NOT NULL DEFAULT true,
    seats integer NOT NULL DEFAULT 4 CONSTRAINT "seats is at least 1" CHECK (seats > 0),
    features text[] NOT NULL DEFAULT '{}',
    shift_start timestamptz,
    shift_end timestamptz,
    scenario text DEFAULT td_current_scenario(),
    revision bigint NOT NULL DEFAULT 0,
    lon float8,
    lat float8,
    last_pickup_at timestamptz,
    PRIMARY KEY (taxi_id, scenario),
    CONSTRAINT "shift_end is not before shift_start" CHECK (shift_start <= shift_end)
);
CREATE INDEX td_fleet_revision ON td_fleet (revision);
COMMENT ON TABLE td_fleet IS 'Each taxi, with where and when its last trip ends.';
COMMENT ON COLUMN td_fleet.revision IS
'Kept by a trigger, so that a connection rereads only the taxis that have changed.';
SELECT pg_extension_config_dump('td_fleet', '');

CREATE TABLE td_trip (
    request_id text,
    status text NOT NULL CHECK (
        status = ANY ('{queued,assigned,picked_up,completed,cancelled,rejected}')
    ),
    reason text,
    taxi_id text,
    origin bigint,
    destination bigint,
    requested_at timestamptz NOT NULL,
    taxi_zone bigint,
    depart_at timestamptz,
    pickup_at timestamptz,
    dropoff_at timestamptz,
    wait interval,
    idle interval,
    pickup_after timestamptz,
    seats integer NOT NULL DEFAULT 1,
    needs text[] NOT NULL DEFAULT '{}',
    promised_pickup_at timestamptz,
    dropoff_zone bigint,
    taxi_free_at timestamptz,
    scenario text DEFAULT td_current_scenario(),
    origin_lon float8,
    origin_lat float8,
    destination_lon float8,
    destination_lat float8,
    taxi_lon float8,
    taxi_lat float8,
    taxi_changes integer NOT NULL DEFAULT 0,
    arrive_by timestamptz,
    via jsonb,
    priority integer NOT NULL DEFAULT 0,
    pinned_to text,
    answer_by timestamptz,
    accepted_at timestamptz,
    arrived_at timestamptz,
    via_done integer NOT NULL DEFAULT 0,
    declined_by text[],
    stopped_at timestamptz,
    dropoff_lon float8,
    dropoff_lat float8,
    shared boolean NOT NULL DEFAULT false,
    stages jsonb,
    overtaken_at timestamptz,
    PRIMARY KEY (request_id, scenario),
    CONSTRAINT "origin and destination are known inside the city" CHECK (
        origin IS NOT NULL AND destination IS NOT NULL
        OR status = 'rejected' AND reason IS NOT DISTINCT FROM 'outside_city'
    )
);
-- Finished trips leave this index, so they cost a tick or a taxi's report nothing.
CREATE INDEX td_trip_open ON td_trip (scenario, status, taxi_id, dropoff_at)
WHERE status = ANY ('{queued,assigned,picked_up}');
COMMENT ON TABLE td_trip IS 'Each request given to td_dispatch, with its status, taxi and times.';
SELECT pg_extension_config_dump('td_trip', '');

CREATE TABLE td_move (
    taxi_id text NOT NULL,
    origin bigint NOT NULL,
    destination bigint NOT NULL,
    depart_at timestamptz NOT NULL,
    arrive_at timestamptz NOT NULL,
    scenario text NOT NULL DEFAULT td_current_scenario(),
    origin_lon float8,
    origin_lat float8,
    destination_lon float8,
    destination_lat float8
);
CREATE INDEX td_move_taxi ON td_move (taxi_id, arrive_at);
CREATE INDEX td_move_departure ON td_move (depart_at);
ALTER TABLE td_move REPLICA IDENTITY FULL;
COMMENT ON TABLE td_move IS 'Each drive on which a tick has sent an idle taxi toward the coming demand.';
SELECT pg_extension_config_dump('td_move', '');

CREATE VIEW td_taxi_queue WITH (security_invoker) AS
SELECT taxi_id,
    row_number() OVER (
        PARTITION BY scenario, taxi_id
        ORDER BY status <> 'picked_up', CASE status WHEN 'picked_up' THEN dropoff_at END,
            depart_at, dropoff_at, taxi_free_at NULLS FIRST, requested_at, request_id
    )::integer AS position,
    request_id, status, origin, destination, depart_at, pickup_at, dropoff_at, scenario
FROM td_trip WHERE status IN ('assigned', 'picked_up');
COMMENT ON VIEW td_taxi_queue IS 'Each taxi''s open trips, in the order in which it will do them.';

CREATE VIEW td_trip_wait WITH (security_invoker) AS
SELECT request_id, status, taxi_id, origin, requested_at,
    promised_pickup_at - greatest(requested_at, pickup_after) AS promised_wait,
    CASE WHEN status IN ('picked_up', 'completed') THEN wait END AS actual_wait,
    pickup_at - promised_pickup_at AS delay, scenario
FROM td_trip WHERE promised_pickup_at IS NOT NULL;
COMMENT ON VIEW td_trip_wait IS
'The wait that each rider was first promised, beside the wait that they had.';
