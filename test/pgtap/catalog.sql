-- What every object of the extension must have.
\ir include/begin.sql

CREATE VIEW member AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'taxidispatch');
CREATE VIEW member_function AS
SELECT p.* FROM pg_proc AS p JOIN member ON (classid, objid) = (p.tableoid, p.oid);
CREATE VIEW member_table AS
SELECT c.* FROM pg_class AS c JOIN member ON (classid, objid) = (c.tableoid, c.oid)
WHERE relkind IN ('r', 'S');

SELECT bag_eq($$SELECT oid FROM member_table WHERE relname NOT LIKE '\_%'$$,
    $$SELECT unnest(extconfig) FROM pg_extension WHERE extname = 'taxidispatch'$$,
    'pg_dump saves every table but the internal ones');
SELECT is_empty($$
    SELECT conname FROM pg_constraint WHERE contype = 'f' AND conrelid IN (SELECT oid FROM member_table)
$$, 'no foreign key stands in the way of a parallel restore');
SELECT is_empty($$
    SELECT proname FROM member_function
    WHERE proname !~ '^_td_' AND (proname !~ '^td_' OR obj_description(oid, 'pg_proc') IS NULL)
$$, 'public functions have the prefix and a comment');
SELECT is_empty($$
    SELECT proname FROM member_function JOIN pg_language AS l ON l.oid = prolang
    WHERE lanname <> 'c' AND (proconfig @> '{"search_path=pg_catalog, pg_temp"}') IS NOT TRUE
$$, 'SQL and PL/pgSQL functions fix their search_path');

\ir include/end.sql
