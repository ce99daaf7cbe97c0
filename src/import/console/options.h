/* The command line. */
#ifndef TD_IMPORT_OPTIONS_H
#define TD_IMPORT_OPTIONS_H

#include "import/parse/record.h"

/* For a choice that is left to the file. */
#define NOT_GIVEN (-1)

typedef enum PlaceKind
{
	PLACES_IDS,
	PLACES_NAMES,
	PLACES_COORDINATES,
} PlaceKind;

typedef TD_LIST(const char *) Paths;

typedef struct Options
{
	const char *dbname;
	const char *into;
	const char *scenario;
	const char *time_zone;
	const char *encoding;
	const char *rejects;
	Paths ride_files;
	Paths zone_files;
	Paths matrix_files;
	Map map;
	int kind;
	int date_order;
	int places;
	int days_are_swapped;
	int day_zero; /* 0 for Monday, 1 for Sunday */
	TimesAre times_are;
	char decimal_mark;
	double cell_km; /* 0 if not given */
	bool appends;
	bool replaces;
	bool trusts_clock;
	bool has_no_header;
	bool is_dry_run;
	bool is_quiet;
} Options;

extern Options options;
extern const char *const place_kind_names[];

extern void parse_options(int count, char **arguments);

#endif
