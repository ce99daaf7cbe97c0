-- The table that the trips go into.

-- A name is read as SQL reads it; one that SQL cannot read is taken as it stands.
CREATE FUNCTION pg_temp.name_parts(name text) RETURNS text[] LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    RETURN parse_ident(name);
EXCEPTION WHEN invalid_parameter_value THEN
    RETURN ARRAY[name];
END $$;

-- Always with its schema, so that it cannot be taken for one of the import's own tables.
CREATE FUNCTION pg_temp.qualified_name(name text) RETURNS text LANGUAGE plpgsql STABLE AS $$
DECLARE
    parts text[] := pg_temp.name_parts(name);
    longest integer := current_setting('max_identifier_length')::integer;
BEGIN
    IF cardinality(parts) > 2 OR octet_length(parts[cardinality(parts)]) > longest THEN
        RAISE '"%" is not a table name', name
            USING HINT = format('Give --into TABLE or SCHEMA.TABLE, in at most %s bytes each.', longest);
    ELSIF cardinality(parts) = 1 THEN
        parts := coalesce((
            SELECT schema FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (schema, place)
            WHERE to_regclass(format('%I.%I', schema, parts[1])) IS NOT NULL ORDER BY place LIMIT 1
        ), current_schema, 'public')::text || parts;
    END IF;
    RETURN format('%I.%I', parts[1], parts[2]);
END $$;

-- Replacing empties the table and does not drop it, so its grants, indexes and views stay.
CREATE PROCEDURE pg_temp.prepare_target(name text, existing text) LANGUAGE plpgsql AS $$
DECLARE
    qualified text := pg_temp.qualified_name(name);
    columns text := 'pickup_at timestamptz NOT NULL, dropoff_at timestamptz NOT NULL, '
        'origin bigint NOT NULL, destination bigint NOT NULL, distance_km float8';
BEGIN
    IF to_regclass(qualified) IS NULL THEN
        EXECUTE format('CREATE TABLE %s (%s, origin_lon float8, origin_lat float8, '
            'destination_lon float8, destination_lat float8)', qualified, columns);
    ELSIF existing IS NULL THEN
        RAISE 'the table % already exists', qualified
            USING HINT = 'Give --append to add to its rows, or --replace to replace them.';
    ELSIF NOT '{pickup_at, dropoff_at, origin, destination, distance_km}'
        <@ ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = qualified::regclass)
    THEN
        RAISE '% is not a table of trips', qualified
            USING HINT = format('It needs the columns %s.', replace(columns, ' NOT NULL', ''));
    ELSIF existing = '--replace' THEN
        EXECUTE format('TRUNCATE %s', qualified);
    END IF;
    UPDATE import_run SET target = qualified;
END $$;

-- A table that was made without the coordinates stays as it is.
CREATE PROCEDURE pg_temp.write_trips() LANGUAGE plpgsql AS $$
DECLARE
    target text := (SELECT target FROM import_run);
    points name[] := '{origin_lon, origin_lat, destination_lon, destination_lat}'::name[];
    columns text := 'pickup_at, dropoff_at, origin, destination, distance_km';
BEGIN
    IF points <@ ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = target::regclass) THEN
        columns := concat_ws(', ', columns, array_to_string(points, ', '));
    END IF;
    EXECUTE format('INSERT INTO %s (%s) SELECT %2$s FROM import_trip WHERE reason IS NULL', target, columns);
END $$;

