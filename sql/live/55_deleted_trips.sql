-- Deleting an open trip frees its taxi.

CREATE FUNCTION _td_free_taxis() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_free_taxis' LANGUAGE C;

CREATE TRIGGER free_taxis AFTER DELETE ON td_trip REFERENCING OLD TABLE AS deleted
FOR EACH STATEMENT EXECUTE FUNCTION _td_free_taxis();
CREATE TRIGGER free_all_taxis BEFORE TRUNCATE ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_free_taxis();
