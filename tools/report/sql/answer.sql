-- The fleet that each policy needs, and the best policy with the fleet that the baseline needs.
WITH measures AS :measures, needs AS (
    SELECT policy, place, enough.fleet_size, enough.value AS share, (
        SELECT max(fleet_size) FROM measures
        WHERE policy = given.policy AND measure = :'in_time' AND value < :share
            AND (fleet_size < enough.fleet_size) IS NOT FALSE
    ) AS too_few
    FROM unnest(:'policies'::text[]) WITH ORDINALITY AS given (policy, place)
    LEFT JOIN LATERAL (
        SELECT fleet_size, value FROM measures
        WHERE policy = given.policy AND measure = :'in_time' AND value >= :share ORDER BY fleet_size LIMIT 1
    ) AS enough ON true
), focus AS (
    SELECT coalesce((SELECT fleet_size FROM needs WHERE place = 1), max(fleet_size)) AS size FROM measures
), at_focus AS (
    SELECT policy, place, max(value) FILTER (WHERE measure = 'avg_wait_minutes') AS wait,
        max(value) FILTER (WHERE measure = 'served_share') AS served,
        jsonb_object_agg(measure, jsonb_build_object('value', value, 'low', low, 'high', high)) AS figures
    FROM measures JOIN needs USING (policy) JOIN focus ON measures.fleet_size = size GROUP BY policy, place
), best AS (
    -- A policy cannot win by turning riders away.
    SELECT * FROM at_focus
    ORDER BY place = 1, served < 0.995 * max(served) FILTER (WHERE place > 1) OVER (), wait, place LIMIT 1
)
SELECT json_build_object('baseline', :'baseline', 'best', policy, 'focus_size', size, 'answer', json_build_object(
    'taxis', (SELECT json_agg(to_jsonb(needs) - 'place' ORDER BY place) FROM needs),
    'baseline_wait', (SELECT wait FROM at_focus WHERE place = 1), 'best_wait', wait,
    'wait_change', coalesce(figures -> 'avg_wait_minutes_change', unknown_change),
    'empty_km_change', coalesce(figures -> 'empty_km_change', unknown_change),
    'served_change', coalesce(figures -> 'served_share_change', unknown_change)))
FROM best, focus, CAST('{"value": null, "low": null, "high": null}' AS jsonb) AS unknown_change;
