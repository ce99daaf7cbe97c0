-- What the shell needs of the plan. A policy that cannot run fails here, before any long run.
SELECT count(*) FROM unnest(:'policies'::text[]) AS policy, td_simulate(policy, 0, 1, :run) \g /dev/null
SELECT :requests, :busy_taxis, :seeds, :most_sizes,
    to_char(timestamptz :'start_at' AT TIME ZONE :'time_zone', 'FMDay FMDD FMMonth YYYY');
