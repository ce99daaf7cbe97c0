/* The passes over all origins and zones that prices.h and standing.h need. */
#ifndef TD_MARKET_KERNELS_H
#define TD_MARKET_KERNELS_H

#include "engine/policy/forecast/callers.h"

/* Each array has a number for each zone, and zeroes up to whole lanes. */
typedef struct TdMarkets
{
	float *stock;  /* taxis, each discounted by the time until it is free */
	float *inflow; /* drop-offs and requests over a horizon */
	float *outflow;
	float *decay;		  /* z */
	float *empty_share;	  /* of the time */
	float *overflow_cost; /* minutes */
	float *price;		  /* of its last taxi */
	float (*arriving)[2]; /* requests and their cost, as a round adds them up */
	int count;			  /* in whole lanes */
} TdMarkets;

typedef struct TdMarketTerms
{
	float requests; /* over a horizon */
	float horizon;
	float pace;
	float chain;
	int rounds;
	float sparseness; /* above 1 where zones outnumber taxis: requests overflow so much further */
	int deepest;	  /* ring; less than the callers' count */
} TdMarketTerms;

extern void td_discount_all(const TdKernels *kernels, float *horizons, int count);
extern void td_settle_markets(const TdKernels *kernels, const TdCallers *callers,
							  const TdMarketTerms *terms, const TdMarkets *markets);
extern void td_share_calls(const TdKernels *kernels, const TdCallers *callers, float sparseness,
						   const float *stock, float *calls);
extern float td_chance_to_run_out(float decay, float stock);

#endif
