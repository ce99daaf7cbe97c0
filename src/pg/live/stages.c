/* Users can edit the column, so reading it raises no error: what is not as we write it is absent.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "utils/builtins.h"
#include "utils/datetime.h"
#include "utils/jsonb.h"

#include "pg/live/stages.h"

/* Each 0 stands for a digit. */
static const char instant_shape[] = "0000-00-00T00:00:00.000000Z";

static bool
find_member(JsonbContainer *stage, const char *key, enum jbvType type, JsonbValue *value)
{
	return getKeyJsonValueFromContainer(stage, key, (int) strlen(key), value) != NULL &&
		   value->type == type;
}

static bool
read_instant(JsonbContainer *stage, const char *key, TdTime *at)
{
	JsonbValue value;
	int fields[8] = {0};
	int field = 0;

	if (!find_member(stage, key, jbvString, &value) ||
		value.val.string.len != (int) strlen(instant_shape))
		return false;
	for (int i = 0; i < value.val.string.len; i++)
	{
		char given = value.val.string.val[i];

		if (instant_shape[i] == '0' && given >= '0' && given <= '9')
			fields[field] = 10 * fields[field] + (given - '0');
		else if (given == instant_shape[i])
			field++;
		else
			return false;
	}
	if (fields[1] < 1 || fields[1] > MONTHS_PER_YEAR)
		return false;
	*at = (date2j(fields[0], fields[1], fields[2]) - POSTGRES_EPOCH_JDATE) * TD_DAY +
		  fields[3] * TD_HOUR + fields[4] * TD_MINUTE + fields[5] * TD_SECOND + fields[6];
	return *at >= TD_FIRST_INSTANT && *at <= TD_LAST_INSTANT;
}

static bool
read_degrees(JsonbContainer *stage, const char *key, double *degrees)
{
	JsonbValue value;

	if (!find_member(stage, key, jbvNumeric, &value))
		return false;
	*degrees = strtod(numeric_normalize(value.val.numeric), NULL);
	return true;
}

static bool
read_zone_id(JsonbContainer *stage, int64 *zone_id)
{
	JsonbValue id;
	char *end;

	if (!find_member(stage, "from_zone", jbvNumeric, &id))
		return false;
	errno = 0;
	*zone_id = strtoi64(numeric_normalize(id.val.numeric), &end, 10);
	return errno == 0 && *end == '\0';
}

static bool
read_point(JsonbContainer *stage, double *lon, double *lat)
{
	return read_degrees(stage, "from_lon", lon) && read_degrees(stage, "from_lat", lat) &&
		   td_is_on_earth(*lon, *lat);
}

static bool
read_from(const TdScenario *scenario, JsonbContainer *stage, TdPlace *from)
{
	int64 zone_id;
	double lon;
	double lat;

	if (!read_zone_id(stage, &zone_id))
		return false;
	*from = td_place_in(td_zone_number(&scenario->model.zones, zone_id));
	if (read_point(stage, &lon, &lat))
		*from = td_place_at(from->zone, lon, lat);
	return from->zone != TD_NO_ZONE;
}

static bool
is_object(const JsonbValue *element)
{
	return element != NULL && element->type == jbvBinary &&
		   JsonContainerIsObject(element->val.binary.data);
}

/* Sets `halt` if reports have brought the taxi to this stop since `begun_at`. It needs no model. */
void
td_read_halt_reached(Datum json, int stop, TimestampTz begun_at, TdFreeAt *halt)
{
	Jsonb *array = DatumGetJsonbP(json);
	JsonbValue *element =
		JB_ROOT_IS_ARRAY(array) ? getIthJsonbValueFromContainer(&array->root, stop) : NULL;

	if (!is_object(element))
		return;

	JsonbContainer *stage = element->val.binary.data;
	TdTime set_off_at;
	TdTime arrive_at;
	int64 zone_id;
	double lon = 0;
	double lat = 0;

	if (!read_instant(stage, "set_off_at", &set_off_at) ||
		!read_instant(stage, "arrive_at", &arrive_at) || !read_zone_id(stage, &zone_id) ||
		set_off_at != arrive_at || arrive_at <= begun_at)
		return;

	bool has_point = read_point(stage, &lon, &lat);

	*halt = (TdFreeAt){{Int64GetDatum(zone_id)},
					   {TimestampTzGetDatum(arrive_at)},
					   {Float8GetDatum(lon), !has_point},
					   {Float8GetDatum(lat), !has_point}};
}

static bool
read_stage(const TdScenario *scenario, const JsonbValue *element, TdStage *stage)
{
	if (!is_object(element))
		return false;

	JsonbContainer *object = element->val.binary.data;

	return read_instant(object, "turn", &stage->turn) &&
		   read_instant(object, "set_off_at", &stage->set_off_at) &&
		   read_instant(object, "arrive_at", &stage->arrive_at) &&
		   read_from(scenario, object, &stage->from);
}

static int
stop_count(const TdJob *job)
{
	return job->request.via_count + 2;
}

/* Once the job has its status and its stops on the way. The stages are the caller's to free. */
void
td_read_stages(const TdEnv *env, const TdScenario *scenario, Datum json, TdJob *job)
{
	Jsonb *array = DatumGetJsonbP(json);
	TdStage stages[TD_MAX_VIA + 2];

	if (!job->request.is_shared || !td_is_planned(job) || !JB_ROOT_IS_ARRAY(array) ||
		(int) JB_ROOT_COUNT(array) != stop_count(job))
		return;
	for (int i = 0; i < stop_count(job); i++)
	{
		if (!read_stage(scenario, getIthJsonbValueFromContainer(&array->root, i), &stages[i]))
			return;
	}
	job->is_staged = true;
	job->stages = stages;
	job->stages = td_copy_stages(env, job);
}

static bool
has_stages(const TdJob *job)
{
	return job->is_staged && td_is_planned(job);
}

static void
append_instant(StringInfo json, const char *key, TdTime at)
{
	struct pg_tm day;
	fsec_t microseconds;

	(void) timestamp2tm(Max(TD_FIRST_INSTANT, Min(at, TD_LAST_INSTANT)), NULL, &day, &microseconds,
						NULL, NULL);
	appendStringInfo(json, ", \"%s\": \"%04d-%02d-%02dT%02d:%02d:%02d.%06dZ\"", key, day.tm_year,
					 day.tm_mon, day.tm_mday, day.tm_hour, day.tm_min, day.tm_sec, microseconds);
}

NullableDatum
td_stages_of_job(const TdScenario *scenario, const TdJob *job)
{
	StringInfoData json;

	if (!has_stages(job))
		return (NullableDatum){.isnull = true};
	initStringInfo(&json);
	for (int i = 0; i < stop_count(job); i++)
	{
		const TdStage *stage = &job->stages[i];

		appendStringInfo(&json, "%c{\"from_zone\": " INT64_FORMAT, i == 0 ? '[' : ',',
						 DatumGetInt64(td_zone_id(scenario, stage->from.zone)));
		if (td_has_point(&stage->from))
			appendStringInfo(&json, ", \"from_lon\": %s, \"from_lat\": %s",
							 double_to_shortest_decimal(stage->from.lon),
							 double_to_shortest_decimal(stage->from.lat));
		append_instant(&json, "turn", stage->turn);
		append_instant(&json, "set_off_at", stage->set_off_at);
		append_instant(&json, "arrive_at", stage->arrive_at);
		appendStringInfoChar(&json, '}');
	}
	appendStringInfoChar(&json, ']');
	return (NullableDatum){DirectFunctionCall1(jsonb_in, CStringGetDatum(json.data))};
}

/* NULL if the job has none. */
TdStage *
td_copy_stages(const TdEnv *env, const TdJob *job)
{
	if (!has_stages(job))
		return NULL;
	return memcpy(TD_NEW(env, TdStage, stop_count(job)), job->stages,
				  (size_t) stop_count(job) * sizeof(TdStage));
}

bool
td_has_same_stages(const TdJob *a, const TdJob *b)
{
	if (!has_stages(a) || !has_stages(b))
		return has_stages(a) == has_stages(b);
	if (stop_count(a) != stop_count(b))
		return false;
	for (int i = 0; i < stop_count(a); i++)
	{
		const TdStage *x = &a->stages[i];
		const TdStage *y = &b->stages[i];

		if (x->turn != y->turn || x->set_off_at != y->set_off_at || x->arrive_at != y->arrive_at ||
			!td_is_same_place(&x->from, &y->from))
			return false;
	}
	return true;
}
