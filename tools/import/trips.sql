-- A file of trips.

-- Each row's values, NULL where they cannot be read. A time has a first and a last reading, which
-- differ only in the hour that the clocks repeat.
CREATE FUNCTION pg_temp.read_rows(mark text, to_seconds float8, to_km float8)
RETURNS TABLE (
    line bigint, written import_row, seconds float8, km float8,
    pickup_clock timestamp, pickup_first timestamptz, pickup_last timestamptz,
    dropoff_clock timestamp, dropoff_first timestamptz, dropoff_last timestamptz,
    from_lon float8, from_lat float8, to_lon float8, to_lat float8
) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT line, r, pg_temp.seconds((r).duration, mark, to_seconds),
        pg_temp.number((r).distance, mark) * to_km,
        pickup, coalesce(pg_temp.earliest(pickup), pg_temp.instant((r).pickup_at)),
        coalesce(pg_temp.latest(pickup), pg_temp.instant((r).pickup_at)),
        dropoff, coalesce(pg_temp.earliest(dropoff), pg_temp.end_instant(r)),
        coalesce(pg_temp.latest(dropoff), pg_temp.end_instant(r)),
        pg_temp.number((r).origin_lon, mark), pg_temp.number((r).origin_lat, mark),
        pg_temp.number((r).destination_lon, mark), pg_temp.number((r).destination_lat, mark)
    FROM (
        SELECT line, r, pg_temp.clock_time(pickup_at) AS pickup,
            pg_temp.end_clock(pickup_at, dropoff_at, end_borrows_date) AS dropoff
        FROM import_row AS r WHERE pg_temp.progress('converted', line) OFFSET 0
    ) AS clock
    OFFSET 0;
END;

CREATE FUNCTION pg_temp.time_problem(written text, clock timestamp, instant timestamptz) RETURNS text
LANGUAGE sql STABLE
RETURN CASE
    WHEN instant BETWEEN '1900-01-01Z' AND '2200-01-01Z' THEN NULL
    WHEN written IS NULL THEN 'missing time'
    WHEN clock IS NOT NULL AND instant IS NULL THEN 'time skipped by a clock change'
    ELSE 'unreadable time'
END;

CREATE FUNCTION pg_temp.duration_problem(written text, seconds float8) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN written IS NULL THEN 'missing duration'
    WHEN seconds IS NULL OR seconds > 1e9 THEN 'unreadable duration'
    WHEN seconds < 0 THEN 'ends before it starts'
END;

-- Fills import_trip. A trip in the repeated hour is kept if only one reading of it runs forwards:
-- 01:50 to 01:10 lasts 20 minutes, but 00:50 to 01:10 may last 20 or 80.
CREATE PROCEDURE pg_temp.judge_trips(kind text, mark text, cell_km float8) LANGUAGE plpgsql AS $$
DECLARE
    to_seconds float8 := pg_temp.unit_factor('duration', mark);
    to_km float8 := pg_temp.unit_factor('distance', mark);
    has_duration boolean := pg_temp.place_of('duration') IS NOT NULL;
    by_point boolean := kind = 'coordinates';
    middle point := CASE WHEN cell_km IS NOT NULL THEN pg_temp.find_middle(mark) END;
BEGIN
    INSERT INTO import_trip
    SELECT line, pickup_first,
        CASE WHEN NOT has_duration THEN dropoff_last
            WHEN seconds BETWEEN 0 AND 1e9 AND pickup_first < '2200-01-01Z'
                THEN pickup_first + seconds * interval '1 second' END,
        coalesce(o.zone_id, from_zone), coalesce(d.zone_id, to_zone), km,
        coalesce(
            (written).reason,
            pg_temp.time_problem((written).pickup_at, pickup_clock, pickup_first),
            CASE WHEN has_duration THEN coalesce(
                pg_temp.duration_problem((written).duration, seconds),
                CASE WHEN pickup_first < pickup_last THEN 'time repeated by a clock change' END)
            ELSE coalesce(
                pg_temp.time_problem((written).dropoff_at, dropoff_clock, dropoff_last),
                CASE
                    WHEN dropoff_last < pickup_first THEN 'ends before it starts'
                    WHEN pickup_first < pickup_last AND pickup_last <= dropoff_last
                        OR dropoff_first < dropoff_last AND pickup_first <= dropoff_first
                        THEN 'time repeated by a clock change'
                END)
            END,
            CASE
                WHEN NOT by_point THEN CASE WHEN o.value IS NULL OR d.value IS NULL THEN 'missing zone'
                    ELSE coalesce(o.reason, d.reason) END
                WHEN num_nulls((written).origin_lon, (written).origin_lat,
                    (written).destination_lon, (written).destination_lat) > 0 THEN 'missing coordinates'
                WHEN from_zone IS NULL OR to_zone IS NULL THEN coalesce(
                    pg_temp.point_problem(from_lon, from_lat), pg_temp.point_problem(to_lon, to_lat),
                    'outside the city')
            END,
            CASE WHEN km < 0 THEN 'negative distance'
                WHEN km IS NULL AND (written).distance IS NOT NULL THEN 'unreadable distance' END),
        from_lon, from_lat, to_lon, to_lat
    FROM (
        SELECT *,
            CASE WHEN by_point THEN pg_temp.zone_of_point(from_lon, from_lat, cell_km, middle) END AS from_zone,
            CASE WHEN by_point THEN pg_temp.zone_of_point(to_lon, to_lat, cell_km, middle) END AS to_zone
        FROM pg_temp.read_rows(mark, to_seconds, to_km) OFFSET 0
    ) AS trip
    LEFT JOIN import_place AS o ON o.value = (written).origin
    LEFT JOIN import_place AS d ON d.value = (written).destination;
END $$;

CREATE PROCEDURE pg_temp.load_trips() LANGUAGE plpgsql AS $$
DECLARE
    kind text;
    mark text;
    cell_km float8;
BEGIN
    CALL pg_temp.find_header();
    CALL pg_temp.find_time_zone();
    CALL pg_temp.split_rows();
    kind := pg_temp.find_place_kind();
    CALL pg_temp.note_header();
    CALL pg_temp.prepare_times();
    CALL pg_temp.check_two_part_durations();
    mark := pg_temp.find_decimal_mark();

    IF kind <> 'ids' THEN
        CALL pg_temp.use_extension();
        CALL pg_temp.ensure_scenario();
    END IF;
    IF kind = 'coordinates' THEN
        cell_km := pg_temp.find_cell_km();
    ELSE
        CALL pg_temp.match_places(kind);
    END IF;
    CALL pg_temp.judge_trips(kind, mark, cell_km);

    INSERT INTO import_tally
    SELECT files_begun, file.kind, file.name, counted.*
    FROM (SELECT reason, count(*), min(line) FROM import_trip GROUP BY reason) AS counted,
        import_file AS file, import_run;
    CALL pg_temp.check_some_loaded();
    IF kind = 'names' OR cell_km IS NOT NULL THEN
        CALL pg_temp.add_zones(kind);
    END IF;
    CALL pg_temp.check_same_city();
    CALL pg_temp.swap_settings();
    CALL pg_temp.write_trips();
    CALL pg_temp.swap_settings();
END $$;

