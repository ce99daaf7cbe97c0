/* Writing td_move. */
#ifndef TD_PG_MOVES_H
#define TD_PG_MOVES_H

#include "engine/fleet/track.h"
#include "pg/live/named_fleet.h"
#include "pg/support/columns.h"

/* Rows that are gathered while the fleet may be used, and written after the taxis' own. */
typedef struct TdMoveRows
{
	TdColumns made;
	TdColumns cut;
} TdMoveRows;

extern void td_gather_move(TdMoveRows *rows, const TdScenario *scenario, const TdNamedFleet *named,
						   const TdMove *move);
extern void td_gather_cut_moves(TdMoveRows *rows, const TdScenario *scenario,
								const TdNamedFleet *named, TdTracks *tracks);
extern void td_write_moves(TdScenario *scenario, const TdMoveRows *rows);

#endif
