-- What a program can depend on, a line for each thing. A release adds lines, and keeps all.
WITH member AS (
    SELECT classid, objid FROM pg_depend
    WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'taxidispatch')
), function AS (
    SELECT p.* FROM pg_proc AS p JOIN member ON (classid, objid) = (p.tableoid, p.oid)
    WHERE proname ~ '^td_'
), relation AS (
    SELECT c.* FROM pg_class AS c
    JOIN member ON (classid, objid) IN ((c.tableoid, c.oid), ('pg_type'::regclass, c.reltype))
    WHERE relname ~ '^td_'
)
SELECT DISTINCT line COLLATE "C" FROM (
    SELECT format('%s() needs %s arguments and returns %s%s', proname, pronargs - pronargdefaults,
        CASE WHEN proretset THEN 'rows of ' END, prorettype::regtype)
    FROM function
    UNION ALL
    SELECT format('%s() %s: %s %s%s', proname,
        CASE WHEN n <= pronargs THEN 'argument ' || n ELSE 'column ' || n - pronargs END,
        name, type::regtype, ' = ' || pg_get_function_arg_default(oid, n::integer))
    FROM function,
        unnest(proargnames, coalesce(proallargtypes, proargtypes::oid[])) WITH ORDINALITY AS a (name, type, n)
    UNION ALL
    SELECT format('%s column %s: %s %s%s', relname, attnum, attname, atttypid::regtype,
        ' = ' || pg_get_expr(adbin, adrelid))
    FROM relation JOIN pg_attribute ON attrelid = relation.oid AND attnum > 0
    LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    UNION ALL
    SELECT format('%s %s', relname, pg_get_constraintdef(c.oid))
    FROM relation JOIN pg_constraint AS c ON conrelid = relation.oid AND contype = 'p'
    UNION ALL
    SELECT format('setting %s = %s', name, boot_val) FROM pg_settings WHERE name ~ '^taxidispatch\.'
) AS surface (line)
ORDER BY 1;
