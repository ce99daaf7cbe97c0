-- Live calls and ticks give the rows of td_simulate for rides between points, zones or one of each.
\ir ../include/begin.sql
\ir ../include/random_scenario.sql
\ir ../include/live.sql

CREATE TABLE calls (
    request_id text, requested_at timestamptz, pickup_after timestamptz, origin bigint, destination bigint,
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8);
CREATE TABLE outcomes (outcome text);

CREATE FUNCTION agrees(seed integer, policy text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    opening constant timestamptz := random_scenario(seed, 6, 4);
    moves text;
BEGIN
    CALL scatter_points();
    UPDATE td_scenario SET tick_interval = '5 minutes', max_wait = '3 hours';
    DELETE FROM calls;
    INSERT INTO calls
    SELECT request_id, requested_at, requested_at + pick('{NULL,NULL,NULL,40 min}'::interval[]), origin, destination,
        0.1 * random(), 0.1 * random(), pick('{0.1,0.1,0.1,0.3}'::float8[]) * random(), 0.1 * random()
    FROM unnest(random_requests(opening, 25));
    UPDATE calls SET requested_at = opening + (requested_at - opening) / 10 WHERE policy ~ 'reassign' AND seed % 3 > 0;
    UPDATE calls SET origin_lon = NULL, origin_lat = NULL WHERE random() < 0.15;
    UPDATE calls SET destination_lon = NULL, destination_lat = NULL WHERE random() < 0.15;
    UPDATE calls SET origin = NULL WHERE origin_lon IS NOT NULL AND random() < 0.8;
    UPDATE calls SET destination = NULL WHERE destination_lon IS NOT NULL AND random() < 0.8;

    moves := simulated_moves('TABLE calls', policy);
    RETURN NEXT is_empty(format('SELECT * FROM live_against_simulated(%L, %L)', 'TABLE calls', policy),
        format('seed %s, %s', seed, policy));
    IF policy ~ 'reposition' THEN
        RETURN NEXT is(live_moves(), moves, 'and the same moves');
    END IF;
    INSERT INTO outcomes SELECT coalesce(reason, status) FROM td_trip
    UNION ALL SELECT 'changed taxi' FROM td_trip WHERE taxi_changes > 0
    UNION ALL SELECT 'cut move' FROM td_move AS m JOIN td_trip AS t USING (taxi_id)
        WHERE m.arrive_at = t.taxi_free_at AND m.arrive_at <= t.requested_at AND m.arrive_at > t.requested_at - interval '10 s';
END
$$;

SELECT agrees(10 * place::integer + seed, policy)
FROM unnest(ARRAY['nearest', 'h1', 'auto', 'batch', 'auto(reassign=on)', 'auto(reposition=on)',
        'auto(reassign=on, reposition=on)']) WITH ORDINALITY AS p (policy, place),
    generate_series(1, 3) AS seed;
SELECT set_has('TABLE outcomes', $$VALUES ('assigned'), ('outside_city'), ('changed taxi'), ('cut move')$$,
    'the runs had rejections, changes of taxi and moves that were cut short');

\ir ../include/end.sql
