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
COPY public.td_demand (days, time_of_day, origin, destination, weight, scenario) FROM stdin;
all	00:00:00	1	2	1	default
\.
COPY public.td_demand_rate (days, time_of_day, requests_per_hour, scenario) FROM stdin;
all	00:00:00	6	default
\.
COPY public.td_fleet (taxi_id, zone_id, free_at, on_duty, seats, features, shift_start, shift_end, scenario, revision) FROM stdin;
van	3	2024-05-05 20:00:00+00	f	7	{ramp}	2024-05-05 12:00:00+00	2024-05-05 20:00:00+00	default	0
b	3	2024-05-06 08:12:00+00	t	4	{}	\N	\N	default	744
a	1	2024-05-06 08:22:00+00	t	4	{}	\N	\N	default	745
\.
COPY public.td_move (taxi_id, origin, destination, depart_at, arrive_at, scenario) FROM stdin;
b	2	1	2024-05-06 06:00:00+00	2024-05-06 06:10:00+00	default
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
\.
COPY public.td_od_time (origin, destination, days, time_of_day, travel_time, scenario) FROM stdin;
1	3	all	00:00:00	00:20:00	default
1	3	sat	08:00:00	00:09:00	default
\.
COPY public.td_scenario (time_zone, policy, max_wait, start_at, end_at, max_requests, demand_multiplier, boarding_time, alighting_time, tick_interval, booking_margin, notify_channel, scenario) FROM stdin;
UTC	nearest	\N	\N	\N	\N	1	00:00:00	00:00:00	00:01:00	00:05:00	\N	default
Europe/London	auto(reassign=on)	00:30:00	2024-01-01 00:00:00+00	2024-01-02 00:00:00+00	100	2	00:01:00	00:00:30	00:02:00	00:03:00	drivers	what if
\.
COPY public.td_speed (profile, days, time_of_day, speed_kmh, scenario) FROM stdin;
default	all	00:00:00	60	default
\.
COPY public.td_traffic (origin, destination, during, speed_factor, scenario) FROM stdin;
\N	3	["2024-05-07 07:00:00+00","2024-05-07 09:00:00+00")	0.5	default
\.
COPY public.td_trip (request_id, status, reason, taxi_id, origin, destination, requested_at, taxi_zone, depart_at, pickup_at, dropoff_at, wait, idle, pickup_after, seats, needs, promised_pickup_at, dropoff_zone, taxi_free_at, scenario) FROM stdin;
done	completed	\N	a	1	1	2024-05-06 07:00:00+00	1	2024-05-06 07:00:00+00	2024-05-06 07:01:00+00	2024-05-06 07:02:00+00	00:01:00	00:00:00	\N	1	{}	2024-05-06 07:01:00+00	1	\N	default
gone	cancelled	no_show	a	1	1	2024-05-06 07:10:00+00	\N	\N	\N	\N	\N	\N	\N	1	{}	2024-05-06 07:11:00+00	\N	\N	default
riding	picked_up	\N	a	1	2	2024-05-06 08:00:00+00	1	2024-05-06 08:00:00+00	2024-05-06 08:01:00+00	2024-05-06 08:11:00+00	00:01:00	00:45:00	\N	1	{}	2024-05-06 08:01:00+00	\N	2024-05-06 07:15:00+00	default
fetching	assigned	\N	b	2	3	2024-05-06 08:01:00+00	2	2024-05-06 08:01:00+00	2024-05-06 08:02:00+00	2024-05-06 08:12:00+00	00:01:00	00:00:00	\N	1	{}	2024-05-06 08:02:00+00	\N	\N	default
next	assigned	\N	a	2	1	2024-05-06 08:02:00+00	2	2024-05-06 08:11:00+00	2024-05-06 08:12:00+00	2024-05-06 08:22:00+00	00:10:00	00:00:00	\N	1	{}	2024-05-06 08:12:00+00	\N	2024-05-06 08:11:00+00	default
booked	queued	\N	\N	3	1	2024-05-06 08:03:00+00	\N	\N	\N	\N	\N	\N	2024-05-06 10:00:00+00	1	{}	\N	\N	\N	default
"odd"\t\\é	rejected	needs	\N	1	2	2024-05-06 08:04:00+00	\N	\N	\N	\N	\N	\N	\N	1	{ramp,"a b"}	\N	\N	\N	default
\.
COPY public.td_zone (zone_id, name, lon, lat, scenario) FROM stdin;
2	\N	0.2	0	default
3	\N	0.3	0	default
1	Центр "1"\\	0.1	0	default
\.
