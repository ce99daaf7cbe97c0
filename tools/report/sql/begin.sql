-- Opens every step.
BEGIN READ ONLY;
SET LOCAL jit = off;
SET LOCAL client_connection_check_interval = '1s';
SET LOCAL client_min_messages = warning;
SET LOCAL DateStyle = ISO;
SET LOCAL IntervalStyle = postgres;

DO $$
DECLARE
    home regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'taxidispatch');
BEGIN
    IF home IS NULL THEN
        RAISE 'the database "%" does not have taxidispatch', current_database()
            USING HINT = 'Name another with --dbname, or run CREATE EXTENSION taxidispatch.';
    END IF;
    PERFORM set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''), home), true);
    IF to_regproc('td_compare') IS NULL THEN
        RAISE 'the taxidispatch in the database "%" is too old', current_database()
            USING HINT = 'Run ALTER EXTENSION taxidispatch UPDATE.';
    END IF;
END
$$;

SELECT set_config('taxidispatch.scenario', coalesce(nullif(:'scenario', ''), td_current_scenario()), true)
    AS scenario \gset
