-- What a dispatcher's screen shows.

CREATE FUNCTION td_taxi_states(at timestamptz DEFAULT now(), scenario text DEFAULT NULL)
RETURNS TABLE (
    taxi_id text, state text, zone_id bigint, lon float8, lat float8, pinged_at timestamptz,
    request_id text, next_request_id text, next_pickup_at timestamptz, free_at timestamptz
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 100;
COMMENT ON FUNCTION td_taxi_states IS 'What each taxi is believed to be doing, where, and what it does next.';

CREATE FUNCTION td_alerts(
    at timestamptz DEFAULT now(), tolerance interval DEFAULT '5 minutes', scenario text DEFAULT NULL
) RETURNS TABLE (problem text, request_id text, taxi_id text, due_at timestamptz, delay interval)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100000 ROWS 10;
COMMENT ON FUNCTION td_alerts IS 'The trips and taxis that need a dispatcher''s attention.';

CREATE VIEW td_taxi_state WITH (security_invoker) AS
SELECT taxi.*, scenario FROM td_scenario AS s, td_taxi_states(now(), s.scenario) AS taxi;
COMMENT ON VIEW td_taxi_state IS 'td_taxi_states at present, for each scenario.';

CREATE VIEW td_alert WITH (security_invoker) AS
SELECT alert.*, scenario FROM td_scenario AS s, td_alerts(scenario => s.scenario) AS alert;
COMMENT ON VIEW td_alert IS 'td_alerts at present, for each scenario.';
