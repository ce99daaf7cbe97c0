-- The same request_id again.
\ir ../include/begin.sql
\ir ../include/story.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id, features) VALUES ('a', 1, '{pet,ramp}'), ('b', 2, '{pet,ramp}');

CREATE TABLE first_answer AS
SELECT * FROM td_dispatch(td_request(1, 2, t('08:00'), 'A', seats => 2, needs => '{pet,ramp}'));
SELECT ask('no', 1, 2, '08:00', seats => 6), ask('later', 1, 2, '08:00', '12:00') \gset
SELECT row_versions() AS before \gset

SELECT results_eq($$
    SELECT * FROM td_dispatch(td_request(1, 2, t('08:05'), 'A', seats => 2, needs => '{ramp,pet,pet}'), 'h1')
$$, 'TABLE first_answer', 'a retry gets the first answer, whatever its time, policy and order of needs');
SELECT is(ask('later', 1, 2, '11:59', '12:00'), 'later queued', 'a retry does not assign a booking');
SELECT is(ask('later', 1, 2, '08:00', '12:00', NULL, NULL), 'later queued', 'NULL is the default');

SELECT pg_temp.fails_twice(format('SELECT ask(%s)', arguments), '23505', 'the same id with ' || what)
FROM (VALUES
    ($$'A', 3, 2, '08:00', NULL, 2, '{pet,ramp}'$$, 'another origin'),
    ($$'A', 1, 3, '08:00', NULL, 2, '{pet,ramp}'$$, 'another destination'),
    ($$'A', 1, 2, '08:00', '09:00', 2, '{pet,ramp}'$$, 'a booked time'),
    ($$'A', 1, 2, '08:00', NULL, 1, '{pet,ramp}'$$, 'other seats'),
    ($$'A', 1, 2, '08:00', NULL, 2, '{pet}'$$, 'fewer needs'),
    ($$'A', 1, 2, '08:00', NULL, 2, '{pet,ramp,wifi}'$$, 'more needs'),
    ($$'later', 1, 2, '08:00', '12:01'$$, 'another booked time'),
    ($$'later', 1, 2, '08:00'$$, 'no booked time')
) AS cases (arguments, what);
SELECT is(row_versions(), :'before', 'none of these wrote anything');

UPDATE td_fleet SET seats = 6;
SELECT is(ask('no', 1, 2, '08:01', seats => 6), 'no rejected seats', 'a rejection stands');

SELECT pickup('A', '08:03'), cancel('later', '08:04') \gset
SELECT is(ask('A', 1, 2, '08:00', NULL, 2, '{pet,ramp}'), 'A picked_up a 1 08:00 08:03 08:13',
    'a late retry gets the trip as it now stands');
SELECT is(ask('later', 1, 2, '08:00', '12:00'), 'later cancelled', 'and does not revive a cancelled one');

SELECT is(array_agg(ask('twin', 2, 3, '08:05')),
    '{"twin assigned b 2 08:05 08:07 08:17","twin assigned b 2 08:05 08:07 08:17"}',
    'a retry within one statement')
FROM generate_series(1, 2);

SAVEPOINT undo;
SELECT ask('undone', 1, 2, '09:00') \gset
ROLLBACK TO undo;
SELECT is(ask('undone', 3, 2, '09:00'), 'undone assigned b 3 09:00 09:02 09:12', 'a rollback frees the id');

SET taxidispatch.scenario = 'other';
CALL pg_temp.reset_town();
SELECT is(ask('A', 3, 3, '08:00'), 'A rejected no_taxi', 'each scenario has its own ids');

\ir ../include/end.sql
