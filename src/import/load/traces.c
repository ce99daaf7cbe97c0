#include "import/load/traces.h"

#include <inttypes.h>
#include <math.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/progress.h"
#include "import/input/infer.h"
#include "import/input/map_advice.h"
#include "import/load/clock_checks.h"
#include "import/load/copy.h"
#include "import/load/places.h"
#include "import/load/preview.h"
#include "import/load/same_city.h"
#include "import/load/tally.h"
#include "import/load/target.h"
#include "import/load/time_zone.h"
#include "import/parse/number.h"
#include "import/parse/trace.h"

#define PINGS "pg_temp.td_import_ping"
#define FETCHED_PINGS "100000"

/* What lasts from the first trace until the rides are cut. */
static struct
{
	TD_LIST(const char *) file_names;
	Distinct taxis;
	PointSample points;
	TimeSurvey times;
	const LocalClock *clock;
	int64_t ping_count;
} traces;

/* A file without taxi ids is one taxi's, which goes by the file's name. */
static Text
taxi_of_file(const char *path)
{
	const char *name = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;

	return text_of(text_copy(file_env, (Text){name, (int) TD_MAX(strcspn(name, "."), 1)}));
}

/* A fleet that is taken for one taxi would give rides from one of them to another. */
static void
check_is_one_taxi(const Heading *heading)
{
	for (int i = 0; i < options.map.count; i++)
	{
		if (options.map.items[i].as->role == ROLE_TAXI_ID && options.map.items[i].header[0] == '\0')
			return;
	}
	for (int place = 0; place < heading->header.count; place++)
	{
		if (role_at(&heading->columns, place) < 0 && heading->header.names[place][0] != '\0')
			refuse(
				"Name it with --map taxi_id=COLUMN. If each file is one taxi's, give --map taxi_id= with no column.",
				"found no column for taxi_id among: %s", listed_names(&heading->header));
	}
}

static Reason
read_ping(const Conventions *rules, const Row *row, Text taxi_id, Ping *ping)
{
	double occupied = read_occupied(row->cells[ROLE_OCCUPIED]);
	Reason reason = row->flaw != LOADED ? row->flaw : read_start(rules, row, &ping->at);

	if (reason == LOADED)
		reason = read_point(row, ROLE_LON, rules->decimal_mark, &ping->point);
	if (reason != LOADED)
		return reason;
	if (taxi_id.length == 0 || isnan(occupied))
		return taxi_id.length == 0 ? MISSING_TAXI : UNREADABLE_OCCUPIED;

	const Value *taxi = distinct_count(run_env, &traces.taxis, taxi_id, 0);

	if (taxi == NULL)
		refuse("Check that --map names the right column for taxi_id.", "it has more than %d taxis",
			   MAX_DISTINCT);
	ping->taxi = (int) (taxi - traces.taxis.values.items);
	ping->is_occupied = occupied > 0;
	return LOADED;
}

/* The server only sorts, so the rest of a ping travels as it lies in memory. */
static void
copy_pings(Table *table, const Conventions *rules)
{
	const char *name = table->input->source->name;
	bool has_ids = has_roles(&table->heading.columns, BIT(ROLE_TAXI_ID));
	Text own_id = taxi_of_file(name);
	Row row;

	if (!has_ids && traces.file_names.count == 1)
		note("it has no taxi_id, so it is taken for the trace of one taxi, \"%s\"", own_id.bytes);
	copy_begin(PINGS);
	for (table_start(table, "converted", &row); table_next(table, &row);)
	{
		Ping ping;

		memset(&ping, 0, sizeof(ping));

		Reason reason =
			read_ping(rules, &row, has_ids ? read_id(row.cells[ROLE_TAXI_ID]) : own_id, &ping);

		tally_row(KIND_PINGS, name, &row, reason);
		if (reason != LOADED)
			continue;
		ping.file = traces.file_names.count - 1;
		ping.line = row.line;
		traces.ping_count++;
		if (sample_wants_row(&traces.points))
			sample_add(&traces.points, ping.point);
		copy_row(4);
		copy_int32(ping.taxi);
		copy_int64(ping.at);
		copy_int32(ping.is_occupied);
		copy_text(BYTES_OF(ping));
	}
	copy_end();
}

void
load_pings(Table *table)
{
	settle_time_zone(NULL);
	if (!has_roles(&table->heading.columns, BIT(ROLE_TAXI_ID)))
		check_is_one_taxi(&table->heading);

	const Survey *survey = survey_table(table);

	if (traces.file_names.count == 0)
	{
		table_describe(table);
		db_run("CREATE TABLE " PINGS " (taxi int, at bigint, occupied int, ping bytea)",
			   NO_PARAMETERS);
	}

	Conventions rules = infer_conventions(&table->heading, survey);

	traces.clock = rules.clock = load_clock(&survey->times, rules.dates);
	traces.times.starts += survey->times.starts;
	traces.times.labelled_starts += survey->times.labelled_starts;
	note_utc_labels(&survey->times, rules.clock);
	*TD_APPEND(run_env, traces.file_names) = table->input->source->name;
	copy_pings(table, &rules);
	tally_end_file(true);
}

typedef struct Cutting
{
	Cutter cutter;
	Places places;
	CitySample sample;
	DayShape shape;
	int64_t ride_count;
} Cutting;

static void
cut_at(Cutting *cutting, const Ping *ping)
{
	TracedRide traced;

	if (!cut_at_ping(&cutting->cutter, ping, &traced))
		return;

	Ride ride = {traced.first.at, traced.last.at, .km = NAN,
				 .points = {traced.first.point, traced.last.point},
				 .taxi_id = traces.taxis.values.items[traced.first.taxi].key};
	Reason reason = traced.flaw != LOADED
						? traced.flaw
						: find_zones_at(&cutting->places, ride.points, ride.zones);

	cutting->ride_count++;
	tally_row(KIND_TRIPS, traces.file_names.items[traced.first.file],
			  &(Row){traced.first.line, ride.taxi_id}, reason);
	if (reason != LOADED)
		return;
	use_zones(&cutting->places, ride.zones);
	sample_new_ride(&cutting->sample, ride.zones);
	day_shape_add(&cutting->shape, ride.start + rule_at(traces.clock, ride.start)->offset);
	target_add(&ride);
}

/* Of two pings at one instant the free one comes first, as between two rides. */
static void
cut_rides(Cutting *cutting)
{
	db_run("DECLARE td_import_pings NO SCROLL CURSOR FOR"
		   " SELECT ping FROM " PINGS " ORDER BY taxi, at, occupied, ping",
		   NO_PARAMETERS);
	for (int64_t done = 0, count = 1; count > 0; done += count)
	{
		PGresult *batch = db_checked(PQexecParams(
			connection, "FETCH " FETCHED_PINGS " td_import_pings", 0, NULL, NULL, NULL, NULL, 1));
		Ping ping;

		count = PQntuples(batch);
		if (done > 0 && count > 0)
			show_progress((Progress){"the traces", "cut", done, traces.ping_count,
									 (double) done / (double) traces.ping_count});
		target_begin(traces.clock);
		for (int row = 0; row < count; row++)
			cut_at(cutting, memcpy(&ping, PQgetvalue(batch, row, 0), sizeof(ping)));
		if (count == 0)
			cut_at(cutting, NULL);
		target_end();
		PQclear(batch);
	}
	db_run("CLOSE td_import_pings", NO_PARAMETERS);
	db_run("DROP TABLE " PINGS, NO_PARAMETERS);
}

void
load_traced_rides(void)
{
	if (traces.file_names.count == 0)
		return;

	LonLat middle = median_point(&traces.points);
	Cutting cutting = {0};

	speak_of(traces.file_names.count == 1 ? traces.file_names.items[0] : "the traces");
	check_place_of_clock(time_zone_name(), NULL, middle, true);
	places_of_points(&cutting.places, middle);
	target_prepare(KIND_TRIPS, BOTH_POINT_ROLES | BIT(ROLE_TAXI_ID));
	cutting.sample = sample_old_rides();
	cut_rides(&cutting);
	if (cutting.ride_count == 0)
		refuse("Check that --map names the right column for occupied.", "no ping is occupied");
	tally_end_file(true);
	add_used_zones(&cutting.places);
	check_same_city(&cutting.sample);
	check_quiet_hours(&cutting.shape, &traces.times);
	speak_of(NULL);
}
