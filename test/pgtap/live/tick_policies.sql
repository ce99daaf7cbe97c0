-- What ticks do under batch, reassign and reposition, worked by hand.
\ir ../include/begin.sql
\ir ../include/story.sql

-- `taxis` is such as 'a 1 08:05, b 3 07:00': id, zone and free_at.
CREATE PROCEDURE town(policy text, taxis text)
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = town.policy;
    INSERT INTO td_fleet
    SELECT part[1], part[2]::bigint, t(part[3]::time)
    FROM string_to_table(taxis, ', ') AS taxi, string_to_array(taxi, ' ') AS part;
$$;

-- batch

CALL town('batch', 'a 1 07:00, b 3 07:00');
SELECT is(ask('A', 2, 2, '08:00'), 'A queued', 'batch leaves a call for the tick');
SELECT ask('B', 1, 1, '08:00') \gset
SELECT is(tick('08:00'), 'A assigned b 3 08:00 08:10 08:12, B assigned a 1 08:00 08:02 08:04',
    'which drives 10 + 2 minutes, where first come, first served drives 10 + 20');
SELECT is(ask('C', 1, 1, '08:01', seats => 5), 'C rejected seats', 'a call that no taxi fits is not kept waiting');

CREATE FUNCTION with_a_busy_taxi(policy text) RETURNS text LANGUAGE sql AS $$
    CALL town(policy, 'a 1 08:05, b 3 07:00');
    SELECT ask('A', 1, 2, '08:00');
    SELECT tick('08:00');
$$;
SELECT is(with_a_busy_taxi('batch(5)'), 'A assigned a 1 08:05 08:07 08:17', 'a taxi that is free soon counts');
SELECT is(with_a_busy_taxi('batch(4)'), 'A assigned b 3 08:00 08:20 08:30', 'one that is free later does not');

-- The far rider is 8 minutes further, which 32 minutes of waiting make up for.
CREATE FUNCTION far_rider_since(since time) RETURNS text LANGUAGE sql AS $$
    CALL town('batch', 'a 1 07:00');
    SELECT ask('Far', 2, 2, since), ask('Near', 1, 1, '08:00');
    SELECT tick('08:00');
$$;
SELECT is(far_rider_since('07:29'), 'Near assigned a 1 08:00 08:02 08:04', 'the only taxi takes the nearer rider');
SELECT is(far_rider_since('07:27'), 'Far assigned a 1 08:00 08:10 08:12', 'unless the other has waited long');
SELECT is(ticks('08:01', '08:03'), '08:02: Near assigned a 2 08:12 08:22 08:24',
    'the one left out gets it when it is free within 10 minutes');

-- reassign

CREATE PROCEDURE crossed_jobs(policy text) LANGUAGE sql AS $$
    CALL town(policy, 'a 1 08:05, b 3 08:05');
    SELECT ask('A', 2, 2, '08:00'), ask('B', 1, 1, '08:00');
$$;
CALL crossed_jobs('auto(reassign=on)');
SELECT is(trips(), 'A assigned a 1 08:05 08:15 08:17, B assigned b 3 08:05 08:25 08:27', 'callers get a taxi at once');
SELECT is(tick('08:04'), 'A assigned b 3 08:05 08:15 08:17, B assigned a 1 08:05 08:07 08:09', 'a tick swaps them');
SELECT is(fleet(), 'a 1 08:09, b 2 08:17', 'the taxis follow');
SELECT is(pg_temp.rows_of('SELECT request_id, promised_wait, delay FROM td_trip_wait ORDER BY 1'),
    '(A,00:15:00,00:00:00) (B,00:25:00,-00:18:00)', 'the first promise is remembered');
SELECT is(tick('08:04'), '', 'a second tick has nothing to improve');

CALL crossed_jobs('auto(reassign=on)');
SELECT is(tick('08:05'), '', 'jobs whose taxis have set off stay');
CALL crossed_jobs('auto');
SELECT is(tick('08:04'), '', 'so do all without the key');
CALL town('auto(reassign=on)', 'a 1 08:05, b 3 08:05');
UPDATE td_fleet SET features = '{ramp}' WHERE taxi_id = 'b';
SELECT ask('A', 2, 2, '08:00'), ask('B', 1, 1, '08:00', needs => '{ramp}') \gset
SELECT is(tick('08:04'), '', 'and one that needs what the better taxi lacks');

CALL town('auto(reassign=on)', 'a 1 07:00, b 3 08:30');
SELECT ask('A', 1, 2, '08:00'), pickup('A', '08:02') \gset
SELECT is(ask('B', 3, 2, '08:03'), 'B assigned a 2 08:12 08:22 08:32', 'a job waits behind a ride');
-- Rides that outlast 1.1 and 1.8 times their plan are expected to take 1.43 and 2.2 times it.
SELECT is(tick('08:13'), 'A picked_up a 1 08:00 08:02 08:16, B assigned a 2 08:16 08:26 08:36',
    'it stays while the driver is a little late');
SELECT is(tick('08:20'), 'A picked_up a 1 08:00 08:02 08:24, B assigned b 3 08:30 08:32 08:42',
    'and goes to another taxi when that is sooner');
SELECT is(fleet(), 'a 2 08:24, b 2 08:42', 'which frees the late one');

-- Taking New first saves New 20 minutes and costs Old 19. The squares add (31² - 12² - 800) / 212
-- = 0.08 minutes if Old called at 08:58, and (89² - 70² - 800) / 502 = 4.4 if at 08:00.
CREATE FUNCTION old_rider_since(since time, longest interval DEFAULT NULL) RETURNS text LANGUAGE sql AS $$
    CALL town('auto(reassign=on)', 'a 2 09:00');
    UPDATE td_od SET distance_km = 9 WHERE (origin, destination) = (2, 1);
    UPDATE td_scenario SET max_wait = longest;
    SELECT ask('Old', 3, 2, since), ask('New', 1, 2, '08:59');
    SELECT tick('08:59');
    SELECT trips();
$$;
\set unchanged 'New assigned a 2 09:20 09:29 09:39, Old assigned a 2 09:00 09:10 09:20'
SELECT is(old_rider_since('08:58'), 'New assigned a 2 09:00 09:09 09:19, Old assigned a 2 09:19 09:29 09:39',
    'a queue is reordered to save a minute');
SELECT is(old_rider_since('08:00'), :'unchanged', 'but not at the cost of a rider who has waited an hour');
SELECT is(old_rider_since('08:58', '30 minutes'), :'unchanged', 'nor past max_wait');

-- reposition

CREATE PROCEDURE far_from_demand(policy text DEFAULT 'auto(reposition=on)') LANGUAGE sql AS $$
    CALL town(policy, 'a 3 07:00');
    INSERT INTO td_demand_rate (requests_per_hour) VALUES (4);
    INSERT INTO td_demand (origin, destination) VALUES (1, 2);
$$;
CALL far_from_demand();
SELECT results_eq($$SELECT * FROM td_tick(t('08:00'))$$, $$
    SELECT * FROM jsonb_populate_record(NULL::td_assignment, '{"status": "moving", "taxi_id": "a", "taxi_zone": 3,
        "origin": 3, "destination": 1, "depart_at": "2024-01-01 08:00Z", "dropoff_at": "2024-01-01 08:20Z"}')
$$, 'a tick sends an idle taxi to the demand');
SELECT results_eq('SELECT taxi_id, origin, destination, depart_at, arrive_at FROM td_move',
    $$VALUES ('a', 3::bigint, 1::bigint, t('08:00'), t('08:20'))$$, 'td_move has the drive');
SELECT is(fleet(), 'a 1 08:20', 'the taxi is free at its end');
SELECT is(ticks('08:01', '08:04'), '', 'it is not sent twice');
SELECT is(ask('A', 1, 2, '08:05'), 'A assigned a 1 08:20 08:22 08:32', 'a job that lies ahead starts from the end of the move');
SELECT cancel('A', '08:06') \gset
SELECT is(fleet(), 'a 1 08:20', 'and if it is cancelled the move remains');
SELECT is(ticks('08:20', '08:25'), '', 'once there, the taxi stays');

CALL far_from_demand('auto');
SELECT is(tick('08:00'), '', 'nothing moves without the key');
CALL far_from_demand('auto(reposition=on, empty_cost=2)');
SELECT is(tick('08:00'), '', 'nor when the drive costs more than it could save');
CALL far_from_demand();
UPDATE td_fleet SET shift_end = t('08:15');
SELECT is(tick('08:00'), '', 'nor near the end of a shift');
CALL far_from_demand();
SELECT ask('B', 3, 2, '07:59', booked => '09:00') \gset
SELECT is(tick('08:00'), '', 'nor an hour before a booking');
CALL far_from_demand();
SELECT ask('B', 3, 2, '07:59', booked => '11:00') \gset
SELECT is(tick('08:00'), 'moving a 3 08:00 08:20', 'three hours before one, it does');

-- A sync goes by the real clock.
CREATE FUNCTION synced_after_move(ago interval) RETURNS bigint LANGUAGE sql AS $$
    CALL far_from_demand();
    SELECT td_tick(now() - ago);
    SELECT td_sync_fleet($q$SELECT 'a' AS taxi_id, 2 AS zone_id$q$);
    SELECT zone_id FROM td_fleet;
$$;
SELECT is(synced_after_move('19 minutes'), 1::bigint, 'a sync leaves a taxi on its move');
SELECT is(synced_after_move('21 minutes'), 2::bigint, 'and places it again afterwards');

SELECT td_load_example('p1', 'default') \gset
UPDATE td_fleet SET zone_id = 9;
CREATE FUNCTION any_move(at timestamptz) RETURNS boolean
RETURN EXISTS (SELECT FROM td_tick(at, 'nearest(reposition=on)') WHERE status = 'moving');
SELECT ok(any_move('2006-01-02 07:30'), 'a fleet at one end starts to spread');
SELECT ok(NOT any_move('2006-01-02 07:30') AND NOT any_move('2006-01-02 07:30:20'), 'a repeated tick sends no more');
SELECT ok(any_move('2006-01-02 07:30:58'), 'the next does, even if a little early');

\ir ../include/end.sql
