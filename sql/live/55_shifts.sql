-- What breaks and ranks do to the fleet.

CREATE FUNCTION _td_take_break() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_take_break' LANGUAGE C;

CREATE TRIGGER release_jobs AFTER INSERT OR UPDATE OF during ON td_break
FOR EACH ROW EXECUTE FUNCTION _td_take_break();
CREATE TRIGGER dispatch_released AFTER INSERT OR UPDATE OF during ON td_break
FOR EACH STATEMENT EXECUTE FUNCTION _td_dispatch_released();

CREATE FUNCTION _td_carry_breaks() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_carry_breaks' LANGUAGE C;

-- Their names put them before the triggers that hand a taxi's jobs on.
CREATE TRIGGER carry_breaks AFTER DELETE OR UPDATE OF taxi_id, scenario ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_carry_breaks();
CREATE TRIGGER clear_breaks AFTER TRUNCATE ON td_fleet
FOR EACH STATEMENT EXECUTE FUNCTION _td_carry_breaks();

CREATE FUNCTION _td_join_rank() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_join_rank' LANGUAGE C;

CREATE TRIGGER join_rank AFTER INSERT ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_join_rank();

CREATE FUNCTION _td_ranked_taxis(at timestamptz, scenario text)
RETURNS TABLE (zone_id bigint, "position" integer, taxi_id text, since timestamptz)
AS 'MODULE_PATHNAME', 'td_ranked_taxis' LANGUAGE C VOLATILE STRICT ROWS 100;
COMMENT ON FUNCTION _td_ranked_taxis IS 'Internal: the queues of a scenario''s ranks at a time.';

CREATE VIEW td_rank_queue WITH (security_invoker) AS
SELECT q.zone_id, q.position, q.taxi_id, q.since, s.scenario
FROM (SELECT scenario FROM td_scenario WHERE EXISTS (SELECT FROM _td_ranks(scenario))) AS s,
    _td_ranked_taxis(now(), s.scenario) AS q;
COMMENT ON VIEW td_rank_queue IS 'The taxis that stand in each rank, in the order in which they get trips.';
