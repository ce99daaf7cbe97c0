-- Scenarios. No table has a foreign key to another, as those break pg_restore -j:
-- references are validated when a model is loaded, and by td_check.
-- A constraint's name states its rule, as that is all that its error message shows.

CREATE FUNCTION td_current_scenario() RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION td_current_scenario IS
'The scenario in use when none is named: the setting taxidispatch.scenario.';

CREATE TABLE td_scenario (
    time_zone text NOT NULL DEFAULT 'UTC',
    policy text NOT NULL DEFAULT 'auto',
    max_wait interval CONSTRAINT "max_wait is 0 to 1 year" CHECK (max_wait BETWEEN '0' AND '1 year'),
    start_at timestamptz CONSTRAINT "start_at is finite" CHECK (isfinite(start_at)),
    end_at timestamptz CONSTRAINT "end_at is finite" CHECK (isfinite(end_at)),
    max_requests bigint CONSTRAINT "max_requests is not negative" CHECK (max_requests >= 0),
    demand_multiplier float8 NOT NULL DEFAULT 1
        CONSTRAINT "demand_multiplier is 0 to 10000" CHECK (demand_multiplier BETWEEN 0 AND 10000),
    boarding_time interval NOT NULL DEFAULT '0'
        CONSTRAINT "boarding_time is 0 to 1 day" CHECK (boarding_time BETWEEN '0' AND '1 day'),
    alighting_time interval NOT NULL DEFAULT '0'
        CONSTRAINT "alighting_time is 0 to 1 day" CHECK (alighting_time BETWEEN '0' AND '1 day'),
    tick_interval interval NOT NULL DEFAULT '1 minute'
        CONSTRAINT "tick_interval is 1 second to 1 hour"
        CHECK (tick_interval BETWEEN '1 second' AND '1 hour'),
    booking_margin interval NOT NULL DEFAULT '5 minutes'
        CONSTRAINT "booking_margin is 0 to 12 hours"
        CHECK (booking_margin BETWEEN '0' AND '12 hours'),
    notify_channel text
        CONSTRAINT "notify_channel has 1 to 63 bytes" CHECK (octet_length(notify_channel) BETWEEN 1 AND 63),
    scenario text PRIMARY KEY DEFAULT td_current_scenario()
        CONSTRAINT "scenario is not empty" CHECK (scenario <> ''),
    offer_timeout interval
        CONSTRAINT "offer_timeout is 1 second to 1 hour" CHECK (offer_timeout BETWEEN '1 second' AND '1 hour'),
    ping_timeout interval
        CONSTRAINT "ping_timeout is 1 second to 1 day" CHECK (ping_timeout BETWEEN '1 second' AND '1 day'),
    give_up_after interval
        CONSTRAINT "give_up_after is 1 second to 1 year" CHECK (give_up_after BETWEEN '1 second' AND '1 year'),
    finish_within_shift boolean NOT NULL DEFAULT false,
    refuse_uncovered boolean NOT NULL DEFAULT false,
    arrive_by_quantile float8 NOT NULL DEFAULT 0.9
        CONSTRAINT "arrive_by_quantile is 0.01 to 0.99" CHECK (arrive_by_quantile BETWEEN 0.01 AND 0.99),
    keep_events boolean NOT NULL DEFAULT false,
    slip_threshold interval NOT NULL DEFAULT '2 minutes'
        CONSTRAINT "slip_threshold is 0 to 1 day" CHECK (slip_threshold BETWEEN '0' AND '1 day'),
    rider_patience interval
        CONSTRAINT "rider_patience is 1 second to 1 day" CHECK (rider_patience BETWEEN '1 second' AND '1 day'),
    no_show_share float8 NOT NULL DEFAULT 0
        CONSTRAINT "no_show_share is 0 to 1" CHECK (no_show_share BETWEEN 0 AND 1),
    no_show_wait interval NOT NULL DEFAULT '5 minutes'
        CONSTRAINT "no_show_wait is 0 to 1 hour" CHECK (no_show_wait BETWEEN '0' AND '1 hour'),
    decline_share float8 NOT NULL DEFAULT 0
        CONSTRAINT "decline_share is 0 to 1" CHECK (decline_share BETWEEN 0 AND 1),
    idle_drivers text NOT NULL DEFAULT 'stay'
        CONSTRAINT "idle_drivers is stay, drift or rank" CHECK (idle_drivers IN ('stay', 'drift', 'rank')),
    idle_after interval NOT NULL DEFAULT '10 minutes'
        CONSTRAINT "idle_after is 1 second to 1 day" CHECK (idle_after BETWEEN '1 second' AND '1 day'),
    fleet_by_hour float8[]
        CONSTRAINT "fleet_by_hour is 24 or 168 shares of 0 to 1" CHECK (
            fleet_by_hour IS NULL OR cardinality(fleet_by_hour) IN (24, 168)
            AND (0 <= ALL (fleet_by_hour) AND 1 >= ALL (fleet_by_hour)) IS TRUE
        ),
    warm_up interval NOT NULL DEFAULT '0'
        CONSTRAINT "warm_up is 0 to 1 year" CHECK (warm_up BETWEEN '0' AND '1 year'),
    base_fare float8 CONSTRAINT "base_fare is 0 to 1e9" CHECK (base_fare BETWEEN 0 AND 1e9),
    fare_per_km float8 CONSTRAINT "fare_per_km is 0 to 1e9" CHECK (fare_per_km BETWEEN 0 AND 1e9),
    fare_per_minute float8 CONSTRAINT "fare_per_minute is 0 to 1e9" CHECK (fare_per_minute BETWEEN 0 AND 1e9),
    cost_per_km float8 CONSTRAINT "cost_per_km is 0 to 1e9" CHECK (cost_per_km BETWEEN 0 AND 1e9),
    cost_per_hour float8 CONSTRAINT "cost_per_hour is 0 to 1e9" CHECK (cost_per_hour BETWEEN 0 AND 1e9),
    detour_share float8 NOT NULL DEFAULT 0.4
        CONSTRAINT "detour_share is 0 to 10" CHECK (detour_share BETWEEN 0 AND 10),
    detour_allowance interval NOT NULL DEFAULT '2 minutes'
        CONSTRAINT "detour_allowance is 0 to 1 day" CHECK (detour_allowance BETWEEN '0' AND '1 day'),
    shared_share float8 NOT NULL DEFAULT 0
        CONSTRAINT "shared_share is 0 to 1" CHECK (shared_share BETWEEN 0 AND 1),
    CONSTRAINT "end_at is not before start_at" CHECK (start_at <= end_at)
);
COMMENT ON TABLE td_scenario IS
'One row for each city or what-if: its clock, its rules and its default simulation window.';
SELECT pg_extension_config_dump('td_scenario', '');

CREATE FUNCTION _td_validate_scenario() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_validate_scenario' LANGUAGE C;

-- A typing slip fails here, and not in the next booking.
CREATE TRIGGER validate BEFORE INSERT OR UPDATE OF time_zone, policy ON td_scenario
FOR EACH ROW EXECUTE FUNCTION _td_validate_scenario();
