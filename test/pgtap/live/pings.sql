-- Which pings are accepted, what dispatch makes of them, and how they follow the fleet.
\ir ../include/begin.sql

-- Zones 1, 2 and 3 lie due north of each other, a tenth of a degree (11.1 km) apart.
CREATE PROCEDURE afresh() LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    DELETE FROM td_position;
    UPDATE td_zone SET lon = 10, lat = 49.9 + zone_id / 10.0;
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 1);
$$;
CREATE FUNCTION at(seconds float8) RETURNS timestamptz
RETURN timestamptz '2024-05-06 08:00' + seconds * interval '1 second';

-- What became of a ping.
CREATE FUNCTION ping(taxi text, x float8, y float8, sent timestamptz) RETURNS text
RETURN coalesce((SELECT CASE WHEN (lon, lat, at) = (x, y, sent) THEN 'accepted' ELSE reason END
    FROM td_ping(taxi, x, y, sent)), 'ignored');
CREATE FUNCTION pings(taxi text, lats float8[], times timestamptz[]) RETURNS text
RETURN (SELECT string_agg(ping(taxi, 10, y, sent), ' ') FROM unnest(lats, times) AS given (y, sent));

-- Where dispatch takes each taxi to be.
CREATE FUNCTION believed() RETURNS text
RETURN (SELECT string_agg(taxi_id || taxi_zone, ' ' ORDER BY taxi_id) FROM td_candidates(td_request(1, 2, at(7200))));

CALL afresh();
SELECT is(believed(), 'a1 b1', 'without pings a taxi is where td_fleet says');
SELECT ctid AS fleet_row FROM td_fleet WHERE taxi_id = 'a' \gset
SELECT is(pg_temp.rows_of($$SELECT taxi_id, lon, lat, at, set_aside FROM td_ping('a', 10, 50.2, at(0))$$),
    '(a,10,50.2,"2024-05-06 08:00:00+00",0)', 'a ping gives the taxi''s row');
SELECT is(believed(), 'a3 b1', 'dispatch takes it in');
SELECT is((ctid, xmax)::text, (:'fleet_row'::tid, 0)::text, 'and td_fleet is neither written nor locked')
FROM td_fleet WHERE taxi_id = 'a';

SELECT ctid AS position_row FROM td_position \gset
SELECT is(pings('a', '{50.2,50.199,50,0}', ARRAY[at(0), at(0), at(-600), at(-1)]),
    'ignored ignored ignored ignored', 'repeated and late pings are ignored, wild or not');
SELECT is(ctid, :'position_row', 'and write nothing') FROM td_position;

SELECT is(ping('a', x, y, sent), reason, format('%s, %s at %s is set aside', x, y, sent)) FROM (VALUES
    (0::float8, 0::float8, at(1), 'bad_point'), (50.2, 10, at(2), 'outside_city'), (11, 50.2, at(3), 'outside_city'),
    ('NaN', 50.2, at(4), 'bad_point'), (10, 'Infinity', at(5), 'bad_point'), (370, 50.2, at(6), 'bad_point'),
    (NULL, 50.2, at(7), 'bad_point'), (10, 50.2, NULL, 'bad_time'), (10, 50.2, 'infinity', 'bad_time'),
    (10, 50.2, '-infinity', 'bad_time'), (10, 50, at(8), 'jump'),
    (10, 50.2, now() + interval '10 years', 'far_ahead'), (10, 50.2, at(60 * 86400), 'far_ahead')
) AS wild (x, y, sent, reason);
SELECT is((lat, at, set_aside)::text, (50.2, at(0), 13)::text, 'they are counted, and move nothing') FROM td_position;
SELECT is(ping('a', 10, 50.2, at(60 * 86400)), 'ignored', 'a repeated wild ping is not counted again');
SELECT is(ping('a', 10, 50.199, at(9)), 'accepted', 'and the next true one is accepted');

-- In 36 seconds the limit is 0.5 km + 2.5 km, which is 0.02698 degrees.
CALL afresh();
SELECT is(pings('a', '{50,50.0269}', ARRAY[at(0), at(36)]), 'accepted accepted', 'just under the top speed');
SELECT is(pings('b', '{50,50.0271}', ARRAY[at(0), at(36)]), 'accepted jump', 'and just over it');

CALL afresh();
SELECT is(pings('a', '{50.2,50,50,50,50,50}', ARRAY[at(0), at(4), at(4), at(8), at(12), at(16)]),
    'accepted jump ignored jump accepted accepted', 'three pings that agree outvote a fix, and a repeat is no vote');
SELECT is(pings('b', '{50.2,50,50.1,50,50.2,50,50}', ARRAY[at(0), at(4), at(8), at(12), at(16), at(20), at(24)]),
    'accepted jump jump jump accepted jump jump', 'but not if they disagree, or if a true one comes between');
SELECT is(believed(), 'a1 b3', 'dispatch follows');

CALL afresh();
SELECT is(pings('a', '{50.2,50}', ARRAY[now() + interval '10 years', clock_timestamp()]), 'accepted accepted',
    'a first fix from the far future yields to one from now');
SELECT is(pings('b', '{50,50,50,50}', ARRAY[now() + interval '2 hours', clock_timestamp(),
    clock_timestamp() + interval '1 s', clock_timestamp() + interval '2 s']), 'accepted behind behind accepted',
    'and one in the wrong time zone to three');

CALL afresh();
SELECT is(pg_temp.rows_of($$
    SELECT p.taxi_id, lat, set_aside, reason FROM (VALUES ('a', 1), ('c', 1), (NULL, 2), (repeat('long', 9999), 3), ('a', 4), ('c', 5))
        AS given (id, s), td_ping(id, 10, 50.2, at(s)) AS p$$),
    '(a,50.2,0,) (c,,1,unknown_taxi) ("",,1,unknown_taxi) ("",,2,unknown_taxi) (a,50.2,0,) (c,,2,unknown_taxi)',
    'unknown taxis do not fail a batch, which may name a taxi twice');
INSERT INTO td_fleet VALUES ('c', 1);
SELECT is(ping('c', 10, 50.1, at(5)), 'accepted', 'a taxi that joins can ping');
SELECT throws_ok($$SELECT td_ping('a', 10, 50, scenario => 'absent')$$, '42704', NULL, 'an unknown scenario is an error');

-- The cache.
SELECT is(believed(), 'a3 b1 c2', 'before changes to td_position');
SAVEPOINT before;
SELECT ping('a', 10, 50, at(900)), ping('b', 10, 50.1, at(900)), believed() AS inside \gset
ROLLBACK TO before;
SELECT is(:'inside' || ', ' || believed(), 'a1 b2 c2, a3 b1 c2', 'a rollback takes pings back');
UPDATE td_position SET lat = 50.1, at = at(-5) WHERE taxi_id = 'a';
SELECT is(believed(), 'a2 b1 c2', 'an UPDATE is seen, even to an earlier time');
UPDATE td_position SET taxi_id = 'b' WHERE taxi_id = 'a';
SELECT is(believed(), 'a1 b2 c2', 'and one of the key');
INSERT INTO td_position (taxi_id, lon, lat, at, set_aside, branch) VALUES ('b', 10, 50.2, at(1), 4, 1), ('b', 10, 50, at(0), 3, 2);
SELECT is(believed(), 'a1 b3 c2', 'the newest of a taxi''s rows counts');
SELECT is(ping('b', 10, 50.199, at(2)), 'accepted', 'a ping is judged by it');
SELECT is(pg_temp.rows_of($$SELECT lat, set_aside FROM td_position WHERE taxi_id = 'b'$$), '(50.199,7)', 'and merges them');
DELETE FROM td_position WHERE taxi_id = 'b';
SELECT is(believed(), 'a1 b1 c2', 'a DELETE is seen');
TRUNCATE td_position;
SELECT is(believed(), 'a1 b1 c1', 'and TRUNCATE');

-- Changes to the fleet.
CALL afresh();
SELECT ping('a', 10, 50.2, at(0)), ping('b', 10, 50.2, at(0)) \gset
UPDATE td_fleet SET seats = 5;
UPDATE td_fleet SET taxi_id = 'c' WHERE taxi_id = 'a';
SELECT is(believed(), 'b3 c3', 'a position follows a rename');
DELETE FROM td_fleet WHERE taxi_id = 'c';
INSERT INTO td_fleet VALUES ('c', 1);
UPDATE td_fleet SET zone_id = 2 WHERE taxi_id = 'b';
SELECT is(believed(), 'b2 c1', 'it goes with its taxi, and yields to an UPDATE of the zone');
SELECT is(pings('b', '{50.2,50}', ARRAY[at(-1), at(1)]), 'ignored accepted', 'after which a late ping is still late');
TRUNCATE td_fleet;
SELECT is_empty('TABLE td_position', 'TRUNCATE of the fleet takes the positions');

CALL afresh();
SELECT ping('a', 10, 50.2, at(0)) \gset
SELECT request_id FROM td_dispatch(td_request(3, 2, at(1), 'ride')) \gset
SELECT status FROM td_cancel('ride', at(1)) \gset
SELECT is(lat, 50.2::float8, 'a job that comes and goes leaves the ping') FROM td_position;

-- Syncs.
CREATE FUNCTION sync(rows text, columns text DEFAULT 'taxi_id, lon, lat') RETURNS text
RETURN (SELECT s::text FROM td_sync_fleet(format('SELECT * FROM (VALUES %s) AS t (%s)', rows, columns)) AS s);
CREATE FUNCTION places() RETURNS text RETURN pg_temp.rows_of('SELECT taxi_id, zone_id, lat FROM td_fleet ORDER BY 1');
CALL afresh();
UPDATE td_fleet SET free_at = at(-60);
SELECT ping('a', 10, 50.2, at(0)), ping('b', 10, 50.2, at(0)) \gset
\set rows '$$(''a'', 10, 50.11), (''b'', 0, 0), (''c'', 10, 50.19), (''d'', 10, ''NaN''::float8), (''e'', NULL, 50)$$'
SELECT is(sync(:rows) || ' ' || places(), '(1,1,0,3) (a,2,50.11) (b,1,) (c,3,50.19)', 'a sync finds the zones of points');
SELECT is(believed(), 'a2 b3 c3', 'and outvotes the ping of a taxi that it moves');
SELECT is(sync(:rows), '(0,0,0,3)', 'the same again changes nothing');
SELECT is(sync($$('a', 2), ('b', 2), ('c', 1)$$, 'taxi_id, zone_id') || ' ' || places(),
    '(0,2,0,0) (a,2,50.11) (b,2,) (c,1,)', 'a zone alone keeps a point only in that zone');
SELECT ping('a', 10, 50.2, at(600)) \gset
SELECT is(sync($$('a', 1, 10, 50.06, NULL::timestamptz)$$, 'taxi_id, zone_id, lon, lat, free_at') || ' ' || places(),
    '(0,1,2,0) (a,1,50.06)', 'a zone that is given wins over the point''s');
SELECT is(believed(), 'a1', 'and a move with a new free_at outvotes the ping too');
SELECT throws_ok($q$SELECT sync($$('a', 10)$$, 'taxi_id, lon')$q$, '42703', NULL, 'a sync needs a zone or a whole point');

-- Whole scenarios.
CALL afresh();
UPDATE td_fleet SET free_at = at(30) WHERE taxi_id = 'b';
SELECT td_fingerprint(true) AS unpinged \gset
SELECT ping('a', 10, 50.2, at(0)), ping('b', 10, 50.2, at(0)), ping('c', 10, 50.2, at(0)), td_copy_scenario('default', 'copy') \gset
SELECT is(pg_temp.rows_of(format($$SELECT taxi_id, taxi_zone FROM td_simulate(policy => 'nearest', scenario => %L, requests =>
    'SELECT at(60) AS requested_at, n AS origin, 2 AS destination FROM unnest(ARRAY[1, 3]) AS n') ORDER BY 1$$, name)),
    '(a,3) (b,1)', 'a simulation starts idle taxis where they pinged: ' || name) FROM unnest('{default,copy}'::text[]) AS name;
SELECT isnt(td_fingerprint(true), :'unpinged', 'so the fingerprint counts pings');
SELECT is(td_fingerprint(true, 'copy'), td_fingerprint(true), 'and is a copy''s too');
SELECT td_copy_scenario('default', 'gone'), ping.taxi_id FROM td_ping('c', 0, 0, scenario => 'copy') AS ping \gset
SELECT td_drop_scenario('copy'), td_drop_scenario('gone') \gset
SELECT is_empty($$SELECT FROM td_position WHERE scenario <> 'default'$$, 'a drop leaves no position');

-- What users attach to the table.
CALL afresh();
CREATE INDEX mine ON td_position ((lat * 2));
ALTER TABLE td_position ADD CONSTRAINT southern CHECK (lat < 50.15);
SELECT ping('a', 10, 50, at(0)), ping('a', 10, 50.125, at(900)) \gset
SET LOCAL enable_seqscan = off;
SELECT is(pg_temp.rows_of('SELECT taxi_id FROM td_position WHERE lat * 2 = 100.25'), '(a)', 'a user''s index is kept');
RESET enable_seqscan;
SELECT pg_temp.fails_twice($$SELECT td_ping('b', 10, 50.2)$$, '23514', 'a user''s constraint holds');
CREATE TABLE heard (level text);
CREATE FUNCTION hear() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO heard VALUES (TG_OP || ' ' || TG_LEVEL);
    RETURN NULL;
END
$$;
CREATE TRIGGER hear_row AFTER INSERT OR UPDATE ON td_position FOR EACH ROW EXECUTE FUNCTION hear();
CREATE TRIGGER hear_statement AFTER UPDATE ON td_position EXECUTE FUNCTION hear();
ALTER TABLE td_position ADD source text DEFAULT 'phone';
SELECT is(pg_temp.rows_of($$SELECT source FROM unnest('{a,b}'::text[]) AS id, td_ping(id, 10, 50.1, at(1800))$$),
    '(phone) (phone)', 'a user''s column is filled and returned');
SELECT is(string_agg(level, ', '), 'UPDATE ROW, UPDATE STATEMENT, INSERT ROW', 'a user''s triggers fire') FROM heard;
SELECT is(believed(), 'a2 b2', 'and dispatch sees those pings');
DROP TRIGGER hear_row ON td_position;
DROP TRIGGER hear_statement ON td_position;

-- Rights.
CREATE ROLE regress_td_pinger;
GRANT SELECT ON ALL TABLES IN SCHEMA public TO regress_td_pinger;
REVOKE SELECT ON td_position FROM regress_td_pinger;
SET ROLE regress_td_pinger;
SELECT is(believed(), 'a2 b2', 'dispatch needs no grant on td_position');
SELECT throws_ok($$SELECT td_ping('a', 10, 50.1)$$, '42501', NULL, 'but a ping does');
RESET ROLE;
GRANT SELECT, INSERT, UPDATE ON td_position TO regress_td_pinger;
ALTER TABLE td_position ENABLE ROW LEVEL SECURITY;
SET ROLE regress_td_pinger;
SELECT throws_ok($$SELECT td_ping('a', 10, 50.1, at(0))$$, '42501', NULL, 'row security can keep a role out');
RESET ROLE;
CREATE POLICY only_a ON td_position USING (scenario = 'default') WITH CHECK (taxi_id = 'a');
SET ROLE regress_td_pinger;
SELECT is(ping('a', 10, 50.1, at(1900)), 'accepted', 'or let it ping its own taxi');
SELECT throws_ok($$SELECT td_ping('b', 10, 50.1, at(1900))$$, '42501', NULL, 'and no other');
RESET ROLE;

\ir ../include/end.sql
