/* Memory that lasts as long as the import, or as the file in hand. */
#ifndef TD_IMPORT_MEMORY_H
#define TD_IMPORT_MEMORY_H

#include "engine/base/env.h"

extern const TdEnv *const run_env;
extern const TdEnv *const file_env;

extern void release_file_memory(void);
extern char *printed(const char *format, ...) __attribute__((format(printf, 1, 2)));
extern const char *joined(const char *list, const char *separator, const char *item);

#endif
