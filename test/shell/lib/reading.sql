-- Every reading function and view, on the untouched town in the schema :td. It must print reading.out.
SELECT :td.td_current_scenario(), :td.td_travel_time(1, 3), :td.td_zone_at(0.21, 0);
SELECT taxi_id, wait FROM :td.td_candidates(:td.td_request(1, 2));
SELECT origin, destination FROM :td.td_generate_requests(1, '2024-05-06 08:00Z', max_requests => 1);
SELECT taxi_id, wait FROM :td.td_simulate(start_at => '2024-05-06 08:00Z', max_requests => 1);
SELECT taxi_id, wait FROM :td.td_simulate(
    requests => 'SELECT pg_catalog.now() AS requested_at, 3 AS origin, 1 AS destination');
SELECT * FROM :td.td_check();
TABLE :td.td_taxi_queue;
TABLE :td.td_trip_wait;
