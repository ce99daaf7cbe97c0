-- What keeps each connection's copy of the model and the fleet fresh: see src/pg/model/cache_token.c
-- and src/pg/live/fleet_cache.c. The tokens are not dumped; a restore writes new ones.

CREATE TABLE _td_token (part "char" NOT NULL, token bigint NOT NULL, scope bigint NOT NULL DEFAULT 0);
CREATE INDEX _td_token_scope ON _td_token (scope);
ALTER TABLE _td_token REPLICA IDENTITY FULL;
GRANT SELECT ON _td_token TO PUBLIC;

CREATE FUNCTION _td_renew_token() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_renew_token' LANGUAGE C;

CREATE FUNCTION _td_stamp_taxi() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_stamp_taxi' LANGUAGE C;

CREATE TRIGGER stamp BEFORE UPDATE ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_stamp_taxi();
ALTER TABLE td_fleet ENABLE ALWAYS TRIGGER stamp;
