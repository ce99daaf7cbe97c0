-- What every object of the extension must have.
\ir ../include/begin.sql

CREATE VIEW member AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'taxidispatch');
CREATE VIEW member_function AS
SELECT p.* FROM pg_proc AS p JOIN member ON (classid, objid) = (p.tableoid, p.oid);
CREATE VIEW member_table AS
SELECT c.* FROM pg_class AS c JOIN member ON (classid, objid) = (c.tableoid, c.oid)
WHERE relkind IN ('r', 'S');

SELECT bag_eq($$SELECT oid FROM member_table WHERE relname NOT LIKE '\_%' OR relname = '_td_event_pruned'$$,
    $$SELECT unnest(extconfig) FROM pg_extension WHERE extname = 'taxidispatch'$$,
    'pg_dump saves every table but the internal ones that hold no history');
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

CREATE VIEW public_type AS
SELECT t.* FROM pg_type AS t
WHERE typname ~ '^td_' AND typnamespace = 'public'::regnamespace;
SELECT is_empty($$
    SELECT typname FROM public_type
    WHERE coalesce(obj_description(oid, 'pg_type'), obj_description(typrelid, 'pg_class')) IS NULL
$$, 'tables, views and types have a comment');
SELECT is_empty($$
    SELECT proname FROM member_function
    WHERE proname ~ '^td_' AND proname NOT IN ('td_request', 'td_current_scenario')
        AND pg_get_function_arguments(oid) !~ '(^|, )scenario text DEFAULT NULL::text$'
$$, 'the last argument is the scenario');
SELECT is_empty($$
    SELECT proname FROM member_function
    WHERE proname ~ '^td_' AND proparallel <> 's' AND provolatile <> 'v' AND proname <> 'td_check'
$$, 'what only reads is parallel safe, but for td_check, which catches errors');

\set reference `cat doc/reference.md`
CREATE TABLE reference AS SELECT :'reference' AS page;
CREATE VIEW documented_call AS
SELECT part[1] AS name, regexp_replace(part[2], ' => (''[^'']*''|[^,]*)', ' =>', 'g') AS arguments
FROM reference,
    regexp_matches(substring(page FROM '## Functions(.*?)\n## '), '`(td_\w+)\(([^`]*)\)`', 'g') AS part;
SELECT bag_eq($$
    SELECT name, CASE arguments WHEN '...' THEN (SELECT arguments FROM documented_call WHERE name = 'td_simulate')
        ELSE arguments END
    FROM documented_call
$$, $$
    SELECT proname::text COLLATE "default", coalesce((
        SELECT string_agg(name || CASE WHEN n > pronargs - pronargdefaults THEN ' =>' ELSE '' END, ', ' ORDER BY n)
        FROM unnest(proargnames[:pronargs]) WITH ORDINALITY AS a (name, n) WHERE name <> 'scenario'), '') COLLATE "default"
    FROM member_function WHERE proname ~ '^td_'
$$, 'the reference gives each function with its arguments, and which are optional');
SELECT is_empty($$
    SELECT typname, attname FROM public_type LEFT JOIN pg_attribute ON attrelid = typrelid AND attnum > 0, reference
    WHERE page !~ ('\m' || typname || '\M') OR page !~ ('`' || attname || '`')
    UNION ALL
    SELECT proname, name FROM member_function, unnest(proargnames[pronargs + 1:]) AS name, reference
    WHERE proname ~ '^td_' AND page !~ ('`' || name || '`')
$$, 'it names every table, view, type and column');
SELECT is_empty($$
    SELECT word[1] FROM reference, regexp_matches(page, '\mtd_\w+', 'g') AS word
    EXCEPT SELECT typname FROM public_type EXCEPT SELECT proname FROM member_function
$$, 'and nothing that does not exist');

\ir ../include/end.sql
