-- The day of the baseline or the best policy: by hour, by zone, by state, and taxi by taxi.
\set answer `cat "$TD_WORK/answer"`
SELECT answer ->> :'role' AS policy, answer ->> 'focus_size' AS size,
    :'role' = 'baseline' OR answer ->> 'best' <> :'baseline' AS is_wanted,
    extract(epoch FROM timestamptz :'start_at') AS zero, seconds,
    600 * greatest(ceil(seconds / 600 / 300), 1) AS step
FROM CAST(:'answer' AS json) AS answer,
    extract(epoch FROM timestamptz :'end_at' - :'start_at') AS seconds \gset
\set states '{idle,to_pickup,occupied,repositioning,off_duty}'

\if :is_wanted
WITH requests AS MATERIALIZED (
    SELECT seed, taxi_id, origin, requested_at, pickup_at, wait
    FROM generate_series(1, :detail_seeds) AS seed, td_simulate(:'policy', :size, seed, :run)
), cells AS (
    SELECT grouping(origin) = 1 AS is_city, origin, hour,
        trim_scale(round(count(*)::numeric / :detail_seeds, 3)) AS requests,
        trim_scale(round(count(wait)::numeric / :detail_seeds, 3)) AS served,
        round(extract(epoch FROM avg(wait)) / 60, 3) AS wait
    FROM requests, extract(hour FROM requested_at AT TIME ZONE :'time_zone') AS hour
    WHERE requested_at >= :'measured_from'
    GROUP BY GROUPING SETS ((hour), (origin, hour))
), zones AS MATERIALIZED (
    SELECT zone_id, place,
        CASE WHEN :'has_map' THEN coalesce(round((lon - :middle_lon) * 1e5), 0) ELSE place END AS x,
        CASE WHEN :'has_map' THEN coalesce(round((lat - :middle_lat) * 1e5), 0) ELSE 0 END AS y
    FROM :zones AS zones
), legs AS MATERIALIZED (
    SELECT taxi_id, start_at, (extract(epoch FROM start_at) - :zero)::float8 AS since,
        (extract(epoch FROM end_at) - :zero)::float8 AS until,
        coalesce(array_position(:'states', CASE state WHEN 'waiting' THEN 'to_pickup' ELSE state END),
            array_position(:'states', text 'occupied')) - 1 AS state,
        ARRAY[coalesce(round((from_lon - :middle_lon) * 1e5 * on_map), origin.x, destination.x),
            coalesce(round((from_lat - :middle_lat) * 1e5 * on_map), origin.y, destination.y)]::integer[] AS origin,
        ARRAY[coalesce(round((to_lon - :middle_lon) * 1e5 * on_map), destination.x),
            coalesce(round((to_lat - :middle_lat) * 1e5 * on_map), destination.y)]::integer[] AS destination
    FROM td_legs(:'policy', :size, 1, :run)
    CROSS JOIN nullif(:'has_map'::boolean::integer, 0) AS on_map
    LEFT JOIN zones AS origin ON origin.zone_id = from_zone
    LEFT JOIN zones AS destination ON destination.zone_id = to_zone
    WHERE start_at < :'end_at'
), spent AS (
    SELECT state, slot, sum(least(until, (slot + 1) * :step, :seconds) - greatest(since, slot * :step)) AS seconds
    FROM legs, generate_series(floor(since / :step)::integer, ceil(least(until, :seconds) / :step)::integer - 1) AS slot
    GROUP BY state, slot
), series AS (
    SELECT name, array_agg(trim_scale(round(
        coalesce(seconds, 0)::numeric / least(:step, :seconds - slot * :step), 2)) ORDER BY slot) AS taxis
    FROM (SELECT name, place - 1 AS state FROM unnest(:'states'::text[]) WITH ORDINALITY AS s (name, place)) AS states
    CROSS JOIN generate_series(0, ceil(:seconds / :step)::integer - 1) AS slot
    LEFT JOIN spent USING (state, slot)
    GROUP BY name
), taxis AS (
    SELECT taxi_id AS id, format('[0,%s,%s,%s]',
        min(state) FILTER (WHERE place = 1), min(array_to_string(origin, ',')) FILTER (WHERE place = 1),
        string_agg(concat_ws(',', round(until) - round(since), state, destination[1], destination[2]), ',' ORDER BY since)
    )::json AS legs
    FROM (SELECT *, row_number() OVER (PARTITION BY taxi_id ORDER BY since) AS place FROM legs) AS numbered
    WHERE start_at < :'replay_end' GROUP BY taxi_id
), riders AS (
    -- A leg begins at each pickup, and has its point. A booked rider waits from the booked time.
    SELECT ARRAY[round(extract(epoch FROM coalesce(pickup_at - wait, requested_at)) - :zero),
        coalesce(round(extract(epoch FROM wait)), 0), coalesce(legs.origin[1], x), coalesce(legs.origin[2], y),
        (wait IS NOT NULL)::integer]::bigint[] AS rider
    FROM requests JOIN zones ON zone_id = requests.origin
    LEFT JOIN legs ON legs.taxi_id = requests.taxi_id AND start_at = pickup_at
    WHERE seed = 1 AND requested_at < :'replay_end'
)
SELECT json_build_object(
    'hours', ARRAY(
        SELECT json_build_object('policy', :'policy', 'hour', hour, 'requests', requests, 'served', served, 'wait', wait)
        FROM cells WHERE is_city ORDER BY hour),
    'zone_hours', json_build_object('policy', :'policy', 'cells', ARRAY(
        SELECT ARRAY[place, hour, requests, served, wait]
        FROM cells JOIN zones ON zone_id = origin ORDER BY place, hour)),
    'states', json_build_object('policy', :'policy', 'step_seconds', :step, 'series', (
        SELECT json_object_agg(name, coalesce(taxis, '{}'))
        FROM unnest(:'states'::text[]) AS name LEFT JOIN series USING (name))),
    'run', json_build_object('policy', :'policy',
        'taxis', ARRAY(SELECT to_json(taxis) FROM taxis ORDER BY id),
        'riders', ARRAY(SELECT unnest(rider) FROM (SELECT rider FROM riders ORDER BY rider) AS sorted)));
\endif
