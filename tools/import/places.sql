-- From what a file says of a place (an id, a name or coordinates) to a zone.

-- Each id or name in the file.
CREATE TEMP TABLE import_place (value text, uses bigint, zone_id bigint, reason text);

-- Ids alone need no extension. For the rest it must be there, in whichever schema.
CREATE PROCEDURE pg_temp.use_extension() LANGUAGE plpgsql AS $$
BEGIN
    -- The user's own path stays, for their triggers.
    PERFORM set_config('search_path',
        concat_ws(', ', extnamespace::regnamespace, nullif(current_setting('search_path'), '')), true)
    FROM pg_extension WHERE extname = 'taxidispatch';
    IF NOT FOUND THEN
        CALL pg_temp.refuse('its zones belong in td_zone, but this database has no taxidispatch',
            'Run CREATE EXTENSION taxidispatch, or choose another database with --dbname.');
    END IF;
    PERFORM set_config('taxidispatch.scenario', scenario, true)
    FROM import_option WHERE scenario IS NOT NULL;
END $$;

CREATE PROCEDURE pg_temp.ensure_scenario() LANGUAGE plpgsql AS $$
DECLARE
    run import_run := (SELECT r FROM import_run AS r);
BEGIN
    IF EXISTS (SELECT FROM td_scenario WHERE scenario = td_current_scenario()) THEN
        RETURN;
    END IF;
    run.time_zone := coalesce(run.time_zone, run.time_zone_of_zones);
    IF run.time_zone IS NULL THEN
        RAISE 'the scenario "%" is new, and needs a time zone', td_current_scenario()
            USING HINT = 'Give --time-zone, such as --time-zone Europe/London, or an existing --scenario.';
    END IF;
    CALL pg_temp.swap_settings();
    INSERT INTO td_scenario (time_zone) VALUES (run.time_zone);
    CALL pg_temp.swap_settings();
    RAISE INFO 'made the scenario "%", in the time zone %', td_current_scenario(), run.time_zone;
END $$;

-- Returns ids, names or coordinates.
CREATE FUNCTION pg_temp.find_place_kind() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    kind text := (SELECT places FROM import_option);
    roles text[] := ARRAY(SELECT role FROM import_column);
    has_zones boolean := roles @> '{origin, destination}';
    has_points boolean := roles @> '{origin_lon, origin_lat, destination_lon, destination_lat}';
BEGIN
    IF NOT (CASE WHEN kind = 'coordinates' THEN has_points ELSE has_zones OR kind IS NULL END) THEN
        CALL pg_temp.refuse(format('it has no columns for --places %s', kind), 'Name them with --map.');
    END IF;
    INSERT INTO import_place (value, uses)
    SELECT value, count(*) FROM import_row, LATERAL (VALUES (origin), (destination)) AS place (value)
    WHERE reason IS NULL AND value IS NOT NULL AND has_zones AND kind IS DISTINCT FROM 'coordinates'
    GROUP BY value;

    IF kind IS NULL THEN
        SELECT CASE
            WHEN count(*) = 0 AND has_points THEN 'coordinates'
            WHEN 2 * sum(uses) FILTER (WHERE pg_temp.whole_number(value) IS NULL) > sum(uses) THEN 'names'
            ELSE 'ids' END
        INTO kind FROM import_place;
        CALL pg_temp.note('places are ' || kind);
    END IF;
    DELETE FROM import_column
    WHERE CASE kind WHEN 'coordinates' THEN role IN ('origin', 'destination') ELSE role ~ '_(lon|lat)$' END;
    RETURN kind;
END $$;

CREATE FUNCTION pg_temp.name_key(name text) RETURNS text LANGUAGE sql STABLE
RETURN lower(btrim(regexp_replace(pg_temp.tidy(name), '\s+', ' ', 'g')));

-- The same in every database and whatever else is loaded. 48 bits survive a spreadsheet.
CREATE FUNCTION pg_temp.name_id(name text) RETURNS bigint LANGUAGE sql STABLE
RETURN ('x' || encode(substr(sha256(convert_to(pg_temp.name_key(name), 'UTF8')), 1, 6), 'hex'))
    ::bit(48)::bigint;

CREATE PROCEDURE pg_temp.match_places(kind text) LANGUAGE plpgsql AS $$
DECLARE
    unknown text[] := (SELECT (pg_temp.layout_of(header)).unknown_zones FROM import_file);
BEGIN
    IF kind = 'ids' THEN
        UPDATE import_place SET zone_id = pg_temp.whole_number(value),
            reason = CASE WHEN pg_temp.whole_number(value) IS NULL THEN 'unreadable zone' END;
    ELSE
        UPDATE import_place SET zone_id = pg_temp.name_id(value);
        UPDATE import_place SET zone_id = known.zone_id,
            reason = CASE WHEN known.count > 1 THEN 'ambiguous zone name' END
        FROM (
            SELECT pg_temp.name_key(name) AS key, min(zone_id) AS zone_id, count(*)
            FROM td_zone WHERE scenario = td_current_scenario() GROUP BY 1
        ) AS known
        WHERE known.key = pg_temp.name_key(value);
    END IF;
    UPDATE import_place SET reason = 'unknown zone'
    WHERE zone_id::text = ANY (unknown) OR pg_temp.name_key(value) = ANY (unknown);
    ANALYZE import_place;
END $$;

-- The grid is fixed to the earth: rows of equal height from the south pole, each cut into square
-- cells from longitude -180. An id has six digits each for the row and the column, after the side
-- in units of 100 m, so it is all that is needed to find the cell again.
CREATE FUNCTION pg_temp.row_latitude(grid_row float8, km float8) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN least((grid_row + 0.5) * km / 111.195 - 90, 90);

CREATE FUNCTION pg_temp.cell_at(lon float8, lat float8, km float8) RETURNS bigint LANGUAGE sql IMMUTABLE
RETURN round(km * 10)::bigint * 1000000000000 + floor((lat + 90) * 111.195 / km)::bigint * 1000000
    + floor((lon + 180) * 111.195 / km
        * cosd(pg_temp.row_latitude(floor((lat + 90) * 111.195 / km), km)))::bigint;

CREATE FUNCTION pg_temp.cell_zone(id bigint) RETURNS TABLE (name text, lon float8, lat float8)
LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT 'cell ' || id, least((id % 1000000 + 0.5) * km / 111.195 / cosd(lat) - 180, 180), lat
    FROM (SELECT id / 1000000000000 / 10::float8) AS side (km),
        pg_temp.row_latitude(id / 1000000 % 1000000, km) AS lat;
END;

-- The side of the cells, or NULL if the scenario has centres of its own. The grid of an earlier
-- import is carried on, so that a point always falls in the same cell.
CREATE FUNCTION pg_temp.find_cell_km() RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    given float8 := (SELECT cell_km FROM import_option);
    km float8 := coalesce(given, 1);
    centres record;
BEGIN
    SELECT count(*), CASE WHEN every(name IS NOT DISTINCT FROM 'cell ' || zone_id)
        THEN min(zone_id) / 1000000000000 / 10::float8 END AS km
    INTO centres FROM td_zone WHERE scenario = td_current_scenario() AND lon IS NOT NULL;
    IF centres.count > 0 THEN
        km := centres.km;
    END IF;
    IF given IS NOT NULL AND given IS DISTINCT FROM km THEN
        CALL pg_temp.refuse('--cell-km cannot apply, as the scenario already has other zone centres',
            'Leave it out, or make the grid in a new scenario with --scenario.');
    END IF;
    CALL pg_temp.note(coalesce('points go to grid cells of ' || km || ' km; --cell-km sets the size',
        'points go to the nearest of the scenario''s ' || centres.count || ' zone centres'));
    RETURN km;
END $$;

-- The median pickup, from which a wrong position fix is told.
CREATE FUNCTION pg_temp.find_middle(mark text) RETURNS point LANGUAGE sql STABLE
RETURN (
    SELECT point(percentile_disc(0.5) WITHIN GROUP (ORDER BY lon),
        percentile_disc(0.5) WITHIN GROUP (ORDER BY lat))
    FROM (
        SELECT pg_temp.number(origin_lon, mark) AS lon, pg_temp.number(origin_lat, mark) AS lat
        FROM import_row WHERE reason IS NULL OFFSET 0
    ) AS pickup
    WHERE lon <> 0 AND lat <> 0);

CREATE FUNCTION pg_temp.point_problem(lon float8, lat float8) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN lon IS NULL OR lat IS NULL OR abs(lon) > 180 OR abs(lat) >= 90 THEN 'unreadable coordinates'
    WHEN lon = 0 AND lat = 0 THEN 'coordinates 0, 0'
END;

-- NULL outside the city, which for a grid is 200 km around the middle.
CREATE FUNCTION pg_temp.zone_of_point(lon float8, lat float8, km float8, middle point) RETURNS bigint
LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF pg_temp.point_problem(lon, lat) IS NOT NULL THEN
        RETURN NULL;
    ELSIF km IS NULL THEN
        RETURN td_zone_at(lon, lat);
    ELSIF 111.195 * sqrt(((lon - middle[0]) * cosd(lat)) ^ 2 + (lat - middle[1]) ^ 2) > 200 THEN
        RETURN NULL;
    END IF;
    RETURN pg_temp.cell_at(lon, lat, km);
END $$;

-- Adds the names or cells that loaded trips use and td_zone lacks.
CREATE PROCEDURE pg_temp.add_zones(kind text) LANGUAGE plpgsql AS $$
DECLARE
    ids bigint[] := ARRAY(
        SELECT DISTINCT unnest(ARRAY[origin, destination]) FROM import_trip WHERE reason IS NULL
        EXCEPT SELECT zone_id FROM td_zone WHERE scenario = td_current_scenario());
    cells bigint;
BEGIN
    IF ids = '{}' THEN
        RETURN;
    ELSIF kind = 'names' THEN
        CALL pg_temp.swap_settings();
        INSERT INTO td_zone (zone_id, name)
        SELECT DISTINCT ON (zone_id) zone_id, value FROM import_place WHERE zone_id = ANY (ids)
        ORDER BY zone_id, uses DESC, value COLLATE "C";
        CALL pg_temp.swap_settings();
    ELSE
        CALL pg_temp.swap_settings();
        INSERT INTO td_zone (zone_id, name, lon, lat)
        SELECT id, cell.* FROM unnest(ids) AS id, pg_temp.cell_zone(id) AS cell;
        CALL pg_temp.swap_settings();
        cells := (SELECT count(*) FROM td_zone WHERE scenario = td_current_scenario());
        IF cells > 2000 THEN
            CALL pg_temp.refuse(format('the grid makes %s zones, and td_fit takes at most 2000', cells),
                'Give a larger --cell-km, or zone centres with --zones.');
        END IF;
    END IF;
    RAISE INFO '%: made % new zones in the scenario "%"',
        (SELECT name FROM import_file), cardinality(ids), td_current_scenario();
END $$;

-- Zones made from names or cells have ids that no file of ids uses, so trips of two such kinds would
-- be two cities with no road between them. A sample of each side is enough to tell.
CREATE PROCEDURE pg_temp.check_same_city() LANGUAGE plpgsql AS $$
DECLARE
    target text := (SELECT target FROM import_run);
    zones regclass := (
        SELECT c.oid FROM pg_extension JOIN pg_class AS c ON relnamespace = extnamespace
        WHERE extname = 'taxidispatch' AND relname = 'td_zone' AND has_schema_privilege(extnamespace, 'USAGE'));
    new_kind text;
    old_kind text;
    shared numeric;
BEGIN
    IF (has_table_privilege(zones, 'SELECT') AND has_table_privilege(target, 'SELECT')) IS NOT TRUE THEN
        RETURN;
    END IF;
    EXECUTE format($sql$
        WITH place AS (
            SELECT is_new, unnest(ARRAY[origin, destination]) AS zone_id FROM (
                (SELECT true, origin, destination FROM import_trip WHERE reason IS NULL LIMIT 10000)
                UNION ALL (SELECT false, origin::bigint, destination::bigint FROM %s LIMIT 10000)
            ) AS trip (is_new, origin, destination)
        ), made AS (
            SELECT zone_id, min(CASE WHEN name = 'cell ' || zone_id THEN 'grid cells'
                WHEN zone_id = pg_temp.name_id(name) THEN 'names' END) AS kind
            FROM %s GROUP BY zone_id
        )
        SELECT mode() WITHIN GROUP (ORDER BY coalesce(kind, 'ids')) FILTER (WHERE is_new),
            mode() WITHIN GROUP (ORDER BY coalesce(kind, 'ids')) FILTER (WHERE NOT is_new),
            avg((zone_id IN (SELECT zone_id FROM place WHERE NOT is_new))::integer) FILTER (WHERE is_new)
        FROM place LEFT JOIN made USING (zone_id)$sql$, target, zones)
    INTO new_kind, old_kind, shared;
    IF new_kind <> old_kind AND shared < 0.5 THEN
        CALL pg_temp.refuse(
            format('its places are %s, but the trips before it in %s have %s, which would make two separate cities',
                new_kind, target, old_kind),
            'Import all the files together into a new --scenario, with --zones FILE giving each id its name '
                'or centre.');
    END IF;
END $$;

