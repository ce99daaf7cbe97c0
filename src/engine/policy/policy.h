/* Policies: their table, their text form, and what each must provide. */
#ifndef TD_POLICY_H
#define TD_POLICY_H

#include "engine/policy/ranking.h"

#define TD_MAX_PARAMETERS 4

typedef struct TdParameter
{
	const char *name;
	double fallback;
	double least;
	double most;
	bool whole;
} TdParameter;

typedef enum TdPooling
{
	TD_CANNOT_POOL,
	TD_POOLS_PLAINLY, /* by the riders' and the taxi's time */
	TD_POOLS_BY_VALUE /* and by what the taxi is worth to later riders */
} TdPooling;

typedef struct TdPolicy TdPolicy;

typedef struct TdPolicyKind
{
	const char *name;
	const char *example;
	TdParameter parameters[TD_MAX_PARAMETERS]; /* the first may be given without its name */

	/* Optional: refuses a model and fleet on which the policy would take too long. */
	void (*check)(const TdEnv *env, const TdPolicy *policy, const TdModel *model, int taxis);

	/* Scores, by td_rank_offer, at least every offer that is not above the ranking's cutoff. */
	void (*rank)(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking);

	/* Requests stay queued until a tick matches them. */
	bool waits_for_tick;

	/* Requests stay queued until a taxi is free, which then takes the nearest. */
	bool waits_for_free_taxi;

	TdPooling pooling;
} TdPolicyKind;

struct TdPolicy
{
	const TdPolicyKind *kind;
	double values[TD_MAX_PARAMETERS];
	bool reassigns;
	bool repositions;
	double empty_cost;	  /* the minutes of wait that a minute of repositioning must save */
	double max_sacrifice; /* minutes by which a rider's taxi may come later than the earliest */
	double max_changes;	  /* of a rider's taxi, where its place is known by a point */
};

extern const TdPolicyKind td_policy_nearest;
extern const TdPolicyKind td_policy_nearest_idle;
extern const TdPolicyKind td_policy_lookahead;
extern const TdPolicyKind td_policy_h1;
extern const TdPolicyKind td_policy_rollout;
extern const TdPolicyKind td_policy_value;
extern const TdPolicyKind td_policy_batch;
extern const TdPolicyKind td_policy_auto;

extern TdPolicy td_policy_parse(const TdEnv *env, const char *text);

static inline void
td_check_policy(const TdEnv *env, const TdPolicy *policy, const TdModel *model, int taxis)
{
	if (policy->kind->check != NULL)
		policy->kind->check(env, policy, model, taxis);
}

#endif
