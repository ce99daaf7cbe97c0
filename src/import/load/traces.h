/* GPS traces. The server sorts the pings of all files, so that a ride may run from one to another.
 */
#ifndef TD_IMPORT_TRACES_H
#define TD_IMPORT_TRACES_H

#include "import/input/table.h"

extern void load_pings(Table *table);
extern void load_traced_rides(void);

#endif
