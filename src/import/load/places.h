/* From what a file says of a place (an id, a name or a point) to a zone. */
#ifndef TD_IMPORT_PLACES_H
#define TD_IMPORT_PLACES_H

#include "engine/city/zones.h"
#include "import/console/options.h"
#include "import/load/scenario.h"
#include "import/parse/layouts.h"

typedef struct Places
{
	PlaceKind kind;
	const City *city;
	const Distinct *values;
	NamedZone *named; /* for each of the values */
	Reason *flaws;
	bool makes_zones;
	Distinct used;	/* the ids of loaded rows, if it makes zones */
	double cell_km; /* 0 if the scenario has zones of its own */
	LonLat middle;
	TdZones zones;
} Places;

extern void places_of_values(Places *places, PlaceKind kind, const Distinct *values,
							 const City *city);
extern void places_of_points(Places *places, LonLat middle);
extern Reason find_zones(const Places *places, const Row *row, int64_t zones[2]);
extern Reason find_zones_at(const Places *places, const LonLat points[2], int64_t zones[2]);
extern void use_zones(Places *places, const int64_t zones[2]);
extern void add_used_zones(const Places *places);

#endif
