-- Dispatching shared rides. In the town a drive takes 2 minutes within a zone, and 10 to the next.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/shared.sql

CALL two_riders();
SELECT is(trips(), 'A assigned a 1 08:00 08:02 08:22, B assigned a 1 08:02 08:12 08:22', 'a second rider is fetched on the way');
SELECT is(fleet(), 'a 3 08:22', 'and the taxi is free no later');
SELECT is(stages #- '{1,turn}', '[
    {"from_zone": 1, "turn": "2024-01-01T08:02:00.000000Z", "set_off_at": "2024-01-01T08:02:00.000000Z", "arrive_at": "2024-01-01T08:12:00.000000Z"},
    {"from_zone": 2, "set_off_at": "2024-01-01T08:12:00.000000Z", "arrive_at": "2024-01-01T08:22:00.000000Z"}
]', 'a trip keeps the drive to each of its stops') FROM td_trip WHERE request_id = 'B';
SELECT results_eq('SELECT request_id, shared, overtaken_at FROM td_trip ORDER BY 1',
    $$VALUES ('A', true, t('08:01')), ('B', true, NULL)$$, 'and when a stop was put before one of its own');
SELECT is(share('C', 1, 2, '08:01') || ', ' || fleet(), 'C assigned a 1 08:01 08:02 08:12, a 3 08:22',
    'the taxi ends where its last rider does, not its newest');
SELECT is(ask('P', 2, 3, '08:01') || ', ' || fleet(), 'P assigned a 3 08:22 08:32 08:42, a 3 08:42', 'a private ride comes after them');
SELECT is(tick('08:01:30'), '', 'a tick has nothing to add');

SELECT row_versions() AS before \gset
SELECT is(share('B', 2, 3, '08:05'), 'B assigned a 1 08:02 08:12 08:22', 'a retry gets the same answer');
SELECT is(row_versions(), :'before', 'and writes nothing');
SELECT throws_ok($$SELECT ask('B', 2, 3, '08:05')$$, '23505', NULL, 'a retry cannot stop sharing');
SELECT throws_ok($$SELECT share('P', 2, 3, '08:05')$$, '23505', NULL, 'or begin to');

CALL two_riders();
SELECT is(share('C', 2, 3, '08:01', seats => 3), 'C assigned a 3 08:22 08:32 08:42', 'five do not sit in four seats');
SELECT is(share('D', 2, 3, '08:01', seats => 5), 'D rejected seats', 'nor does a party of five');
UPDATE td_scenario SET max_wait = '15 minutes';
SELECT is(share('E', 3, 1, '08:01'), 'E rejected max_wait', 'max_wait holds');
SELECT is_empty('SELECT FROM td_trip WHERE status = $$rejected$$ AND (stages IS NOT NULL OR NOT shared)', 'such a trip has no stages');
UPDATE td_scenario SET policy = 'h1';
SELECT throws_ok($$SELECT share('F', 1, 2, '08:01')$$, '22023', 'policy "h1" cannot pool shared rides');

-- With a minute to board, B's pickup costs A a minute.
CALL pg_temp.reset_town();
UPDATE td_scenario SET policy = 'nearest', boarding_time = '1 minute';
INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
SAVEPOINT empty;
SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:01'), trips() AS loose \gset
ROLLBACK TO empty;
SELECT FROM td_dispatch_ride(requested_at => t('08:00'), request_id => 'A', origin => 1, destination => 3,
    pickup_after => t('08:00'), arrive_by => t('08:23'), shared => true) \gset
SELECT share('B', 2, 3, '08:01'), trips() AS urgent \gset
ROLLBACK TO empty;
UPDATE td_scenario SET detour_share = 0, detour_allowance = '59 seconds';
SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:01'), trips() AS tight \gset
ROLLBACK TO empty;
CREATE ROLE shared_booker;
GRANT SELECT ON ALL TABLES IN SCHEMA public TO shared_booker;
GRANT INSERT ON td_trip TO shared_booker;
GRANT UPDATE ON td_fleet TO shared_booker;
SET ROLE shared_booker;
SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:01'), trips() AS booked \gset
RESET ROLE;
SELECT is(:'loose'::text, 'A assigned a 1 08:00 08:02 08:24, B assigned a 1 08:03 08:13 08:24', 'the first rider''s row follows');
SELECT is(:'tight'::text, 'A assigned a 1 08:00 08:02 08:23, B assigned a 3 08:23 08:33 08:44', 'but not past the detour limit');
SELECT is(:'urgent'::text, :'tight', 'or past arrive_by');
SELECT is(:'booked'::text, :'loose', 'a dispatch needs no UPDATE on td_trip');

-- Stages that are not as they were written count as none.
CREATE FUNCTION after_damage(damage text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL two_riders();
    EXECUTE format('UPDATE td_trip SET stages = %s WHERE request_id = $1', damage) USING 'B';
    PERFORM tick('08:01');
    RETURN trips('B');
END
$$;
SELECT is(after_damage(damage), 'B assigned a 3 08:22 08:32 08:42', 'the ride has the taxi to itself after ' || damage)
FROM unnest(ARRAY['NULL', $$'7'$$, $$'{"a": 1, "b": 2}'$$, $$'[1, []]'$$, $$'[{}, {}]'$$, 'stages - 0', 'stages || stages',
    $$jsonb_set(stages, '{0,from_zone}', '9')$$, $$jsonb_set(stages, '{0,from_zone}', '1e40')$$,
    $$jsonb_set(stages, '{0,from_zone}', '1.5')$$, $$jsonb_set(stages, '{1,turn}', '"infinity"')$$,
    $$jsonb_set(stages, '{1,arrive_at}', '"0000-01-01T00:00:00.000000Z"')$$,
    $$jsonb_set(stages, '{1,arrive_at}', '"9999-99-99T99:99:99.999999Z"')$$]) AS damage;

\ir ../include/end.sql
