-- What drivers say, and putting it right.

CREATE FUNCTION td_report(
    request_id text, taxi_id text, step text, at timestamptz DEFAULT now(),
    lon float8 DEFAULT NULL, lat float8 DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_report IS
'Takes a driver''s step: accepted, declined, arrived, picked_up, stopped, completed or no_show.';
