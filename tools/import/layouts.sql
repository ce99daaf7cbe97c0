-- The layouts that need no --map. A file has the first one whose signature is among its headers.
-- Columns are written as for --map, and of several for one role the first that the file has is used.
-- Headers are compared without case, spaces and punctuation.

CREATE TEMP TABLE import_layout (
    rank serial, kind text, name text, signature text[], columns text,
    time_zone text, unknown_zones text[]
);

INSERT INTO import_layout (kind, name, signature, columns, time_zone, unknown_zones)
SELECT 'trips', 'NYC TLC ' || name, signature::text[], columns || ',
        origin=PULocationID, destination=DOLocationID, distance_miles=trip_distance,
        origin_lon=pickup_longitude, origin_lat=pickup_latitude,
        destination_lon=dropoff_longitude, destination_lat=dropoff_latitude,
        origin_lon=start_lon, origin_lat=start_lat, destination_lon=end_lon, destination_lat=end_lat',
    'America/New_York', '{264, 265, nv, unknown, outside of nyc}'
FROM (VALUES
    ('yellow', '{tpep_pickup_datetime}',
        'pickup_at=tpep_pickup_datetime, dropoff_at=tpep_dropoff_datetime'),
    ('green', '{lpep_pickup_datetime}',
        'pickup_at=lpep_pickup_datetime, dropoff_at=lpep_dropoff_datetime'),
    ('for-hire', '{pickup_datetime, PULocationID}',
        'pickup_at=pickup_datetime, dropoff_at=dropoff_datetime, duration_seconds=trip_time,
        distance_miles=trip_miles'),
    ('yellow before 2015', '{pickup_datetime, store_and_fwd_flag}',
        'pickup_at=pickup_datetime, dropoff_at=dropoff_datetime'),
    ('with zone names', '{pickup, pickup_zone, pickup_borough}',
        'pickup_at=pickup, dropoff_at=dropoff, origin=pickup_zone, destination=dropoff_zone,
        distance_miles=distance')
) AS nyc (name, signature, columns);

INSERT INTO import_layout (kind, name, signature, columns, time_zone) VALUES
    ('trips', 'Chicago', '{trip_start_timestamp}',
        'pickup_at=trip_start_timestamp, dropoff_at=trip_end_timestamp, duration_seconds=trip_seconds,
        distance_miles=trip_miles, origin=pickup_community_area, destination=dropoff_community_area,
        origin_lon=pickup_centroid_longitude, origin_lat=pickup_centroid_latitude,
        destination_lon=dropoff_centroid_longitude, destination_lat=dropoff_centroid_latitude',
        'America/Chicago'),
    ('trips', 'plain', '{}',
        'pickup_at=pickup_at, dropoff_at=dropoff_at, duration_seconds=duration_seconds,
        pickup_date=pickup_date, dropoff_date=dropoff_date,
        duration_minutes=duration_minutes, duration_hours=duration_hours, duration=duration,
        distance_km=distance_km, distance_miles=distance_miles, distance_metres=distance_metres,
        distance=distance, origin=origin, destination=destination,
        origin_lon=origin_lon, origin_lat=origin_lat,
        destination_lon=destination_lon, destination_lat=destination_lat', NULL),
    ('zones', 'NYC TLC zones', '{LocationID}',
        'zone_id=LocationID, name=Zone, lon=lon, lat=lat, lon=longitude, lat=latitude',
        'America/New_York'),
    ('zones', 'plain', '{}',
        'zone_id=zone_id, zone_id=id, name=name, name=zone_name, name=zone,
        lon=lon, lon=lng, lon=longitude, lat=lat, lat=latitude', NULL);

-- What a column can stand for. The factor leads to seconds or kilometres.
CREATE TEMP TABLE import_role (kind text, role text, unit text, factor float8);

INSERT INTO import_role (kind, role)
SELECT 'trips', unnest('{pickup_at, dropoff_at, pickup_date, dropoff_date, duration, distance,
    origin, destination, origin_lon, origin_lat, destination_lon, destination_lat}'::text[])
UNION ALL
SELECT 'zones', unnest('{zone_id, name, lon, lat}'::text[]);

INSERT INTO import_role VALUES
    ('trips', 'duration', 'seconds', 1), ('trips', 'duration', 'minutes', 60),
    ('trips', 'duration', 'hours', 3600), ('trips', 'distance', 'km', 1),
    ('trips', 'distance', 'miles', 1.609344), ('trips', 'distance', 'metres', 0.001);

-- Only a comma before "word=" separates, so that a header may hold commas. The role of an unknown
-- word is NULL.
CREATE FUNCTION pg_temp.parse_map(map text)
RETURNS TABLE (rank bigint, word text, role text, unit text, header text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT entry.rank, btrim(part[1]), r.role, r.unit, btrim(part[2])
    FROM regexp_split_to_table(nullif(map, ''), ',\s*(?=\w+ *=)') WITH ORDINALITY AS entry (pair, rank)
    CROSS JOIN regexp_match(pair, '^([^=]*)=(.*)$') AS part
    LEFT JOIN import_role AS r ON concat_ws('_', r.role, r.unit) = lower(btrim(part[1]));
END;

