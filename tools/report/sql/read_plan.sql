-- Opens every step after the plan. A share of riders in time is one of td_compare's measures.
\set plan `cat "$TD_WORK/plan"`
SELECT plan.*, (policies::text[])[1] AS baseline, format('within_%s_minutes_share', :'minutes') AS in_time,
    start_at + (SELECT warm_up FROM td_scenario WHERE scenario = :'scenario') AS measured_from,
    least(end_at, start_at + '48 hours', (json :'plan' ->> 'full_at')::timestamptz) AS replay_end,
    ARRAY(SELECT generate_series(1, seeds)) AS seed_list, :percent / 100::float8 AS share
FROM json_to_record(:'plan') AS plan (
    run text, time_zone text, is_recorded boolean, has_shared boolean, requests integer, busy_taxis integer,
    start_at timestamptz, end_at timestamptz, policies text, seeds integer, detail_seeds integer, most_sizes integer
) \gset

-- The page knows a zone by its place in this list.
SELECT count(lon) * 2 > count(*) AS has_map, coalesce(round(avg(lon)::numeric, 5), 0) AS middle_lon,
    coalesce(round(avg(lat)::numeric, 5), 0) AS middle_lat,
    format('(SELECT zone_id, name, lon, lat, row_number() OVER (ORDER BY zone_id) - 1 AS place
        FROM td_zone WHERE scenario = %L)', :'scenario') AS zones
FROM td_zone WHERE scenario = :'scenario' \gset

\set measures `paste -sd , "$TD_WORK/measures"`
SELECT format('(SELECT * FROM json_to_recordset(%L) AS (
    policy text, fleet_size integer, measure text, value float8, low float8, high float8))',
    '[' || :'measures' || ']') AS measures \gset
