-- Finding the header, the delimiter and the layout, all at once: the header is the first line that,
-- split at some delimiter, names the columns that are needed.

CREATE FUNCTION pg_temp.header_key(header text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN regexp_replace(lower(header), '[\s[:punct:]]', '', 'g');

CREATE FUNCTION pg_temp.layout_of(headers text[]) RETURNS import_layout LANGUAGE sql STABLE
RETURN (
    SELECT l FROM import_layout AS l JOIN import_file USING (kind)
    WHERE ARRAY(SELECT pg_temp.header_key(unnest(signature)))
        <@ ARRAY(SELECT pg_temp.header_key(unnest(headers)))
    ORDER BY rank LIMIT 1);

-- For each role, the column that --map names if the file has it, or else the layout's. A header
-- that stands twice gives two rows.
CREATE FUNCTION pg_temp.match_columns(headers text[])
RETURNS TABLE (role text, unit text, place integer, header text, mapped boolean) LANGUAGE sql STABLE
BEGIN ATOMIC
    WITH wanted AS (
        SELECT 0 AS rank, role, unit, header FROM import_map
        WHERE role IN (SELECT role FROM import_role JOIN import_file USING (kind))
        UNION ALL
        SELECT rank, role, unit, header FROM pg_temp.parse_map((pg_temp.layout_of(headers)).columns)
    ), found AS (
        SELECT role, unit, place, name, w.rank = 0 AS mapped,
            rank() OVER (PARTITION BY role ORDER BY w.rank, name <> w.header) AS choice
        FROM wanted AS w
        JOIN unnest(headers) WITH ORDINALITY AS h (name, place)
            ON name = w.header OR nullif(pg_temp.header_key(name), '') = pg_temp.header_key(w.header)
        WHERE role NOT IN (SELECT role FROM import_map WHERE header = '')
    )
    SELECT role, unit, place, name, mapped FROM found WHERE choice = 1;
END;

CREATE FUNCTION pg_temp.missing_roles(roles text[]) RETURNS text LANGUAGE sql STABLE
RETURN (
    SELECT string_agg(need, '; ' ORDER BY rank)
    FROM (VALUES
        (1, 'trips', 'pickup_at', roles @> '{pickup_at}'),
        (2, 'trips', 'dropoff_at or a duration', roles && '{dropoff_at, duration}'),
        (3, 'trips', 'origin and destination, or their coordinates', roles @> '{origin, destination}'
            OR roles @> '{origin_lon, origin_lat, destination_lon, destination_lat}'),
        (4, 'zones', 'zone_id', roles @> '{zone_id}'),
        (5, 'zones', 'name, or lon and lat', roles @> '{name}' OR roles @> '{lon, lat}'),
        (6, 'zones', 'one of lon and lat', roles @> '{lon}' = (roles @> '{lat}'))
    ) AS needs (rank, kind, need, met)
    JOIN import_file USING (kind)
    WHERE NOT met);

-- Prefers a duration to an end time and zones to coordinates, unless --map names the other.
CREATE PROCEDURE pg_temp.choose_columns(headers text[]) LANGUAGE plpgsql AS $$
DECLARE
    mapped_roles text[] := ARRAY(SELECT role FROM pg_temp.match_columns(headers) WHERE mapped);
    doubled text;
BEGIN
    INSERT INTO import_column SELECT role, unit, place, header FROM pg_temp.match_columns(headers);
    UPDATE import_map AS m SET used = true
    FROM import_column AS c
    WHERE c.role = m.role AND pg_temp.header_key(c.header) = pg_temp.header_key(m.header);

    IF mapped_roles @> '{dropoff_at}' AND NOT mapped_roles @> '{duration}' THEN
        DELETE FROM import_column WHERE role = 'duration';
    ELSIF EXISTS (SELECT FROM import_column WHERE role = 'duration') THEN
        DELETE FROM import_column WHERE role = 'dropoff_at';
    END IF;
    IF mapped_roles @> '{origin_lon, origin_lat, destination_lon, destination_lat}'
        AND NOT mapped_roles && '{origin, destination}'
    THEN
        DELETE FROM import_column WHERE role IN ('origin', 'destination');
    END IF;

    SELECT format('more than one column could be %s: %s', role, string_agg(format('"%s"', header), ', '))
    INTO doubled FROM import_column GROUP BY role HAVING count(*) > 1;
    IF FOUND THEN
        CALL pg_temp.refuse(doubled, 'Give them different names, and choose one with --map.');
    END IF;
END $$;

-- Each --map must fit some file, which is known once the last header is read.
CREATE PROCEDURE pg_temp.check_map_used(headers text[]) LANGUAGE plpgsql AS $$
DECLARE
    unused text := (SELECT min(header) FROM import_map WHERE header <> '' AND NOT used);
BEGIN
    IF unused IS NOT NULL AND (SELECT files_begun = file_count FROM import_run, import_option) THEN
        CALL pg_temp.refuse(format('there is no column "%s", which --map names', unused),
            format('The columns are: %s.', array_to_string(headers, ', ')));
    END IF;
END $$;

CREATE PROCEDURE pg_temp.find_header() LANGUAGE plpgsql AS $$
DECLARE
    candidate record;
    best record;
    roles text[];
    score integer;
    best_score integer := -1;
BEGIN
    FOR candidate IN
        SELECT line, delimiter, headers
        FROM (SELECT * FROM import_line LIMIT 50) AS top
        CROSS JOIN unnest(ARRAY[',', ';', E'\t', '|']) AS delimiter
        CROSS JOIN LATERAL (
            SELECT array_agg(btrim(name, E' \t')) FROM unnest(pg_temp.split(content, delimiter)) AS name
        ) AS split (headers)
        WHERE cardinality(headers) > 1
        ORDER BY line
    LOOP
        roles := ARRAY(SELECT role FROM pg_temp.match_columns(candidate.headers));
        IF pg_temp.missing_roles(roles) IS NULL THEN
            UPDATE import_file SET header_line = candidate.line, delimiter = candidate.delimiter,
                header = candidate.headers, layout = (pg_temp.layout_of(candidate.headers)).name;
            CALL pg_temp.choose_columns(candidate.headers);
            CALL pg_temp.check_map_used(candidate.headers);
            RETURN;
        END IF;
        -- For the message: the line with most known names, and then with most words.
        score := 1000 * cardinality(roles)
            + (SELECT count(*) FROM unnest(candidate.headers) AS name WHERE name ~ '^\D')::integer;
        IF score > best_score THEN
            SELECT candidate.line, pg_temp.missing_roles(roles) AS missing,
                replace(left(array_to_string(candidate.headers, ', '), 1000), E'\x1a', '?') AS names
            INTO best;
            best_score := score;
        END IF;
    END LOOP;

    IF best_score < 0 THEN
        CALL pg_temp.refuse('found no header in the first 50 lines',
            'Fields must be separated by commas, semicolons, tabs or bars.');
    END IF;
    RAISE '%: found no column for %', (SELECT name FROM import_file), best.missing USING
        DETAIL = format('Line %s has: %s.', best.line, best.names),
        HINT = 'Name the columns with --map, as in --map ' || (
            SELECT CASE kind WHEN 'zones' THEN 'zone_id=Code,name=District,lon=X,lat=Y'
                ELSE 'pickup_at=Start,dropoff_at=End,origin=From,destination=To,distance_km=Km' END
                || CASE WHEN code_page_unknown THEN ', and the code page with --encoding.' ELSE '.' END
            FROM import_file);
END $$;

CREATE PROCEDURE pg_temp.note_header() LANGUAGE plpgsql AS $$
DECLARE
    message text := (
        SELECT concat_ws('; ', 'layout ' || layout,
            CASE WHEN header_line > 1 THEN 'header on line ' || header_line END,
            CASE delimiter WHEN ';' THEN 'semicolons' WHEN E'\t' THEN 'tabs' WHEN '|' THEN 'bars' END
                || ' between fields',
            (SELECT string_agg(concat_ws('_', role, unit) || '=' || c.header, ', ' ORDER BY place)
                FROM import_column AS c),
            CASE WHEN kind = 'trips' AND pg_temp.place_of('distance') IS NULL THEN 'no distances' END)
        FROM import_file);
BEGIN
    CALL pg_temp.note(message);
END $$;

