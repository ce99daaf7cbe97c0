-- What an import keeps while it runs. All of it is temporary.

CREATE TEMP TABLE import_option (
    target text, existing text, scenario text, time_zone text,
    date_order text, clock text, decimal_mark text, places text, cell_km numeric,
    quiet boolean, file_count integer
);

-- One row: what is settled as the import goes on.
CREATE TEMP TABLE import_run (
    target text, time_zone text, files_begun integer NOT NULL DEFAULT 0,
    wrote_zones boolean NOT NULL DEFAULT false, time_zone_of_zones text
);

-- The settings that an import changes, with the values that are not in force: at first the user's.
CREATE TEMP TABLE import_setting AS
SELECT name, current_setting(name) AS other
FROM unnest('{plan_cache_mode,jit,enable_mergejoin,TimeZone,DateStyle}'::text[]) AS name;

-- Called before and after each write to a real table, whose triggers must find the user's settings.
CREATE PROCEDURE pg_temp.swap_settings() LANGUAGE plpgsql AS $$
DECLARE
    wanted import_setting[] := ARRAY(SELECT s FROM import_setting AS s);
BEGIN
    UPDATE import_setting SET other = current_setting(name);
    PERFORM set_config(name, other, true) FROM unnest(wanted);
END $$;

CREATE TEMP TABLE import_map (role text, unit text, header text, used boolean NOT NULL DEFAULT false);

-- Rows by what became of them. The reason is NULL for those loaded.
CREATE TEMP TABLE import_tally (
    file_number integer, kind text, file_name text, reason text, row_count bigint, first_line bigint
);

-- The rest is about the file in hand.
CREATE TEMP TABLE import_file (
    kind text, name text, line_count bigint, code_page_unknown boolean,
    layout text, header_line bigint, delimiter text, header text[]
);
CREATE TEMP TABLE import_column (role text, unit text, place integer, header text);
CREATE TEMP TABLE import_line (line bigint GENERATED ALWAYS AS IDENTITY, content text);

-- A row of a zones file has its id in origin, its name in destination, and its centre in origin_*.
CREATE TEMP TABLE import_row (
    line bigint, reason text, pickup_at text, dropoff_at text, duration text, distance text,
    origin text, destination text,
    origin_lon text, origin_lat text, destination_lon text, destination_lat text, end_borrows_date boolean
);

CREATE TEMP TABLE import_trip (
    line bigint, pickup_at timestamptz, dropoff_at timestamptz, origin bigint, destination bigint,
    distance_km float8, reason text,
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8
);

-- The level is INFO, which no client_min_messages hides.
CREATE PROCEDURE pg_temp.note(message text) LANGUAGE plpgsql AS $$
BEGIN
    RAISE INFO '%: %', (SELECT name FROM import_file), message;
END $$;

CREATE PROCEDURE pg_temp.refuse(message text, hint text) LANGUAGE plpgsql AS $$
BEGIN
    RAISE '%: %', (SELECT name FROM import_file), message USING ERRCODE = 'data_exception', HINT = hint;
END $$;

CREATE FUNCTION pg_temp.show_progress(verb text, line bigint) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF NOT (SELECT quiet FROM import_option) THEN
        RAISE INFO '%', (
            SELECT format('%s: %s %s of %s lines', name, verb, line, greatest(line, line_count))
            FROM import_file);
    END IF;
    RETURN true;
END $$;

-- Always true: it stands in the WHERE of each long statement.
CREATE FUNCTION pg_temp.progress(verb text, line bigint) RETURNS boolean LANGUAGE sql STABLE
RETURN line % 100000 <> 0 OR pg_temp.show_progress(verb, line);

