-- The first call, which loads the fitted NYC model, against reading its tables; and a later connection's.
\ir common.sql
\ir ../pgtap/include/real_cities.sql
SELECT td_drop_scenario('chicago') \gset
INSERT INTO td_fleet (taxi_id, zone_id, scenario) SELECT zone_id, zone_id, scenario FROM td_zone;
VACUUM FULL ANALYZE;
CREATE TABLE timing (what text, seconds float8);
\set first_call '''SELECT * FROM td_dispatch(td_request(74, 75), ''''nearest'''', ''''nyc'''')'''
\set scan '''SELECT (SELECT count(t) FROM td_od t), (SELECT count(t) FROM td_demand t), (SELECT count(t) FROM td_speed t)'''

\connect
\ir common.sql
INSERT INTO timing VALUES ('scan', pg_temp.seconds(:scan, 1));
UPDATE td_zone SET name = name;
\connect
\ir common.sql
INSERT INTO timing VALUES ('call', pg_temp.seconds(:first_call, 1));
\connect
\ir common.sql
INSERT INTO timing VALUES ('scan', pg_temp.seconds(:scan, 1));
UPDATE td_zone SET name = name;
\connect
\ir common.sql
INSERT INTO timing VALUES ('call', pg_temp.seconds(:first_call, 1));
\connect
\ir common.sql
INSERT INTO timing VALUES ('later', pg_temp.seconds(:first_call, 1));
\connect
\ir common.sql
INSERT INTO timing VALUES ('later', pg_temp.seconds(:first_call, 1));

SELECT pg_temp.figure('first call, fitted NYC model / a scan of its tables',
    1e3 * min(seconds) FILTER (WHERE what = 'call'), 1e3 * min(seconds) FILTER (WHERE what = 'scan'),
    'ms', '<= 2')
FROM timing;
SELECT pg_temp.figure('a later connection''s first call, fitted NYC model / the first one''s',
    1e3 * min(seconds) FILTER (WHERE what = 'later'), 1e3 * min(seconds) FILTER (WHERE what = 'call'), 'ms', '')
FROM timing;
