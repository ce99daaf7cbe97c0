-- The rows behind td_events: see src/pg/live/announce.c and event_cursor.h.

CREATE SEQUENCE td_event_id_seq;
GRANT SELECT ON td_event_id_seq TO PUBLIC;
SELECT pg_extension_config_dump('td_event_id_seq', '');

CREATE TABLE td_event (
    event_id bigint,
    recorded_at timestamptz NOT NULL,
    kind text NOT NULL,
    request_id text,
    taxi_id text,
    status text,
    reason text,
    origin bigint,
    destination bigint,
    depart_at timestamptz,
    pickup_at timestamptz,
    dropoff_at timestamptz,
    answer_by timestamptz,
    origin_lon float8,
    origin_lat float8,
    destination_lon float8,
    destination_lat float8,
    scenario text,
    writer bigint NOT NULL,
    next_writer bigint NOT NULL,
    PRIMARY KEY (scenario, event_id)
);
CREATE INDEX td_event_trip ON td_event (request_id, scenario, event_id);
CREATE INDEX td_event_writer ON td_event (writer);
COMMENT ON TABLE td_event IS
'What has happened to trips and moves. Follow it with td_events, as rows commit out of the order of event_id.';
COMMENT ON COLUMN td_event.writer IS 'The transaction that wrote the row.';
COMMENT ON COLUMN td_event.next_writer IS 'No transaction from this one on has written a lower event_id.';
SELECT pg_extension_config_dump('td_event', '');

CREATE TABLE _td_event_pruned (
    last_event_id bigint NOT NULL,
    writers int8multirange NOT NULL,
    scenario text PRIMARY KEY
);
COMMENT ON TABLE _td_event_pruned IS 'Internal: what td_prune_events has deleted, so that a reader who missed it can be told.';
SELECT pg_extension_config_dump('_td_event_pruned', '');
