-- What keeps each connection's copy of the model and the fleet fresh: see src/pg/model/cache_token.c
-- and src/pg/live/fleet_cache.c. The tokens are not dumped; a restore writes new ones.

CREATE TABLE _td_token (part "char" NOT NULL, token bigint NOT NULL);
ALTER TABLE _td_token REPLICA IDENTITY FULL;
GRANT SELECT ON _td_token TO PUBLIC;

CREATE FUNCTION _td_renew_token() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_renew_token' LANGUAGE C;

CREATE FUNCTION _td_stamp_taxi() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_stamp_taxi' LANGUAGE C;

CREATE TRIGGER stamp BEFORE UPDATE ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_stamp_taxi();
ALTER TABLE td_fleet ENABLE ALWAYS TRIGGER stamp;

-- Logical replication fires no statement triggers, hence the row trigger for it.
DO $$
DECLARE
    watched record;
BEGIN
    FOR watched IN
        SELECT name, 'model' AS part, 'INSERT OR UPDATE OR DELETE' AS events
        FROM unnest(ARRAY['td_scenario', 'td_zone', 'td_od', 'td_speed', 'td_od_time',
            'td_demand_rate', 'td_demand']) AS name
        UNION ALL
        SELECT 'td_traffic', 'traffic', 'INSERT OR UPDATE OR DELETE'
        UNION ALL
        SELECT 'td_fleet', 'fleet', 'INSERT OR DELETE'
    LOOP
        EXECUTE format(
            'CREATE TRIGGER token_before BEFORE %2$s OR TRUNCATE ON %1$I
                 FOR EACH STATEMENT EXECUTE FUNCTION _td_renew_token(%3$L);
             CREATE TRIGGER token_after AFTER %2$s OR TRUNCATE ON %1$I
                 FOR EACH STATEMENT EXECUTE FUNCTION _td_renew_token(%3$L);
             CREATE TRIGGER token_replica AFTER %2$s ON %1$I
                 FOR EACH ROW EXECUTE FUNCTION _td_renew_token(%3$L);
             ALTER TABLE %1$I
                 ENABLE ALWAYS TRIGGER token_before,
                 ENABLE ALWAYS TRIGGER token_after,
                 ENABLE REPLICA TRIGGER token_replica',
            watched.name, watched.events, watched.part);
    END LOOP;
END
$$;
