/*
 * The mean drive from a zone to where the next request will start: the sum in Eq. 13, over the
 * origins that can be reached. It takes a drive for each origin; mean_marks.h has quick bounds.
 */
#ifndef TD_MEAN_DRIVE_H
#define TD_MEAN_DRIVE_H

#include "engine/city/bend.h"
#include "engine/city/model.h"

/* What a slice of the demand needs, made on first use. */
typedef struct TdMeanDrives
{
	const TdSlice *slice;
	float *mean_free_flow; /* from each zone */
	double *reachable;	   /* the share of the origins, from each zone */
	double *shares;		   /* of each zone as an origin; NULL unless the model has one profile */
} TdMeanDrives;

/* With one profile, all drives that set off at one instant can mostly be timed side by side. */
typedef struct TdDeparture
{
	TdTime at;
	bool has_course;
	TdCourse course;
} TdDeparture;

extern const TdMeanDrives *td_mean_drives(TdModel *model, TdSlice *slice);
extern TdTime td_longest_drive(const TdTravel *travel);
extern void td_depart(const TdTravel *travel, TdTime at, TdDeparture *departure);
extern double td_mean_drive(const TdTravel *travel, const TdMeanDrives *means,
							const TdDeparture *departure, int zone);
extern double td_mean_drive_and_bend(const TdTravel *travel, const TdMeanDrives *means,
									 const TdDeparture *departure, int zone, const TdBends *bends,
									 double *bend);

#endif
