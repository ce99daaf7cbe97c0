-- What keeps calls right when a table's owner adds row security or switches its triggers.

CREATE FUNCTION _td_require_whole(with_fleet boolean, for_live_calls boolean, scenario text) RETURNS void
AS 'MODULE_PATHNAME', 'td_require_whole_scenario' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_require_whole IS
'Internal: fails if a table was altered, or if row security can hide part of the scenario.';

-- ENABLE TRIGGER ALL, which pg_restore --disable-triggers runs, makes our triggers ordinary ones.
-- Those miss what a replica writes, so the table could no longer be cached.
CREATE FUNCTION _td_rearm_triggers() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('ALTER TABLE %s %s', tgrelid::regclass, string_agg(format('ENABLE %s TRIGGER %I', firing, tgname), ', '))
        FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid, LATERAL (
            SELECT 'ALWAYS' WHERE proname IN ('_td_renew_token', '_td_stamp_taxi', '_td_stamp_position')
            UNION ALL
            SELECT 'REPLICA' WHERE proname = '_td_note_edit' AND tgname ~ '^replica_'
        ) AS installed (firing)
        WHERE tgrelid = ANY (ARRAY(
                SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass))
            AND tgenabled = 'O' AND probin = 'MODULE_PATHNAME'
        GROUP BY tgrelid
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;

CREATE EVENT TRIGGER taxidispatch_rearm ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION _td_rearm_triggers();
ALTER EVENT TRIGGER taxidispatch_rearm ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER taxidispatch_rearm IS
'After ENABLE TRIGGER, lets the triggers that keep the caches fresh fire on a replica again.';
