# A reader of td_events waits for nobody, misses nothing, and sees each trip's events in order.

setup
{
    CREATE EXTENSION taxidispatch;
    DO $$ BEGIN PERFORM td_load_example('p1', 'default'); END $$;
    UPDATE td_scenario SET keep_events = true;
    CREATE PROCEDURE book(id text) LANGUAGE sql AS $$
        SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', id, '2024-06-06 08:00Z'))
    $$;
    CREATE TABLE reader AS SELECT NULL::text AS place;
    CREATE FUNCTION read(most integer DEFAULT 100) RETURNS text LANGUAGE plpgsql AS $$
    DECLARE
        event record;
        seen text;
    BEGIN
        FOR event IN SELECT * FROM td_events((TABLE reader)) LIMIT most LOOP
            seen := concat_ws(', ', seen, event.request_id || ' ' || event.kind);
            UPDATE reader SET place = event.cursor;
        END LOOP;
        RETURN coalesce(seen, 'nothing');
    EXCEPTION WHEN object_not_in_prerequisite_state THEN
        RETURN 'lost';
    END
    $$;
}
teardown
{
    DROP ROUTINE book, read;
    DROP TABLE reader;
    DROP EXTENSION taxidispatch;
}

session s1
setup { BEGIN; }
step begin1 { DO $$ BEGIN PERFORM pg_current_xact_id(); END $$; }
step book_a1 { CALL book('A'); }
step book_d1 { CALL book('D'); }
step cancel_b1 { SELECT status FROM td_cancel('B', '2024-05-06 08:01Z'); }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
step begin2 { BEGIN; }
step book_b2 { CALL book('B'); }
step commit2 { COMMIT; }

session s3
step book_c3 { CALL book('C'); }
step prune { SELECT td_prune_events('infinity'); }

session r
step read { SELECT read(); }
step read_one { SELECT read(1); }
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step commit { COMMIT; }

# A lower number commits later, or never.
permutation book_a1 book_b2 read read commit1 read read
permutation book_a1 book_b2 read rollback1 book_c3 read read

# The older transaction changes the trip last.
permutation begin1 book_b2 cancel_b1 commit1 read

# The reader stops among the late events, and a still lower one follows.
permutation begin2 book_b2 book_a1 book_d1 book_c3 read commit1 read_one commit2 read_one read read

# An old snapshot leaves the rest for later.
permutation book_a1 book_b2 repeatable read commit1 book_c3 read commit read

# Pruning tells only a reader that has missed something.
permutation book_a1 book_b2 read commit1 prune read
permutation book_a1 book_b2 read prune commit1 read read
permutation book_a1 book_b2 read rollback1 prune book_c3 read

# A new reader gets what was open during the pruning, and its cursor stays good.
permutation book_a1 book_b2 prune book_c3 read commit1 read read
permutation book_a1 book_b2 prune commit1 read book_c3 read read
