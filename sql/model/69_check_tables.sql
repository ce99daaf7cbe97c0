-- The part of td_check that looks at the tables themselves: see src/pg/support/layout.c.

CREATE FUNCTION _td_relations() RETURNS TABLE (
    relation oid, table_name text, column_names text[], index_names text, watched boolean,
    fault text, remedy text
)
AS 'MODULE_PATHNAME', 'td_relations' LANGUAGE C STABLE ROWS 20;
COMMENT ON FUNCTION _td_relations IS 'Internal: each table and type as installed, and what is wrong with it.';

-- The defaults listed are those of required columns that our own statements leave out.
CREATE FUNCTION _td_check_writes() RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH ours AS (
        SELECT * FROM @extschema@._td_relations() WHERE fault IS NULL
    ), required AS (
        SELECT ours.*, attname FROM ours JOIN pg_attribute ON attrelid = relation
            JOIN pg_type AS t ON t.oid = atttypid
        WHERE attnum > 0 AND attnotnull AND NOT atthasdef AND attidentity = '' AND typdefault IS NULL
    )
    SELECT CASE WHEN attname = 'revision' OR table_name = 'td_trip' THEN 'error' ELSE 'warning' END,
        table_name, 'missing_default',
        format('Column "%s" has lost its default, so calls that add rows can fail.', attname),
        format('Run ALTER TABLE %s ALTER %I SET DEFAULT %L.', relation::regclass, attname, value)
    FROM required JOIN (VALUES
        ('td_scenario', 'policy', 'auto'), ('td_scenario', 'demand_multiplier', '1'),
        ('td_scenario', 'boarding_time', '0'), ('td_scenario', 'alighting_time', '0'),
        ('td_scenario', 'tick_interval', '1 minute'), ('td_scenario', 'booking_margin', '5 minutes'),
        ('td_scenario', 'finish_within_shift', 'false'), ('td_scenario', 'refuse_uncovered', 'false'),
        ('td_scenario', 'arrive_by_quantile', '0.9'), ('td_scenario', 'keep_events', 'false'),
        ('td_scenario', 'slip_threshold', '2 minutes'),
        ('td_scenario', 'no_show_share', '0'), ('td_scenario', 'no_show_wait', '5 minutes'),
        ('td_scenario', 'decline_share', '0'), ('td_scenario', 'idle_drivers', 'stay'),
        ('td_scenario', 'idle_after', '10 minutes'), ('td_scenario', 'warm_up', '0'),
        ('td_scenario', 'detour_share', '0.4'), ('td_scenario', 'detour_allowance', '2 minutes'),
        ('td_scenario', 'shared_share', '0'),
        ('td_od', 'profile', 'default'), ('td_speed', 'profile', 'default'), ('td_speed', 'days', 'all'),
        ('td_demand_rate', 'days', 'all'), ('td_demand', 'days', 'all'), ('td_fleet', 'on_duty', 'true'),
        ('td_fleet', 'seats', '4'), ('td_fleet', 'features', '{}'), ('td_fleet', 'revision', '0'),
        ('td_trip', 'taxi_changes', '0'), ('td_trip', 'priority', '0'), ('td_trip', 'via_done', '0'),
        ('td_trip', 'shared', 'false')
    ) AS installed (table_name, attname, value) USING (table_name, attname)
    UNION ALL
    SELECT CASE WHEN table_name IN ('td_trip', 'td_move') THEN 'error' ELSE 'warning' END, table_name,
        'missing_default', format('Column "%s" needs a value, so calls that add rows fail.', attname),
        'Give it a default, or let it be NULL.'
    FROM required
    WHERE attname <> ALL (column_names) AND NOT EXISTS (
        -- The bits of BEFORE INSERT FOR EACH ROW: such a trigger of the user's may fill it in.
        SELECT FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE tgrelid = relation AND tgtype & 7 = 7 AND proname !~ '^_td_')
    UNION ALL
    SELECT 'warning', table_name, 'rule',
        format('Rule "%s" can make td_copy_scenario, td_fit and td-import fail.', rulename),
        'Drop the rule. A trigger can refuse or record a change.'
    FROM ours JOIN pg_rewrite ON ev_class = relation
    -- 2 is UPDATE and 3 is INSERT.
    WHERE (ev_type = '3' AND table_name <> 'td_move') OR (ev_type = '2' AND table_name IN ('td_scenario', 'td_zone'))
    UNION ALL
    SELECT 'warning', table_name, 'missing_trigger',
        format('Trigger "%s" has been dropped, so %s.', name, harm),
        format('Run CREATE TRIGGER %s %s ON %s %s EXECUTE FUNCTION @extschema@.%s().',
            name, events, relation::regclass, scope, function)
    FROM ours JOIN (VALUES
        ('td_scenario', 'validate', 'BEFORE INSERT OR UPDATE OF time_zone, policy', 'FOR EACH ROW',
            '_td_validate_scenario', 'a wrong policy or time zone fails only in a later call'),
        ('td_break', 'release_jobs', 'AFTER INSERT OR UPDATE OF during', 'FOR EACH ROW',
            '_td_take_break', 'a taxi keeps the trips that fall in a new break'),
        ('td_break', 'dispatch_released', 'AFTER INSERT OR UPDATE OF during', 'FOR EACH STATEMENT',
            '_td_dispatch_released', 'the trips that a break displaces are not handed on'),
        ('td_fleet', 'carry_breaks', 'AFTER DELETE OR UPDATE OF taxi_id, scenario', 'FOR EACH ROW',
            '_td_carry_breaks', 'breaks do not follow their taxi'),
        ('td_fleet', 'join_rank', 'AFTER INSERT', 'FOR EACH ROW',
            '_td_join_rank', 'a new taxi can jump the queue of a rank'),
        ('td_trip', 'free_taxis', 'AFTER DELETE', 'REFERENCING OLD TABLE AS deleted FOR EACH STATEMENT',
            '_td_free_taxis', 'deleting an open trip leaves its taxi busy'),
        ('td_trip', '_announce', 'AFTER INSERT OR UPDATE OR DELETE', 'FOR EACH ROW',
            '_td_announce_trip', 'td_events misses changes to trips'),
        ('td_move', '_announce', 'AFTER INSERT OR UPDATE', 'FOR EACH ROW',
            '_td_announce_move', 'td_events misses moves')
    ) AS installed (table_name, name, events, scope, function, harm) USING (table_name)
    WHERE NOT EXISTS (
        -- 32 is the bit of TRUNCATE, for which another trigger calls the same function.
        SELECT FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE tgrelid = relation AND proname = function AND tgtype & 32 = 0)
$$;
COMMENT ON FUNCTION _td_check_writes IS 'Internal: changes to the tables that matter only when rows are written.';

CREATE FUNCTION _td_check_tables(target text) RETURNS SETOF _td_problem
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    advice text;
BEGIN
    RETURN QUERY
    SELECT 'warning', table_name, 'not_cached',
        'Its triggers can miss a change, so every statement reads it again.',
        format('Run ALTER TABLE %s ENABLE TRIGGER ALL, and let it inherit from no table. '
            'If a trigger was dropped, create it again as in the install script.', relation::regclass)
    FROM @extschema@._td_relations() WHERE NOT watched AND fault IS NULL
    UNION ALL
    SELECT 'warning', table_name, 'disabled_trigger',
        format('Trigger "%s" does not fire.', tgname),
        format('Run ALTER TABLE %s ENABLE TRIGGER %I.', relation::regclass, tgname)
    FROM @extschema@._td_relations() JOIN pg_trigger ON tgrelid = relation JOIN pg_proc AS p ON p.oid = tgfoid
    WHERE (tgenabled = 'D' OR (tgenabled = 'R' AND tgname !~ '^replica_')) AND proname ~ '^_td_'
        AND proname NOT IN ('_td_renew_token', '_td_stamp_taxi', '_td_stamp_position')
    UNION ALL
    SELECT 'warning', table_name, 'missing_index',
        format('Index "%s" is missing or invalid, so live calls read more rows.', index_name),
        'Create it again as in the install script of the extension.'
    FROM @extschema@._td_relations(), unnest(index_names::text[]) AS index_name
    WHERE fault IS NULL AND NOT EXISTS (
        SELECT FROM pg_index JOIN pg_class AS c ON c.oid = indexrelid
        WHERE indrelid = relation AND indisvalid AND relname = index_name);

    RETURN QUERY SELECT 'error', table_name, 'altered', format('Calls fail with: %s.', fault), remedy
    FROM @extschema@._td_relations() WHERE fault IS NOT NULL;
    IF FOUND THEN
        RETURN;
    END IF;
    RETURN QUERY SELECT * FROM @extschema@._td_check_writes();

    BEGIN
        PERFORM @extschema@._td_require_whole(true, true, target);
    EXCEPTION WHEN insufficient_privilege THEN
        GET STACKED DIAGNOSTICS advice = PG_EXCEPTION_HINT;
        RETURN QUERY SELECT 'error', coalesce(substring(SQLERRM FROM '\mtd_\w+'), 'td_scenario'),
            'row_security', format('Calls fail with: %s.', SQLERRM), advice;
    END;
END
$$;
COMMENT ON FUNCTION _td_check_tables IS 'Internal: changes to the tables that stop or slow calls.';

-- pg_dump saves the rows and grants of an extension's table, and nothing else about it.
-- Our own CHECK constraints are told by their names, which start with the column that they rule.
CREATE FUNCTION _td_check_dump() RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH ours AS (
        SELECT * FROM @extschema@._td_relations() WHERE fault IS NULL
    )
    SELECT 'warning', table_name, 'added_column',
        format('Column "%s" is not in a dump, and the table''s rows cannot be restored without it.', attname),
        'Restore the extension first, add the column, and then restore the rest.'
    FROM ours JOIN pg_attribute ON attrelid = relation
    WHERE attnum > 0 AND NOT attisdropped AND attname <> ALL (column_names) AND attgenerated = ''
    UNION ALL
    SELECT 'warning', table_name, 'replaced',
        'It is not the extension''s own table, so a restore fails on it, and the views may read another.',
        'Move its rows into the table that was installed, and give that its name back.'
    FROM ours JOIN pg_class AS c ON c.oid = relation WHERE relkind = 'r' AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = relation AND deptype = 'e')
    UNION ALL
    SELECT 'warning', table_name, 'not_dumped', format('%s is not in a dump.', attached),
        'Keep the statement that makes it in a procedure, which is dumped, and call that after a restore.'
    FROM ours, LATERAL (
        SELECT 'ENABLE ROW LEVEL SECURITY' FROM pg_class WHERE oid = relation AND relrowsecurity
        UNION ALL
        SELECT 'SET UNLOGGED' FROM pg_class WHERE oid = relation AND relpersistence = 'u'
        UNION ALL
        SELECT format('Generated column "%s"', attname) FROM pg_attribute
        WHERE attrelid = relation AND NOT attisdropped AND attgenerated <> ''
        UNION ALL
        SELECT format('Policy "%s"', polname) FROM pg_policy WHERE polrelid = relation
        UNION ALL
        SELECT format('Rule "%s"', rulename) FROM pg_rewrite WHERE ev_class = relation
        UNION ALL
        SELECT format('Trigger "%s"', tgname) FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE tgrelid = relation AND NOT tgisinternal AND proname !~ '^_td_'
        UNION ALL
        SELECT format('Index "%s"', relname) FROM pg_index JOIN pg_class AS c ON c.oid = indexrelid
        WHERE indrelid = relation AND relname <> ALL (index_names::text[]) AND NOT EXISTS (
            SELECT FROM pg_constraint WHERE conrelid = relation AND conindid = indexrelid AND contype <> 'f')
        UNION ALL
        SELECT format('Constraint "%s"', conname) FROM pg_constraint
        WHERE conrelid = relation AND contype IN ('c', 'f', 'u', 'x') AND conname <> 'td_trip_status_check'
            AND NOT (contype = 'c' AND conname ~ ' ' AND split_part(conname, ' ', 1) = ANY (column_names))
    ) AS found (attached)
    UNION ALL
    SELECT 'warning', table_name, 'foreign_key',
        format('pg_restore -j can check foreign key "%s" of %s before this table has its rows, and lose it.',
            conname, conrelid::regclass),
        'Restore without -j, or restore --section=post-data in a run of its own.'
    FROM ours JOIN pg_constraint ON confrelid = relation
    WHERE conparentid = 0 AND conrelid NOT IN (SELECT relation FROM ours)
$$;
COMMENT ON FUNCTION _td_check_dump IS 'Internal: what users have attached to the tables that a restore can lose.';
