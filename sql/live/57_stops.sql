-- Each driver's stops.

CREATE FUNCTION _td_stops_of_taxi(taxi_id text, scenario text)
RETURNS TABLE (
    "position" integer, request_id text, kind text, zone_id bigint, lon float8, lat float8,
    at timestamptz, riders bigint
)
AS 'MODULE_PATHNAME', 'td_stops_of_taxi' LANGUAGE C VOLATILE COST 1000 ROWS 4;

CREATE VIEW td_taxi_stops WITH (security_invoker) AS
SELECT taxi_id, stop.*, scenario
FROM (SELECT DISTINCT taxi_id, scenario FROM td_trip WHERE status IN ('assigned', 'picked_up')) AS busy,
    _td_stops_of_taxi(taxi_id, scenario) AS stop;
COMMENT ON VIEW td_taxi_stops IS 'Each taxi''s pickups, stops on the way and drop-offs, in the order in which it will make them.';
