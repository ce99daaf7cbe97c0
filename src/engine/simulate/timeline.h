/* Spells: a coarser view of legs, in which a pickup or a ride is one piece, stands included. */
#ifndef TD_TIMELINE_H
#define TD_TIMELINE_H

#include "engine/simulate/legs.h"

typedef enum TdState
{
	TD_STATE_IDLE,
	TD_STATE_TO_PICKUP,
	TD_STATE_OCCUPIED,
	TD_STATE_REPOSITIONING,
	TD_STATE_OFF_DUTY,
	TD_STATE_COUNT
} TdState;

/* All zeroes before the first leg. */
typedef struct TdSpell
{
	int taxi;
	TdState state;
	TdTime start_at;
	TdTime end_at;
	int from_zone; /* TD_NO_ZONE if unknown */
	int to_zone;
	const TdJob *job; /* NULL if there is none */
	bool is_open;
} TdSpell;

extern TdState td_spell_state(const TdLeg *leg);
extern bool td_extend_spell(TdSpell *spell, const TdLeg *leg);

#endif
