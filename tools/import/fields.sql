-- From lines to fields. COPY's own CSV mode would stop at the first ragged row, and these are
-- to be counted.

-- Drops the byte-order marks of files that were joined, and gives accents and unusual spaces one spelling.
CREATE FUNCTION pg_temp.tidy_unicode(value text) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF getdatabaseencoding() <> 'UTF8' THEN
        RETURN value;
    END IF;
    RETURN normalize(regexp_replace(regexp_replace(value,
        '[\ufeff\u200b]', '', 'g'), '[\u00a0\u2009\u202f\u3000]', ' ', 'g'));
END $$;

-- A field's value, or NULL where the file says that it has none.
CREATE FUNCTION pg_temp.cell(field text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN btrim(field, E' \t') <> ALL ('{"", NA, N/A, n/a, NaN, nan, "NULL", "null", "\\N"}')
    THEN btrim(field, E' \t') END;

-- Returns NULL if the quotes do not pair up.
CREATE FUNCTION pg_temp.split_quoted(content text, delimiter text) RETURNS text[]
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    field text := '(?: *"(?:[^"]|"")*" *|[^"' || delimiter || ']*)';
    parts text[] := string_to_array(content, '"');
BEGIN
    IF content !~ ('^' || field || '(?:[' || delimiter || ']' || field || ')*$') THEN
        -- A quote in the middle of a field, as for inches, is an ordinary character.
        RETURN CASE WHEN content !~ ('(?:^|[' || delimiter || ']) *"')
            THEN string_to_array(content, delimiter) END;
    END IF;
    -- Every other part is outside the quotes. An empty one is the middle of a doubled quote.
    FOR i IN 1..cardinality(parts) BY 2 LOOP
        parts[i] := CASE WHEN parts[i] = '' AND i > 1 AND i < cardinality(parts) THEN '"'
            ELSE replace(parts[i], delimiter, E'\x01') END;
    END LOOP;
    RETURN string_to_array(array_to_string(parts, ''), E'\x01');
END $$;

CREATE FUNCTION pg_temp.tidy(content text) RETURNS text LANGUAGE sql STABLE
RETURN CASE WHEN octet_length(content) = length(content) THEN content
    ELSE pg_temp.tidy_unicode(content) END;

CREATE FUNCTION pg_temp.split(content text, delimiter text) RETURNS text[] LANGUAGE sql STABLE
RETURN CASE WHEN strpos(content, '"') = 0 THEN string_to_array(pg_temp.tidy(content), delimiter)
    ELSE pg_temp.split_quoted(pg_temp.tidy(content), delimiter) END;

-- A quoted field may hold line breaks, which become the space that each line starts with. Lines are
-- joined only if that makes a whole row, so a stray quote costs one row and not all that follow.
CREATE PROCEDURE pg_temp.join_broken_rows(file import_file) LANGUAGE sql
BEGIN ATOMIC
    WITH unpaired AS (
        SELECT line AS first, lead(line) OVER (ORDER BY line) AS last
        FROM import_line
        WHERE line > (file).header_line AND strpos(content, '"') > 0
            AND (octet_length(content) - octet_length(replace(content, '"', ''))) % 2 = 1
    ), joined AS (
        SELECT first, last, string_agg(content, '' ORDER BY line) AS content
        FROM (SELECT *, generate_series(first, last) AS line FROM unpaired WHERE last - first < 100) AS span
        JOIN import_line USING (line)
        GROUP BY first, last
    ), whole AS (
        SELECT * FROM joined
        WHERE cardinality(pg_temp.split(content, (file).delimiter)) = cardinality((file).header)
    ), removed AS (
        DELETE FROM import_line WHERE line IN (SELECT generate_series(first, last) FROM whole)
    )
    INSERT INTO import_line OVERRIDING SYSTEM VALUE SELECT first, content FROM whole;
END;

CREATE FUNCTION pg_temp.place_of(VARIADIC roles text[]) RETURNS integer LANGUAGE sql STABLE
RETURN (SELECT place FROM import_column WHERE role = ANY (roles));

CREATE PROCEDURE pg_temp.check_code_page() LANGUAGE plpgsql AS $$
DECLARE
    bad record;
BEGIN
    SELECT line, value INTO bad
    FROM import_row, concat_ws(', ', pickup_at, dropoff_at, duration, distance, origin, destination,
        origin_lon, origin_lat, destination_lon, destination_lat) AS value
    WHERE reason IS NULL AND strpos(value, E'\x1a') > 0
    LIMIT 1;
    IF FOUND THEN
        CALL pg_temp.refuse(
            format('line %s is not UTF-8, and its code page is unknown: %s',
                bad.line, replace(bad.value, E'\x1a', '?')),
            'Name it with --encoding, such as --encoding CP1252 for Western European Windows.');
    END IF;
END $$;

CREATE FUNCTION pg_temp.is_time_of_day(value text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN value ~ '^[0-9][0-9]?[:.][0-9:.]+[A-Za-z. ]*([-+][0-9:]+)?$';

-- Spreadsheets and databases write a bare date with a time of midnight.
CREATE FUNCTION pg_temp.with_date(day text, value text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN day IS NOT NULL AND pg_temp.is_time_of_day(value)
    THEN regexp_replace(day, '[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$', '') || ' ' || value
    ELSE value END;

-- Fills import_row. Empty fields at the end of a row or of the header do not make a row ragged.
CREATE PROCEDURE pg_temp.split_rows() LANGUAGE plpgsql AS $$
DECLARE
    file import_file := (SELECT f FROM import_file AS f);
    width integer := (
        SELECT max(place) FROM unnest(file.header) WITH ORDINALITY AS h (name, place) WHERE name <> '');
    key integer := pg_temp.place_of('pickup_at', 'zone_id');
    at integer[] := ARRAY[
        pg_temp.place_of('pickup_at'), pg_temp.place_of('dropoff_at'),
        pg_temp.place_of('duration'), pg_temp.place_of('distance'),
        pg_temp.place_of('origin', 'zone_id'), pg_temp.place_of('destination', 'name'),
        pg_temp.place_of('origin_lon', 'lon'), pg_temp.place_of('origin_lat', 'lat'),
        pg_temp.place_of('destination_lon'), pg_temp.place_of('destination_lat'),
        pg_temp.place_of('pickup_date'), pg_temp.place_of('dropoff_date')];
BEGIN
    CALL pg_temp.join_broken_rows(file);
    INSERT INTO import_row
    SELECT line,
        CASE
            WHEN btrim(content, E' \t"\x1a' || file.delimiter) = '' THEN 'empty row'
            WHEN f IS NULL THEN 'unbalanced quotes'
            WHEN cardinality(f) < width THEN 'too few fields'
            WHEN btrim(array_to_string(f[cardinality(file.header) + 1:], '')) <> ''
                THEN 'too many fields'
            WHEN lower(btrim(f[key]) COLLATE "C") = lower(file.header[key] COLLATE "C")
                THEN 'repeated header'
        END,
        pg_temp.with_date(pg_temp.cell(f[at[11]]), pg_temp.cell(f[at[1]])),
        pg_temp.with_date(coalesce(pg_temp.cell(f[at[12]]), pg_temp.cell(f[at[11]])), pg_temp.cell(f[at[2]])),
        pg_temp.cell(f[at[3]]), pg_temp.cell(f[at[4]]),
        pg_temp.cell(f[at[5]]), pg_temp.cell(f[at[6]]), pg_temp.cell(f[at[7]]), pg_temp.cell(f[at[8]]),
        pg_temp.cell(f[at[9]]), pg_temp.cell(f[at[10]]),
        at[11] IS NOT NULL AND pg_temp.cell(f[at[12]]) IS NULL AND pg_temp.is_time_of_day(pg_temp.cell(f[at[2]]))
    FROM (
        SELECT line, content, pg_temp.split(content, file.delimiter) AS f
        FROM import_line WHERE line > file.header_line AND pg_temp.progress('split', line)
        OFFSET 0 -- Here and elsewhere: or the planner would repeat the work for each use.
    ) AS split;
    TRUNCATE import_line;
    IF file.code_page_unknown THEN
        CALL pg_temp.check_code_page();
    END IF;
END $$;

