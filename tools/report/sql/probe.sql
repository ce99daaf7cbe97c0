-- The whole minutes within which the baseline fetches the target's share of the riders.
SELECT coalesce(percentile_disc(:share) WITHIN GROUP (ORDER BY coalesce(ceil(extract(epoch FROM wait) / 60), 1e6)), 0)
FROM generate_series(1, :detail_seeds) AS seed, td_simulate(:'baseline', :size, seed, :run)
WHERE requested_at >= :'measured_from';
