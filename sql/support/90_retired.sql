-- Internal functions of 0.1.0 whose work moved to C. Nothing calls them, but their signatures must
-- stay: a dump names each function whose grants were changed, and fails on one that is missing.

CREATE FUNCTION _td_clear_model(target text, clock text) RETURNS void
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE FUNCTION _td_erase(target text) RETURNS void
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE FUNCTION _td_has_rows(target text) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE FUNCTION _td_is_engaged(taxi text, target text) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE FUNCTION _td_merge_fleet(
    ids text[], zone_ids bigint[], free_ats timestamptz[], on_duties boolean[],
    seat_counts integer[], feature_lists text[], shift_starts timestamptz[],
    shift_ends timestamptz[], given text[], target text,
    OUT added integer, OUT updated integer, OUT removed integer, OUT without_zone integer
) AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE FUNCTION _td_synced(old td_fleet, new td_fleet, given text[]) RETURNS td_fleet
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;
