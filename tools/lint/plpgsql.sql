-- Fails if plpgsql_check has anything to say about a PL/pgSQL function of the extension.

CREATE EXTENSION plpgsql_check;

-- A trigger function is checked once for each table that it serves.
CREATE TEMP TABLE finding AS
SELECT DISTINCT p.oid::regprocedure AS function, c.lineno, c.level, c.message
FROM pg_proc AS p
JOIN pg_language AS l ON l.oid = p.prolang AND l.lanname = 'plpgsql'
LEFT JOIN pg_depend AS d ON d.classid = 'pg_proc'::regclass AND d.objid = p.oid AND d.deptype = 'e'
LEFT JOIN pg_extension AS e ON e.oid = d.refobjid AND e.extname = 'taxidispatch'
LEFT JOIN pg_trigger AS t ON t.tgfoid = p.oid
CROSS JOIN LATERAL plpgsql_check_function_tb(
    p.oid::regprocedure, coalesce(t.tgrelid, 0)::regclass,
    fatal_errors => false, oldtable => t.tgoldtable, newtable => t.tgnewtable) AS c
WHERE e.oid IS NOT NULL;

SELECT format('%s, line %s: %s: %s', function, lineno, level, message)
FROM finding ORDER BY function, lineno \g (tuples_only format=unaligned)

DO $$
BEGIN
    IF EXISTS (SELECT FROM finding) THEN
        RAISE 'plpgsql_check found problems';
    END IF;
END
$$;
