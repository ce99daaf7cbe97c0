/* The square table of seconds that a routing engine answers with, as a stream of CSV. */
#ifndef TD_IMPORT_JSON_MATRIX_H
#define TD_IMPORT_JSON_MATRIX_H

#include "import/input/unpack.h"

extern void open_json_matrix(const Input *input, void (*load)(const Input *));

#endif
