-- The measures of one fleet size, a line each.
SELECT to_json(compared) FROM td_compare(:'policies', ARRAY[:size], :'seed_list', :run) AS compared;

-- td_compare knows only three targets.
SELECT json_build_object('policy', policy, 'fleet_size', :size, 'measure', :'in_time', 'value', (
    SELECT avg(coalesce(wait <= :minutes * interval '1 minute', false)::integer)::float8
    FROM generate_series(1, :seeds) AS seed, td_simulate(policy, :size, seed, :run)
    WHERE requested_at >= :'measured_from'
), 'low', NULL, 'high', NULL)
FROM unnest(:'policies'::text[]) AS policy WHERE :minutes NOT IN (5, 10, 20);
