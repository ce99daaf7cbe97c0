/* A file of zones that is GeoJSON. A feature's number stands for a line's. */
#ifndef TD_IMPORT_ZONE_FEATURES_H
#define TD_IMPORT_ZONE_FEATURES_H

#include "import/input/unpack.h"

extern void load_zone_features(const Input *input);

#endif
