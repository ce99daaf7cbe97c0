#include "import/load/rides.h"

#include <inttypes.h>
#include <math.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/input/infer.h"
#include "import/load/clock_checks.h"
#include "import/load/places.h"
#include "import/load/same_city.h"
#include "import/load/tally.h"
#include "import/load/target.h"
#include "import/load/time_zone.h"
#include "import/parse/number.h"

#define MAX_SEATS 1000

/* Optional values that could not be read, and were loaded as NULL. */
typedef struct Blanked
{
	int64_t count;
	const char *example;
} Blanked;

typedef struct RideFile
{
	const Columns *columns;
	Conventions rules;
	Places places;
	Blanked distances;
	Blanked seats;
} RideFile;

static void
blank(Blanked *blanked, const Row *row, Role role)
{
	if (row->cells[role].length > 0 && blanked->count++ == 0)
		blanked->example =
			printed("on line %" PRId64 " with \"%.*s\"", row->line, SHOWN(row->cells[role]));
}

static void
note_blanked(const Blanked *blanked, const char *what)
{
	if (blanked->count > 0)
		note("unreadable %s loaded as NULL: %" PRId64 ", first %s", what, blanked->count,
			 blanked->example);
}

static Reason
read_places(const RideFile *file, const Row *row, Ride *ride)
{
	Reason from = LOADED;
	Reason to = LOADED;

	if (has_roles(file->columns, BOTH_POINT_ROLES))
	{
		from = read_point(row, ROLE_LON, file->rules.decimal_mark, &ride->points[0]);
		to = read_point(row, ROLE_DESTINATION_LON, file->rules.decimal_mark, &ride->points[1]);
	}
	if (file->places.kind != PLACES_COORDINATES)
		return find_zones(&file->places, row, ride->zones);
	if (from != LOADED || to != LOADED)
		return from == LOADED || to == MISSING_COORDINATES ? to : from;
	return find_zones_at(&file->places, ride->points, ride->zones);
}

/* A distance that is no number is only missing. A number that no trip can have marks a bad row. */
static Reason
read_optional(RideFile *file, const Row *row, Ride *ride)
{
	int64_t seats = 0;

	ride->km = read_km(row->cells[ROLE_DISTANCE], file->rules.decimal_mark, file->rules.unit_km);
	if (ride->km < 0 || isinf(ride->km))
		return ride->km < 0 ? NEGATIVE_DISTANCE : UNREADABLE_DISTANCE;
	if (isnan(ride->km))
		blank(&file->distances, row, ROLE_DISTANCE);
	if (read_whole_number(row->cells[ROLE_SEATS], &seats) && seats >= 0 && seats <= MAX_SEATS)
		ride->seats = (int) seats;
	else
		blank(&file->seats, row, ROLE_SEATS);
	ride->taxi_id = read_id(row->cells[ROLE_TAXI_ID]);
	return LOADED;
}

static Reason
read_ride(RideFile *file, const Row *row, Ride *ride)
{
	Reason reason = row->flaw;

	if (reason == LOADED)
		reason = file->columns->kind == KIND_REQUESTS
					 ? read_start(&file->rules, row, &ride->start)
					 : read_span(&file->rules, row, has_roles(file->columns, BIT(ROLE_DURATION)),
								 &ride->start, &ride->end);
	if (reason == LOADED)
		reason = read_places(file, row, ride);
	return reason == LOADED ? read_optional(file, row, ride) : reason;
}

static void
copy_rides(Table *table, RideFile *file, CitySample *sample, DayShape *shape)
{
	Row row;

	target_begin(file->rules.clock);
	for (table_start(table, "converted", &row); table_next(table, &row);)
	{
		Ride ride = {0};
		Reason reason = read_ride(file, &row, &ride);

		tally_row(file->columns->kind, table->input->source->name, &row, reason);
		if (reason != LOADED)
			continue;
		use_zones(&file->places, ride.zones);
		sample_new_ride(sample, ride.zones);
		day_shape_add(shape, ride.start + rule_at(file->rules.clock, ride.start)->offset);
		target_add(&ride);
	}
	target_end();
}

void
load_rides(Table *table)
{
	Columns *columns = &table->heading.columns;

	settle_time_zone(columns->layout->city);

	const Survey *survey = survey_table(table);
	const City *city = columns->layout->city;
	PlaceKind place_kind = infer_place_kind(columns, survey);
	LonLat middle = median_point(&survey->origins);
	RideFile file = {columns};
	DayShape shape = {0};

	table_describe(table);
	check_place_of_clock(time_zone_name(), options.time_zone == NULL ? city : NULL, middle, true);
	file.rules = infer_conventions(&table->heading, survey);
	file.rules.clock = load_clock(&survey->times, file.rules.dates);
	note_utc_labels(&survey->times, file.rules.clock);
	if (place_kind == PLACES_COORDINATES)
		places_of_points(&file.places, middle);
	else
		places_of_values(&file.places, place_kind, &survey->places, city);
	target_prepare(columns->kind, columns->roles);

	CitySample sample = sample_old_rides();

	copy_rides(table, &file, &sample, &shape);
	tally_end_file(true);
	note_blanked(&file.distances, "distances");
	note_blanked(&file.seats, "seats");
	add_used_zones(&file.places);
	check_same_city(&sample);
	check_quiet_hours(&shape, &survey->times);
}
