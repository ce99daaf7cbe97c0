#include "import/input/json_matrix.h"

#include <stdio.h>

#include "import/console/messages.h"
#include "import/input/json.h"

#define ROWS_HINT "Save it as CSV, with a row for each origin, destination and time."
#define SAME_PLACES_HINT "Ask the engine for the times between all places, in one list."
#define LONGEST_LINE 100

typedef struct Cursor
{
	json_t *rows;
	size_t cell;
} Cursor;

/* OSRM and openrouteservice have "durations", GraphHopper "times", and Valhalla either form. */
static json_t *
rows_of(json_t *document)
{
	json_t *valhalla = json_object_get(document, "sources_to_targets");
	json_t *candidates[] = {json_object_get(document, "durations"),
							json_object_get(document, "times"),
							json_object_get(valhalla, "durations"), valhalla};

	for (int i = 0; i < LENGTH_OF(candidates); i++)
	{
		if (json_is_array(json_array_get(candidates[i], 0)))
			return candidates[i];
	}
	refuse(ROWS_HINT, "it is JSON, but has no table named durations, times or sources_to_targets");
}

/* An index stands for one zone, whether it is that of a row or of a column. */
static void
check_same_places(json_t *document, json_t *rows)
{
	size_t count = json_array_size(rows);
	json_t *sources = json_object_get(document, "sources");
	json_t *targets = json_object_get(document, "destinations");

	if (targets == NULL)
		targets = json_object_get(document, "targets");
	for (size_t i = 0; i < count; i++)
	{
		size_t width = json_array_size(json_array_get(rows, i));

		if (width != count)
			refuse(SAME_PLACES_HINT,
				   "its table is not square: it has %zu rows, but row %zu has %zu times", count, i,
				   width);
		for (int part = 0; part < 3; part++)
		{
			const char *key = (const char *[]){"location", "lon", "lat"}[part];
			json_t *from = json_object_get(json_array_get(sources, i), key);
			json_t *to = json_object_get(json_array_get(targets, i), key);

			if (from != NULL && to != NULL && !json_equal(from, to))
				refuse(SAME_PLACES_HINT,
					   "its source %zu and its destination %zu are different places", i, i);
		}
	}
}

/* A null, which stands for no route, becomes a missing duration. */
static size_t
produce_rows(void *state, char *buffer, size_t room)
{
	Cursor *cursor = state;
	size_t count = json_array_size(cursor->rows);
	size_t used = 0;

	if (cursor->cell == 0)
		used = snprintf(buffer, room, "origin,destination,duration_seconds\n");
	for (; cursor->cell < count * count && room - used > LONGEST_LINE; cursor->cell++)
	{
		size_t origin = cursor->cell / count;
		size_t destination = cursor->cell % count;
		json_t *time = json_array_get(json_array_get(cursor->rows, origin), destination);

		if (json_is_object(time))
			time = json_object_get(time, "time");
		used += snprintf(buffer + used, room - used, "%zu,%zu,", origin, destination);
		/* Six decimals are never taken for a group of thousands. */
		if (json_is_number(time))
			used += snprintf(buffer + used, room - used, "%.6f\n",
							 TD_MAX(-1e12, TD_MIN(json_number_value(time), 1e12)));
		else
			used += snprintf(buffer + used, room - used, "%s\n", json_is_null(time) ? "" : "?");
	}
	return used;
}

void
open_json_matrix(const Input *input, void (*load)(const Input *))
{
	json_t *document = read_json(input->source, "JSON", ROWS_HINT);
	Cursor cursor = {rows_of(document)};
	Source csv;

	check_same_places(document, cursor.rows);
	note("a routing engine's table of seconds; its places are the zones 0 to %zu",
		 json_array_size(cursor.rows) - 1);
	source_derive(&csv, input->source, input->source->name, produce_rows, &cursor);
	load(&(Input){&csv, FORMAT_TEXT, input->kind, input->is_last});
	source_close(&csv);
	json_decref(document);
}
