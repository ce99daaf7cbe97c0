-- Up to two more fleet sizes, where the fleet that a policy needs is least well known.
WITH tried AS (
    SELECT policy, fleet_size AS size, value,
        lag(fleet_size) OVER by_size AS smaller, lag(value) OVER by_size AS smaller_value,
        count(*) FILTER (WHERE value >= :share) OVER by_size AS met_so_far,
        fleet_size = max(fleet_size) OVER () AS is_largest
    FROM :measures AS measures WHERE measure = :'in_time'
    WINDOW by_size AS (PARTITION BY policy ORDER BY fleet_size)
), first_met AS (
    SELECT * FROM tried WHERE value >= :share AND met_so_far = 1
), wanted (size, doubt) AS (
    -- Where a straight line crosses the target, kept off the ends so that the gap shrinks.
    SELECT least(size - 1, smaller + ceil((size - smaller)
            * least(greatest((:share - smaller_value) / (value - smaller_value), 0.25), 0.75))),
        1 - smaller::float8 / size
    FROM first_met WHERE size - smaller > greatest(1, size * 0.02)
    UNION ALL
    SELECT size * 9 / 10, 1 FROM first_met WHERE smaller IS NULL AND size > 1
    UNION ALL
    -- No fleet has been enough, and more taxis still help.
    SELECT ceil(size * CASE WHEN :share - value < 0.03 THEN 1.08 ELSE 1.3 END), 1
    FROM tried WHERE is_largest AND met_so_far = 0 AND value > smaller_value + 0.005
    UNION ALL
    -- The charts go on a little past the answer.
    SELECT ceil(max(size) * 1.15), 0.12 FROM first_met
    HAVING max(size) * 1.07 > (SELECT max(size) FROM tried)
)
SELECT string_agg(size::text, ' ') FROM (
    SELECT size::integer FROM wanted GROUP BY 1 ORDER BY max(doubt) DESC, 1 LIMIT 2
) AS next;
