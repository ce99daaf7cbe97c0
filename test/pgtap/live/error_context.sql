-- A refusal that is found while reading a row shows none of the extension's own SQL.
\ir ../include/begin.sql
\ir ../include/story.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
SELECT ask('A', 1, 2, '08:00') \gset

CREATE FUNCTION context_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    context text;
BEGIN
    EXECUTE statement;
EXCEPTION WHEN object_not_in_prerequisite_state THEN
    GET STACKED DIAGNOSTICS context = PG_EXCEPTION_CONTEXT;
    RETURN context;
END
$$;

SELECT is(context_of(statement),
    format(E'SQL statement "%s"\nPL/pgSQL function context_of(text) line 5 at EXECUTE', statement),
    'a report from the wrong taxi has only its caller''s context')
FROM coalesce($$SELECT td_report('A', 'b', 'arrived', t('08:01'))$$) AS statement;

\ir ../include/end.sql
