#include "import_fuzz.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "harness.h"
#include "import/parse/csv.h"
#include "import/parse/day_shape.h"
#include "import/parse/decode.h"
#include "import/parse/geojson.h"
#include "import/parse/grid.h"
#include "import/parse/number.h"
#include "import/parse/synonyms.h"
#include "import/parse/trace.h"
#include "import_clock.h"

#define REQUIRE(condition) ((condition) ? (void) 0 : broken(#condition, __LINE__))
#define MOST_PARTS 12

static Text input;

static _Noreturn void
broken(const char *condition, int line)
{
	fprintf(stderr, "%s:%d: not so: %s\nfor the input: ", __FILE__, line, condition);
	fwrite(input.bytes, 1, input.length, stderr);
	abort();
}

/* In a block of its own size, so that reading past its end is seen. */
static Text
alone(Text text)
{
	return (Text){memcpy(test_env.allocate(NULL, text.length), text.bytes, text.length),
				  text.length};
}

/* The parts that it lacks are empty. */
static int
split(Text text, char separator, Text parts[MOST_PARTS])
{
	int count = 0;

	for (int i = 0; i < MOST_PARTS; i++)
	{
		const char *end = memchr(text.bytes, separator, text.length);
		int length = end != NULL ? (int) (end - text.bytes) : text.length;

		count += text.length > 0;
		parts[i] = alone((Text){text.bytes, length});
		text = text_from(text, length + (end != NULL));
	}
	return count;
}

static bool
same_text(Text a, Text b)
{
	return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static bool
is_utf8(Text text)
{
	utf8proc_int32_t code;

	for (utf8proc_ssize_t size; text.length > 0; text = text_from(text, (int) size))
	{
		if ((size = utf8proc_iterate((const uint8_t *) text.bytes, text.length, &code)) < 0)
			return false;
	}
	return true;
}

static void
fuzz_decoding(Text text)
{
	static const char *const encodings[] = {NULL, NULL, "CP1252", "CP1255", "GBK", "UTF-16LE"};
	int choice = text.length % LENGTH_OF(encodings);
	const char *marked = marked_encoding(text);
	char *out = TD_NEW(&test_env, char, DECODED_ROOM(text.length));
	Decoder decoder;

	REQUIRE(decoder_open(&decoder, marked != NULL ? marked : encodings[choice], choice == 1));

	Decoded got = decode(&decoder, (char *) text.bytes, text.length, true, out);
	Text result = {out, (int) got.produced};

	decoder_close(&decoder);
	REQUIRE(got.consumed <= (size_t) text.length);
	REQUIRE(is_utf8(result) && !text_has(result, '\r') && !text_has(result, '\0'));
	REQUIRE(is_utf8(text_head(result, text.length / 2)));
	REQUIRE(is_utf8(text_of(text_key(&test_env, result))));
	REQUIRE(is_utf8(text_of(text_composed(&test_env, result))));
}

static void
check_fields(const CsvRow *row, char delimiter)
{
	REQUIRE(row->starts[row->field_count] == row->text.length + 1);
	for (int place = 0; place < row->field_count; place++)
	{
		int length = row->starts[place + 1] - 1 - row->starts[place];
		char *scratch = test_env.allocate(NULL, length);
		Text field = csv_field(row, place, &scratch);

		REQUIRE(length >= 0 && field.length <= length && !text_has(field, '\n'));
		REQUIRE(place == 0 || row->text.bytes[row->starts[place] - 1] == delimiter);
	}
}

/* What a part of the file gives, the whole must give too. */
static void
fuzz_rows(Text rest)
{
	static int starts[MAX_ROW_BYTES + 2];
	char delimiter = ",;\t "[rest.length % 4];
	int width = rest.length / 4 % 4;

	while (rest.length > 0)
	{
		CsvRow early = {.starts = starts};
		CsvRow row = early;
		CsvResult of_part = csv_split(alone((Text){rest.bytes, TD_MIN(rest.length / 2, 50)}), false,
									  delimiter, width, &early);
		CsvResult result = csv_split(rest, true, delimiter, width, &row);
		int line_count = 1;

		REQUIRE(result == CSV_ROW || result == CSV_UNBALANCED);
		REQUIRE(of_part == CSV_NEEDS_MORE ||
				(of_part == result && same_text(early.text, row.text) &&
				 early.field_count == row.field_count));
		REQUIRE(row.text.length == rest.length || rest.bytes[row.text.length] == '\n');
		for (int at = 0; at < row.text.length; at++)
			line_count += row.text.bytes[at] == '\n';
		REQUIRE(row.line_count == line_count);
		if (result == CSV_ROW)
			check_fields(&row, delimiter);
		rest = text_from(rest, TD_MIN(row.text.length + 1, rest.length));
	}
}

static void
fuzz_number(Text text)
{
	char *plain = text_copy(&test_env, text);
	char *end;
	double expected = strtod(plain, &end);
	double number = read_number(text, '.');
	int64_t whole;

	if (end == plain + text.length && text.length > 0 && text.length <= 40 &&
		strspn(plain, "0123456789.eE+-") == (size_t) text.length)
		REQUIRE(number == expected && !signbit(number) == !signbit(expected));
	if (read_whole_number(text, &whole))
		REQUIRE(whole == strtoll(plain, NULL, 10));
	REQUIRE(isnan(number) || read_seconds(text, '.', 60) == number * 60);
	REQUIRE(isnan(number) || read_km(text, '.', 2) == number * 2);
	(void) read_km(text, ',', 1);
	(void) read_seconds(text, ',', 3600);
	(void) read_occupied(text);
	(void) read_days(text, text.length % 2);
	(void) text_means_missing(text);
	(void) names_no_place(text);
	REQUIRE(read_id(text).length <= text.length);
}

static void
fuzz_times(Text text)
{
	Text parts[MOST_PARTS];
	int count = split(text, '|', parts);
	Distinct dates = {0};
	WrittenTime time;
	TdTime of_day;

	for (int i = 0; i < count; i++)
	{
		(void) is_day_number(parts[i]);
		REQUIRE(!read_time_of_day(parts[i], &of_day) || (of_day >= 0 && of_day < TD_DAY));
		if (!read_time(parts[i], parts[0], &time))
			continue;
		REQUIRE(time.time_of_day >= 0 && time.time_of_day <= TD_DAY);
		REQUIRE(abs(time.offset_seconds) < 16 * 3600);
		(void) distinct_count(&test_env, &dates, BYTES_OF(time.date), i);
	}

	OrderEvidence orders = weigh_orders(&dates);
	SwapEvidence swaps = weigh_swapping(&test_env, &dates, text.length % ORDER_COUNT);

	REQUIRE(orders.doubt == NULL || orders.proof != NULL);
	REQUIRE(swaps.swapping == SWAP_NONE || (swaps.early != NULL && swaps.late != NULL));
}

static void
fuzz_ride(Text text)
{
	static const Role roles[] = {ROLE_START,	ROLE_END, ROLE_DURATION, ROLE_START_DATE,
								 ROLE_END_DATE, ROLE_LON, ROLE_LAT};
	Conventions rules = new_york_rules(text.length % ORDER_COUNT);
	Text parts[MOST_PARTS];
	DayShape shape = {0};
	Row row = {0};
	TdTime start;
	TdTime end;
	LonLat point;

	(void) split(text, '|', parts);
	for (int i = 0; i < LENGTH_OF(roles); i++)
		row.cells[roles[i]] = parts[i];
	rules.times_are = text.length / 3 % 3;
	rules.dates.swapping = text.length / 9 % 3;
	if (read_span(&rules, &row, parts[2].length > 0, &start, &end) == LOADED)
	{
		REQUIRE(start <= end && start > (FIRST_DAY - 1) * TD_DAY && start < (END_DAY + 1) * TD_DAY);
		day_shape_add(&shape, start);
		REQUIRE(odd_quiet_hour(&shape) == -1);
	}
	if (read_point(&row, ROLE_LON, '.', &point) == LOADED)
	{
		double side_km = (1 + text.length * 37 % 500) / 10.0;
		int64_t cell = cell_at(point, side_km);

		REQUIRE(cell_side_km(cell) == side_km);
		REQUIRE(fabs(point.lat) > 85 || km_apart(point, cell_centre(cell)) < side_km);
	}
}

static void
fuzz_trace(Text text)
{
	Cutter cutter = {0};
	Ping ping = {0};
	TracedRide ride;

	for (int i = 0; i <= text.length; i++)
	{
		int bits = i < text.length ? (unsigned char) text.bytes[i] : 0;

		ping = (Ping){ping.at + bits / 2 % 32 * TD_MINUTE, .is_occupied = bits % 2,
					  .taxi = ping.taxi + (bits > 200)};
		if (cut_at_ping(&cutter, i < text.length ? &ping : NULL, &ride))
			REQUIRE(ride.first.is_occupied && ride.first.taxi == ride.last.taxi &&
					ride.first.at <= ride.last.at &&
					(ride.flaw != LOADED || !ride.last.is_occupied));
	}
}

/* A header, and on the next line a --map. */
static void
fuzz_columns(Text text)
{
	Text lines[MOST_PARTS];
	Text names[MOST_PARTS];
	Map given = {0};
	Map map = {0};

	(void) split(text, '\n', lines);

	Header header = {split(lines[0], ',', names), TD_NEW(&test_env, char *, MOST_PARTS),
					 TD_NEW(&test_env, char *, MOST_PARTS)};

	for (int i = 0; i < header.count; i++)
	{
		header.names[i] = text_copy(&test_env, names[i]);
		header.keys[i] = text_key(&test_env, names[i]);
	}
	parse_map(&test_env, text_copy(&test_env, lines[1]), &given);
	for (int i = 0; i < given.count; i++)
	{
		if (given.items[i].as != NULL)
			*TD_APPEND(&test_env, map) = given.items[i];
	}

	Columns columns = match_columns(&test_env, text.length % KIND_COUNT, &header, &map);

	REQUIRE((missing_roles(&columns) & columns.roles) == 0);
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		const Column *column = &columns.of[role];

		REQUIRE(has_roles(&columns, BIT(role)) == (column->found_by != FOUND_BY_NOTHING));
		REQUIRE(column->as == NULL ||
				(column->as->role == role && column->place >= 0 && column->place < header.count));
	}
}

static void
check_ring(void *state, const double *lon_lat, int point_count)
{
	REQUIRE(point_count >= 4 && lon_lat[0] == lon_lat[2 * point_count - 2] &&
			lon_lat[1] == lon_lat[2 * point_count - 1]);
	for (int i = 0; i < 2 * point_count; i++)
		REQUIRE(fabs(lon_lat[i]) <= (i % 2 == 0 ? 180 : 90));
}

static void
fuzz_features(Text text)
{
	json_t *document = looks_like_json(text) ? json_loadb(text.bytes, text.length, 0, NULL) : NULL;
	json_t *features = features_of(document);
	Header header = header_of_features(&test_env, features);

	for (size_t i = 0; i < json_array_size(features); i++)
	{
		json_t *feature = json_array_get(features, i);
		json_t *polygons = json_array();
		LonLat point;

		for (int place = 0; place < header.count; place++)
			REQUIRE(is_utf8(property_text(&test_env, feature, header.names[place])));
		if (read_geometry(json_object_get(feature, "geometry"), &point, polygons) == GEOMETRY_AREA)
			visit_rings(&test_env, polygons, check_ring, NULL);
		json_decref(polygons);
	}
	json_decref(features);
	json_decref(document);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static void (*const targets[])(Text) = {fuzz_decoding, fuzz_rows,  fuzz_number,	 fuzz_times,
											fuzz_ride,	   fuzz_trace, fuzz_columns, fuzz_features};

	input = (Text){(const char *) data, (int) size};
	if (size > 0)
		targets[data[0] % LENGTH_OF(targets)](alone(text_from(input, 1)));
	test_release_all();
	return 0;
}
