-- What drivers say, and putting it right.

CREATE FUNCTION td_report(
    request_id text, taxi_id text, step text, at timestamptz DEFAULT now(),
    lon float8 DEFAULT NULL, lat float8 DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_report IS
'Takes a driver''s step: accepted, declined, arrived, picked_up, stopped, completed or no_show.';

CREATE FUNCTION td_correct(
    request_id text, step text, at timestamptz DEFAULT NULL,
    lon float8 DEFAULT NULL, lat float8 DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_correct IS
'Corrects the time of a pickup, or the time or place of a completion.';

CREATE FUNCTION td_take_back(
    request_id text, step text, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_take_back IS
'Undoes an arrival, pickup, completion or no-show that did not happen, with the steps after it.';
