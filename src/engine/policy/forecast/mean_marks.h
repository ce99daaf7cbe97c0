/*
 * Quick bounds on mean drives. A zone's is worked out at the marks between slots, when first
 * needed, and kept. In between it lies on a straight line, give or take the bends of its drives.
 */
#ifndef TD_MEAN_MARKS_H
#define TD_MEAN_MARKS_H

#include "engine/policy/forecast/mean_drive.h"

/* For each zone, the most that its mean drive can be for any departure within a span. */
typedef struct TdMeanCeilings
{
	TdTime from;
	TdTime until;
	float *of_zone; /* by the paces alone, until td_mean_ceiling has lowered it */
	bool *is_lowered;
} TdMeanCeilings;

typedef struct TdMeanMarks TdMeanMarks;

extern TdMeanMarks *td_mean_marks(TdModel *model, const TdMeanDrives *means);
extern TdRange td_bound_mean_drive(TdMeanMarks *marks, int zone, TdTime at);
extern const TdMeanCeilings *td_mean_ceilings(TdMeanMarks *marks, TdTime from);
extern double td_mean_ceiling(TdMeanMarks *marks, int zone);

#endif
