-- The model of a city: zones, travel times and demand.
-- NaN sorts above every number, so each upper bound also keeps it out.

CREATE DOMAIN td_days AS text CONSTRAINT "days is all, weekday, weekend or mon to sun" CHECK (
    VALUE IN ('all', 'weekday', 'weekend', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun')
);
COMMENT ON DOMAIN td_days IS 'The days of the week on which a row of a profile applies.';

CREATE TABLE td_zone (
    zone_id bigint,
    name text,
    lon float8 CONSTRAINT "lon is -180 to 180" CHECK (lon BETWEEN -180 AND 180),
    lat float8 CONSTRAINT "lat is -90 to 90" CHECK (lat BETWEEN -90 AND 90),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id),
    CONSTRAINT "lon and lat come together" CHECK ((lon IS NULL) = (lat IS NULL))
);
COMMENT ON TABLE td_zone IS 'The places between which taxis travel.';
SELECT pg_extension_config_dump('td_zone', '');

CREATE TABLE td_od (
    origin bigint,
    destination bigint,
    distance_km float8 NOT NULL
        CONSTRAINT "distance_km is 0 to 20000" CHECK (distance_km BETWEEN 0 AND 20000),
    profile text NOT NULL DEFAULT 'default',
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin, destination)
);
COMMENT ON TABLE td_od IS
'The distance from one zone to another, and the speed profile it is driven at.';
SELECT pg_extension_config_dump('td_od', '');

CREATE TABLE td_speed (
    profile text DEFAULT 'default',
    days td_days DEFAULT 'all',
    time_of_day time DEFAULT '00:00',
    speed_kmh float8 NOT NULL
        CONSTRAINT "speed_kmh is 0.01 to 2000" CHECK (speed_kmh BETWEEN 0.01 AND 2000),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, profile, days, time_of_day)
);
COMMENT ON TABLE td_speed IS 'Speed through the day, linear between rows.';
SELECT pg_extension_config_dump('td_speed', '');

CREATE TABLE td_od_time (
    origin bigint,
    destination bigint,
    days td_days DEFAULT 'all',
    time_of_day time DEFAULT '00:00',
    travel_time interval NOT NULL
        CONSTRAINT "travel_time is 0 to 7 days" CHECK (travel_time BETWEEN '0' AND '7 days'),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin, destination, days, time_of_day)
);
COMMENT ON TABLE td_od_time IS
'Measured or routed travel times, linear between rows; they replace td_od for their pair.';
SELECT pg_extension_config_dump('td_od_time', '');

CREATE TABLE td_traffic (
    origin bigint,
    destination bigint,
    during tstzrange NOT NULL DEFAULT tstzrange(now(), NULL),
    speed_factor float8 NOT NULL
        CONSTRAINT "speed_factor is 0.01 to 10" CHECK (speed_factor BETWEEN 0.01 AND 10),
    scenario text NOT NULL DEFAULT td_current_scenario()
);
ALTER TABLE td_traffic REPLICA IDENTITY FULL;
COMMENT ON TABLE td_traffic IS
'Live congestion: a factor on the speed from origin to destination, either of which may be NULL for any.';
SELECT pg_extension_config_dump('td_traffic', '');

CREATE TABLE td_demand_rate (
    days td_days DEFAULT 'all',
    time_of_day time DEFAULT '00:00',
    requests_per_hour float8 NOT NULL
        CONSTRAINT "requests_per_hour is 0 to 1e7" CHECK (requests_per_hour BETWEEN 0 AND 1e7),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, days, time_of_day)
);
COMMENT ON TABLE td_demand_rate IS 'The city''s requests an hour, linear between rows.';
SELECT pg_extension_config_dump('td_demand_rate', '');

CREATE TABLE td_demand (
    days td_days DEFAULT 'all',
    time_of_day time DEFAULT '00:00'
        CONSTRAINT "time_of_day is before 24:00" CHECK (time_of_day < '24:00'),
    origin bigint,
    destination bigint,
    weight float8 NOT NULL DEFAULT 1
        CONSTRAINT "weight is 0 to 1e15" CHECK (weight BETWEEN 0 AND 1e15),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, days, time_of_day, origin, destination)
);
COMMENT ON TABLE td_demand IS
'Where requests go: relative weights that hold until the next time_of_day.';
SELECT pg_extension_config_dump('td_demand', '');

CREATE FUNCTION td_travel_time(
    origin bigint, destination bigint, depart_at timestamptz DEFAULT now(),
    scenario text DEFAULT NULL
) RETURNS interval
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 5;
COMMENT ON FUNCTION td_travel_time IS
'The drive between two zones when setting off at depart_at; NULL if there is no way.';

CREATE FUNCTION td_zone_at(lon float8, lat float8, scenario text DEFAULT NULL) RETURNS bigint
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 100;
COMMENT ON FUNCTION td_zone_at IS
'The zone whose shape has the point, or else with the nearest centre; NULL far outside the city.';
