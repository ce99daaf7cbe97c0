-- Live calls and ticks give the rows of td_simulate, with every constraint in play.
\ir ../include/begin.sql
\ir ../include/random_scenario.sql
\ir ../include/live.sql

CREATE TABLE calls OF td_request;
CREATE TABLE outcomes (outcome text);

CREATE FUNCTION agrees(seed integer, policy text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    opening constant timestamptz := random_scenario(seed, 5, 4);
    minute constant interval := '1 minute';
    verdict text;
    moves text;
BEGIN
    UPDATE td_scenario SET max_wait = pick('{NULL,20,90}'::integer[]) * minute,
        boarding_time = pick('{0,2}'::integer[]) * minute, alighting_time = pick('{0,0.5}'::float8[]) * minute,
        tick_interval = pick('{5,7,15}'::integer[]) * minute, booking_margin = pick('{0,5,20}'::integer[]) * minute;
    UPDATE td_fleet SET seats = pick('{4,4,6}'::integer[]), features = pick('{"{}","{ramp}","{pet,ramp}"}'::text[])::text[],
        shift_start = opening + pick('{NULL,NULL,30,90}'::integer[]) * minute,
        shift_end = opening + pick('{NULL,120,300}'::integer[]) * minute;
    DELETE FROM calls;
    INSERT INTO calls
    SELECT origin, destination, requested_at, request_id,
        requested_at + pick('{NULL,NULL,NULL,-5,0,10,33,60,60,180}'::integer[]) * minute,
        pick('{1,1,1,4,6}'::integer[]), pick('{"{}","{}","{}","{ramp}","{ramp,pet}"}'::text[])::text[]
    FROM unnest(random_requests(opening, 30));

    moves := simulated_moves('TABLE calls', policy);
    verdict := is_empty(format('SELECT * FROM live_against_simulated(%L, %L)', 'TABLE calls', policy),
        format('seed %s, %s', seed, policy));
    IF policy ~ 'reposition' THEN
        verdict := verdict || E'\n' || is(live_moves(), moves, 'and the same moves');
    END IF;
    INSERT INTO outcomes
    SELECT CASE WHEN pickup_after > requested_at THEN 'booking ' ELSE '' END || coalesce(reason, status) FROM td_trip
    UNION ALL SELECT 'reassigned' FROM td_trip WHERE pickup_at <> promised_pickup_at
    UNION ALL SELECT 'moved' FROM td_move;
    RETURN verdict;
END
$$;

SELECT agrees(seed, ('{nearest,h1(0.7),lookahead(1)}'::text[])[1 + seed % 3]) FROM generate_series(1, 24) AS seed;
SELECT agrees(100 * place::integer + seed, policy)
FROM unnest(ARRAY['auto', 'value', 'rollout(50000)', 'batch', 'auto(reassign=on)', 'auto(reposition=on)',
        'auto(reassign=on, reposition=on)', 'batch(30, reassign=on, reposition=on)']) WITH ORDINALITY AS p (policy, place),
    generate_series(1, 4) AS seed;
SELECT set_has('TABLE outcomes', $$VALUES ('reassigned'), ('moved')$$, 'ticks changed jobs and moved taxis');
SELECT set_has('TABLE outcomes', $$
    SELECT kind || outcome FROM unnest('{"","booking "}'::text[]) AS kind,
        unnest('{assigned,no_route,seats,needs,shift,max_wait}'::text[]) AS outcome
$$, 'calls and bookings ended in every way');

\ir ../include/end.sql
