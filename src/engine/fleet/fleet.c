#include "engine/fleet/fleet.h"

#include <inttypes.h>
#include <string.h>

#include "engine/city/travel.h"
#include "engine/city/zones.h"

_Static_assert(TD_MAX_ZONES <= TD_ZONE_BITS, "a zone's number must fit in a key");

void
td_check_fleet_size(const TdEnv *env, int64_t count)
{
	if (count > TD_MAX_TAXIS)
		td_fail(env, TD_FAULT_LIMIT,
				"Use a smaller fleet, or a scenario for each part of the city.",
				"a fleet of %" PRId64 " taxis is above the limit of %d", count, TD_MAX_TAXIS);
}

/* A taxi with the defaults of td_fleet. */
TdTaxi
td_plain_taxi(TdPlace place, TdTime free_at)
{
	return (TdTaxi){.place = place,
					.free_at = free_at,
					.shift_start = TD_ALWAYS,
					.shift_end = TD_NEVER,
					.seats = 4,
					.on_duty = true};
}

static inline bool
stands_before(TdReadyTaxi a, TdReadyTaxi b)
{
	return a.ready_at < b.ready_at || (a.ready_at == b.ready_at && a.taxi < b.taxi);
}

static int
compare_ready_taxis(const void *left, const void *right)
{
	TdReadyTaxi a = *(const TdReadyTaxi *) left;
	TdReadyTaxi b = *(const TdReadyTaxi *) right;

	return stands_before(b, a) - stands_before(a, b);
}

static inline TdReadyTaxi
listing_of(const TdFleet *fleet, int taxi)
{
	return (TdReadyTaxi){td_ready_at(&fleet->taxis[taxi]), taxi,
						 td_cell_of(&fleet->taxis[taxi].place)};
}

static inline void
note_first(TdFleet *fleet, int zone)
{
	const TdZoneTaxis *listed = &fleet->in_zone[zone];

	fleet->stocks[zone].is_current = false;
	fleet->first_ready_at[zone] = listed->count > 0 ? (double) listed->items[0].ready_at : TD_FAR;
}

static inline bool
has_shift(const TdTaxi *taxi)
{
	return taxi->shift_start != TD_ALWAYS || taxi->shift_end != TD_NEVER;
}

static inline void
count_out(TdFleet *fleet, const TdTaxi *taxi)
{
	fleet->on_duty_count--;
	fleet->point_count -= td_has_point(&taxi->place);
	fleet->break_count -= taxi->breaks != NULL;
	fleet->shift_count -= has_shift(taxi);
}

static inline void
count_in(TdFleet *fleet, const TdTaxi *taxi)
{
	fleet->on_duty_count++;
	fleet->point_count += td_has_point(&taxi->place);
	fleet->break_count += taxi->breaks != NULL;
	fleet->shift_count += has_shift(taxi);
}

static TdFleet *
allocate_fleet(const TdEnv *env, int zone_count, int count)
{
	TdFleet *fleet = TD_NEW(env, TdFleet, 1);

	fleet->env = env;
	fleet->kernels = td_kernels();
	fleet->count = count;
	fleet->zone_count = zone_count;
	fleet->taxis = TD_NEW(env, TdTaxi, count);
	fleet->in_zone = TD_NEW(env, TdZoneTaxis, zone_count);
	fleet->first_ready_at = TD_NEW(env, double, zone_count);
	fleet->zone_bounds = TD_NEW(env, float, zone_count);
	fleet->zone_list = TD_NEW(env, int, zone_count);
	fleet->boxes = TD_NEW(env, TdTaxiBox, zone_count);
	fleet->stocks = TD_NEW(env, TdStock, zone_count);
	fleet->curve_units = TD_NEW(env, double, zone_count);
	fleet->free_flow = TD_NEW(env, float, zone_count);
	return fleet;
}

/* Copies the taxis, and adds `spare` more that are off duty. */
TdFleet *
td_fleet_create(const TdEnv *env, int zone_count, const TdTaxi *taxis, int count, int spare)
{
	TdFleet *fleet = allocate_fleet(env, zone_count, count + spare);

	for (int taxi = 0; taxi < count; taxi++)
	{
		fleet->taxis[taxi] = taxis[taxi];
		if (taxis[taxi].on_duty)
		{
			*TD_APPEND(env, fleet->in_zone[taxis[taxi].place.zone]) = listing_of(fleet, taxi);
			count_in(fleet, &taxis[taxi]);
		}
	}
	for (int zone = 0; zone < zone_count; zone++)
	{
		env->stop_if_asked();
		td_sort(fleet->in_zone[zone].items, fleet->in_zone[zone].count, sizeof(TdReadyTaxi),
				compare_ready_taxis);
		note_first(fleet, zone);
	}
	return fleet;
}

/* The copy shares the taxis' features, and has no tracks. */
TdFleet *
td_fleet_copy(const TdEnv *env, const TdFleet *fleet)
{
	TdFleet *copy = allocate_fleet(env, fleet->zone_count, fleet->count);

	memcpy(copy->taxis, fleet->taxis, (size_t) fleet->count * sizeof(TdTaxi));
	copy->on_duty_count = fleet->on_duty_count;
	copy->point_count = fleet->point_count;
	copy->break_count = fleet->break_count;
	copy->shift_count = fleet->shift_count;
	copy->ping_timeout = fleet->ping_timeout;
	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		for (int ready = 0; ready < fleet->in_zone[zone].count; ready++)
			*TD_APPEND(env, copy->in_zone[zone]) = fleet->in_zone[zone].items[ready];
		note_first(copy, zone);
	}
	return copy;
}

void
td_fleet_destroy(TdFleet *fleet)
{
	const TdEnv *env = fleet->env;

	for (int zone = 0; zone < fleet->zone_count; zone++)
		td_free(env, fleet->in_zone[zone].items);
	td_free(env, fleet->taxis);
	td_free(env, fleet->in_zone);
	td_free(env, fleet->first_ready_at);
	td_free(env, fleet->zone_bounds);
	td_free(env, fleet->zone_list);
	td_free(env, fleet->boxes);
	td_free(env, fleet->stocks);
	td_free(env, fleet->curve_units);
	td_free(env, fleet->free_flow);
	td_free(env, fleet);
}

/* How many of the first `count` others stand before `ready`. */
static inline int
count_before(const TdReadyTaxi *others, int count, TdReadyTaxi ready)
{
	int low = 0;

	while (low < count)
	{
		int middle = (low + count) / 2;

		if (stands_before(others[middle], ready))
			low = middle + 1;
		else
			count = middle;
	}
	return low;
}

int
td_count_ready_by(const TdFleet *fleet, int zone, TdTime at)
{
	return count_before(fleet->in_zone[zone].items, fleet->in_zone[zone].count,
						(TdReadyTaxi){at, fleet->count});
}

static void
leave_zone(TdFleet *fleet, int taxi)
{
	int zone = fleet->taxis[taxi].place.zone;
	TdZoneTaxis *listed = &fleet->in_zone[zone];
	int at = listed->items[0].taxi == taxi
				 ? 0
				 : count_before(listed->items, listed->count, listing_of(fleet, taxi));

	listed->count--;
	memmove(&listed->items[at], &listed->items[at + 1],
			(size_t) (listed->count - at) * sizeof(TdReadyTaxi));
	note_first(fleet, zone);
}

/* The zone's list must have room. */
static void
join_zone(TdFleet *fleet, int taxi)
{
	int zone = fleet->taxis[taxi].place.zone;
	TdZoneTaxis *listed = &fleet->in_zone[zone];
	TdReadyTaxi ready = listing_of(fleet, taxi);
	int at = count_before(listed->items, listed->count, ready);

	memmove(&listed->items[at + 1], &listed->items[at],
			(size_t) (listed->count - at) * sizeof(TdReadyTaxi));
	listed->items[at] = ready;
	listed->count++;
	note_first(fleet, zone);
}

static inline void
extend(TdTaxiBox *around, const TdPlace *place)
{
	if (td_has_point(place))
		td_box_add(&around->box, place);
	else
		around->has_pointless_taxi = true;
}

void
td_measure_box(TdFleet *fleet, int zone)
{
	TdTaxiBox around = {TD_EMPTY_BOX, .is_current = true};

	for (int i = 0; i < fleet->in_zone[zone].count; i++)
		extend(&around, &fleet->taxis[fleet->in_zone[zone].items[i].taxi].place);
	fleet->boxes[zone] = around;
}

/* A box may be too large, so it is measured again only if it is likely to shrink. */
static inline void
move_boxes(TdFleet *fleet, const TdTaxi *old, const TdTaxi *changed)
{
	if (old->on_duty && changed->on_duty && td_is_same_place(&old->place, &changed->place))
		return;
	if (old->on_duty && td_is_on_edge(&fleet->boxes[old->place.zone].box, &old->place))
		fleet->boxes[old->place.zone].is_current = false;
	if (changed->on_duty)
		extend(&fleet->boxes[changed->place.zone], &changed->place);
}

/* True of a taxi that has only pinged from elsewhere in its zone. */
static inline bool
is_listed_alike(const TdTaxi *a, const TdTaxi *b)
{
	return a->on_duty == b->on_duty && a->place.zone == b->place.zone && a->free_at == b->free_at &&
		   a->shift_start == b->shift_start && a->shift_end == b->shift_end;
}

void
td_fleet_replace(TdFleet *fleet, int taxi, TdTaxi changed)
{
	TdTaxi *held = &fleet->taxis[taxi];
	bool keeps_listing = is_listed_alike(held, &changed);

	/* Allocation can fail, so it comes before any change. */
	if (changed.on_duty)
	{
		TdZoneTaxis *listed = &fleet->in_zone[changed.place.zone];

		if (listed->count == listed->capacity)
			listed->items =
				td_grow(fleet->env, listed->items, &listed->capacity, sizeof(TdReadyTaxi));
	}
	move_boxes(fleet, held, &changed);
	if (held->on_duty)
		count_out(fleet, held);
	if (held->on_duty && !keeps_listing)
		leave_zone(fleet, taxi);
	*held = changed;
	if (held->on_duty)
		count_in(fleet, held);
	if (held->on_duty && !keeps_listing)
		join_zone(fleet, taxi);
	else if (held->on_duty)
	{
		TdZoneTaxis *listed = &fleet->in_zone[held->place.zone];
		TdReadyTaxi ready = listing_of(fleet, taxi);

		listed->items[count_before(listed->items, listed->count, ready)] = ready;
	}
}

/* Eq. 4 and 5: sets a(k) and d(k). */
void
td_fleet_move(TdFleet *fleet, int taxi, TdPlace place, TdTime free_at)
{
	TdTaxi moved = fleet->taxis[taxi];

	moved.place = place;
	moved.free_at = free_at;
	td_fleet_replace(fleet, taxi, moved);
}

bool
td_names_contain(TdNames names, TdNames wanted)
{
	for (; wanted != NULL && *wanted != '\0'; wanted += strlen(wanted) + 1)
	{
		TdNames name = names != NULL ? names : "";

		while (*name != '\0' && strcmp(name, wanted) != 0)
			name += strlen(name) + 1;
		if (*name == '\0')
			return false;
	}
	return true;
}

/* The first instant, from `at` on, at which any taxi is ready. */
TdTime
td_first_ready_from(const TdFleet *fleet, TdTime at)
{
	TdTime first = TD_LAST_INSTANT;

	for (int zone = 0; zone < fleet->zone_count && first > at; zone++)
	{
		if (fleet->in_zone[zone].count > 0)
			first = TD_MIN(first, fleet->in_zone[zone].items[0].ready_at);
	}
	return TD_MAX(first, at);
}
