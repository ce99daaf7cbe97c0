-- Seeded walks through a control room's calls, with the invariants checked after each step.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
INSERT INTO td_demand (origin, destination) VALUES (1, 2), (3, 1);
\ir ../include/office.sql
INSERT INTO td_fleet (taxi_id, zone_id, seats) SELECT 't' || n, 1 + n % 3, 4 + 2 * (n % 2) FROM generate_series(1, 4) AS n;

-- The first fault, with the step that caused it. Each walk goes on from the last,
-- and its calls come up to `lag` after the time that they give.
CREATE FUNCTION walk(seed integer, rule text, lag interval) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    at timestamptz := timestamptz '2024-05-06 00:00Z' + seed * interval '4 hours';
    step text := 'ping';
    problem text;
BEGIN
    PERFORM setseed(seed / 1e4);
    UPDATE td_scenario SET policy = rule;
    FOR n IN 1..240 LOOP
        CALL office_step(step, at + n * interval '1 minute' - random() * lag, seed || '-' || n);
        SELECT format('step %s, %s: %s: %s', n, step, fault, detail) INTO problem FROM office_fault LIMIT 1;
        IF FOUND THEN
            RETURN problem;
        END IF;
        step := any_office_step();
    END LOOP;
    WHILE follow_feed() LOOP END LOOP;
    RETURN fault || ': ' || detail FROM feed_fault LIMIT 1;
END
$$;

SELECT is(walk(seed::integer, policy, seed % 2 * interval '8 minutes'), NULL, policy || ', seed ' || seed)
FROM unnest('{nearest,auto,"auto(reassign=on, reposition=on)",batch,nearest_idle,
    "auto(reassign=on, reposition=on)",nearest,auto(reassign=on)}'::text[]) WITH ORDINALITY AS w (policy, seed);
SELECT is(count(DISTINCT step), 19::bigint, 'every kind of step was taken') FROM office_outcome WHERE is_done;
SELECT set_has('SELECT reason FROM td_trip', $$VALUES ('declined'), ('expired'), ('no_show')$$,
    'and riders were lost to drivers, to time and to themselves, each with its reason');

\ir ../include/end.sql
