-- Drivers' breaks, and the zones that are ranks.

CREATE TABLE td_break (
    taxi_id text NOT NULL,
    during tstzrange NOT NULL DEFAULT tstzrange(now(), NULL),
    scenario text NOT NULL DEFAULT td_current_scenario()
);
CREATE INDEX td_break_taxi ON td_break (scenario, taxi_id);
ALTER TABLE td_break REPLICA IDENTITY FULL;
COMMENT ON TABLE td_break IS 'When a taxi takes no trip. A break without an end lasts until it is given one.';
SELECT pg_extension_config_dump('td_break', '');

CREATE TABLE td_rank (
    zone_id bigint,
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id)
);
COMMENT ON TABLE td_rank IS 'The zones whose idle taxis are served in the order of their arrival.';
SELECT pg_extension_config_dump('td_rank', '');

CREATE FUNCTION _td_breaks(scenario text) RETURNS TABLE (taxi_id text, during tstzrange)
AS 'MODULE_PATHNAME', 'td_breaks' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_breaks IS 'Internal: the rows of td_break, for whoever may read td_fleet.';

CREATE FUNCTION _td_ranks(scenario text) RETURNS TABLE (zone_id bigint)
AS 'MODULE_PATHNAME', 'td_ranks' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_ranks IS 'Internal: the rows of td_rank, for whoever may read td_zone.';
