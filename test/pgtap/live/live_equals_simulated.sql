-- Drawn requests fed to td_dispatch one by one give the rows of td_simulate.
\ir ../include/begin.sql

CREATE FUNCTION agrees(example text, policy text, change text, arguments text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    simulated td_assignment[];
    live td_assignment[] := '{}';
    r td_request;
BEGIN
    PERFORM td_load_example(example, 'default');
    EXECUTE change;
    EXECUTE format('SELECT array_agg(s) FROM td_simulate(%L, %s) AS s', policy, arguments)
    INTO simulated;
    FOR r IN EXECUTE format('SELECT * FROM td_generate_requests(%s)', arguments) LOOP
        live := live || (SELECT d FROM td_dispatch(r, policy) AS d);
    END LOOP;
    RETURN is(live::text, simulated::text, format('%s, %s, %s', example, policy, arguments));
END
$$;

SELECT agrees(example, policy, 'SELECT', 'seed => 7')
FROM unnest('{p1,p2}'::text[]) AS example, unnest('{nearest,h1(0.7),lookahead(1)}'::text[]) AS policy;
SELECT agrees('p2', 'lookahead(2)', 'SELECT', 'max_requests => 40');
SELECT agrees('p1', 'lookahead(3)', $$DELETE FROM td_fleet WHERE taxi_id > '03'$$, 'max_requests => 4');

SELECT agrees('p2', 'h1(0.5)', $$
    UPDATE td_scenario SET time_zone = 'Europe/London', max_wait = '40 min';
    DELETE FROM td_od WHERE (origin + 2 * destination) % 11 = 0;
    UPDATE td_fleet SET free_at = NULL WHERE taxi_id < '04';
    UPDATE td_fleet SET shift_end = '2023-10-29 12:00' WHERE taxi_id = '05';
    UPDATE td_fleet SET on_duty = false WHERE taxi_id = '06'
$$, $$start_at => '2023-10-28', end_at => '2023-10-31'$$);
SELECT set_has('SELECT coalesce(reason, status) FROM td_trip',
    $$VALUES ('assigned'), ('no_route'), ('max_wait')$$, 'that run had rejections too');

SELECT td_load_example('p1', 'default') \gset
CREATE TABLE simulated AS SELECT * FROM td_simulate('h1');
SELECT results_eq($$SELECT d.* FROM td_generate_requests() AS r, td_dispatch(r, 'h1') AS d$$,
    'TABLE simulated', 'so does a single statement');

\ir ../include/end.sql
