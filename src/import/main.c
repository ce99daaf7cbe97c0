/*
 * td-import goes through each file twice: once to infer how it is written, and once to convert its
 * rows into COPY. All files share one transaction, so a failure leaves the database as it was.
 */
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"
#include "import/input/json_matrix.h"
#include "import/load/matrix.h"
#include "import/load/rejects.h"
#include "import/load/rides.h"
#include "import/load/scenario.h"
#include "import/load/tally.h"
#include "import/load/target.h"
#include "import/load/time_zone.h"
#include "import/load/traces.h"
#include "import/load/zone_features.h"
#include "import/load/zone_list.h"
#include "import/load/zone_table.h"

static void
load_table(const Input *input)
{
	static void (*const loaders[KIND_COUNT])(Table *) = {
		[KIND_TRIPS] = load_rides,		[KIND_REQUESTS] = load_rides, [KIND_PINGS] = load_pings,
		[KIND_ZONES] = load_zone_table, [KIND_MATRIX] = load_matrix,
	};
	Table table;

	table_open(&table, input);
	loaders[table.heading.columns.kind](&table);
	table_close(&table);
}

static void
load_input(const Input *input)
{
	if (input->kind != KIND_TRIPS)
		(void) use_scenario();
	if (input->kind == KIND_ZONES && input->format == FORMAT_JSON)
		load_zone_features(input);
	else if (input->kind == KIND_MATRIX && input->format == FORMAT_JSON)
		open_json_matrix(input, load_table);
	else
		load_table(input);
	release_file_memory();
}

static void
load_files(const Paths *paths, Kind kind, int later_files)
{
	for (int i = 0; i < paths->count; i++)
		for_each_input(paths->items[i], kind, later_files == 0 && i == paths->count - 1,
					   load_input);
}

static void
stop(int signal_number)
{
	db_cancel();	   /* NOLINT(bugprone-signal-handler): PQcancel is made for this */
	rejects_discard(); /* NOLINT(bugprone-signal-handler): it only unlinks */
	signal(signal_number, SIG_DFL);
	raise(signal_number);
}

static void
stop_cleanly_at(int signal_number)
{
	if (signal(signal_number, stop) == SIG_IGN)
		signal(signal_number, SIG_IGN);
}

static void
print_report(void)
{
	show_status(NULL);
	tally_print();
	if (target_name() != NULL)
		printf("table: %s\n", target_name());
	if (options.ride_files.count > 0)
		printf("time zone: %s\n", time_zone_name());
	if (options.is_dry_run)
		puts("dry run: nothing was changed");
}

int
main(int count, char **arguments)
{
	/* For the names in archives. Numbers are read the same everywhere. */
	setlocale(LC_CTYPE, "C.UTF-8");
	parse_options(count, arguments);
	atexit(rejects_discard);
	stop_cleanly_at(SIGINT);
	stop_cleanly_at(SIGTERM);
	stop_cleanly_at(SIGHUP);
	stop_cleanly_at(SIGPIPE);
	rejects_open();

	db_begin();
	if (options.time_zone != NULL)
		use_time_zone(options.time_zone);
	target_find();
	load_files(&options.zone_files, KIND_ZONES,
			   options.ride_files.count + options.matrix_files.count);
	load_files(&options.ride_files, KIND_TRIPS, options.matrix_files.count);
	load_traced_rides();
	finish_zones();
	load_files(&options.matrix_files, KIND_MATRIX, 0);
	check_map_used();
	store_matrices();
	target_finish();
	rejects_close();
	db_end(!options.is_dry_run);

	rejects_publish();
	print_report();
	return EXIT_SUCCESS;
}
