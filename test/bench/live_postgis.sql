-- The query that most fleets have: the nearest free taxi, by a GiST index, and the floor's two
-- writes. It is given every help: flat geometry, and no travel time to work out.
CREATE EXTENSION postgis;
CREATE TABLE gis_taxi (taxi_id text PRIMARY KEY, place geometry, free_at timestamptz);
CREATE INDEX ON gis_taxi USING gist (place);

CREATE FUNCTION by_postgis(x1 float8, y1 float8, x2 float8, y2 float8, at timestamptz, job interval)
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    pickup geometry := ST_MakePoint(x1, y1);
    chosen text;
BEGIN
    SELECT taxi_id INTO STRICT chosen FROM gis_taxi WHERE free_at <= at
    ORDER BY place <-> pickup LIMIT 1 FOR UPDATE SKIP LOCKED;
    UPDATE gis_taxi SET place = ST_MakePoint(x2, y2), free_at = at + job WHERE taxi_id = chosen;
    INSERT INTO point_trip VALUES (DEFAULT, chosen, x1, y1, x2, y2, at, at, at + job);
    RETURN chosen;
END
$$;

CREATE PROCEDURE start_postgis() LANGUAGE sql AS $$
    TRUNCATE gis_taxi;
    INSERT INTO gis_taxi SELECT taxi_id, ST_MakePoint(lon, lat), free_at FROM point_taxi;
$$;
