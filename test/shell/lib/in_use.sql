-- The town in the middle of a morning, with a user's own objects and grants around it.
-- It runs under 0.1.0, with the extension's schema :td on the search_path.
GRANT USAGE ON SCHEMA :td TO dispatcher;
GRANT SELECT ON ALL TABLES IN SCHEMA :td TO dispatcher;
GRANT INSERT, UPDATE, DELETE ON td_fleet TO dispatcher;
GRANT INSERT, UPDATE ON td_trip TO dispatcher;
GRANT INSERT ON td_move TO dispatcher;
REVOKE EXECUTE ON FUNCTION td_drop_scenario, td_sync_fleet FROM PUBLIC;
GRANT EXECUTE ON FUNCTION td_sync_fleet TO dispatcher;

SELECT td_load_example('p2');
INSERT INTO td_od_time VALUES (1, 2, 'sat', '08:00', '9 minutes', 'p2');
INSERT INTO td_traffic VALUES (NULL, 2, '[2024-05-06 07:00Z,)', 0.5, 'p2');
INSERT INTO td_move VALUES ('01', 9, 1, '2024-05-06 06:00Z', '2024-05-06 06:20Z', 'p2');

-- a carries "riding" to zone 2 and then has "next". b is fetching, and "booked" waits for 10:00.
SELECT td_dispatch(td_request(1, 1, '2024-05-06 07:00Z', 'done'));
SELECT td_complete('done', '2024-05-06 07:02Z');
SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'riding'));
SELECT td_pickup('riding', '2024-05-06 08:01Z');
SELECT td_dispatch(td_request(2, 3, '2024-05-06 08:01Z', 'fetching'));
SELECT td_dispatch(td_request(2, 1, '2024-05-06 08:02Z', 'next'));
SELECT td_dispatch(td_request(3, 1, '2024-05-06 08:03Z', 'booked', '2024-05-06 10:00Z'));

CREATE SCHEMA app;
CREATE VIEW app.trips AS SELECT * FROM td_trip;
CREATE VIEW app.queue AS SELECT * FROM td_taxi_queue;
CREATE VIEW app.waits AS SELECT * FROM td_trip_wait;
CREATE VIEW app.crossing AS SELECT td_travel_time(1, 3);
CREATE VIEW app.problems AS SELECT * FROM td_check();
CREATE VIEW app.what_if AS
SELECT * FROM td_simulate(fleet_size => 1, start_at => '2024-05-06 08:00Z', max_requests => 3);
CREATE FUNCTION app.hail(origin bigint, destination bigint, at timestamptz, id text) RETURNS text
RETURN (SELECT concat_ws('|', taxi_id, pickup_at) FROM td_dispatch(td_request(origin, destination, at, id)));

CREATE TABLE app.archive (request td_request, assignment td_assignment, trip td_trip);
CREATE TABLE app.fare (
    request_id text, taxi_id text, zone_id bigint, scenario text DEFAULT 'default' REFERENCES td_scenario,
    FOREIGN KEY (request_id, scenario) REFERENCES td_trip,
    FOREIGN KEY (taxi_id, scenario) REFERENCES td_fleet,
    FOREIGN KEY (zone_id, scenario) REFERENCES td_zone (zone_id, scenario)
);
INSERT INTO app.fare VALUES ('done', 'a', 1);
GRANT USAGE ON SCHEMA app TO dispatcher;
GRANT SELECT ON ALL TABLES IN SCHEMA app TO dispatcher;

-- Columns that a later release adds will come after these.
ALTER TABLE td_fleet ADD plate text;
ALTER TABLE td_trip ADD note text;
UPDATE td_fleet SET plate = upper(taxi_id);
UPDATE td_trip SET note = 'ring twice' WHERE request_id = 'next';
CREATE INDEX app_by_origin ON td_trip (origin);
