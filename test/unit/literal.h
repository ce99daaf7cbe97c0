/* The paper's equations as written, with no index, bound or short cut. */
#ifndef TD_TEST_LITERAL_H
#define TD_TEST_LITERAL_H

#include "engine/city/drive.h"
#include "engine/fleet/fleet.h"

/* Eq. 2 if both are zero; else Eq. 12 with `steps`, or Eq. 13 with `alpha`. */
typedef struct LiteralPolicy
{
	int steps;
	double alpha;
} LiteralPolicy;

/* Gives each taxi's score, NaN if it is no candidate, and returns the best taxi. */
extern int literal_choice(TdModel *model, TdTaxi *taxis, int count, const TdRequest *request,
						  LiteralPolicy policy, double *scores);

#endif
