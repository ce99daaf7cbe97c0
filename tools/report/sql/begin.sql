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

DO $$
BEGIN
    IF NOT EXISTS (SELECT FROM td_scenario WHERE scenario = td_current_scenario()) THEN
        RAISE 'the database "%" has no scenario "%"', current_database(), td_current_scenario()
            USING HINT = coalesce(
                'Name one of these with --scenario: ' ||
                    (SELECT string_agg(scenario, ', ') FROM (SELECT scenario FROM td_scenario ORDER BY 1 LIMIT 20) AS first) || '.',
                'Make one with td_fit, or load an example with SELECT td_load_example(''p1'').');
    END IF;
END
$$;
