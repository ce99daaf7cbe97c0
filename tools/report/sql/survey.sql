-- Chooses the period, and counts its requests. A run without taxis lists them cheaply.

SELECT count(*) FROM td_generate_requests(max_requests => 0) \g /dev/null
SELECT time_zone, end_at IS NOT NULL OR max_requests IS NOT NULL AS has_window,
    coalesce(start_at, timestamp '2024-01-01' AT TIME ZONE time_zone) AS usual_start,
    coalesce(quote_literal(end_at), 'NULL') AS usual_end, coalesce(max_requests::text, 'NULL') AS usual_count,
    :'requests' <> '' AS is_recorded, :'day' <> '' AS has_day
FROM td_scenario WHERE scenario = :'scenario' \gset

-- A day runs from 04:00, when a fleet really is as idle as a run begins.
\set max_requests NULL
\if :has_day
\elif :is_recorded
    WITH requests AS MATERIALIZED (SELECT requested_at FROM td_simulate('nearest', 0, requests => :'requests'))
    SELECT coalesce(max(requested_at) - min(requested_at) <= '36 hours', true) AS has_window,
        coalesce(date_trunc('hour', min(requested_at), :'time_zone'), :'usual_start') AS usual_start,
        quote_literal(date_trunc('hour', coalesce(max(requested_at), :'usual_start'), :'time_zone') + '1 hour')
            AS usual_end,
        'NULL' AS usual_count,
        coalesce(mode() WITHIN GROUP (ORDER BY (requested_at AT TIME ZONE :'time_zone' - interval '4 hours')::date)::text, '')
            AS day
    FROM requests \gset
\elif :has_window
\else
    SELECT coalesce(mode() WITHIN GROUP (ORDER BY (requested_at AT TIME ZONE :'time_zone' - interval '4 hours')::date),
        (timestamptz :'usual_start' AT TIME ZONE :'time_zone')::date) AS day
    FROM td_generate_requests(1, timestamptz :'usual_start' + '4 hours', timestamptz :'usual_start' + '172 hours') \gset
\endif

SELECT :'has_window' AND NOT :'has_day' AS has_window \gset
\if :has_window
    \set start_at :usual_start
    \set end_at :usual_end
    \set max_requests :usual_count
\else
    SELECT (date :'day' + time '04:00') AT TIME ZONE :'time_zone' AS start_at,
        quote_literal((date :'day' + 1 + time '04:00') AT TIME ZONE :'time_zone') AS end_at \gset
\endif

-- The arguments that all runs share, as SQL.
SELECT concat_ws(', ', format('start_at => %L', :'start_at'), 'end_at => ' || quote_literal(:end_at::timestamptz),
    'max_requests => ' || :max_requests, 'requests => ' || quote_literal(nullif(:'requests', '')),
    format('scenario => %L', :'scenario')) AS run \gset

WITH requests AS MATERIALIZED (
    SELECT requested_at, origin, destination FROM td_simulate('nearest', 0, 1, :run)
), hourly AS (
    SELECT extract(epoch FROM sum(td_travel_time(origin, destination, requested_at))) / 3600 AS busy_taxis
    FROM requests WHERE origin IS NOT NULL AND destination IS NOT NULL
    GROUP BY date_trunc('hour', requested_at, :'time_zone')
)
SELECT jsonb_build_object(
    'run', :'run', 'time_zone', :'time_zone', 'is_recorded', boolean :'is_recorded',
    'requests', count(*), 'busy_taxis', (SELECT coalesce(ceil(max(busy_taxis)), 0) FROM hourly),
    'start_at', timestamptz :'start_at',
    'end_at', coalesce(
        CASE WHEN count(*) = :max_requests THEN date_trunc('minute', max(requested_at)) + '1 minute' END,
        :end_at, date_trunc('minute', max(requested_at)) + '1 minute', :'start_at'),
    -- More would make the page too heavy to send.
    'full_at', (SELECT requested_at FROM requests ORDER BY 1 OFFSET 40000 LIMIT 1)) AS survey
FROM requests \gset

-- The same run has just worked, so an error here is nearest_idle refusing a shared ride.
\set ON_ERROR_STOP off
SAVEPOINT trial;
SELECT count(*) FROM td_simulate('nearest_idle', 0, 1, :run) \g /dev/null
\set is_refused :ERROR
ROLLBACK TO trial;
\set ON_ERROR_STOP on

SELECT :'survey' || jsonb_build_object('has_shared', :is_refused OR shared_share > 0 AND NOT :'is_recorded')
FROM td_scenario WHERE scenario = :'scenario';
