-- The triggers that renew the tokens of the scenarios that a statement changes: see
-- src/pg/model/token_triggers.c. They are row triggers, which logical replication also fires.

CREATE FUNCTION _td_is_first_of_scenario(written record) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_is_first_of_scenario' LANGUAGE C VOLATILE STRICT;
COMMENT ON FUNCTION _td_is_first_of_scenario IS
'Internal: false if this statement has already passed it a row of the same scenario.';

-- The writes that are not listed for td_fleet and td_position stamp their rows instead.
DO $$
DECLARE
    name text;
    events text[];
    event text;
BEGIN
    FOR name, events IN
        SELECT unnest(ARRAY['td_scenario', 'td_zone', 'td_zone_shape', 'td_rank', 'td_od', 'td_speed',
            'td_od_time', 'td_traffic', 'td_demand_rate', 'td_demand', 'td_demand_point', 'td_distance_time',
            'td_od_line', 'td_od_road', 'td_approach', 'td_spot', 'td_break']), ARRAY['insert', 'update', 'delete']
        UNION ALL VALUES ('td_fleet', ARRAY['insert', 'delete']), ('td_position', ARRAY['delete'])
    LOOP
        EXECUTE format(
            'CREATE OR REPLACE TRIGGER token_before BEFORE TRUNCATE ON %1$I EXECUTE FUNCTION _td_renew_token();
             CREATE OR REPLACE TRIGGER token_after AFTER TRUNCATE ON %1$I EXECUTE FUNCTION _td_renew_token();
             ALTER TABLE %1$I ENABLE ALWAYS TRIGGER token_before, ENABLE ALWAYS TRIGGER token_after', name);
        FOREACH event IN ARRAY events LOOP
            EXECUTE format(
                'CREATE TRIGGER token_%2$s AFTER %2$s ON %1$I
                     FOR EACH ROW WHEN (%3$s) EXECUTE FUNCTION _td_renew_token();
                 ALTER TABLE %1$I ENABLE ALWAYS TRIGGER token_%2$s',
                name, event, CASE event
                    WHEN 'insert' THEN '_td_is_first_of_scenario(NEW)'
                    WHEN 'delete' THEN '_td_is_first_of_scenario(OLD)'
                    -- Unlike OR, this looks at both rows.
                    ELSE 'greatest(_td_is_first_of_scenario(OLD), _td_is_first_of_scenario(NEW))' END);
        END LOOP;
    END LOOP;
END
$$;
