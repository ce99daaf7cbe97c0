#include "import/load/tally.h"

#include <inttypes.h>
#include <stdio.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/load/rejects.h"
#include "import/load/time_zone.h"

typedef struct Count
{
	Reason reason;
	int64_t rows;
	const char *first_file;
	int64_t first_line;
	const char *first_values;
	Text first_value;
} Count;

static Count in_all[KIND_COUNT][REASON_COUNT];
static Count in_file[REASON_COUNT];

static void
keep_values(Count *count, const Row *row)
{
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		Text cell = row->cells[role];

		if ((reasons[count->reason].roles & BIT(role)) == 0 || cell.length == 0)
			continue;
		if (count->first_values == NULL)
			count->first_value = text_of(printed("%.*s", SHOWN(cell)));
		count->first_values = joined(count->first_values, ", ", printed("\"%.*s\"", SHOWN(cell)));
	}
}

/* The file's name must last. */
void
tally_row(Kind kind, const char *file_name, const Row *row, Reason reason)
{
	if (in_all[kind][reason].rows++ == 0)
		in_all[kind][reason] = (Count){reason, 1, file_name, row->line};
	if (in_file[reason].rows++ == 0)
	{
		in_file[reason] = (Count){reason, 1, file_name, row->line};
		keep_values(&in_file[reason], row);
	}
	if (reason != LOADED)
		rejects_add(file_name, row->line, reasons[reason].name, row->text);
}

static int
compare_counts(const void *left, const void *right)
{
	const Count *a = left;
	const Count *b = right;

	return a->rows != b->rows ? TD_COMPARE(b->rows, a->rows)
							  : strcmp(reasons[a->reason].name, reasons[b->reason].name);
}

/* Sorts the reasons for setting rows aside, the commonest first, and returns how many there are. */
static int
sort_set_aside(Count counts[REASON_COUNT])
{
	int used = 0;

	td_sort(counts + 1, REASON_COUNT - 1, sizeof(Count), compare_counts);
	while (used + 1 < REASON_COUNT && counts[used + 1].rows > 0)
		used++;
	return used;
}

static const char *
hint_for_time(Text value)
{
	WrittenTime time;
	bool is_whole = read_time(value, (Text){0}, &time);

	if (value.length > 0 && strcasestr(value.bytes, "E+") != NULL)
		return "A spreadsheet has rounded these numbers. Use the file as it was before.";
	if (!is_whole && time.has_time)
		return "If the date has a column of its own, name it with --map pickup_date=COLUMN, "
			   "or in a trace with --map date=COLUMN.";
	if (time.label == LABEL_NAME)
		return printed("Only the abbreviation that %s had at the time is read; --time-zone sets "
					   "another zone, and --times local ignores the abbreviation.",
					   time_zone_name());
	return "A time needs a date and a time of day, as in 2024-03-13 08:00. If they are in two "
		   "columns, give --map pickup_date=COLUMN,pickup_at=COLUMN.";
}

static const char *
hint_for(const Count *count)
{
	switch (count->reason)
	{
		case UNREADABLE_TIME:
			return hint_for_time(count->first_value);
		case UNREADABLE_DURATION:
			return "A duration is a number or h:mm:ss, or m:ss as duration_minutes, or h:mm as "
				   "duration_hours.";
		case OUTSIDE_CITY:
		case UNREADABLE_COORDINATES:
			return "Check that longitude and latitude are in degrees and not swapped, and that "
				   "--scenario is this city's.";
		case UNREADABLE_OCCUPIED:
			return "The flag is 1 or 0, true or false, yes or no, or occupied or free.";
		case UNSEEN_START:
		case UNSEEN_END:
			return "A ride needs a free ping before it and after it, and a ping at least every 15 "
				   "minutes.";
		default:
			return "Check the columns above; --map names others.";
	}
}

/* A file that gives nothing has been misread, or is a failed export. */
void
tally_end_file(bool must_load_some)
{
	int used = sort_set_aside(in_file);
	bool is_refused = must_load_some && in_file[LOADED].rows == 0;
	const char *summary = NULL;

	for (const Count *count = in_file + 1; count <= in_file + used; count++)
	{
		const char *name = reasons[count->reason].name;

		if (is_refused || strncmp(name, "unreadable", strlen("unreadable")) == 0)
			summary =
				joined(summary, "; ",
					   printed("%s: %" PRId64 ", first on line %" PRId64 "%s%s", name, count->rows,
							   count->first_line, count->first_values != NULL ? " with " : "",
							   count->first_values != NULL ? count->first_values : ""));
	}
	if (is_refused && used == 0)
		refuse("Leave it out, or export it again.", "it has no rows below its header");
	if (is_refused)
		refuse(hint_for(&in_file[1]), "every row was set aside (%s)", summary);
	if (summary != NULL)
		note("%s", summary);
	if (used > 0 && in_file[1].rows * 10 > in_file[LOADED].rows &&
		in_file[1].reason == UNREADABLE_TIME)
		say("hint: %s", hint_for(&in_file[1]));
	memset(in_file, 0, sizeof(in_file));
}

void
tally_print(void)
{
	static const Kind order[] = {KIND_ZONES, KIND_MATRIX, KIND_PINGS, KIND_TRIPS, KIND_REQUESTS};

	for (int i = 0; i < LENGTH_OF(order); i++)
	{
		Count *counts = in_all[order[i]];
		int used = sort_set_aside(counts);
		int64_t set_aside = 0;

		for (int place = 1; place <= used; place++)
			set_aside += counts[place].rows;
		if (counts[LOADED].rows + set_aside > 0)
			printf("%s: %" PRId64 " read, %" PRId64 " %s, %" PRId64 " set aside\n",
				   kind_names[order[i]], counts[LOADED].rows + set_aside, counts[LOADED].rows,
				   options.is_dry_run ? "would be loaded" : "loaded", set_aside);
		for (const Count *count = counts + 1; count <= counts + used; count++)
			printf("  %s: %" PRId64 " (first at %s:%" PRId64 ")\n", reasons[count->reason].name,
				   count->rows, count->first_file, count->first_line);
	}
}
