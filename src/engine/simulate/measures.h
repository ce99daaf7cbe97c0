/* The measures that td_compare gives. To add one, write its function and list it in measures.c. */
#ifndef TD_MEASURES_H
#define TD_MEASURES_H

#include "engine/simulate/tally.h"

/* NaN is a rate that was not given. */
typedef struct TdTariff
{
	double base_fare;
	double fare_per_km;
	double fare_per_minute;
	double cost_per_km;
	double cost_per_hour;
} TdTariff;

typedef struct TdMeasured
{
	const TdTally *run;
	const TdTally *baseline; /* the first policy's run on the same requests */
	const TdTariff *tariff;
} TdMeasured;

/* The values that a measure can take, which bound its interval. */
typedef enum TdMeasureKind
{
	TD_MEASURE_SHARE,
	TD_MEASURE_AMOUNT, /* not negative */
	TD_MEASURE_BALANCE,
	TD_MEASURE_CHANGE /* from the baseline already */
} TdMeasureKind;

/* Its value is the sum of its runs' sums over the sum of their counts. */
typedef struct TdMeasure
{
	const char *name;
	TdMeasureKind kind;
	TdRunTotal (*of)(const TdMeasured *measured, double parameter);
	double parameter;
} TdMeasure;

extern const TdMeasure td_measures[];
extern const int td_measure_count;

#endif
