-- The two test problems of Wong and Bell (2006): nine zones in a strip.

CREATE FUNCTION td_load_example(name text, scenario text DEFAULT NULL) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100;
COMMENT ON FUNCTION td_load_example IS
'Replaces a scenario, by default the one of the same name, with the example p1 or p2.';
