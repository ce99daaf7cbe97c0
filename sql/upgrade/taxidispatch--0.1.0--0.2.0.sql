\echo Use "ALTER EXTENSION taxidispatch UPDATE" to load this file. \quit
-- make expands each \ir into that topic's text, replacing the functions, views and triggers in it.

-- Whatever writes is in C, so that users' triggers run under their caller's settings.
\ir ../live/54_release.sql
\ir ../model/75_whole_scenario.sql
\ir ../model/80_examples.sql
DROP FUNCTION _td_merge_fleet, _td_synced, _td_is_engaged, _td_clear_model, _td_erase, _td_has_rows;

\ir ../study/68_planning.sql

\ir ../model/42_guard.sql
-- Any ALTER TABLE sets off the event trigger, which mends what an earlier ENABLE TRIGGER ALL did.
DO $$
DECLARE
    disarmed record;
BEGIN
    FOR disarmed IN
        SELECT tgrelid::regclass AS relation, tgname FROM pg_trigger
        WHERE tgenabled = 'O' AND tgfoid IN ('_td_renew_token'::regproc, '_td_stamp_taxi'::regproc)
    LOOP
        EXECUTE format('ALTER TABLE %s ENABLE TRIGGER %I', disarmed.relation, disarmed.tgname);
    END LOOP;
END
$$;
\ir ../model/69_check_tables.sql
\ir ../model/70_check.sql
