\echo Use "ALTER EXTENSION taxidispatch UPDATE" to load this file. \quit
-- make expands each \ir into that topic's text, replacing the functions, views and triggers in it.

ALTER TABLE td_fleet ADD lon float8, ADD lat float8, ADD last_pickup_at timestamptz;
ALTER TABLE td_trip
    ALTER origin DROP NOT NULL, ALTER destination DROP NOT NULL,
    ADD origin_lon float8, ADD origin_lat float8, ADD destination_lon float8, ADD destination_lat float8,
    ADD taxi_lon float8, ADD taxi_lat float8, ADD taxi_changes integer NOT NULL DEFAULT 0,
    ADD CONSTRAINT "origin and destination are known inside the city" CHECK (
        origin IS NOT NULL AND destination IS NOT NULL
        OR status = 'rejected' AND reason IS NOT DISTINCT FROM 'outside_city'
    );
ALTER TABLE td_move
    ADD origin_lon float8, ADD origin_lat float8, ADD destination_lon float8, ADD destination_lat float8;
\ir ../live/44_locate.sql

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
