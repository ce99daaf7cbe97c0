/* Cutting a GPS trace into rides. A ride runs from its first occupied ping to the next free one. */
#ifndef TD_IMPORT_TRACE_H
#define TD_IMPORT_TRACE_H

#include "import/parse/record.h"

/* After a longer silence, what the taxi did is not known. */
#define MAX_SILENCE (15 * TD_MINUTE)

typedef struct Ping
{
	TdTime at;
	LonLat point;
	bool is_occupied;
	int taxi;
	int file;
	int64_t line;
} Ping;

typedef struct TracedRide
{
	Ping first;
	Ping last;
	Reason flaw;
} TracedRide;

/* All zeroes is a new one. */
typedef struct Cutter
{
	TracedRide open;
	Ping previous;
	bool has_previous;
} Cutter;

extern bool cut_at_ping(Cutter *cutter, const Ping *ping, TracedRide *ended);

#endif
