/* From a survey to a file's conventions. Where the file leaves doubt, it is refused. */
#ifndef TD_IMPORT_INFER_H
#define TD_IMPORT_INFER_H

#include "import/console/options.h"
#include "import/input/survey.h"

extern PlaceKind infer_place_kind(Columns *columns, const Survey *survey);
extern Conventions infer_conventions(Heading *heading, const Survey *survey);

#endif
