/* A file of zones that is a table. */
#ifndef TD_IMPORT_ZONE_TABLE_H
#define TD_IMPORT_ZONE_TABLE_H

#include "import/input/table.h"

extern void load_zone_table(Table *table);

#endif
