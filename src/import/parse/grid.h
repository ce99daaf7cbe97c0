/*
 * Square cells for a city without zones. The grid is fixed to the earth: rows of equal height from
 * the south pole, each cut into cells from longitude -180. An id has six digits each for the row
 * and the column, after the side in units of 100 m, so it is all that is needed to find the cell.
 */
#ifndef TD_IMPORT_GRID_H
#define TD_IMPORT_GRID_H

#include "import/parse/record.h"

extern int64_t cell_at(LonLat point, double side_km);
extern double cell_side_km(int64_t cell);
extern LonLat cell_centre(int64_t cell);
extern double km_apart(LonLat a, LonLat b);

#endif
