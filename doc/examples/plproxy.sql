-- td_experiment over several hot standbys, through PL/Proxy. Run this on the primary:
--
--   psql -v first='host=a dbname=taxis' -v second='host=b dbname=taxis' -f plproxy.sql
--
-- For more servers add p2, p3 and so on; PL/Proxy wants a power of two. Equal connection strings
-- share a connection, so to use more cores of one server give each its own application_name.

CREATE EXTENSION IF NOT EXISTS plproxy;
CREATE SERVER simulators FOREIGN DATA WRAPPER plproxy OPTIONS (p0 :'first', p1 :'second');
CREATE USER MAPPING FOR CURRENT_USER SERVER simulators;

-- Runs on a standby. It is STABLE, so the check and the runs see the same rows.
CREATE FUNCTION experiment_share(
    turns integer[], fleet_sizes integer[], policies text[], seeds bigint[], start_at timestamptz,
    end_at timestamptz, max_requests bigint, scenario text, with_fleet boolean, fingerprint text
) RETURNS SETOF td_summary LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF td_fingerprint(with_fleet, scenario) <> fingerprint THEN
        RAISE 'this server has another version of scenario "%"', scenario
            USING ERRCODE = 'object_not_in_prerequisite_state',
                HINT = 'Commit your changes, and let the standby catch up.';
    END IF;
    RETURN QUERY SELECT * FROM td_experiment(
        policies, fleet_sizes, seeds, start_at, end_at, max_requests, scenario => scenario);
END
$$;

-- Deals out the fleet sizes in turn. Gains and percentiles need all the runs of a size in one place.
CREATE FUNCTION experiment_deal(
    turns integer[], fleet_sizes integer[], policies text[], seeds bigint[], start_at timestamptz,
    end_at timestamptz, max_requests bigint, scenario text, with_fleet boolean, fingerprint text
) RETURNS SETOF td_summary LANGUAGE plproxy AS $$
    CLUSTER 'simulators';
    SPLIT turns, fleet_sizes;
    RUN ON turns;
    TARGET experiment_share;
$$;

-- The rows of td_experiment, in no set order. It takes no `requests`, whose tables the fingerprint
-- would not cover.
CREATE FUNCTION experiment_on_standbys(
    policies text[] DEFAULT NULL, fleet_sizes integer[] DEFAULT NULL, seeds bigint[] DEFAULT NULL,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_summary LANGUAGE sql SET search_path FROM CURRENT AS $$
    SELECT summary.*
    FROM (
        SELECT array_agg(turn::integer - 1), array_agg(size), bool_or(size IS NULL)
        FROM unnest(coalesce(fleet_sizes, '{NULL}')) WITH ORDINALITY AS dealt (size, turn)
        HAVING count(*) > 0
    ) AS work (turns, sizes, with_fleet),
        coalesce(scenario, td_current_scenario()) AS name,
        experiment_deal(turns, sizes, policies, seeds, start_at, end_at, max_requests, name,
            with_fleet, td_fingerprint(with_fleet, name)) AS summary
$$;
