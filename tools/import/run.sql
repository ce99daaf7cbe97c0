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
        CALL pg_temp.prepare_target(option.target, option.existing);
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

-- A file that gives nothing has been misread, or is a failed export.
CREATE PROCEDURE pg_temp.check_some_loaded() LANGUAGE plpgsql AS $$
DECLARE
    tally record;
BEGIN
    SELECT bool_or(reason IS NULL) AS any_loaded,
        string_agg(format('%s: %s, first on line %s', reason, row_count, first_line), '; '
            ORDER BY row_count DESC) AS reasons
    INTO tally FROM import_tally JOIN import_run ON file_number = files_begun;
    IF tally.any_loaded IS NULL THEN
        CALL pg_temp.refuse('it has no rows below its header', 'Leave it out, or export it again.');
    ELSIF NOT tally.any_loaded THEN
        CALL pg_temp.refuse(format('every row was set aside (%s)', tally.reasons),
            'Check the columns above; --map names others. A time needs both date and time of day.');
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
