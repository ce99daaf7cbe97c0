/* Travel times between zones over a road network, as few rows as will do. */
#ifndef TD_MATRIX_H
#define TD_MATRIX_H

#include "engine/road/network.h"

typedef struct TdMatrix
{
	TdNetwork *network;
	const int *nodes; /* of each zone; may be TD_NO_NODE */
	int zone_count;
	TdTime step;
	int steps; /* a day */
	bool *is_target;
	int target_count;

	/* What the network's profiles have in common, which spares most searches. */
	int like_day[7]; /* the first day with the same speeds */
	bool changes_in[TD_SLOTS];

	TdTime *times;	 /* from the last origin: for each departure of the week, to each zone */
	TdTime *longest; /* for each departure */
} TdMatrix;

typedef struct TdMatrixSize
{
	int zone_count;
	TdTime step;
} TdMatrixSize;

extern void td_check_matrix_size(const TdEnv *env, TdMatrixSize size, const TdProfile *profile);
extern TdMatrix td_matrix(TdNetwork *network, const TdProfile *profiles, int profile_count,
						  const int *nodes, int zone_count, TdTime step);
extern void td_matrix_search(TdMatrix *matrix, int origin);
extern int td_most_matrix_rows(const TdMatrix *matrix);
extern void td_matrix_rows(const TdMatrix *matrix, int destination, TdCurveRows *rows);

#endif
