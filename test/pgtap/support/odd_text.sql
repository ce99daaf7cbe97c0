-- Quotes, backslashes and non-Latin text come back unchanged, whatever they name.
\ir ../include/begin.sql

CREATE FUNCTION round_trip(odd text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    taxi constant text := odd || 'taxi' || odd;
    at constant timestamptz := '2024-05-06 08:00';
    request constant td_request := td_request(1, 2, at, odd, needs => ARRAY[odd]);
    replay constant text := format('SELECT (%L::td_request).*', request);
    roads constant text := format('SELECT 1 AS id, 1 AS source, 2 AS target, 60 AS cost, %L AS profile', odd);
    plain constant text := format($q$SELECT now() AS requested_at, now() AS pickup_at, now() + '9 min' AS dropoff_at,
        1 AS origin, 2 AS destination, %L AS request_id$q$, odd);
    both_ids constant text[] := ARRAY[odd, taxi];
    copy constant text := odd || odd;
    what constant text := format(' keeps %s', to_json(odd));
BEGIN
    PERFORM set_config('taxidispatch.scenario', odd, true);
    RETURN NEXT is(td_current_scenario(), odd, 'td_current_scenario' || what);
    RETURN NEXT is(td_load_example('p1', odd), odd, 'td_load_example' || what);
    CALL pg_temp.reset_town();
    UPDATE td_zone SET name = odd WHERE scenario = odd;
    UPDATE td_od SET profile = odd WHERE scenario = odd;
    INSERT INTO td_speed (profile, speed_kmh) VALUES (odd, 30);
    RETURN NEXT is(td_travel_time(1, 2, at, odd), '20 min', 'td_travel_time' || what);
    RETURN NEXT is(count(*), 1::bigint, 'td_route' || what) FROM td_route(roads, 1, 2, at, odd);

    -- The plain taxi is nearer, so only the feature can send the other.
    PERFORM td_sync_fleet(format($q$SELECT %L AS taxi_id, 2 AS zone_id, %L::text[] AS features
        UNION ALL SELECT 'plain', 1, '{}'$q$, taxi, ARRAY[odd]));
    RETURN NEXT is(features, ARRAY[odd], 'td_sync_fleet' || what) FROM td_fleet WHERE taxi_id = taxi;
    RETURN NEXT is(ARRAY(SELECT taxi_id || p.scenario FROM td_ping(taxi, 0, 0, scenario => odd) AS p), ARRAY[taxi || odd],
        'td_ping' || what);
    RETURN NEXT is(ARRAY(SELECT taxi_id FROM td_candidates(request)), ARRAY[taxi], 'td_candidates' || what);
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_simulate' || what)
    FROM td_simulate(requests => replay);
    RETURN NEXT is(ARRAY[min(request_id), min(taxi_id)], both_ids, 'td_timeline' || what)
    FROM td_timeline(requests => replay) WHERE request_id IS NOT NULL;

    RETURN NEXT is(ARRAY[min(aboard[1]), min(taxi_id)], both_ids, 'td_legs' || what)
    FROM td_legs(requests => replay, scenario => odd) WHERE riders > 0;
    RETURN NEXT is(served, 1::bigint, 'td_summarize' || what) FROM td_summarize(requests => replay, scenario => odd);
    RETURN NEXT is(min(served), 1::bigint, 'td_experiment' || what) FROM td_experiment('{nearest}', requests => replay, scenario => odd);
    RETURN NEXT ok(count(*) > 0, 'td_compare' || what) FROM td_compare('{nearest}', requests => replay, scenario => odd);
    RETURN NEXT is(td_fleet_size('1 hour', requests => plain, scenario => odd), 1, 'td_fleet_size' || what);
    RETURN NEXT is(td_min_fleet(plain, scenario => odd), 1, 'td_min_fleet' || what);
    RETURN NEXT ok(count(*) > 0, 'td_validate' || what) FROM td_validate(plain, scenario => odd);
    RETURN NEXT is(min(taxi_id), taxi, 'td_quote' || what)
    FROM td_quote(origin => 1, destination => 2, needs => ARRAY[odd], scenario => odd);
    RETURN NEXT is(min(taxi_id), taxi, 'td_ride_candidates' || what)
    FROM td_ride_candidates(origin => 1, destination => 2, taxi_id => taxi, scenario => odd);
    RETURN NEXT is(td_geojson(jsonb_build_array(jsonb_build_object(odd, odd)), odd) #>> ARRAY['features', '0', 'properties', odd],
        odd, 'td_geojson' || what);

    RETURN NEXT is(td_copy_scenario(odd, copy), copy, 'td_copy_scenario' || what);
    RETURN NEXT is(td_fingerprint(true, copy), td_fingerprint(true, odd), 'td_fingerprint' || what);
    RETURN NEXT is(min(name), odd, 'the copy of a zone' || what) FROM td_zone WHERE scenario = copy;

    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_dispatch' || what) FROM td_dispatch(request);
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'a retry' || what) FROM td_dispatch(request);
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_dispatch_ride' || what)
    FROM td_dispatch_ride(origin => 1, destination => 2, request_id => odd, needs => ARRAY[odd]);
    RETURN NEXT is(min(needs), ARRAY[odd], 'td_trip' || what) FROM td_trip WHERE scenario = odd;
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_taxi_states' || what)
    FROM td_taxi_states(at) WHERE request_id IS NOT NULL;
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_assign' || what) FROM td_assign(odd, taxi, at, odd);
    RETURN NEXT is(needs, ARRAY[odd], 'td_amend' || what) FROM td_amend(odd, seats => 2, needs => ARRAY[odd], at => at);
    UPDATE td_scenario SET keep_events = true WHERE scenario = odd;
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_pickup' || what) FROM td_pickup(odd, at);
    UPDATE td_scenario SET ping_timeout = '1 minute' WHERE scenario = odd;
    RETURN NEXT ok(bool_or(taxi_id = taxi), 'td_alerts' || what) FROM td_alerts(at + '5 minutes', scenario => odd);
    UPDATE td_scenario SET ping_timeout = NULL WHERE scenario = odd;
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_complete' || what) FROM td_complete(odd, at);
    RETURN NEXT is(ARRAY[min(request_id), min(taxi_id)], both_ids, 'td_events' || what) FROM td_events();
    RETURN NEXT is(td_prune_events('infinity', odd), 2::bigint, 'td_prune_events' || what);
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_correct' || what) FROM td_correct(odd, 'completed', at);
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_take_back' || what) FROM td_take_back(odd, 'picked_up', at);
    RETURN NEXT is(declined_by, ARRAY[taxi], 'td_report' || what) FROM td_report(odd, taxi, 'declined', at);
    PERFORM td_dispatch(request, 'batch', copy);
    RETURN NEXT is(ARRAY[min(request_id), min(taxi_id)], both_ids, 'td_tick' || what) FROM td_tick(at, 'batch', copy);
    RETURN NEXT is(ARRAY[request_id, taxi_id], both_ids, 'td_cancel' || what) FROM td_cancel(odd, at, copy);

    PERFORM td_build_travel_times(roads, 'SELECT 3 AS zone_id, 1 AS node UNION SELECT 2, 2');
    RETURN NEXT ok(count(*) > 0, 'td_build_travel_times' || what) FROM td_od_time WHERE scenario = odd;
    DELETE FROM td_speed WHERE scenario = copy AND profile = odd;
    RETURN NEXT ok(bool_or(strpos(detail, '"' || odd || '"') > 0), 'td_check' || what) FROM td_check(copy);
    RETURN NEXT is(td_drop_scenario(copy), copy, 'td_drop_scenario' || what);
    PERFORM td_fit($q$SELECT now() AS pickup_at, now() + '9 min' AS dropoff_at, 1 AS origin, 2 AS destination$q$, 'UTC', copy);
    RETURN NEXT ok(count(*) > 0, 'td_fit' || what) FROM td_demand WHERE scenario = copy;
    RETURN NEXT is(count(*), 1::bigint, 'td_generate_requests' || what)
    FROM td_generate_requests(1, at, at + '1 year', 1, copy);
    UPDATE td_zone SET lon = zone_id / 10.0, lat = 0 WHERE scenario = odd;
    RETURN NEXT is(td_zone_at(0.2, 0, odd), 2::bigint, 'td_zone_at' || what);
    RETURN NEXT is(td_drive_time(0.2, 0, 0.2, 0, scenario => odd), '0', 'td_drive_time' || what);
END
$$;

SELECT round_trip(odd)
FROM unnest(ARRAY[$$O'Hare "T5"$$, $$\n\\'\$$, '東京 🚕 تاكسي', '{a,b} (c) %s $1 @.', 'NULL', E' \t\n ']) AS odd;

SELECT is_empty($$SELECT proname FROM pg_proc WHERE proname ~ '^td_'
    AND pg_get_functiondef('round_trip'::regproc) !~ (proname || '\(')$$, 'no public function is left out');

\ir ../include/end.sql
