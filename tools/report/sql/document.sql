-- The page's data, from the output of the other steps.
\set answer `cat "$TD_WORK/answer"`
\set days `cat "$TD_WORK/follow.baseline" "$TD_WORK/follow.best" | paste -sd , -`
\set validation `cat "$TD_WORK/validation"`
\set set_aside `cat "$TD_WORK/set_aside"`
\set warnings `cat "$TD_WORK/warnings"`

WITH chosen AS (
    SELECT *, ARRAY(SELECT DISTINCT fleet_size FROM :measures AS measures ORDER BY 1) AS sizes,
        CASE WHEN best = baseline THEN ARRAY[best] ELSE ARRAY[baseline, best] END AS pair
    FROM json_to_record(:'answer') AS (baseline text, best text, focus_size integer, answer json)
), days AS MATERIALIZED (
    SELECT * FROM json_to_recordset(('[' || :'days' || ']')::json) AS (hours json, zone_hours json, states json, run json)
), clock AS (
    SELECT extract(epoch FROM instant - :'start_at')::bigint AS second, local,
        local - lag(local) OVER (ORDER BY instant) IS DISTINCT FROM instant - lag(instant) OVER (ORDER BY instant)
            OR instant = :'start_at' AS is_set
    FROM (
        SELECT timestamptz :'start_at'
        UNION SELECT generate_series(date_bin('15 minutes', :'start_at', timestamptz 'epoch') + '15 minutes', :'end_at', '15 minutes')
    ) AS instants (instant), timezone(:'time_zone', instant) AS local
), set_aside AS (
    SELECT 'td-import' AS stage, found[1] AS reason, found[2]::bigint AS rows
    FROM regexp_matches(:'set_aside', '^  (.*): (\d{1,18})$', 'gn') AS found
    UNION ALL
    SELECT 'td_fit', replace(found[1], '_', ' '), found[2]::bigint
    FROM regexp_matches(:'set_aside', '^ *set_aside_(\w+) *[|,] *([1-9]\d{0,17})', 'gn') AS found
), assumptions AS (
    SELECT name, coalesce(value, 'none') AS value
    FROM td_scenario, json_each_text(to_json(td_scenario)) AS setting (name, value)
    WHERE scenario = :'scenario' AND (
        name IN ('demand_multiplier', 'idle_drivers', 'max_wait', 'rider_patience', 'boarding_time', 'alighting_time')
        OR value NOT IN ('0', '00:00:00') AND name IN (
            'give_up_after', 'no_show_share', 'decline_share', 'shared_share', 'fleet_by_hour', 'warm_up',
            'base_fare', 'fare_per_km', 'fare_per_minute', 'cost_per_km', 'cost_per_hour'))
), queries AS (
    SELECT format(E'FROM unnest(%L::text[]) AS policy, generate_series(1, %s) AS seed,\n    td_simulate(policy, %s, seed, %s)\nWHERE requested_at >= %L',
            pair, :detail_seeds, focus_size, :'run', :'measured_from') AS from_requests,
        format(E'extract(hour FROM requested_at AT TIME ZONE %L) AS hour,\n    count(*) / %2$s.0 AS requests, count(wait) / %2$s.0 AS served, extract(epoch FROM avg(wait)) / 60 AS wait',
            :'time_zone', :detail_seeds) AS by_hour,
        format('unnest(%L::text[]) AS policy', pair) AS each_policy,
        format('(policy, %s, 1, %s)', focus_size, :'run') AS first_run
    FROM chosen
)
SELECT json_build_object(
    'version', :'version', 'made_at', date_trunc('second', now()), 'scenario', :'scenario', 'time_zone', :'time_zone',
    'source', CASE WHEN :'is_recorded' THEN 'recorded' ELSE 'drawn' END,
    'window', json_build_object(
        'start', to_char(timestamptz :'start_at' AT TIME ZONE :'time_zone', 'YYYY-MM-DD HH24:MI'),
        'end', to_char(timestamptz :'end_at' AT TIME ZONE :'time_zone', 'YYYY-MM-DD HH24:MI')),
    'seeds', :seeds, 'detail_seeds', :detail_seeds,
    'requests', (SELECT round(max(value)) FROM :measures AS measures WHERE measure = 'requests'),
    'target', json_build_object('minutes', :minutes, 'share', :share),
    'policies', :'policies'::text[], 'baseline', baseline, 'best', best, 'fleet_sizes', sizes,
    'focus_size', focus_size, 'answer', answer,
    'measures', ARRAY(
        SELECT to_json(measures) FROM :measures AS measures
        ORDER BY fleet_size, array_position(:'policies', policy), measure),
    'hours', ARRAY(SELECT json_array_elements(hours) FROM days),
    'states', ARRAY(SELECT states FROM days),
    'zones', ARRAY(
        SELECT json_build_object('id', zone_id::text, 'name', name,
            'lon', CASE WHEN :'has_map' THEN lon END, 'lat', CASE WHEN :'has_map' THEN lat END,
            -- To a metre.
            'shape', regexp_replace(geometry::text, '(\.\d{5})\d+|(,) ', '\1\2', 'g')::json)
        FROM :zones AS zones LEFT JOIN _td_zone_shapes(:'scenario') USING (zone_id) ORDER BY place),
    'zone_minutes', ARRAY(
        SELECT ARRAY[origin.place, destination.place, round(extract(epoch FROM drive) / 60, 1)]
        FROM :zones AS origin, :zones AS destination,
            td_travel_time(origin.zone_id, destination.zone_id, :'start_at') AS drive
        WHERE NOT :'has_map' AND (SELECT count(*) <= 150 FROM :zones AS zones) AND drive IS NOT NULL ORDER BY 1),
    'zone_hours', ARRAY(SELECT zone_hours FROM days),
    'replay', json_build_object(
        'seconds', ceil(extract(epoch FROM timestamptz :'replay_end' - :'start_at')),
        'clock', ARRAY(
            SELECT json_build_array(second, to_char(local, 'YYYY-MM-DD HH24:MI')) FROM clock WHERE is_set ORDER BY second),
        'origin', CASE WHEN :'has_map' THEN ARRAY[:middle_lon, :middle_lat] END,
        'note', CASE WHEN timestamptz :'replay_end' < :'end_at' THEN 'The replay stops early, to keep this page small.' END,
        'runs', ARRAY(SELECT run FROM days)),
    'background', CASE WHEN :'background' <> '' THEN json_build_object('url', :'background', 'credit', :'credit') END,
    'trust', json_build_object(
        'validation', nullif(:'validation', '')::json,
        'set_aside', ARRAY(SELECT to_json(set_aside) FROM set_aside),
        'assumptions', ARRAY(SELECT to_json(assumptions) FROM assumptions),
        'warnings', string_to_array(:'warnings', E'\n') || ARRAY(
            SELECT 'Riders share taxis here, which nearest_idle cannot arrange. So the baseline is nearest, which can.'
            WHERE :'has_shared' AND baseline = 'nearest'
            UNION ALL
            SELECT format('Demand is %s times the model''s own, and the fleets are for that demand.', demand_multiplier)
            FROM td_scenario WHERE scenario = :'scenario' AND demand_multiplier <> 1 AND NOT :'is_recorded')),
    'sql', json_build_object(
        'answer', format(
            E'SELECT policy, fleet_size, avg(coalesce(wait <= %L, false)::integer) AS share_in_time\nFROM unnest(%L::text[]) AS policy, unnest(%L::integer[]) AS fleet_size, generate_series(1, %s) AS seed,\n    td_simulate(policy, fleet_size, seed, %s)\nWHERE requested_at >= %L\nGROUP BY 1, 2 ORDER BY 1, 2;\n\nSELECT * FROM td_compare(%L, ''{%s}'', %L, %5$s)\nWHERE measure IN (''avg_wait_minutes'', ''avg_wait_minutes_change'', ''empty_km_change'', ''served_share_change'');',
            :minutes || ' minutes', :'policies', sizes, :seeds, :'run', :'measured_from', pair, focus_size, :'seed_list'),
        'measures', format(E'SELECT * FROM td_compare(%L, %L, %L,\n    %s);', :'policies', sizes, :'seed_list', :'run'),
        'hours', format(E'SELECT policy, %s\n%s\nGROUP BY 1, 2 ORDER BY 1, 2;', by_hour, from_requests),
        'map', format(E'SELECT policy, origin, %s\n%s\nGROUP BY 1, 2, 3 ORDER BY 1, 2, 3;', by_hour, from_requests),
        'states', format(
            E'SELECT policy, state, lower(step) AT TIME ZONE %L AS clock,\n    sum(extract(epoch FROM upper(part) - lower(part)) / extract(epoch FROM upper(step) - lower(step))) AS taxis\nFROM %s, td_timeline%s,\n    generate_series(timestamptz %L, %L, %L) AS at, tstzrange(at, least(at + %6$L, %5$L)) AS step,\n    LATERAL (SELECT step * tstzrange(start_at, end_at)) AS shared (part)\nWHERE NOT isempty(part)\nGROUP BY 1, 2, step ORDER BY 1, 2, step;',
            :'time_zone', each_policy, first_run, :'start_at', :'end_at', (SELECT min(states ->> 'step_seconds') FROM days) || ' seconds'),
        'replay', format(E'SELECT * FROM %s,\n    td_legs%s\nORDER BY policy, taxi_id, start_at;', each_policy, first_run),
        'validation', CASE WHEN :'trips' <> '' THEN
            format('SELECT * FROM td_validate(%L, %L, scenario => %L);', :'trips', baseline, :'scenario') END))
FROM chosen, queries;
