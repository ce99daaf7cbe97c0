-- The outlines of zones.

CREATE FUNCTION _td_require_shape(zone_id bigint, geometry jsonb) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_require_shape' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_require_shape IS 'Internal: fails unless this is a GeoJSON Polygon or MultiPolygon.';

CREATE TABLE td_zone_shape (
    zone_id bigint,
    geometry jsonb NOT NULL,
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id),
    CONSTRAINT "geometry is a Polygon or MultiPolygon" CHECK (_td_require_shape(zone_id, geometry))
);
COMMENT ON TABLE td_zone_shape IS 'A zone''s outline in GeoJSON. A point inside it belongs to the zone.';
SELECT pg_extension_config_dump('td_zone_shape', '');

CREATE FUNCTION _td_zone_shapes(scenario text) RETURNS TABLE (zone_id bigint, geometry jsonb)
AS 'MODULE_PATHNAME', 'td_zone_shapes' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_zone_shapes IS 'Internal: the rows of td_zone_shape, for whoever may read td_zone.';
