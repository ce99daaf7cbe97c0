/* Reads a scenario's tables into the engine, checking what they say of each other. */
#include "postgres.h"

#include <math.h>

#include "utils/date.h"
#include "utils/memutils.h"

#include "engine/city/drive.h"
#include "engine/city/point.h"
#include "engine/city/road_km.h"
#include "pg/model/drive_tables.h"
#include "pg/model/habits_load.h"
#include "pg/model/row_limits.h"
#include "pg/model/shape_table.h"
#include "pg/model/shift_tables.h"
#include "pg/support/catalog.h"
#include "pg/support/engine_env.h"
#include "pg/support/query.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

#define OF_SCENARIO " WHERE scenario" EQ "$1"

typedef struct Loader
{
	TdScenario *scenario;
	TdModel *model;
	TdEnv scratch;
	bool as_owner;
	TD_LIST(text *) profile_names; /* in byte order */
	TD_LIST(TdCurveRows) speeds;

	int timed_pair[2];
	TdCurveRows times; /* of that pair, so far */
	double demand_multiplier;
	TdCurveRows rates;
	TdDemandRows demand;
} Loader;

static TdDays
days_of(Datum value)
{
	const text *name = DatumGetTextPP(value);
	TdDays days = td_days_named(VARDATA_ANY(name), VARSIZE_ANY_EXHDR(name));

	if (days == TD_DAYS_NONE)
		ereport(
			ERROR, errcode(ERRCODE_CHECK_VIOLATION),
			errmsg("a row of the model has the unknown days \"%s\"", text_to_cstring(name)),
			errhint(
				"The constraint of td_days has been dropped or changed. Correct the row, and put it back."));
	return days;
}

static TdCurveRow
curve_row(const Datum *values, double least, double most, const char *column)
{
	return (TdCurveRow){days_of(values[0]), DatumGetTimeADT(values[1]),
						td_number_within(values[2], least, most, column)};
}

static void
read_office_rules(TdScenario *scenario, const Datum *values, const bool *nulls)
{
	TdRules *rules = &scenario->model.rules;

	if (!nulls[0])
		rules->offer_timeout =
			td_duration_within(values[0], TD_SECOND, TD_HOUR, "td_scenario.offer_timeout");
	if (!nulls[1])
		rules->ping_timeout =
			td_duration_within(values[1], TD_SECOND, TD_DAY, "td_scenario.ping_timeout");
	if (!nulls[2])
		rules->give_up_after =
			td_duration_within(values[2], TD_SECOND, 360 * TD_DAY, "td_scenario.give_up_after");
	rules->finishes_within_shift = DatumGetBool(values[3]);
	rules->refuses_uncovered = DatumGetBool(values[4]);
	rules->arrive_by_quantile =
		td_number_within(values[5], 0.01, 0.99, "td_scenario.arrive_by_quantile");
	rules->detour_share = td_number_within(values[8], 0, 10, "td_scenario.detour_share");
	rules->detour_allowance =
		td_duration_within(values[9], 0, TD_DAY, "td_scenario.detour_allowance");
	scenario->keeps_events = DatumGetBool(values[6]);
	scenario->slip_threshold =
		td_duration_within(values[7], 0, TD_DAY, "td_scenario.slip_threshold");
}

static void
read_settings(void *state, const Datum *values, const bool *nulls)
{
	TdScenario *scenario = ((Loader *) state)->scenario;
	TdModel *model = &scenario->model;

	scenario->time_zone = td_copy_text(&model->env, TextDatumGetCString(values[0]));
	scenario->policy = td_copy_text(&model->env, TextDatumGetCString(values[1]));
	scenario->window = (TdWindow){
		.start_at = nulls[2] ? TD_ALWAYS : td_clamped_instant(values[2]),
		.end_at = nulls[3] ? TD_NEVER : td_clamped_instant(values[3]),
		.max_requests = nulls[4] ? INT64_MAX : DatumGetInt64(values[4]),
	};
	if (scenario->window.max_requests < 0)
		td_out_of_range("td_scenario.max_requests",
						psprintf(INT64_FORMAT, scenario->window.max_requests));
	model->clock = td_clock_in(scenario->time_zone);
	model->rules = (TdRules){
		.max_wait = nulls[5]
						? TD_NEVER
						: td_duration_within(values[5], 0, 360 * TD_DAY, "td_scenario.max_wait"),
		.boarding = td_duration_within(values[6], 0, TD_DAY, "td_scenario.boarding_time"),
		.alighting = td_duration_within(values[7], 0, TD_DAY, "td_scenario.alighting_time"),
		.tick_interval =
			td_duration_within(values[8], TD_SECOND, TD_HOUR, "td_scenario.tick_interval"),
		.booking_margin =
			td_duration_within(values[9], 0, 12 * TD_HOUR, "td_scenario.booking_margin"),
	};
	read_office_rules(scenario, &values[12], &nulls[12]);
	((Loader *) state)->demand_multiplier =
		td_number_within(values[11], 0, 10000, "td_scenario.demand_multiplier");
	if (!nulls[10])
		scenario->notify_channel = td_copy_text(&model->env, TextDatumGetCString(values[10]));
}

static void
read_zone(void *state, const Datum *values, const bool *nulls)
{
	TdModel *model = ((Loader *) state)->model;
	TdZone zone = {DatumGetInt64(values[0]), {NAN, NAN, NAN}};

	if (!nulls[1] && !nulls[2])
		zone = td_zone_around(zone.id, td_number_within(values[1], -180, 180, "td_zone.lon"),
							  td_number_within(values[2], -90, 90, "td_zone.lat"));
	td_zones_add(&model->env, &model->zones, zone);
}

/* Rows come grouped by profile. */
static void
read_speed(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	int count = loader->profile_names.count;

	if (count == 0 ||
		td_compare_texts(loader->profile_names.items[count - 1], DatumGetTextPP(values[3])) != 0)
	{
		*TD_APPEND(&loader->model->env, loader->profile_names) =
			td_copy_text_datum(&loader->model->env, values[3]);
		*TD_APPEND(&loader->scratch, loader->speeds) = (TdCurveRows){0};
	}

	TdCurveRows *rows = &loader->speeds.items[loader->speeds.count - 1];

	*TD_APPEND(&loader->scratch, *rows) = curve_row(values, 0.01, 2000, "td_speed.speed_kmh");
}

/* False if the row is to be left out. */
static bool
find_pair(const Loader *loader, const Datum *ids, TdRelation table, int *pair)
{
	for (int i = 0; i < 2; i++)
		pair[i] = td_zone_of_row(loader->scenario, ids[i], table);
	return pair[0] != TD_NO_ZONE && pair[1] != TD_NO_ZONE;
}

/* Negative if the row is to be left out. With no speeds at all, that would reject every rider. */
static int
find_profile(const Loader *loader, const text *name)
{
	int profile = td_find_profile(loader->scenario, name);

	if (profile < 0 && loader->profile_names.count == 0)
		ereport(ERROR, errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
				errmsg("td_od names profile \"%s\", which has no speeds in scenario \"%s\"",
					   text_to_cstring(name), loader->scenario->name),
				errhint("Add rows for it to td_speed. td_check() lists all such problems."));
	if (profile < 0)
		td_leave_row_out(loader->scenario, TD_REL_OD,
						 psprintf("profile \"%s\"", text_to_cstring(name)));
	return profile;
}

static void
read_distance(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	int profile = find_profile(loader, DatumGetTextPP(values[3]));
	int pair[2];

	if (find_pair(loader, values, TD_REL_OD, pair) && profile >= 0)
		td_travel_set_distance(&loader->model->travel, pair[0], pair[1],
							   td_number_within(values[2], 0, 20000, "td_od.distance_km"), profile);
}

static void
finish_timetable(Loader *loader)
{
	TdModel *model = loader->model;
	const int *pair = loader->timed_pair;

	if (loader->times.count == 0)
		return;

	TdRoute replaced = td_route_between(&model->travel, pair[0], pair[1]);

	if (replaced.profile >= 0)
		*TD_APPEND(&model->env, model->roads.replaced) =
			(TdRoadPair){pair[0], pair[1], replaced.way.distance_km, NAN};
	td_travel_set_timetable(&model->env, &model->travel, pair[0], pair[1], &loader->times);
	loader->times.count = 0;
}

/* Rows come grouped by pair. */
static void
read_time(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	int pair[2];

	if (!find_pair(loader, &values[3], TD_REL_OD_TIME, pair))
		return;
	if (memcmp(pair, loader->timed_pair, sizeof(pair)) != 0)
		finish_timetable(loader);
	memcpy(loader->timed_pair, pair, sizeof(pair));
	*TD_APPEND(&loader->scratch, loader->times) = (TdCurveRow){
		days_of(values[0]), DatumGetTimeADT(values[1]),
		(double) td_duration_within(values[2], 0, 7 * TD_DAY, "td_od_time.travel_time")};
}

static void
read_rate(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;

	TdCurveRow row = curve_row(values, 0, 1e7, "td_demand_rate.requests_per_hour");

	row.value *= loader->demand_multiplier;
	*TD_APPEND(&loader->scratch, loader->rates) = row;
}

static void
read_demand(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	TdDemandRow row = {.days = days_of(values[0]),
					   .time_of_day = DatumGetTimeADT(values[1]),
					   .weight = td_number_within(values[2], 0, 1e15, "td_demand.weight")};
	int pair[2];

	if (row.time_of_day >= TD_DAY)
		td_out_of_range("td_demand.time_of_day", "24:00");
	if (!find_pair(loader, &values[3], TD_REL_DEMAND, pair))
		return;
	row.origin = (int16_t) pair[0];
	row.destination = (int16_t) pair[1];
	td_demand_add(&loader->model->env, &loader->demand, row);
}

static uint64
read_table(Loader *loader, TdQuery *query, TdRowReader reader)
{
	query->types[0] = TEXTOID;
	query->as_owner = loader->as_owner;
	return td_query(query, &loader->scenario->name_datum, NULL, reader, loader);
}

static void
load_settings(Loader *loader)
{
	static TdQuery settings = {
		"SELECT time_zone, policy, start_at, end_at, max_requests, max_wait, boarding_time,"
		" alighting_time, tick_interval, booking_margin, notify_channel, demand_multiplier,"
		" @{offer_timeout, ping_timeout, give_up_after, finish_within_shift, refuse_uncovered,"
		" arrive_by_quantile, keep_events, slip_threshold, detour_share, detour_allowance|NULL, NULL, NULL, false, false,"
		" 0.9::pg_catalog.float8, false, INTERVAL '2 minutes', 0.4::pg_catalog.float8, INTERVAL '2 minutes'} FROM @.td_scenario" OF_SCENARIO};
	const char *name = loader->scenario->name;

	if (read_table(loader, &settings, read_settings) == 0)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
			errmsg("scenario \"%s\" does not exist", name),
			errhint(
				"Create it with INSERT INTO td_scenario (scenario) VALUES (%s), or choose another with SET taxidispatch.scenario.",
				quote_literal_cstr(name)));
	td_load_habits(loader->scenario);
}

static void
load_speeds(Loader *loader)
{
	static TdQuery zones = {"SELECT zone_id, lon, lat FROM @.td_zone" OF_SCENARIO};
	static TdQuery speeds = {
		"SELECT days, time_of_day, speed_kmh, profile FROM @.td_speed" OF_SCENARIO
		" ORDER BY profile COLLATE pg_catalog.\"C\""};
	TdModel *model = loader->model;

	read_table(loader, &zones, read_zone);
	td_load_shapes(&model->env, &model->zones, loader->scenario->name_datum);
	td_zones_finish(&model->env, &model->zones);
	read_table(loader, &speeds, read_speed);
	loader->scenario->profile_names = loader->profile_names.items;
	model->travel.profiles =
		td_build_profiles(&model->env, loader->speeds.items, loader->speeds.count);
	model->travel.profile_count = loader->speeds.count;
}

static void
load_pairs(Loader *loader)
{
	static TdQuery distances = {
		"SELECT origin, destination, distance_km, profile FROM @.td_od" OF_SCENARIO};
	static TdQuery times = {
		"SELECT days, time_of_day, travel_time, origin, destination FROM @.td_od_time" OF_SCENARIO
		" ORDER BY origin, destination"};
	TdModel *model = loader->model;

	td_travel_init(&model->env, &model->travel, &model->clock, model->zones.count,
				   model->travel.profiles, model->travel.profile_count);
	read_table(loader, &distances, read_distance);
	read_table(loader, &times, read_time);
	finish_timetable(loader);
	td_load_drive_tables(loader->scenario);
	td_travel_finish(&model->env, &model->travel);
	td_prepare_drives(model);
	td_prepare_road_km(model);
}

static void
load_demand(Loader *loader)
{
	static TdQuery weights = {
		"SELECT days, time_of_day, weight, origin, destination FROM @.td_demand" OF_SCENARIO};
	TdModel *model = loader->model;

	read_table(loader, &weights, read_demand);
	td_demand_build(&model->env, &model->demand, &model->clock, &(TdCurveRows){0}, &loader->demand);
}

/* After the settings, which multiply the rate. */
static void
load_rate(Loader *loader)
{
	static TdQuery rates = {
		"SELECT days, time_of_day, requests_per_hour FROM @.td_demand_rate" OF_SCENARIO};
	TdModel *model = loader->model;

	read_table(loader, &rates, read_rate);
	td_curve_build(&model->env, &model->demand.rate, &loader->rates, TD_BARE_DAY_IS_ZERO);
}

static TdScenario *
new_scenario(const char *name, TdEnv env)
{
	TdScenario *scenario = TD_NEW(&env, TdScenario, 1);

	scenario->model.env = env;
	scenario->name = td_copy_text(&env, name);
	scenario->name_datum = PointerGetDatum(td_copy_text_datum(&env, CStringGetTextDatum(name)));
	return scenario;
}

static Loader
begin_loading(TdScenario *scenario)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch loading", ALLOCSET_DEFAULT_SIZES);

	return (Loader){.scenario = scenario, .model = &scenario->model, .scratch = td_env_in(scratch)};
}

static void
end_loading(const Loader *loader)
{
	MemoryContextDelete(loader->scratch.host);
}

/* A child of the current one. */
MemoryContext
td_scenario_context(const char *name)
{
	MemoryContext context = AllocSetContextCreate(CurrentMemoryContext, "taxidispatch scenario",
												  ALLOCSET_DEFAULT_SIZES);

	MemoryContextSetIdentifier(context, MemoryContextStrdup(context, name));
	return context;
}

/* Under the active snapshot. */
TdScenario *
td_load_model(const char *name, TdEnv env, bool as_owner)
{
	Loader loader = begin_loading(new_scenario(name, env));
	Loader trial = begin_loading(new_scenario(name, loader.scratch));

	/* A wrong name or setting must fail before the long part. */
	load_settings(&trial);
	end_loading(&trial);

	td_check_model_limits(loader.scenario->name_datum);
	loader.as_owner = as_owner;
	load_speeds(&loader);
	td_load_ranks(loader.scenario);
	load_pairs(&loader);
	load_demand(&loader);
	end_loading(&loader);
	return loader.scenario;
}

/* Under the active snapshot. From now on the scenario takes its memory from `context`. */
void
td_load_rest(TdScenario *scenario, MemoryContext context)
{
	Loader loader = begin_loading(scenario);

	scenario->context = context;
	scenario->model.env = td_env_in(context);
	load_settings(&loader);
	load_rate(&loader);
	td_scenario_load_traffic(scenario);
	end_loading(&loader);
}

/* Only the settings, zones and profiles, of the scenario that the call's last argument names. */
TdScenario *
td_scenario_load_speeds(FunctionCallInfo fcinfo)
{
	const char *given = td_text_argument(fcinfo, PG_NARGS() - 1);
	const char *name = given != NULL ? given : td_scenario_setting;

	td_catalog_refresh(fcinfo);
	td_require_whole(CStringGetTextDatum(name), TD_MODEL_TABLES, ACL_SELECT);

	MemoryContext context = td_scenario_context(name);
	Loader loader = begin_loading(new_scenario(name, td_env_in(context)));

	loader.scenario->context = context;
	load_settings(&loader);
	td_check_row_limit(loader.scenario->name_datum, TD_REL_SPEED);
	load_speeds(&loader);
	end_loading(&loader);
	return loader.scenario;
}
