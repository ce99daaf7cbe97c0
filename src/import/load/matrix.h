/* Files given to --matrix. They are gathered first, so that several may add to one pair's week. */
#ifndef TD_IMPORT_MATRIX_H
#define TD_IMPORT_MATRIX_H

#include "import/input/table.h"

extern void load_matrix(Table *table);
extern void store_matrices(void);

#endif
