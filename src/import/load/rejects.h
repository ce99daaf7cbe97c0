/* The file of --rejects. It gets its name only when the import has succeeded. */
#ifndef TD_IMPORT_REJECTS_H
#define TD_IMPORT_REJECTS_H

#include "import/parse/text.h"

extern void rejects_open(void);
extern void rejects_add(const char *file_name, int64_t line, const char *reason, Text row);
extern void rejects_close(void);
extern void rejects_publish(void);
extern void rejects_discard(void);

#endif
