/* What a file's dates, taken together, tell of how to read each one. */
#ifndef TD_IMPORT_DATES_H
#define TD_IMPORT_DATES_H

#include "import/parse/distinct.h"
#include "import/parse/time.h"

/* Each `dates` has a WrittenDate as its keys. */

typedef struct OrderEvidence
{
	bool fits[ORDER_COUNT];
	const Value *proof;				 /* the date that fewest orders fit; NULL if none needs one */
	const Value *doubt;				 /* one that the fitting orders read differently */
	const Value *needs[ORDER_COUNT]; /* the best proof of each order */
} OrderEvidence;

/* A spreadsheet that expects the other order swaps day and month wherever it can. */
typedef enum Swapping
{
	SWAP_NONE,
	SWAP_REWRITTEN, /* in the dates that show their order themselves */
	SWAP_ALL,
} Swapping;

typedef struct SwapEvidence
{
	Swapping swapping; /* the kind that there is reason to fear */
	bool is_certain;
	const Value *early;		 /* a date that may have been swapped */
	bool is_one_day_a_month; /* as the first days of one month would be, if swapped */
	const Value *late;		 /* one that cannot have been */
} SwapEvidence;

typedef struct DateRules
{
	DateOrder order;
	Swapping swapping;
} DateRules;

extern WrittenDate date_of_value(const Value *value);
extern OrderEvidence weigh_orders(const Distinct *dates);
extern SwapEvidence weigh_swapping(const TdEnv *env, const Distinct *dates, DateOrder order);
extern int day_by_rules(WrittenDate written, DateRules rules);

#endif
