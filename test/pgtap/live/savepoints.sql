-- Multixacts on a row's old versions would make each call of a long transaction slower than the last.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1);

SELECT mxid_age('1') AS before \gset
DO $$
BEGIN
    FOR i IN 1..30 LOOP
        BEGIN
            PERFORM td_dispatch(td_request(1, 1, timestamptz '2024-01-01' + i * interval '1 hour', i::text));
        EXCEPTION WHEN unique_violation THEN END;
        BEGIN
            PERFORM td_complete(i::text, timestamptz '2024-01-01 00:05' + i * interval '1 hour');
        EXCEPTION WHEN unique_violation THEN END;
    END LOOP;
END
$$;
SELECT is(count(*), 30::bigint, 'each call in its own subtransaction') FROM td_trip WHERE status = 'completed';
SELECT cmp_ok(mxid_age('1') - :before, '<=', 30, 'a trip makes at most one multixact, on its own row');
SELECT mxid_age('1') AS before \gset
DO $$
BEGIN
    FOR i IN 1..30 LOOP
        BEGIN
            PERFORM td_dispatch(td_request(1, 1, '2024-02-01'));
        EXCEPTION WHEN unique_violation THEN END;
    END LOOP;
END
$$;
SELECT is(mxid_age('1'), :before, 'and a taxi none');

\ir ../include/end.sql
