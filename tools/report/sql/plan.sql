-- Adds the policies and the amount of work to the survey. The work is counted in requests and
-- not in seconds, so that a page is the same on every machine.

\set survey `cat "$TD_WORK/survey"`
WITH survey AS (
    SELECT * FROM json_to_record(:'survey') AS (requests integer, has_shared boolean)
), named AS (
    SELECT policy, min(place) AS place
    FROM survey, unnest(CASE
        WHEN :'policies' <> '' THEN regexp_split_to_array(btrim(:'policies'), '\s*,\s*(?![^(]*\))')
        ELSE ARRAY[CASE WHEN has_shared THEN 'nearest' ELSE 'nearest_idle' END,
            CASE WHEN requests <= 10000 THEN 'auto' END, 'auto(reassign=on, reposition=on)']
        END) WITH ORDINALITY AS given (policy, place)
    WHERE policy IS NOT NULL GROUP BY policy
), chosen AS (
    SELECT ARRAY(SELECT policy FROM named ORDER BY place) AS policies, greatest(requests, 1) AS requests,
        coalesce(nullif(:'seeds', '')::integer, least(greatest(10000 / greatest(requests, 1), 3), 10)) AS seeds
    FROM survey
)
SELECT :'survey'::jsonb || jsonb_build_object(
    'policies', policies::text, 'seeds', seeds,
    'detail_seeds', least(greatest(10000 / requests, 1), seeds),
    'most_sizes', CASE WHEN requests > 10000 THEN 3
        ELSE 2 * least(greatest(200000 / requests / cardinality(policies) / seeds, 2), 6) END)
FROM chosen;
