#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "pg/live/named_fleet.h"
#include "pg/live/points.h"
#include "pg/model/row_limits.h"
#include "pg/support/query.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

typedef struct Entry
{
	text *id;
	ItemPointerData row;
	TdTaxi taxi;
	bool reports_pickups;
	TD_LIST(TdBreak) breaks;
} Entry;

typedef struct Loader
{
	const TdEnv *env;
	const TdScenario *scenario;
	TD_LIST(Entry) entries;
} Loader;

static TdTime
limit_in(const Datum *values, const bool *nulls, TdFleetColumn column, TdTime fallback)
{
	return nulls[column] ? fallback : td_clamped_instant(values[column]);
}

TdTaxi
td_taxi_from_row(const TdEnv *env, const TdScenario *scenario, const Datum *values,
				 const bool *nulls)
{
	TdTaxi taxi = {
		.on_duty = DatumGetBool(values[TD_FLEET_ON_DUTY]),
		.seats = DatumGetInt32(values[TD_FLEET_SEATS]),
		.free_at = limit_in(values, nulls, TD_FLEET_FREE_AT, TD_ALWAYS),
		.shift_start = limit_in(values, nulls, TD_FLEET_SHIFT_START, TD_ALWAYS),
		.shift_end = limit_in(values, nulls, TD_FLEET_SHIFT_END, TD_NEVER),
	};

	/* A taxi that is off duty may be parked anywhere, and one in no zone counts as such. */
	if (taxi.on_duty)
		taxi.place.zone = td_zone_of_row(scenario, values[TD_FLEET_ZONE_ID], TD_REL_FLEET);
	else
		taxi.place.zone =
			td_zone_number(&scenario->model.zones, DatumGetInt64(values[TD_FLEET_ZONE_ID]));
	taxi.on_duty = taxi.on_duty && taxi.place.zone != TD_NO_ZONE;
	taxi.place =
		td_place_from(taxi.place.zone, &values[TD_FLEET_LON], &nulls[TD_FLEET_LON], "a taxi");
	taxi.features = td_names(env, values[TD_FLEET_FEATURES]);
	return taxi;
}

static void
read_taxi(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	Entry entry = {td_copy_text_datum(loader->env, values[TD_FLEET_TAXI_ID]),
				   *(ItemPointer) DatumGetPointer(values[TD_FLEET_CTID]),
				   td_taxi_from_row(loader->env, loader->scenario, values, nulls),
				   !nulls[TD_FLEET_LAST_PICKUP_AT]};

	*TD_APPEND(loader->env, loader->entries) = entry;
}

static int
compare_entries(const void *left, const void *right)
{
	return td_compare_texts(((const Entry *) left)->id, ((const Entry *) right)->id);
}

/* Rows come in the order of their starts. */
static void
read_break(void *state, const Datum *values, const bool *nulls)
{
	Loader *loader = state;
	Entry wanted = {DatumGetTextPP(values[0])};
	Entry *entry = loader->entries.count == 0
					   ? NULL
					   : bsearch(&wanted, loader->entries.items, loader->entries.count,
								 sizeof(Entry), compare_entries);
	TdBreak pause = {nulls[1] ? TD_ALWAYS : td_clamped_instant(values[1]),
					 nulls[2] ? TD_NEVER : td_clamped_instant(values[2])};

	if (entry == NULL)
		td_leave_row_out(loader->scenario, TD_REL_BREAK,
						 psprintf("taxi \"%s\"", text_to_cstring(wanted.id)));
	else if (pause.from < pause.until)
		*TD_APPEND(loader->env, entry->breaks) = pause;
}

/* The entries must be sorted. */
static void
load_breaks(Loader *loader)
{
	static TdQuery query = {
		"SELECT taxi_id, pg_catalog.lower(during), pg_catalog.upper(during) FROM @.td_break"
		" WHERE NOT pg_catalog.isempty(during) AND scenario" EQ "$1 ORDER BY during",
		{TEXTOID},
		.as_owner = true};

	if (td_catalog.release == TD_RELEASE_0_1 ||
		td_query(&query, &loader->scenario->name_datum, NULL, read_break, loader) == 0)
		return;
	for (int i = 0; i < loader->entries.count; i++)
	{
		Entry *entry = &loader->entries.items[i];

		if (entry->breaks.count == 0)
			continue;
		*TD_APPEND(loader->env, entry->breaks) = (TdBreak){TD_NEVER, TD_NEVER};
		entry->taxi.breaks = entry->breaks.items;
	}
}

/* The bucket that has this id, or else the empty one where it would go. */
static int *
bucket_of(const TdNamedFleet *named, const text *id)
{
	uint32 at = hash_bytes((const unsigned char *) VARDATA_ANY(id), (int) VARSIZE_ANY_EXHDR(id));

	for (;; at++)
	{
		int *bucket = &named->buckets[at & named->bucket_mask];

		if (*bucket == 0 || td_compare_texts(named->ids[*bucket - 1], id) == 0)
			return bucket;
	}
}

/* Under the active snapshot. */
TdNamedFleet
td_load_fleet(const TdEnv *env, const TdScenario *scenario)
{
	static TdQuery query = {"SELECT " TD_FLEET_COLUMNS " FROM @.td_fleet f WHERE f.scenario" EQ
							"$1",
							{TEXTOID},
							.follows_grants = true};
	Loader loader = {env, scenario};

	td_require_whole(scenario->name_datum, TD_TABLE(TD_REL_FLEET), ACL_SELECT);
	td_check_row_limit(scenario->name_datum, TD_REL_FLEET);

	int count = (int) td_query(&query, &scenario->name_datum, NULL, read_taxi, &loader);
	TdNamedFleet named = {.ids = TD_NEW(env, text *, count),
						  .rows = TD_NEW(env, ItemPointerData, count),
						  .reports_pickups = TD_NEW(env, bool, count),
						  .bucket_mask = pg_nextpower2_32(3 * count + 1) - 1};
	TdTaxi *taxis = TD_NEW(env, TdTaxi, count);

	td_sort(loader.entries.items, count, sizeof(Entry), compare_entries);
	load_breaks(&loader);
	named.buckets = TD_NEW(env, int, named.bucket_mask + 1);
	for (int i = 0; i < loader.entries.count; i++)
	{
		named.ids[i] = loader.entries.items[i].id;
		*bucket_of(&named, named.ids[i]) = i + 1;
		named.rows[i] = loader.entries.items[i].row;
		named.reports_pickups[i] = loader.entries.items[i].reports_pickups;
		taxis[i] = loader.entries.items[i].taxi;
	}
	named.fleet = td_fleet_create(env, scenario->model.zones.count, taxis, count, 0);
	td_free(env, taxis);
	td_free(env, loader.entries.items);
	return named;
}

/* Names the taxis from 1, padded with zeroes so that byte order is numeric order. */
TdNamedFleet
td_number_taxis(TdFleet *fleet)
{
	TdNamedFleet named = {.fleet = fleet, .ids = TD_NEW(fleet->env, text *, fleet->count)};
	char id[16];
	int width = snprintf(id, sizeof(id), "%d", fleet->count);

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		CHECK_FOR_INTERRUPTS();
		*pg_ultostr_zeropad(id, taxi + 1, width) = '\0';
		named.ids[taxi] = cstring_to_text(id);
	}
	return named;
}

/* The number of the taxi with this id, or TD_NO_TAXI. */
int
td_find_taxi(const TdNamedFleet *named, const text *id)
{
	int taxi = named->buckets != NULL ? *bucket_of(named, id) - 1
									  : td_find_text(named->ids, named->fleet->count, id);

	return taxi >= 0 ? taxi : TD_NO_TAXI;
}
