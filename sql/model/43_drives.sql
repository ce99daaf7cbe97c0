-- What times between points need beside the zones' times.

CREATE TABLE td_distance_time (
    straight_km float8
        CONSTRAINT "straight_km is 0 to 20000" CHECK (straight_km BETWEEN 0 AND 20000),
    travel_time interval NOT NULL
        CONSTRAINT "travel_time is 1 second to 7 days" CHECK (travel_time BETWEEN '1 second' AND '7 days'),
    low_ratio float8 NOT NULL DEFAULT 1
        CONSTRAINT "low_ratio is 0.1 to 1" CHECK (low_ratio BETWEEN 0.1 AND 1),
    high_ratio float8 NOT NULL DEFAULT 1
        CONSTRAINT "high_ratio is 1 to 5" CHECK (high_ratio BETWEEN 1 AND 5),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, straight_km)
);
COMMENT ON TABLE td_distance_time IS
'How a drive''s median time, and its 10% and 90% points over that, change with the straight line.';
SELECT pg_extension_config_dump('td_distance_time', '');

CREATE TABLE td_od_line (
    origin bigint,
    destination bigint,
    straight_km float8 NOT NULL
        CONSTRAINT "straight_km is 0.001 to 20000" CHECK (straight_km BETWEEN 0.001 AND 20000),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin, destination),
    CONSTRAINT "origin is not the destination" CHECK (origin <> destination)
);
COMMENT ON TABLE td_od_line IS
'The straight line that a row of td_od stands for, where it is not that between the centres.';
SELECT pg_extension_config_dump('td_od_line', '');

CREATE TABLE td_od_road (
    origin bigint,
    destination bigint,
    road_km float8 CONSTRAINT "road_km is 0 to 20000" CHECK (road_km BETWEEN 0 AND 20000),
    straight_km float8
        CONSTRAINT "straight_km is 0.001 to 20000" CHECK (straight_km BETWEEN 0.001 AND 20000),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin, destination)
);
COMMENT ON TABLE td_od_road IS
'The mean length of the recorded rides between two zones, by road and in a straight line.';
SELECT pg_extension_config_dump('td_od_road', '');

CREATE TABLE td_approach (
    zone_id bigint,
    distance_km float8 NOT NULL
        CONSTRAINT "distance_km is 0 to 20000" CHECK (distance_km BETWEEN 0 AND 20000),
    straight_km float8
        CONSTRAINT "straight_km is 0.001 to 20000" CHECK (straight_km BETWEEN 0.001 AND 20000),
    in_place_of_km float8,
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id)
);
COMMENT ON TABLE td_approach IS
'The empty drive to a rider within a zone, where the zone''s own row in td_od is that of paid rides.';
SELECT pg_extension_config_dump('td_approach', '');

CREATE TABLE td_spot (
    ride_end text
        CONSTRAINT "ride_end is origin or destination" CHECK (ride_end IN ('origin', 'destination')),
    size integer CONSTRAINT "size is 0 to 3" CHECK (size BETWEEN 0 AND 3),
    lon float8 CONSTRAINT "lon is -180 to 180" CHECK (lon BETWEEN -180 AND 180),
    lat float8 CONSTRAINT "lat is -90 to 90" CHECK (lat BETWEEN -90 AND 90),
    base float8 NOT NULL DEFAULT 0 CONSTRAINT "base is -1 to 1" CHECK (base BETWEEN -1 AND 1),
    east float8 NOT NULL DEFAULT 0 CONSTRAINT "east is -1 to 1" CHECK (east BETWEEN -1 AND 1),
    north float8 NOT NULL DEFAULT 0 CONSTRAINT "north is -1 to 1" CHECK (north BETWEEN -1 AND 1),
    east_west float8 NOT NULL DEFAULT 0 CONSTRAINT "east_west is -1 to 1" CHECK (east_west BETWEEN -1 AND 1),
    diagonal float8 NOT NULL DEFAULT 0 CONSTRAINT "diagonal is -1 to 1" CHECK (diagonal BETWEEN -1 AND 1),
    scenario text DEFAULT td_current_scenario(),
    cos3 float8 NOT NULL DEFAULT 0 CONSTRAINT "cos3 is -1 to 1" CHECK (cos3 BETWEEN -1 AND 1),
    sin3 float8 NOT NULL DEFAULT 0 CONSTRAINT "sin3 is -1 to 1" CHECK (sin3 BETWEEN -1 AND 1),
    cos4 float8 NOT NULL DEFAULT 0 CONSTRAINT "cos4 is -1 to 1" CHECK (cos4 BETWEEN -1 AND 1),
    sin4 float8 NOT NULL DEFAULT 0 CONSTRAINT "sin4 is -1 to 1" CHECK (sin4 BETWEEN -1 AND 1),
    base_growth float8 NOT NULL DEFAULT 0 CONSTRAINT "base_growth is -1 to 1" CHECK (base_growth BETWEEN -1 AND 1),
    east_growth float8 NOT NULL DEFAULT 0 CONSTRAINT "east_growth is -1 to 1" CHECK (east_growth BETWEEN -1 AND 1),
    north_growth float8 NOT NULL DEFAULT 0 CONSTRAINT "north_growth is -1 to 1" CHECK (north_growth BETWEEN -1 AND 1),
    PRIMARY KEY (scenario, ride_end, size, lat, lon)
);
COMMENT ON TABLE td_spot IS
'What starting or ending in a small square does to the logarithm of a ride''s time, by its heading and length.';
SELECT pg_extension_config_dump('td_spot', '');

CREATE TABLE td_demand_point (
    origin_lon float8 CONSTRAINT "origin_lon is -180 to 180" CHECK (origin_lon BETWEEN -180 AND 180),
    origin_lat float8 CONSTRAINT "origin_lat is -90 to 90" CHECK (origin_lat BETWEEN -90 AND 90),
    destination_lon float8 CONSTRAINT "destination_lon is -180 to 180" CHECK (destination_lon BETWEEN -180 AND 180),
    destination_lat float8 CONSTRAINT "destination_lat is -90 to 90" CHECK (destination_lat BETWEEN -90 AND 90),
    weight float8 NOT NULL DEFAULT 1 CONSTRAINT "weight is 0 to 1e12" CHECK (weight BETWEEN 0 AND 1e12),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin_lon, origin_lat, destination_lon, destination_lat)
);
COMMENT ON TABLE td_demand_point IS
'Rides whose ends give a drawn request its points, within the zones that td_demand gave it.';
SELECT pg_extension_config_dump('td_demand_point', '');

CREATE FUNCTION td_drive_time(
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8,
    depart_at timestamptz DEFAULT now(), quantile float8 DEFAULT 0.5, scenario text DEFAULT NULL
) RETURNS interval
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION td_drive_time IS
'The drive between two points when setting off at depart_at; NULL outside the city or if there is no way.';

CREATE FUNCTION _td_drive_rows(scenario text) RETURNS SETOF text
AS 'MODULE_PATHNAME', 'td_drive_rows' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_drive_rows IS
'Internal: the rows of these tables as text, for a role that may read td_od.';
