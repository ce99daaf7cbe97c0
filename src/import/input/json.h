/* A whole file of JSON, in whatever encoding it was saved. */
#ifndef TD_IMPORT_JSON_H
#define TD_IMPORT_JSON_H

#include <jansson.h>

#include "import/input/source.h"

extern json_t *read_json(Source *source, const char *form, const char *hint_if_large);

#endif
