#include "postgres.h"

#include "utils/builtins.h"
#include "utils/jsonb.h"

#include "engine/city/point.h"
#include "pg/live/points.h"
#include "pg/live/via.h"
#include "pg/support/values.h"

static _Noreturn void
refuse(Jsonb *via, const char *problem)
{
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		errmsg("invalid via %s: %s", JsonbToCString(NULL, &via->root, 0), problem),
		errhint(
			"Write it as '[{\"lon\": -1.55, \"lat\": 53.8, \"wait\": \"5 minutes\"}, {\"zone\": 7}]'."));
}

/* NULL if the key is absent or null. */
static JsonbValue *
member(Jsonb *via, JsonbContainer *stop, const char *key, enum jbvType type, int *found)
{
	JsonbValue *value = getKeyJsonValueFromContainer(stop, key, (int) strlen(key), NULL);

	*found += value != NULL;
	if (value == NULL || value->type == jbvNull)
		return NULL;
	if (value->type != type)
		refuse(via, psprintf("\"%s\" must be %s", key, type == jbvString ? "text" : "a number"));
	return value;
}

static TdVia
read_stop(const TdScenario *scenario, Jsonb *via, JsonbContainer *stop, bool is_new)
{
	int found = 0;
	const JsonbValue *degrees[] = {member(via, stop, "lon", jbvNumeric, &found),
								   member(via, stop, "lat", jbvNumeric, &found)};
	const JsonbValue *zone = member(via, stop, "zone", jbvNumeric, &found);
	const JsonbValue *wait = member(via, stop, "wait", jbvString, &found);
	Datum values[2] = {0};
	bool nulls[2];

	if (found != (int) JsonContainerSize(stop))
		refuse(via, "a stop has a key other than lon, lat, zone and wait");
	for (int i = 0; i < 2; i++)
	{
		nulls[i] = degrees[i] == NULL;
		if (degrees[i] != NULL)
			values[i] =
				DirectFunctionCall1(numeric_float8, NumericGetDatum(degrees[i]->val.numeric));
	}

	if (!is_new && !nulls[0] && !nulls[1] &&
		!td_is_on_earth(DatumGetFloat8(values[0]), DatumGetFloat8(values[1])))
		return (TdVia){td_place_in(TD_NO_ZONE)};

	TdVia result = {td_place_from(TD_NO_ZONE, values, nulls, "a stop on the way")};

	if (td_has_point(&result.place) == (zone != NULL))
		refuse(via, "each stop needs either a point or a zone");
	if (zone != NULL)
	{
		Datum id = DirectFunctionCall1(numeric_int8, NumericGetDatum(zone->val.numeric));

		if (!DatumGetBool(DirectFunctionCall2(numeric_eq, NumericGetDatum(zone->val.numeric),
											  DirectFunctionCall1(int8_numeric, id))))
			refuse(via, "a zone must be a whole number");
		result.place.zone = is_new ? td_zone_argument(scenario, id, "a stop's zone")
								   : td_zone_number(&scenario->model.zones, DatumGetInt64(id));
	}
	else
		result.place = td_locate(&scenario->model.zones, result.place.lon, result.place.lat);
	if (wait != NULL)
		result.wait = td_duration(DirectFunctionCall3(
			interval_in, CStringGetDatum(pnstrdup(wait->val.string.val, wait->val.string.len)),
			ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
	if (result.wait < 0 || result.wait > TD_DAY)
		refuse(via, "a wait must be 0 to 24 hours");
	return result;
}

static void
read_stops(const TdEnv *env, const TdScenario *scenario, Datum json, bool is_new,
		   TdRequest *request)
{
	Jsonb *via = DatumGetJsonbP(json);
	int count = (int) JB_ROOT_COUNT(via);

	if (!JB_ROOT_IS_ARRAY(via) || JB_ROOT_IS_SCALAR(via))
		refuse(via, "it must be an array");
	if (count > TD_MAX_VIA)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a ride has %d stops on the way, above the limit of %d", count, TD_MAX_VIA),
				errhint("Book it as several rides."));

	TdVia *stops = count > 0 ? TD_NEW(env, TdVia, count) : NULL;

	for (int i = 0; i < count; i++)
	{
		const JsonbValue *stop = getIthJsonbValueFromContainer(&via->root, i);

		if (stop->type != jbvBinary || !JsonContainerIsObject(stop->val.binary.data))
			refuse(via, "each stop must be an object");
		stops[i] = read_stop(scenario, via, stop->val.binary.data, is_new);
	}
	request->via = stops;
	request->via_count = count;
}

/* A stop that is not in the city gets TD_NO_ZONE. The stops are the caller's to free. */
void
td_read_via(const TdEnv *env, const TdScenario *scenario, Datum json, TdRequest *request)
{
	read_stops(env, scenario, json, false, request);
}

/* The same for an argument, in which an unknown zone is an error. */
void
td_read_new_via(const TdEnv *env, const TdScenario *scenario, Datum json, TdRequest *request)
{
	read_stops(env, scenario, json, true, request);
}
