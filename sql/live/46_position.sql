-- Where each taxi was last seen: see src/pg/live/position_table.c.

-- A page has room for a new version of each of its rows.
CREATE TABLE td_position (
    taxi_id text,
    lon float8 CONSTRAINT "lon is from -180 to 180" CHECK (lon BETWEEN -180 AND 180),
    lat float8 CONSTRAINT "lat is from -90 to 90" CHECK (lat BETWEEN -90 AND 90),
    at timestamptz CONSTRAINT "at is finite" CHECK (isfinite(at)),
    set_aside bigint NOT NULL DEFAULT 0,
    reason text,
    set_aside_at timestamptz,
    rival_lon float8,
    rival_lat float8,
    rival_at timestamptz,
    rival_pings integer NOT NULL DEFAULT 0,
    entered_zone bigint,
    entered_at timestamptz,
    scenario text DEFAULT td_current_scenario(),
    branch bigint DEFAULT 0,
    revision bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (taxi_id, scenario, branch)
) WITH (fillfactor = 45, autovacuum_vacuum_cost_delay = 0);
CREATE INDEX td_position_revision ON td_position (revision);
COMMENT ON TABLE td_position IS 'Where each taxi last pinged, and how many of its pings were set aside.';
COMMENT ON COLUMN td_position.entered_at IS
'When the taxi came into entered_zone, which gives its place in a rank. Kept only where there are ranks.';
COMMENT ON COLUMN td_position.branch IS
'Tells apart the rows of a taxi that overlapping transactions pinged. Its next ping merges them.';
COMMENT ON COLUMN td_position.revision IS
'Kept by the extension, so that a connection rereads only the positions that have changed.';
SELECT pg_extension_config_dump('td_position', '');

CREATE FUNCTION _td_stamp_position() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_stamp_position' LANGUAGE C;

CREATE TRIGGER stamp BEFORE INSERT OR UPDATE ON td_position
FOR EACH ROW EXECUTE FUNCTION _td_stamp_position();
ALTER TABLE td_position ENABLE ALWAYS TRIGGER stamp;
