/* A file of trips or of requests. */
#ifndef TD_IMPORT_RIDES_H
#define TD_IMPORT_RIDES_H

#include "import/input/table.h"

extern void load_rides(Table *table);

#endif
