/* What to tell someone whose headers are unknown. */
#ifndef TD_IMPORT_MAP_ADVICE_H
#define TD_IMPORT_MAP_ADVICE_H

#include "import/parse/columns.h"

extern const char *listed_names(const Header *header);
extern _Noreturn void refuse_for_missing_columns(const Header *header, const Header *values,
												 const Columns *columns, const char *where,
												 bool lacks_code_page);

#endif
