# For each kind, the SQL that follows "WITH given AS (the user's query)". Its rows are the points
# to draw: the number of a series, its label, x, and then values.

# A profile is linear between its rows, and wraps round at midnight.
points_day() {
	cat <<'END'
SELECT series, '', date_part('epoch', time_of_day::time) / 3600 + shift, avg(value)
FROM given, (VALUES (-24), (0), (24)) AS day (shift),
    LATERAL (VALUES (1, speed_kmh::float8), (2, requests_per_hour::float8)) AS curve (series, value)
WHERE value IS NOT NULL AND time_of_day IS NOT NULL
GROUP BY 1, 3 ORDER BY 1, 3
END
}

# At most 40 bins of a round width. Values: the percentage of the series, and the width.
points_waits() {
	cat <<'END'
, _wait AS (
    SELECT coalesce(to_jsonb(given.*) ->> 'policy', '') AS label, row_number() OVER () AS place,
        date_part('epoch', wait + interval '0') / 60 AS minutes
    FROM given WHERE wait >= interval '0'
), _bin AS (
    SELECT min(width) AS width, floor(longest / min(width))::integer AS last
    FROM (SELECT max(minutes) FROM _wait) AS span (longest), generate_series(-1, 12) AS power,
        unnest('{1,2,5}'::float8[]) AS digit, LATERAL (SELECT digit * 10 ^ power) AS round (width)
    WHERE 40 * width > longest GROUP BY longest
), _series AS (
    SELECT label, rank() OVER (ORDER BY min(place)) AS series, count(*) AS total
    FROM _wait GROUP BY label
), _count AS (
    SELECT label, floor(minutes / width) AS bin, count(*) FROM _wait, _bin GROUP BY 1, 2
)
SELECT series, regexp_replace(label, '[[:cntrl:]]', ' ', 'g'), (bin + 0.5) * width,
    100 * coalesce(count, 0)::float8 / total, width
FROM _series CROSS JOIN _bin CROSS JOIN generate_series(0, last) AS bin
LEFT JOIN _count USING (label, bin)
ORDER BY 1, 3
END
}

# Values: the mean, and the ends of its interval. Series keep the order of the query.
points_fleet_size() {
	cat <<'END'
, _point AS (
    SELECT coalesce(policy::text, '') AS label, row_number() OVER () AS place,
        fleet_size::float8, avg_wait_minutes::float8, avg_wait_low_minutes::float8,
        avg_wait_high_minutes::float8
    FROM given WHERE avg_wait_minutes IS NOT NULL AND fleet_size IS NOT NULL
)
SELECT dense_rank() OVER (ORDER BY first), regexp_replace(label, '[[:cntrl:]]', ' ', 'g'),
    fleet_size, avg_wait_minutes, avg_wait_low_minutes, avg_wait_high_minutes
FROM (SELECT *, min(place) OVER (PARTITION BY label) AS first FROM _point) AS point
ORDER BY 1, 3
END
}

# Values: the mean number of taxis in this state and those stacked below it, at each end of 96
# bins. The clock keeps the offset of the start, so that it never runs backwards.
points_states() {
	cat <<'END'
, _spell AS (
    SELECT state::text, date_part('epoch', start_at::timestamptz) AS since,
        date_part('epoch', end_at::timestamptz) AS until
    FROM given WHERE end_at > start_at AND state IS NOT NULL
), _span AS (
    SELECT min(since) AS first, (max(until) - min(since)) / 96 AS width,
        set_config('TimeZone', coalesce(nullif(current_setting('td_plot.time_zone', true), ''), current_setting('TimeZone')), true)
    FROM _spell
), _taxis AS (
    SELECT state, bin,
        sum(least((until - first) / width, bin + 1) - greatest((since - first) / width, bin)) AS taxis
    FROM _spell, _span, generate_series(
        floor((since - first) / width)::integer, floor((until - first) / width)::integer) AS bin
    GROUP BY state, bin
), _series AS (
    SELECT state, rank() OVER (ORDER BY
        array_position('{occupied,to_pickup,repositioning,idle,off_duty}', state), state) AS series
    FROM _spell GROUP BY state
)
SELECT series, regexp_replace(state, '[[:cntrl:]]', ' ', 'g'),
    first + date_part('timezone', to_timestamp(first)) + (bin + edge) * width,
    sum(coalesce(taxis, 0)) OVER (PARTITION BY bin, edge ORDER BY series),
    to_char(to_timestamp(first), 'OF')
FROM _series CROSS JOIN _span CROSS JOIN generate_series(0, 95) AS bin
CROSS JOIN generate_series(0, 1) AS edge
LEFT JOIN _taxis USING (state, bin)
ORDER BY series, bin, edge
END
}
