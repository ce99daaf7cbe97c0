-- The start and the end of an import, and of each file.

CREATE PROCEDURE pg_temp.begin_import(map text) LANGUAGE plpgsql AS $$
DECLARE
    option import_option := (SELECT o FROM import_option AS o);
    wrong text := (SELECT min(word) FROM pg_temp.parse_map(map) WHERE role IS NULL);
BEGIN
    IF wrong IS NOT NULL THEN
        RAISE '--map has no role "%"', wrong USING HINT = format('The roles are %s.',
            (SELECT string_agg(concat_ws('_', role, unit), ', ') FROM import_role));
    END IF;
    INSERT INTO import_map SELECT DISTINCT role, unit, pg_temp.tidy(header) FROM pg_temp.parse_map(map);
    INSERT INTO import_run DEFAULT VALUES;

    -- A plan for the file in hand leaves out all that concerns other layouts. Compiling it would
    -- take longer than running it.
    SET LOCAL plan_cache_mode = force_custom_plan;
    SET LOCAL jit = off;
    -- Trips keep the order of their lines.
    SET LOCAL enable_mergejoin = off;

    IF option.time_zone IS NOT NULL THEN
        CALL pg_temp.use_time_zone(option.time_zone);
    END IF;
    IF option.target IS NOT NULL THEN
        CALL pg_temp.swap_settings();
        CALL pg_temp.prepare_target(option.target, option.existing);
        CALL pg_temp.swap_settings();
    END IF;
END $$;

CREATE PROCEDURE pg_temp.begin_file(kind text, name text, line_count bigint, code_page_unknown boolean)
LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE import_file, import_column, import_line, import_row, import_place, import_trip
        RESTART IDENTITY;
    INSERT INTO import_file VALUES (kind, name, line_count, code_page_unknown);
    UPDATE import_run SET files_begun = files_begun + 1;
END $$;

-- The values of a line that a reason is about.
CREATE FUNCTION pg_temp.offending_values(problem text, at_line bigint) RETURNS text LANGUAGE sql STABLE
RETURN (
    SELECT string_agg(format('"%s"', left(value, 60)), ', ')
    FROM (SELECT * FROM import_row WHERE line = at_line LIMIT 1) AS r, unnest(CASE
        WHEN problem ~ 'duration' THEN ARRAY[duration]
        WHEN problem ~ 'time|starts' THEN ARRAY[pickup_at, dropoff_at, duration]
        WHEN problem ~ 'distance' THEN ARRAY[distance]
        WHEN problem ~ 'zone' THEN ARRAY[origin, destination]
        WHEN problem ~ 'coordinates|city' THEN ARRAY[origin_lon, origin_lat, destination_lon, destination_lat]
    END) AS value
    WHERE value IS NOT NULL);

CREATE FUNCTION pg_temp.hint_for(problem text, written text) RETURNS text LANGUAGE sql STABLE
RETURN CASE
    WHEN problem = 'unreadable time' THEN CASE
        WHEN written ~* '[0-9]E\+[0-9]'
            THEN 'A spreadsheet has rounded these numbers. Use the file as it was before.'
        WHEN pg_temp.is_time_of_day(split_part(written, '"', 2)) AND written !~ '^"[0-9.]*[0-9]{4}"'
            THEN 'If the date has a column of its own, name it with --map pickup_date=COLUMN.'
        WHEN written ~ '[0-9:]{4}[^"]* [A-Za-z]{3,5}"' THEN format(
            'Only the abbreviation that %s had at the time is read; --time-zone sets another zone.',
            current_setting('TimeZone'))
        ELSE 'A time needs a date and a time of day, as in 2024-03-13 08:00. If they are in two columns, '
            'give --map pickup_date=COLUMN,pickup_at=COLUMN.' END
    WHEN problem = 'unreadable duration'
        THEN 'A duration is a number or h:mm:ss, or m:ss as duration_minutes, or h:mm as duration_hours.'
    WHEN problem = 'outside the city'
        THEN 'Check that longitude and latitude are not swapped, and that --scenario is this city''s.'
    ELSE 'Check the columns above; --map names others.'
END;

-- A file that gives nothing has been misread, or is a failed export.
CREATE PROCEDURE pg_temp.check_some_loaded() LANGUAGE plpgsql AS $$
DECLARE
    tally record;
BEGIN
    SELECT bool_or(reason IS NULL) AS any_loaded,
        string_agg(summary, '; ' ORDER BY row_count DESC) AS reasons,
        string_agg(summary, '; ' ORDER BY row_count DESC) FILTER (WHERE reason ~ '^unreadable') AS unreadable,
        (array_agg(pg_temp.hint_for(reason, written) ORDER BY row_count DESC))[1] AS hint
    INTO tally
    FROM import_tally JOIN import_run ON file_number = files_begun,
        pg_temp.offending_values(reason, first_line) AS written,
        format('%s: %s, first on line %s%s', reason, row_count, first_line, ' with ' || written) AS summary;
    IF tally.any_loaded IS NULL THEN
        CALL pg_temp.refuse('it has no rows below its header', 'Leave it out, or export it again.');
    ELSIF NOT tally.any_loaded THEN
        CALL pg_temp.refuse(format('every row was set aside (%s)', tally.reasons), tally.hint);
    ELSIF tally.unreadable IS NOT NULL THEN
        CALL pg_temp.note(tally.unreadable);
    END IF;
END $$;

CREATE PROCEDURE pg_temp.end_import() LANGUAGE plpgsql AS $$
DECLARE
    run import_run := (SELECT r FROM import_run AS r);
BEGIN
    IF run.wrote_zones THEN
        CALL pg_temp.ensure_scenario();
    END IF;
    IF run.target IS NOT NULL THEN
        EXECUTE format('ANALYZE %s', run.target);
    END IF;
    -- For the triggers that wait until COMMIT.
    CALL pg_temp.swap_settings();
END $$;

CREATE FUNCTION pg_temp.report() RETURNS SETOF text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT line FROM (
        SELECT kind, 1 AS part, 0 AS row_count, format('%s: %s read, %s loaded, %s set aside', kind,
            sum(row_count), sum(row_count) FILTER (WHERE reason IS NULL),
            coalesce(sum(row_count) FILTER (WHERE reason IS NOT NULL), 0)) AS line
        FROM import_tally GROUP BY kind
        UNION ALL
        SELECT kind, 2, sum(row_count), format('  %s: %s (first at %s)', reason, sum(row_count),
            (array_agg(file_name || ':' || first_line ORDER BY file_number))[1])
        FROM import_tally WHERE reason IS NOT NULL GROUP BY kind, reason
        UNION ALL
        SELECT 'trips', 3, 0, unnest(ARRAY['table: ' || target, 'time zone: ' || time_zone])
        FROM import_run WHERE target IS NOT NULL
    ) AS lines
    ORDER BY kind DESC, part, row_count DESC, line COLLATE "C";
END;
