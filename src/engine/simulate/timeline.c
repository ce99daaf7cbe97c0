#include "engine/simulate/timeline.h"

TdState
td_spell_state(const TdLeg *leg)
{
	static const TdState states[TD_LEG_STATE_COUNT] = {
		[TD_LEG_IDLE] = TD_STATE_IDLE,
		[TD_LEG_OFF_DUTY] = TD_STATE_OFF_DUTY,
		[TD_LEG_REPOSITIONING] = TD_STATE_REPOSITIONING,
		[TD_LEG_TO_PICKUP] = TD_STATE_TO_PICKUP,
		[TD_LEG_WAITING] = TD_STATE_TO_PICKUP,
		[TD_LEG_BOARDING] = TD_STATE_OCCUPIED,
		[TD_LEG_OCCUPIED] = TD_STATE_OCCUPIED,
		[TD_LEG_STOPPED] = TD_STATE_OCCUPIED,
		[TD_LEG_ALIGHTING] = TD_STATE_OCCUPIED,
	};

	return leg->aboard_count > 0 ? TD_STATE_OCCUPIED : states[leg->state];
}

/* Takes each leg in turn. True if the spell is now whole, and lasts some time. */
bool
td_extend_spell(TdSpell *spell, const TdLeg *leg)
{
	if (!spell->is_open)
		*spell =
			(TdSpell){leg->taxi, td_spell_state(leg), leg->start_at, .from_zone = leg->from.zone};
	spell->end_at = leg->end_at;
	spell->to_zone = leg->to.zone;
	spell->job = leg->job;
	spell->is_open = leg->is_continued;
	return !spell->is_open && spell->end_at > spell->start_at;
}
