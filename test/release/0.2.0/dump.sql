SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE EXTENSION IF NOT EXISTS taxidispatch WITH SCHEMA public;
COMMENT ON EXTENSION taxidispatch IS 'taxi dispatch and fleet simulation under changing congestion and demand';
COPY public._td_event_pruned (last_event_id, writers, scenario) FROM stdin;
3	{[748,750)}	default
\.
COPY public.td_approach (zone_id, distance_km, straight_km, in_place_of_km, scenario) FROM stdin;
1	0.5	7	0.4	p2
\.
COPY public.td_break (taxi_id, during, scenario) FROM stdin;
a	["2024-05-07 12:00:00+00",)	default
\.
COPY public.td_demand (days, time_of_day, origin, destination, weight, scenario) FROM stdin;
all	00:00:00	1	2	1	default
all	00:00:00	1	2	1	points
all	00:00:00	1	2	1	offers
all	00:00:00	1	2	1	pool
all	00:00:00	1	1	9	p2
all	00:00:00	1	2	9	p2
all	00:00:00	1	3	9	p2
all	00:00:00	1	4	9	p2
all	00:00:00	1	5	9	p2
all	00:00:00	1	6	9	p2
all	00:00:00	1	7	9	p2
all	00:00:00	1	8	9	p2
all	00:00:00	1	9	9	p2
all	00:00:00	2	1	8	p2
all	00:00:00	2	2	9	p2
all	00:00:00	2	3	9	p2
all	00:00:00	2	4	9	p2
all	00:00:00	2	5	9	p2
all	00:00:00	2	6	9	p2
all	00:00:00	2	7	9	p2
all	00:00:00	2	8	9	p2
all	00:00:00	2	9	9	p2
all	00:00:00	3	1	7	p2
all	00:00:00	3	2	8	p2
all	00:00:00	3	3	9	p2
all	00:00:00	3	4	9	p2
all	00:00:00	3	5	9	p2
all	00:00:00	3	6	9	p2
all	00:00:00	3	7	9	p2
all	00:00:00	3	8	9	p2
all	00:00:00	3	9	9	p2
all	00:00:00	4	1	6	p2
all	00:00:00	4	2	7	p2
all	00:00:00	4	3	8	p2
all	00:00:00	4	4	9	p2
all	00:00:00	4	5	9	p2
all	00:00:00	4	6	9	p2
all	00:00:00	4	7	9	p2
all	00:00:00	4	8	9	p2
all	00:00:00	4	9	9	p2
all	00:00:00	5	1	5	p2
all	00:00:00	5	2	6	p2
all	00:00:00	5	3	7	p2
all	00:00:00	5	4	8	p2
all	00:00:00	5	5	9	p2
all	00:00:00	5	6	9	p2
all	00:00:00	5	7	9	p2
all	00:00:00	5	8	9	p2
all	00:00:00	5	9	9	p2
all	00:00:00	6	1	4	p2
all	00:00:00	6	2	5	p2
all	00:00:00	6	3	6	p2
all	00:00:00	6	4	7	p2
all	00:00:00	6	5	8	p2
all	00:00:00	6	6	9	p2
all	00:00:00	6	7	9	p2
all	00:00:00	6	8	9	p2
all	00:00:00	6	9	9	p2
all	00:00:00	7	1	3	p2
all	00:00:00	7	2	4	p2
all	00:00:00	7	3	5	p2
all	00:00:00	7	4	6	p2
all	00:00:00	7	5	7	p2
all	00:00:00	7	6	8	p2
all	00:00:00	7	7	9	p2
all	00:00:00	7	8	9	p2
all	00:00:00	7	9	9	p2
all	00:00:00	8	1	2	p2
all	00:00:00	8	2	3	p2
all	00:00:00	8	3	4	p2
all	00:00:00	8	4	5	p2
all	00:00:00	8	5	6	p2
all	00:00:00	8	6	7	p2
all	00:00:00	8	7	8	p2
all	00:00:00	8	8	9	p2
all	00:00:00	8	9	9	p2
all	00:00:00	9	1	1	p2
all	00:00:00	9	2	2	p2
all	00:00:00	9	3	3	p2
all	00:00:00	9	4	4	p2
all	00:00:00	9	5	5	p2
all	00:00:00	9	6	6	p2
all	00:00:00	9	7	7	p2
all	00:00:00	9	8	8	p2
all	00:00:00	9	9	9	p2
all	14:00:00	1	1	9	p2
all	14:00:00	1	2	8	p2
all	14:00:00	1	3	7	p2
all	14:00:00	1	4	6	p2
all	14:00:00	1	5	5	p2
all	14:00:00	1	6	4	p2
all	14:00:00	1	7	3	p2
all	14:00:00	1	8	2	p2
all	14:00:00	1	9	1	p2
all	14:00:00	2	1	9	p2
all	14:00:00	2	2	9	p2
all	14:00:00	2	3	8	p2
all	14:00:00	2	4	7	p2
all	14:00:00	2	5	6	p2
all	14:00:00	2	6	5	p2
all	14:00:00	2	7	4	p2
all	14:00:00	2	8	3	p2
all	14:00:00	2	9	2	p2
all	14:00:00	3	1	9	p2
all	14:00:00	3	2	9	p2
all	14:00:00	3	3	9	p2
all	14:00:00	3	4	8	p2
all	14:00:00	3	5	7	p2
all	14:00:00	3	6	6	p2
all	14:00:00	3	7	5	p2
all	14:00:00	3	8	4	p2
all	14:00:00	3	9	3	p2
all	14:00:00	4	1	9	p2
all	14:00:00	4	2	9	p2
all	14:00:00	4	3	9	p2
all	14:00:00	4	4	9	p2
all	14:00:00	4	5	8	p2
all	14:00:00	4	6	7	p2
all	14:00:00	4	7	6	p2
all	14:00:00	4	8	5	p2
all	14:00:00	4	9	4	p2
all	14:00:00	5	1	9	p2
all	14:00:00	5	2	9	p2
all	14:00:00	5	3	9	p2
all	14:00:00	5	4	9	p2
all	14:00:00	5	5	9	p2
all	14:00:00	5	6	8	p2
all	14:00:00	5	7	7	p2
all	14:00:00	5	8	6	p2
all	14:00:00	5	9	5	p2
all	14:00:00	6	1	9	p2
all	14:00:00	6	2	9	p2
all	14:00:00	6	3	9	p2
all	14:00:00	6	4	9	p2
all	14:00:00	6	5	9	p2
all	14:00:00	6	6	9	p2
all	14:00:00	6	7	8	p2
all	14:00:00	6	8	7	p2
all	14:00:00	6	9	6	p2
all	14:00:00	7	1	9	p2
all	14:00:00	7	2	9	p2
all	14:00:00	7	3	9	p2
all	14:00:00	7	4	9	p2
all	14:00:00	7	5	9	p2
all	14:00:00	7	6	9	p2
all	14:00:00	7	7	9	p2
all	14:00:00	7	8	8	p2
all	14:00:00	7	9	7	p2
all	14:00:00	8	1	9	p2
all	14:00:00	8	2	9	p2
all	14:00:00	8	3	9	p2
all	14:00:00	8	4	9	p2
all	14:00:00	8	5	9	p2
all	14:00:00	8	6	9	p2
all	14:00:00	8	7	9	p2
all	14:00:00	8	8	9	p2
all	14:00:00	8	9	8	p2
all	14:00:00	9	1	9	p2
all	14:00:00	9	2	9	p2
all	14:00:00	9	3	9	p2
all	14:00:00	9	4	9	p2
all	14:00:00	9	5	9	p2
all	14:00:00	9	6	9	p2
all	14:00:00	9	7	9	p2
all	14:00:00	9	8	9	p2
all	14:00:00	9	9	9	p2
\.
COPY public.td_demand_point (origin_lon, origin_lat, destination_lon, destination_lat, weight, scenario) FROM stdin;
1	1	3	1	2	p2
\.
COPY public.td_demand_rate (days, time_of_day, requests_per_hour, scenario) FROM stdin;
all	00:00:00	6	default
all	00:00:00	6	points
all	00:00:00	6	offers
all	00:00:00	6	pool
all	06:00:00	10	p2
all	08:00:00	30	p2
all	10:00:00	10	p2
all	16:00:00	10	p2
all	18:00:00	30	p2
all	20:00:00	10	p2
\.
COPY public.td_distance_time (straight_km, travel_time, low_ratio, high_ratio, scenario) FROM stdin;
1	00:03:00	0.8	1.4	p2
\.
COPY public.td_event (event_id, recorded_at, kind, request_id, taxi_id, status, reason, origin, destination, depart_at, pickup_at, dropoff_at, answer_by, origin_lon, origin_lat, destination_lon, destination_lat, scenario, writer, next_writer) FROM stdin;
1	2026-12-24 23:46:43.143931+00	move	\N	01	\N	\N	9	4	2024-05-06 07:00:00+00	\N	2024-05-06 07:45:50.155281+00	\N	\N	\N	\N	\N	p2	747	748
4	2026-12-24 23:46:43.146523+00	assigned	riding	a	assigned	\N	1	2	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	\N	\N	\N	\N	\N	default	751	752
5	2026-12-24 23:46:43.146696+00	picked_up	riding	a	picked_up	\N	1	2	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	\N	\N	\N	\N	\N	default	752	753
6	2026-12-24 23:46:43.146827+00	assigned	fetching	b	assigned	\N	2	3	2024-05-06 08:01:00+00	2024-05-06 08:02:00+00	2024-05-06 08:12:00+00	\N	\N	\N	\N	\N	default	753	754
7	2026-12-24 23:46:43.146922+00	assigned	next	a	assigned	\N	2	1	2024-05-06 08:11:00+00	2024-05-06 08:12:00+00	2024-05-06 08:22:00+00	\N	\N	\N	\N	\N	default	754	755
8	2026-12-24 23:46:43.147006+00	queued	booked	\N	queued	\N	3	1	\N	\N	\N	\N	\N	\N	\N	\N	default	755	756
9	2026-12-24 23:46:43.147091+00	rejected	"odd"\t\\é	\N	rejected	needs	1	2	\N	\N	\N	\N	\N	\N	\N	\N	default	756	757
10	2026-12-24 23:46:43.149431+00	assigned	direct	p	assigned	\N	1	2	2024-05-06 08:00:00+00	2024-05-06 08:00:00+00	2024-05-06 08:10:00+00	\N	0.1	0	0.2	0	points	760	761
11	2026-12-24 23:46:43.149631+00	picked_up	direct	p	picked_up	\N	1	2	2024-05-06 08:00:00+00	2024-05-06 08:02:00+00	2024-05-06 08:12:00+00	\N	0.1	0	0.2	0	points	761	762
12	2026-12-24 23:46:43.149932+00	queued	errand	\N	queued	\N	3	1	\N	\N	\N	\N	\N	\N	\N	\N	points	762	763
13	2026-12-24 23:46:43.150004+00	assigned	errand	q	assigned	\N	3	1	2024-05-06 08:00:00+00	2024-05-06 08:03:48+00	2024-05-06 08:28:48+00	\N	\N	\N	\N	\N	points	762	763
14	2026-12-24 23:46:43.150289+00	arrived	errand	q	assigned	\N	3	1	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:26:00+00	\N	\N	\N	\N	\N	points	763	764
15	2026-12-24 23:46:43.150572+00	queued	train	\N	queued	\N	1	3	\N	\N	\N	\N	\N	\N	\N	\N	points	764	765
16	2026-12-24 23:46:43.150731+00	rejected	abroad	\N	rejected	outside_city	\N	2	\N	\N	\N	\N	50	50	0.2	0	points	765	766
17	2026-12-24 23:46:43.151989+00	offered	offered	near	assigned	\N	1	2	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	2024-05-06 08:01:00+00	\N	\N	\N	\N	offers	768	769
18	2026-12-24 23:46:43.152202+00	withdrawn	offered	near	queued	declined	1	2	\N	\N	\N	\N	\N	\N	\N	\N	offers	769	770
19	2026-12-24 23:46:43.152209+00	offered	offered	next	assigned	\N	1	2	2024-05-06 08:00:20+00	2024-05-06 08:10:20+00	2024-05-06 08:20:20+00	2024-05-06 08:01:20+00	\N	\N	\N	\N	offers	769	770
20	2026-12-24 23:46:43.153079+00	assigned	first	shuttle	assigned	\N	1	3	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:21:00+00	\N	\N	\N	\N	\N	pool	771	772
21	2026-12-24 23:46:43.153348+00	assigned	second	shuttle	assigned	\N	2	3	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	2024-05-06 08:21:00+00	\N	\N	\N	\N	\N	pool	772	773
22	2026-12-24 23:46:43.154161+00	reordered	first	shuttle	assigned	\N	1	3	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:21:00+00	\N	\N	\N	\N	\N	pool	772	773
23	2026-12-24 23:46:43.154412+00	picked_up	first	shuttle	picked_up	\N	1	3	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:21:00+00	\N	\N	\N	\N	\N	pool	773	774
\.
COPY public.td_fleet (taxi_id, zone_id, free_at, on_duty, seats, features, shift_start, shift_end, scenario, revision, lon, lat, last_pickup_at) FROM stdin;
02	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
03	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
04	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
05	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
06	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
07	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
08	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
09	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
10	9	2006-01-02 07:00:00+00	t	4	{}	\N	\N	p2	746	\N	\N	\N
01	4	2024-05-06 07:45:50.155281+00	t	4	{}	\N	\N	p2	747	\N	\N	\N
b	3	2024-05-06 08:12:00+00	t	4	{}	\N	\N	default	753	\N	\N	\N
a	1	2024-05-06 08:22:00+00	t	4	{}	\N	\N	default	754	\N	\N	2024-05-06 08:01:00+00
p	2	2024-05-06 08:12:00+00	t	4	{}	\N	\N	points	761	0.2	0	2024-05-06 08:02:00+00
q	1	2024-05-06 08:26:00+00	t	4	{}	\N	\N	points	763	\N	\N	2024-05-06 08:01:00+00
far	3	\N	t	4	{}	\N	\N	offers	0	\N	\N	\N
near	1	\N	t	4	{}	\N	\N	offers	769	\N	\N	\N
next	2	2024-05-06 08:20:20+00	t	4	{}	\N	\N	offers	769	\N	\N	\N
shuttle	3	2024-05-06 08:21:00+00	t	4	{}	\N	\N	pool	773	\N	\N	2024-05-06 08:01:00+00
\.
COPY public.td_move (taxi_id, origin, destination, depart_at, arrive_at, scenario, origin_lon, origin_lat, destination_lon, destination_lat) FROM stdin;
01	9	4	2024-05-06 07:00:00+00	2024-05-06 07:45:50.155281+00	p2	\N	\N	\N	\N
\.
COPY public.td_od (origin, destination, distance_km, profile, scenario) FROM stdin;
1	1	1	default	default
1	2	10	default	default
1	3	20	default	default
2	1	10	default	default
2	2	1	default	default
2	3	10	default	default
3	1	20	default	default
3	2	10	default	default
3	3	1	default	default
1	1	1	default	points
1	2	10	default	points
1	3	20	default	points
2	1	10	default	points
2	2	1	default	points
2	3	10	default	points
3	1	20	default	points
3	2	10	default	points
3	3	1	default	points
1	1	1	default	offers
1	2	10	default	offers
1	3	20	default	offers
2	1	10	default	offers
2	2	1	default	offers
2	3	10	default	offers
3	1	20	default	offers
3	2	10	default	offers
3	3	1	default	offers
1	1	1	default	pool
1	2	10	default	pool
1	3	20	default	pool
2	1	10	default	pool
2	2	1	default	pool
2	3	10	default	pool
3	1	20	default	pool
3	2	10	default	pool
3	3	1	default	pool
1	1	5	default	p2
1	2	8	default	p2
1	3	11	default	p2
1	4	14	default	p2
1	5	17	default	p2
1	6	20	default	p2
1	7	23	default	p2
1	8	26	default	p2
1	9	30	default	p2
2	1	8	default	p2
2	2	5	default	p2
2	3	8	default	p2
2	4	11	default	p2
2	5	14	default	p2
2	6	17	default	p2
2	7	20	default	p2
2	8	23	default	p2
2	9	26	default	p2
3	1	11	default	p2
3	2	8	default	p2
3	3	5	default	p2
3	4	8	default	p2
3	5	11	default	p2
3	6	14	default	p2
3	7	17	default	p2
3	8	20	default	p2
3	9	23	default	p2
4	1	14	default	p2
4	2	11	default	p2
4	3	8	default	p2
4	4	5	default	p2
4	5	8	default	p2
4	6	11	default	p2
4	7	14	default	p2
4	8	17	default	p2
4	9	20	default	p2
5	1	17	default	p2
5	2	14	default	p2
5	3	11	default	p2
5	4	8	default	p2
5	5	5	default	p2
5	6	8	default	p2
5	7	11	default	p2
5	8	14	default	p2
5	9	17	default	p2
6	1	20	default	p2
6	2	17	default	p2
6	3	14	default	p2
6	4	11	default	p2
6	5	8	default	p2
6	6	5	default	p2
6	7	8	default	p2
6	8	11	default	p2
6	9	14	default	p2
7	1	23	default	p2
7	2	20	default	p2
7	3	17	default	p2
7	4	14	default	p2
7	5	11	default	p2
7	6	8	default	p2
7	7	5	default	p2
7	8	8	default	p2
7	9	11	default	p2
8	1	26	default	p2
8	2	23	default	p2
8	3	20	default	p2
8	4	17	default	p2
8	5	14	default	p2
8	6	11	default	p2
8	7	8	default	p2
8	8	5	default	p2
8	9	8	default	p2
9	1	30	default	p2
9	2	26	default	p2
9	3	23	default	p2
9	4	20	default	p2
9	5	17	default	p2
9	6	14	default	p2
9	7	11	default	p2
9	8	8	default	p2
9	9	5	default	p2
\.
COPY public.td_od_line (origin, destination, straight_km, scenario) FROM stdin;
1	3	2	p2
\.
COPY public.td_od_road (origin, destination, road_km, straight_km, scenario) FROM stdin;
1	3	2.5	2	p2
\.
COPY public.td_od_time (origin, destination, days, time_of_day, travel_time, scenario) FROM stdin;
1	2	sat	08:00:00	00:09:00	p2
\.
COPY public.td_position (taxi_id, lon, lat, at, set_aside, reason, set_aside_at, rival_lon, rival_lat, rival_at, rival_pings, entered_zone, entered_at, scenario, branch, revision) FROM stdin;
a	0.1	0.001	2024-05-06 06:00:00+00	0	\N	\N	\N	\N	\N	0	\N	\N	default	757	757
stranger	\N	\N	\N	1	unknown_taxi	2026-12-24 23:46:43.147136+00	\N	\N	\N	0	\N	\N	default	757	757
\.
COPY public.td_rank (zone_id, scenario) FROM stdin;
1	p2
\.
COPY public.td_scenario (time_zone, policy, max_wait, start_at, end_at, max_requests, demand_multiplier, boarding_time, alighting_time, tick_interval, booking_margin, notify_channel, scenario, offer_timeout, ping_timeout, give_up_after, finish_within_shift, refuse_uncovered, arrive_by_quantile, keep_events, slip_threshold, rider_patience, no_show_share, no_show_wait, decline_share, idle_drivers, idle_after, fleet_by_hour, warm_up, base_fare, fare_per_km, fare_per_minute, cost_per_km, cost_per_hour, detour_share, detour_allowance, shared_share) FROM stdin;
UTC	nearest	\N	\N	\N	\N	1	00:00:00	00:00:00	00:01:00	00:05:00	\N	default	\N	\N	\N	f	f	0.9	t	00:02:00	\N	0	00:05:00	0	stay	00:10:00	\N	00:00:00	\N	\N	\N	\N	\N	0.4	00:02:00	0
UTC	nearest	\N	\N	\N	\N	1	00:00:00	00:00:00	00:01:00	00:05:00	\N	points	\N	\N	\N	f	f	0.9	t	00:02:00	\N	0	00:05:00	0	stay	00:10:00	\N	00:00:00	\N	\N	\N	\N	\N	0.4	00:02:00	0
UTC	nearest	\N	\N	\N	\N	1	00:00:00	00:00:00	00:01:00	00:05:00	\N	pool	\N	\N	\N	f	f	0.9	t	00:02:00	\N	0	00:05:00	0	stay	00:10:00	\N	00:00:00	\N	\N	\N	\N	\N	0.4	00:02:00	0
UTC	auto	\N	2006-01-02 07:00:00+00	\N	220	1	00:00:00	00:00:00	00:01:00	00:05:00	\N	p2	\N	\N	\N	f	f	0.9	t	00:02:00	\N	0	00:05:00	0	stay	00:10:00	\N	00:00:00	\N	\N	\N	\N	\N	0.4	00:02:00	0
UTC	nearest	\N	\N	\N	\N	1	00:00:00	00:00:00	00:01:00	00:05:00	\N	offers	00:01:00	\N	01:00:00	f	f	0.9	t	00:02:00	\N	0	00:05:00	0	stay	00:10:00	\N	00:00:00	\N	\N	\N	\N	\N	0.4	00:02:00	0
\.
COPY public.td_speed (profile, days, time_of_day, speed_kmh, scenario) FROM stdin;
default	all	00:00:00	60	default
default	all	00:00:00	60	points
default	all	00:00:00	60	offers
default	all	00:00:00	60	pool
default	all	06:00:00	40	p2
default	all	08:00:00	20	p2
default	all	10:00:00	40	p2
default	all	16:00:00	40	p2
default	all	18:00:00	20	p2
default	all	20:00:00	40	p2
\.
COPY public.td_spot (ride_end, size, lon, lat, base, east, north, east_west, diagonal, scenario, cos3, sin3, cos4, sin4, base_growth, east_growth, north_growth) FROM stdin;
origin	1	1	1	0.1	0.1	0.1	0.1	0.1	p2	0	0	0	0	0	0	0
\.
COPY public.td_traffic (origin, destination, during, speed_factor, scenario) FROM stdin;
\N	2	["2024-05-06 07:00:00+00",)	0.5	p2
\.
COPY public.td_trip (request_id, status, reason, taxi_id, origin, destination, requested_at, taxi_zone, depart_at, pickup_at, dropoff_at, wait, idle, pickup_after, seats, needs, promised_pickup_at, dropoff_zone, taxi_free_at, scenario, origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon, taxi_lat, taxi_changes, arrive_by, via, priority, pinned_to, answer_by, accepted_at, arrived_at, via_done, declined_by, stopped_at, dropoff_lon, dropoff_lat, shared, stages, overtaken_at) FROM stdin;
done	completed	\N	a	1	1	2024-05-06 07:00:00+00	1	2024-05-06 07:00:00+00	2024-05-06 07:01:00+00	2024-05-06 07:02:00+00	00:01:00	00:00:00	\N	1	{}	2024-05-06 07:01:00+00	1	\N	default	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	2024-05-06 07:01:00+00	2024-05-06 07:01:00+00	0	\N	\N	\N	\N	f	\N	\N
riding	picked_up	\N	a	1	2	2024-05-06 08:00:00+00	1	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	00:01:00	00:58:00	\N	1	{}	2024-05-06 08:01:00+00	\N	2024-05-06 07:02:00+00	default	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	2024-05-06 08:01:00+00	2024-05-06 08:01:00+00	0	\N	\N	\N	\N	f	\N	\N
fetching	assigned	\N	b	2	3	2024-05-06 08:01:00+00	2	2024-05-06 08:01:00+00	2024-05-06 08:02:00+00	2024-05-06 08:12:00+00	00:01:00	00:00:00	\N	1	{}	2024-05-06 08:02:00+00	\N	\N	default	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	\N	\N	0	\N	\N	\N	\N	f	\N	\N
next	assigned	\N	a	2	1	2024-05-06 08:02:00+00	2	2024-05-06 08:11:00+00	2024-05-06 08:12:00+00	2024-05-06 08:22:00+00	00:10:00	00:00:00	\N	1	{}	2024-05-06 08:12:00+00	\N	2024-05-06 08:11:00+00	default	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	\N	\N	0	\N	\N	\N	\N	f	\N	\N
booked	queued	\N	\N	3	1	2024-05-06 08:03:00+00	\N	\N	\N	\N	\N	\N	2024-05-06 10:00:00+00	1	{}	\N	\N	\N	default	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	\N	\N	0	\N	\N	\N	\N	f	\N	\N
"odd"\t\\é	rejected	needs	\N	1	2	2024-05-06 08:04:00+00	\N	\N	\N	\N	\N	\N	\N	1	{ramp,"a b"}	\N	\N	\N	default	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	\N	\N	0	\N	\N	\N	\N	f	\N	\N
direct	picked_up	\N	p	1	2	2024-05-06 08:00:00+00	1	2024-05-06 08:00:00+00	2024-05-06 08:02:00+00	2024-05-06 08:12:00+00	00:02:00	00:00:00	\N	1	{}	2024-05-06 08:00:00+00	\N	\N	points	0.1	0	0.2	0	0.1	0	0	\N	\N	0	\N	\N	2024-05-06 08:02:00+00	2024-05-06 08:02:00+00	0	\N	\N	\N	\N	f	\N	\N
errand	assigned	\N	q	3	1	2024-05-06 08:00:00+00	3	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:26:00+00	00:01:00	00:00:00	\N	1	{}	2024-05-06 08:03:48+00	\N	\N	points	\N	\N	\N	\N	0.3	0	0	\N	[{"wait": "5 minutes", "zone": 2}]	2	\N	\N	2024-05-06 08:01:00+00	2024-05-06 08:01:00+00	0	\N	\N	\N	\N	f	\N	\N
train	queued	\N	\N	1	3	2024-05-06 08:02:00+00	\N	\N	\N	\N	\N	\N	2024-05-06 11:40:00+00	1	{}	\N	\N	\N	points	\N	\N	\N	\N	\N	\N	0	2024-05-06 12:00:00+00	\N	0	q	\N	\N	\N	0	\N	\N	\N	\N	f	\N	\N
abroad	rejected	outside_city	\N	\N	2	2024-05-06 08:02:00+00	\N	\N	\N	\N	\N	\N	\N	1	{}	\N	\N	\N	points	50	50	0.2	0	\N	\N	0	\N	\N	0	\N	\N	\N	\N	0	\N	\N	\N	\N	f	\N	\N
offered	assigned	\N	next	1	2	2024-05-06 08:00:00+00	2	2024-05-06 08:00:20+00	2024-05-06 08:10:20+00	2024-05-06 08:20:20+00	00:10:20	00:00:00	\N	1	{}	2024-05-06 08:01:00+00	\N	\N	offers	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	2024-05-06 08:01:20+00	\N	\N	0	{near}	\N	\N	\N	f	\N	\N
second	assigned	\N	shuttle	2	3	2024-05-06 08:00:00+00	1	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	2024-05-06 08:21:00+00	00:11:00	00:00:00	\N	2	{}	2024-05-06 08:11:00+00	\N	2024-05-06 08:01:00+00	pool	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	\N	\N	0	\N	\N	\N	\N	t	[{"turn": "2024-05-06T08:01:00.000000Z", "arrive_at": "2024-05-06T08:11:00.000000Z", "from_zone": 1, "set_off_at": "2024-05-06T08:01:00.000000Z"}, {"turn": "2024-05-06T08:11:00.000000Z", "arrive_at": "2024-05-06T08:21:00.000000Z", "from_zone": 2, "set_off_at": "2024-05-06T08:11:00.000000Z"}]	\N
first	picked_up	\N	shuttle	1	3	2024-05-06 08:00:00+00	1	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:21:00+00	00:01:00	00:00:00	\N	1	{}	2024-05-06 08:01:00+00	\N	\N	pool	\N	\N	\N	\N	\N	\N	0	\N	\N	0	\N	\N	2024-05-06 08:01:00+00	2024-05-06 08:01:00+00	0	\N	\N	\N	\N	t	[{"turn": "2024-05-06T08:00:00.000000Z", "arrive_at": "2024-05-06T08:01:00.000000Z", "from_zone": 1, "set_off_at": "2024-05-06T08:00:00.000000Z"}, {"turn": "2024-05-06T08:11:00.000001Z", "arrive_at": "2024-05-06T08:21:00.000000Z", "from_zone": 2, "set_off_at": "2024-05-06T08:11:00.000000Z"}]	2024-05-06 08:00:00+00
\.
COPY public.td_zone (zone_id, name, lon, lat, scenario) FROM stdin;
1	\N	0.1	0	default
2	\N	0.2	0	default
3	\N	0.3	0	default
1	\N	0.1	0	points
2	\N	0.2	0	points
3	\N	0.3	0	points
1	\N	0.1	0	offers
2	\N	0.2	0	offers
3	\N	0.3	0	offers
1	\N	0.1	0	pool
2	\N	0.2	0	pool
3	\N	0.3	0	pool
1	Zone 1	\N	\N	p2
2	Zone 2	\N	\N	p2
3	Zone 3	\N	\N	p2
4	Zone 4	\N	\N	p2
5	Zone 5	\N	\N	p2
6	Zone 6	\N	\N	p2
7	Zone 7	\N	\N	p2
8	Zone 8	\N	\N	p2
9	Zone 9	\N	\N	p2
\.
COPY public.td_zone_shape (zone_id, geometry, scenario) FROM stdin;
1	{"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}	p2
\.
SELECT pg_catalog.setval('public.td_event_id_seq', 23, true);
