-- A file given to --zones.

CREATE PROCEDURE pg_temp.load_zones() LANGUAGE plpgsql AS $$
DECLARE
    mark text;
BEGIN
    CALL pg_temp.use_extension();
    CALL pg_temp.find_header();
    CALL pg_temp.note_header();
    CALL pg_temp.split_rows();
    mark := pg_temp.find_decimal_mark();

    CALL pg_temp.swap_settings();
    -- What a file leaves out stays, so that names and centres can come from two files.
    WITH typed AS (
        SELECT line, pg_temp.whole_number(origin) AS zone_id, destination AS name, lon, lat,
            CASE
                WHEN reason IS NOT NULL THEN reason
                WHEN pg_temp.whole_number(origin) IS NULL THEN 'unreadable zone'
                WHEN coalesce(origin_lon, origin_lat) IS NOT NULL THEN pg_temp.point_problem(lon, lat)
            END AS reason
        FROM import_row, pg_temp.number(origin_lon, mark) AS lon, pg_temp.number(origin_lat, mark) AS lat
    ), judged AS (
        SELECT line, zone_id, name, lon, lat,
            coalesce(reason, CASE WHEN line > min(line) OVER same THEN 'repeated zone id' END) AS reason
        FROM typed WINDOW same AS (PARTITION BY zone_id, reason)
    ), written AS (
        INSERT INTO td_zone AS old (zone_id, name, lon, lat)
        SELECT zone_id, name, lon, lat FROM judged WHERE reason IS NULL
        ON CONFLICT (scenario, zone_id) DO UPDATE SET name = coalesce(excluded.name, old.name),
            lon = coalesce(excluded.lon, old.lon), lat = coalesce(excluded.lat, old.lat)
    )
    INSERT INTO import_tally
    SELECT files_begun, kind, file.name, reason, count(*), min(line)
    FROM judged, import_file AS file, import_run GROUP BY 1, 2, 3, 4;
    CALL pg_temp.swap_settings();

    UPDATE import_run SET wrote_zones = true,
        time_zone_of_zones = coalesce(time_zone_of_zones, (pg_temp.layout_of(header)).time_zone)
    FROM import_file;
    CALL pg_temp.check_some_loaded();
END $$;

