/* The zones of one file given to --zones, on their way into td_zone. */
#ifndef TD_IMPORT_ZONE_LIST_H
#define TD_IMPORT_ZONE_LIST_H

#include "import/load/db.h"
#include "import/parse/layouts.h"
#include "import/parse/record.h"

/* All zeroes is an empty one. */
typedef struct ZoneList
{
	Distinct ids;
	TextArray columns[4];
} ZoneList;

extern Reason zone_list_add(ZoneList *list, int64_t id, Text name, LonLat centre);
extern void zone_list_store(ZoneList *list, const Layout *layout);
extern void finish_zones(void);

#endif
