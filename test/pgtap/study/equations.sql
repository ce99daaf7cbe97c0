-- Every decision, ranking and score equals that of the equations written out literally.
\ir ../include/begin.sql
\ir ../include/reference_policy.sql
\ir ../include/random_scenario.sql

CREATE TABLE outcome (
    source text, policy text, seed integer, decision td_assignment, ranking text[], scores float8[]
);

CREATE PROCEDURE play(policy text, seeds integer, taxis integer, pairs integer, how_many integer)
LANGUAGE plpgsql AS $$
DECLARE
    requests td_request[];
    r td_request;
    ranked record;
BEGIN
    FOR seed IN 1 .. seeds LOOP
        requests := random_requests(random_scenario(seed, taxis - seed % 3 / 2, pairs), how_many);
        INSERT INTO outcome SELECT 'reference', policy, seed, * FROM reference_run(policy, requests);
        INSERT INTO outcome SELECT 'simulated', policy, seed, s
        FROM td_simulate(policy, requests => format(
            'SELECT * FROM unnest(%L::td_request[]) ORDER BY request_id DESC', requests)) AS s;
        FOREACH r IN ARRAY requests LOOP
            SELECT array_agg(taxi_id ORDER BY rank) AS ids,
                array_agg(score * 60e6 ORDER BY rank) AS scores
            INTO ranked FROM td_candidates(r, policy);
            INSERT INTO outcome
            SELECT 'live', policy, seed, d, ranked.ids, ranked.scores FROM td_dispatch(r, policy) AS d;
        END LOOP;
    END LOOP;
END
$$;

CALL play('nearest', 24, 5, 6, 12);
CALL play('h1(0.7)', 24, 5, 6, 12);
CALL play('h1(1)', 12, 4, 3, 10);
CALL play('lookahead(1)', 24, 5, 6, 10);
CALL play('lookahead(2)', 18, 4, 4, 7);
CALL play('lookahead(3)', 12, 3, 3, 5);

CREATE VIEW policies AS SELECT DISTINCT policy FROM outcome ORDER BY 1;

SELECT bag_eq(
    format('SELECT seed, (decision).* FROM outcome WHERE (source, policy) = (%L, %L)', source, policy),
    format($$SELECT seed, (decision).* FROM outcome WHERE (source, policy) = ('reference', %L)$$, policy),
    format('%s: %s decisions', policy, source))
FROM policies, unnest('{simulated,live}'::text[]) AS source;

CREATE VIEW paired AS
SELECT policy, seed, (ref.decision).request_id, live.ranking, ref.ranking AS expected_ranking,
    live.scores, ref.scores AS expected_scores
FROM outcome AS ref JOIN outcome AS live USING (policy, seed)
WHERE ref.source = 'reference' AND live.source = 'live'
    AND (ref.decision).request_id = (live.decision).request_id;

SELECT is_empty(format($$
    SELECT * FROM paired WHERE policy = %L AND (
        ranking IS DISTINCT FROM expected_ranking
        OR EXISTS (SELECT FROM unnest(scores, expected_scores) AS s (x, y) WHERE abs(x - y) > 1))
    $$, policy), policy || ': candidates have the same order, and scores within a microsecond')
FROM policies;

-- The comparison is worth only as much as the cases that it meets.
SELECT collect_tap(
    ok(bool_or(scores[1] = scores[2]), policy || ': some taxis tied'),
    ok(bool_or((decision).reason = 'no_route'), policy || ': some rides had no route'),
    ok(bool_or((decision).depart_at > (decision).requested_at), policy || ': some taxis were busy'),
    ok(bool_or(abs(scores[1] - microseconds((decision).wait)) > 1) = (policy <> 'nearest'),
        policy || ': the future counted, unless the policy ignores it'))
FROM outcome WHERE source = 'reference' GROUP BY policy ORDER BY policy;
SELECT ok(bool_or((decision).reason = 'unreachable'), 'some pickups were out of reach')
FROM outcome WHERE source = 'reference';

\ir ../include/end.sql
