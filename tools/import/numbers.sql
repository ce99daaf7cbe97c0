-- Numbers and their units.

-- NULL unless the value is a number with this decimal mark. The other mark may group thousands.
-- The bounds on digits keep the cast from overflowing.
CREATE FUNCTION pg_temp.number(value text, mark text) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN mark = 'point' THEN CASE
        WHEN length(value) > 40 THEN NULL
        WHEN value ~ '^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9][0-9]?)?$' THEN value::float8
        WHEN value ~ '^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?$' THEN replace(value, ',', '')::float8
    END
    WHEN length(value) > 40 THEN NULL
    WHEN value ~ '^[-+]?([0-9]+,?[0-9]*|,[0-9]+)([eE][-+]?[0-9][0-9]?)?$'
        THEN replace(value, ',', '.')::float8
    WHEN value ~ '^[-+]?[1-9][0-9]{0,2}([. ][0-9]{3})+(,[0-9]*)?$'
        THEN translate(value, ',. ', '.')::float8
END;

-- Spreadsheets and data frames write the id 12 as 12.0.
CREATE FUNCTION pg_temp.whole_number(value text) RETURNS bigint LANGUAGE sql IMMUTABLE
RETURN CASE WHEN value ~ '^[-+]?[0-9]{1,19}([.,]00?)?$' THEN
    CASE WHEN abs(replace(value, ',', '.')::numeric) < 9223372036854775808
        THEN replace(value, ',', '.')::numeric::bigint END
END;

-- A value like 1,250 reads both ways; one like 0,25 or 1,250.5 settles it for the file.
CREATE FUNCTION pg_temp.find_decimal_mark() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    mark text := (SELECT decimal_mark FROM import_option);
    seen record;
BEGIN
    IF mark IS NOT NULL THEN
        RETURN mark;
    ELSIF (SELECT delimiter = ',' FROM import_file) AND NOT EXISTS (
        SELECT FROM import_row
        WHERE reason IS NULL AND strpos(concat(duration, distance, origin_lon, origin_lat), ',') > 0)
    THEN
        RETURN 'point';
    END IF;

    SELECT min(example) FILTER (WHERE comma IS NULL AND point IS NOT NULL) AS point,
        min(example) FILTER (WHERE point IS NULL AND comma IS NOT NULL) AS comma,
        min(example) FILTER (WHERE point <> comma) AS either
    INTO seen
    FROM (
        SELECT format('"%s" on line %s', value, min(line)) AS example,
            pg_temp.number(value, 'point') AS point, pg_temp.number(value, 'comma') AS comma
        FROM import_row, unnest(ARRAY[duration, distance, origin_lon, origin_lat]) AS value
        WHERE reason IS NULL AND value IS NOT NULL
        GROUP BY value
    ) AS reading;

    IF seen.point IS NOT NULL AND seen.comma IS NOT NULL THEN
        CALL pg_temp.refuse(
            format('it has both decimal points (%s) and decimal commas (%s)', seen.point, seen.comma),
            'Give --decimal point or --decimal comma; rows with the other are set aside.');
    ELSIF seen.comma IS NOT NULL THEN
        CALL pg_temp.note(format('decimal commas, as in %s', seen.comma));
        RETURN 'comma';
    ELSIF seen.point IS NULL AND seen.either IS NOT NULL THEN
        CALL pg_temp.refuse(format('%s could have a decimal mark or a thousands separator', seen.either),
            'Give --decimal point or --decimal comma.');
    END IF;
    RETURN 'point';
END $$;

CREATE FUNCTION pg_temp.has_two_parts(duration text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN duration ~ '^[0-9]{1,4}:[0-5][0-9]$';

CREATE PROCEDURE pg_temp.check_two_part_durations() LANGUAGE plpgsql AS $$
DECLARE
    source import_column := (SELECT c FROM import_column AS c WHERE role = 'duration');
    example text := (
        SELECT format('"%s" on line %s', duration, line) FROM import_row
        WHERE source.header IS NOT NULL AND reason IS NULL AND pg_temp.has_two_parts(duration) LIMIT 1);
BEGIN
    IF example IS NULL OR source.unit = 'seconds' THEN
        RETURN;
    ELSIF source.unit IS NULL THEN
        CALL pg_temp.refuse(format('the duration %s could be m:ss or h:mm', example),
            format('Give --map duration_minutes="%1$s" for m:ss, or --map duration_hours="%1$s" for h:mm.',
                source.header));
    END IF;
    CALL pg_temp.note(format('durations like %s are %s', example,
        CASE source.unit WHEN 'hours' THEN 'h:mm' ELSE 'm:ss' END));
END $$;

-- What turns a duration into seconds or a distance into kilometres. A column that holds numbers
-- must have a unit.
CREATE FUNCTION pg_temp.unit_factor(quantity text, mark text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    source import_column := (SELECT c FROM import_column AS c WHERE role = quantity);
    choices text;
BEGIN
    IF source.header IS NOT NULL AND source.unit IS NULL AND EXISTS (
        SELECT FROM import_row
        WHERE pg_temp.number(CASE quantity WHEN 'duration' THEN duration ELSE distance END, mark) >= 0)
    THEN
        SELECT string_agg(format('--map %s_%s="%s"', role, unit, source.header), ' or ') INTO choices
        FROM import_role WHERE role = quantity AND unit IS NOT NULL;
        CALL pg_temp.refuse(format('the unit of the column "%s" is unknown', source.header),
            format('Give %s.', choices));
    END IF;
    RETURN (SELECT factor FROM import_role WHERE role = quantity AND unit = source.unit);
END $$;

