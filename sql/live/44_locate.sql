-- A taxi's zone and point stay in step when only one of them is set.

CREATE FUNCTION _td_locate_taxi() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_locate_taxi' LANGUAGE C;

-- A list of columns here would keep ALTER TABLE from rewriting them.
CREATE TRIGGER locate BEFORE INSERT OR UPDATE ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_locate_taxi();
