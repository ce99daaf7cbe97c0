#include "engine/simulate/luck.h"

#include "engine/base/random.h"
#include "engine/city/drive.h"

/* Luck is drawn between this quantile and its mirror, as records have no drive beyond them. */
#define RAREST_LUCK 0.002

/* The same key meets the same luck under every policy and in every fleet. */
TdTime
td_true_arrival(const TdModel *model, int64_t seed, const TdMove *drive, bool is_paid, uint64_t key)
{
	TdDrive usual = td_drive(model, &drive->origin, &drive->destination, is_paid);
	TdRandom luck = {td_mix(td_mix(~(uint64_t) seed) + key)};
	double quantile = RAREST_LUCK + (1 - 2 * RAREST_LUCK) * td_random_uniform(&luck);
	double factor = model->drive_curve.has_spread ? td_spread_quantile(usual.spread, quantile) : 1;
	TdTime arrive_at = td_drive_arrival(model, &usual, factor, drive->depart_at);

	return TD_MIN(arrive_at, TD_LAST_INSTANT);
}
