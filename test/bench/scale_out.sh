#!/usr/bin/env bash
# The speed of an experiment on two parallel workers, and on two standbys, against one process.
#   tools/with-server test/bench/scale_out.sh [SEEDS]
# It needs two idle cores.
set -euo pipefail

# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/cluster.sh
source test/shell/lib/cluster.sh

export PGDATABASE=postgres
start_cluster
sql -v seeds="${1:-10}" -f test/bench/common.sql -f - <<'SQL'
CREATE FUNCTION pg_temp.experiment(name text, sizes text, seeds integer DEFAULT :seeds) RETURNS text
RETURN format($$SELECT * FROM %s('{nearest,auto}', %L, %L)$$,
    name, sizes, ARRAY(SELECT generate_series(1, seeds)));

SELECT 2 * 4 * :seeds AS runs,
    pg_temp.seconds(pg_temp.experiment('td_experiment', '{10,11,13,12}')) AS serial \gset

SET max_parallel_workers_per_gather = 2;
SELECT pg_temp.seconds(pg_temp.experiment('td_experiment', '{10,13}') || ' UNION ALL '
    || pg_temp.experiment('td_experiment', '{11,12}')) AS parallel \gset
SET max_parallel_workers_per_gather = 0;
SELECT pg_temp.seconds(pg_temp.experiment('experiment_on_standbys', '{10,11,13,12}')) AS spread \gset

SELECT pg_temp.figure('td_experiment, runs a second: ' || how || ' against serial',
    :runs / seconds, :runs / :serial, '1/s', '>= 1.7')
FROM (VALUES ('UNION ALL', :parallel), ('two standbys', :spread)) AS way (how, seconds);
SQL
stop_cluster
