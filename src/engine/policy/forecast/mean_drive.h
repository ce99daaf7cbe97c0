/*
 * The mean drive from a zone to where the next request will start: the sum in Eq. 13, over the
 * origins that can be reached. It takes a drive for each origin, so there are quick bounds too.
 */
#ifndef TD_MEAN_DRIVE_H
#define TD_MEAN_DRIVE_H

#include "engine/base/vector.h"
#include "engine/city/model.h"

#define TD_DRIVE_MARKS TD_BLEND_ROWS

/* What a slice of the demand needs, made on first use. */
typedef struct TdMeanDrives
{
	const TdSlice *slice;
	int zone_count;

	float *mean_free_flow; /* from each zone */

	double *reachable; /* the share of the origins, from each zone */

	/* For a model with one profile, in which a drive's time depends only on its length. */
	double *shares;				  /* of each zone as an origin */
	double marks[TD_DRIVE_MARKS]; /* evenly spaced lengths */
	float *weights; /* for each mark and zone: the zone's drives, shared out between the marks */
	float *scratch;
} TdMeanDrives;

/* What holds for all drives that set off at one instant. */
typedef struct TdDeparture
{
	TdTime at;
	TdRange pace;
	bool has_course;
	TdCourse course;
	float mark_times[TD_DRIVE_MARKS];
	double error; /* of interpolating between those */
} TdDeparture;

/* For any departure within a span, a zone's mean drive is at most factor x at_start x (1 + growth x
 * delay). */
typedef struct TdMeanCeiling
{
	const float *at_start;
	double factor;
	double growth;
	double highest; /* of factor x at_start, if there is growth */
} TdMeanCeiling;

extern const TdMeanDrives *td_mean_drives(TdModel *model, TdSlice *slice);
extern TdTime td_longest_drive(const TdTravel *travel);
extern void td_depart(const TdTravel *travel, const TdMeanDrives *means, TdTime at,
					  TdDeparture *departure);
extern TdRange td_bound_mean_drive(const TdMeanDrives *means, const TdDeparture *departure,
								   int zone);
extern TdMeanCeiling td_mean_ceiling(const TdTravel *travel, const TdMeanDrives *means,
									 const TdDeparture *departure, TdTime span);
extern double td_mean_drive(const TdTravel *travel, const TdMeanDrives *means,
							const TdDeparture *departure, int zone);

#endif
