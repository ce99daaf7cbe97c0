-- The part of td_check that looks at the tables themselves: see src/pg/support/layout.c.

CREATE FUNCTION _td_relations() RETURNS TABLE (
    relation oid, table_name text, column_names text[], index_names text, watched boolean,
    fault text, remedy text
)
AS 'MODULE_PATHNAME', 'td_relations' LANGUAGE C STABLE ROWS 20;
COMMENT ON FUNCTION _td_relations IS 'Internal: each table and type as installed, and what is wrong with it.';

CREATE FUNCTION _td_check_tables(target text) RETURNS SETOF _td_problem
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    advice text;
BEGIN
    RETURN QUERY
    SELECT 'warning', table_name, 'not_cached',
        'Its triggers can miss a change, so every statement reads it again.',
        format('Run ALTER TABLE %s ENABLE TRIGGER ALL, and let it inherit from no table.', relation::regclass)
    FROM @extschema@._td_relations() WHERE NOT watched AND fault IS NULL
    UNION ALL
    SELECT 'warning', table_name, 'disabled_trigger',
        format('Trigger "%s" does not fire.', tgname),
        format('Run ALTER TABLE %s ENABLE TRIGGER %I.', relation::regclass, tgname)
    FROM @extschema@._td_relations() JOIN pg_trigger ON tgrelid = relation JOIN pg_proc AS p ON p.oid = tgfoid
    WHERE tgenabled IN ('D', 'R') AND proname ~ '^_td_' AND proname NOT IN ('_td_renew_token', '_td_stamp_taxi')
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
        'Restore with --section=pre-data, add the column, and then restore the rest.'
    FROM ours JOIN pg_attribute ON attrelid = relation
    WHERE attnum > 0 AND NOT attisdropped AND attname <> ALL (column_names)
    UNION ALL
    SELECT 'warning', table_name, 'not_dumped', format('%s is not in a dump.', attached),
        'Keep the statement that makes it in a procedure, which is dumped, and call that after a restore.'
    FROM ours, LATERAL (
        SELECT 'ENABLE ROW LEVEL SECURITY' FROM pg_class WHERE oid = relation AND relrowsecurity
        UNION ALL
        SELECT 'SET UNLOGGED' FROM pg_class WHERE oid = relation AND relpersistence = 'u'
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
