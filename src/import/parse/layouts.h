/* The published layouts that need no --map. */
#ifndef TD_IMPORT_LAYOUTS_H
#define TD_IMPORT_LAYOUTS_H

#include "import/parse/roles.h"

typedef struct City
{
	const char *name;
	const char *time_zone;
	double lon;
	double lat;
	bool has_rounded_points;
	int64_t unknown_ids[2];
	const char *unknown_names; /* with bars between them; NULL if it has no such zones */
} City;

typedef struct Layout
{
	unsigned kinds;
	const char *name;
	const char *signature[3]; /* keys that its headers include */
	const char *columns;	  /* as for --map; of several for one role, the first that is there */
	const City *city;
} Layout;

extern const Layout *find_layout(Kind kind, char *const *keys, int count);

#endif
