/*
 * Look-ahead by sampled futures. Each of the few most promising taxis is given the request, and the
 * same futures are played after each. The one that trails is dropped, until one is left.
 */
#include "engine/policy/forecast/plays.h"
#include "engine/policy/forecast/prices.h"
#include "engine/policy/policy.h"

/* The nearest taxis that are given a first impression: more than a fleet that auto sends here. */
#define MOST_OFFERS 64

/* Taxis that play futures. More would leave each too few futures of the same budget. */
#define MOST_RIVALS 6

/* A taxi whose first impression trails by this share of a typical job and these minutes hardly ever
 * wins. The longer the backlog, the less that impression tells. */
#define HOPELESS_JOBS 0.15
#define HOPELESS_MINUTES 2

/* Fewer futures than this for each rival would be mostly noise. */
#define LEAST_FUTURES 4

/* Futures are noisy, so a minute of the first impression counts this many minutes in each. */
#define IMPRESSION_WEIGHT 0.3

/* The share of a taxi's price in the first impression; a small fleet's prices are rough. */
#define IMPRESSION_PRICE_SHARE 0.5

/* What serving and drawing a call cost, in operations: looks at one taxi. */
#define SERVING_OPERATIONS 12.0
#define DRAWING_OPERATIONS 30

typedef struct Rival
{
	TdOffer offer;
	TdCab end;		   /* of the job */
	double impression; /* minutes */
	double total;	   /* over the futures played */
	double behind;	   /* the leader, for each future, when it was dropped */
} Rival;

typedef struct Contest
{
	const TdSearch *search;
	TdFutures *futures;
	TdPrices prices;
	Rival rivals[MOST_OFFERS];
	int count;
	int rounds; /* that share the budget; those of hopeless rivals are saved */
} Contest;

static double
impression_of(const Contest *contest, const TdOffer *offer)
{
	return contest->futures->patience * td_minutes(offer->depart_at - contest->search->now) +
		   td_minutes(offer->arrive_at - offer->depart_at) +
		   IMPRESSION_PRICE_SHARE * td_price_of(&contest->prices, offer->zone, offer->ready_at);
}

static int
compare_rivals(const void *left, const void *right)
{
	const Rival *a = left;
	const Rival *b = right;

	if (a->total != b->total)
		return TD_COMPARE(a->total, b->total);
	if (a->impression != b->impression)
		return TD_COMPARE(a->impression, b->impression);
	return td_wins_tie(&b->offer, &a->offer) - td_wins_tie(&a->offer, &b->offer);
}

/* The rival that would set off from the same zone at the same time, or NULL. */
static const Rival *
twin_of(const Contest *contest, const TdOffer *offer)
{
	for (int i = 0; i < contest->count; i++)
	{
		if (contest->rivals[i].offer.zone == offer->zone &&
			contest->rivals[i].offer.depart_at == offer->depart_at &&
			contest->rivals[i].offer.arrive_at == offer->arrive_at)
			return &contest->rivals[i];
	}
	return NULL;
}

static void
drop_hopeless(Contest *contest)
{
	double patience = contest->futures->patience;
	double lead =
		(HOPELESS_JOBS * contest->prices.job_minutes + HOPELESS_MINUTES) / (patience * patience);

	while (contest->count > 1 && contest->prices.zones != NULL &&
		   contest->rivals[contest->count - 1].impression > contest->rivals[0].impression + lead)
		contest->count--;
}

static void
choose_rivals(Contest *contest, const TdOffers *offers)
{
	const TdSearch *search = contest->search;

	for (const TdOffer *offer = offers->items; offer < offers->items + offers->count; offer++)
	{
		if (twin_of(contest, offer) == NULL)
			contest->rivals[contest->count++] =
				(Rival){*offer, .impression = impression_of(contest, offer)};
	}
	td_sort(contest->rivals, contest->count, sizeof(Rival), compare_rivals);
	contest->count = TD_MIN(contest->count, MOST_RIVALS);
	contest->rounds = contest->count - 1;
	drop_hopeless(contest);
	for (Rival *rival = contest->rivals; rival < contest->rivals + contest->count; rival++)
	{
		TdTime dropoff_at = td_dropoff_at(search->model, search->request, rival->offer.arrive_at);

		rival->end = (TdCab){td_minutes_until(contest->futures, dropoff_at),
							 search->request->destination.zone};
	}
}

static int
futures_within(const TdFutures *futures, double operations, int rivals)
{
	return (int) (operations / futures->length /
				  (rivals * (futures->cab_count + SERVING_OPERATIONS) + DRAWING_OPERATIONS));
}

/* Each of the first `left` rivals plays so many new futures. */
static void
play_round(const TdEnv *env, Contest *contest, int left, int round)
{
	TdFuture drawn[TD_LANES / 2 + 1]; /* as many as the lanes can span, with two rivals or more */
	int64_t total = (int64_t) left * round;

	for (int64_t first = 0; first < total; first += TD_LANES)
	{
		TdPlay plays[TD_LANES];
		int count = (int) TD_MIN(TD_LANES, total - first);

		env->stop_if_asked();
		for (int lane = 0; lane < count; lane++)
		{
			const Rival *rival = &contest->rivals[(first + lane) % left];
			TdFuture *future = &drawn[(first + lane) / left % (TD_LANES / 2 + 1)];

			if (rival == contest->rivals)
				td_draw_future(contest->futures, future);
			plays[lane] = (TdPlay){future, rival->offer.taxi, rival->end};
		}
		td_play_futures(contest->futures, plays, count);
		for (int lane = 0; lane < count; lane++)
		{
			Rival *rival = &contest->rivals[(first + lane) % left];

			rival->total += td_minutes(rival->offer.arrive_at - contest->search->now) +
							IMPRESSION_WEIGHT * rival->impression + plays[lane].cost;
		}
	}
}

static void
hold_contest(const TdEnv *env, Contest *contest, double operations)
{
	int played = 0;

	for (int left = contest->count; left > 1; left--)
	{
		int round = futures_within(contest->futures, operations / contest->rounds, left);

		play_round(env, contest, left, round);
		played += round;
		td_sort(contest->rivals, left, sizeof(Rival), compare_rivals);
		contest->rivals[left - 1].behind =
			(contest->rivals[left - 1].total - contest->rivals[0].total) / played;
	}
}

/* Scores are relative to the winner's, whose future counts as zero. */
static void
rank_behind(const Contest *contest, TdRanking *ranking, const TdOffer *offer, double minutes)
{
	td_rank_offer(ranking, offer,
				  (double) (contest->rivals[0].offer.arrive_at - offer->arrive_at) +
					  TD_MIN(minutes * TD_MINUTE, (double) TD_NEVER));
}

/* A taxi that was no rival ranks with its twin, or else after all rivals. */
static void
rank_others(const Contest *contest, TdRanking *ranking)
{
	TdOffers offers = {0};
	double last = 0;

	for (int i = 0; i < contest->count; i++)
		last = TD_MAX(last, contest->rivals[i].behind);
	td_list_offers(ranking->env, contest->search, TD_NEVER, true, &offers);
	for (int k = 0; k < offers.count; k++)
	{
		const TdOffer *offer = &offers.items[k];
		const Rival *twin = twin_of(contest, offer);

		if (twin == NULL)
			rank_behind(
				contest, ranking, offer,
				last + 1e-3 +
					TD_MAX(0, impression_of(contest, offer) - contest->rivals[0].impression));
		else if (twin->offer.taxi != offer->taxi)
			rank_behind(contest, ranking, offer, twin->behind);
	}
	td_free(ranking->env, offers.items);
}

static void
rank_by_futures(const TdSearch *search, TdFutures *futures, double operations, TdRanking *ranking)
{
	const TdEnv *env = ranking->env;
	Contest contest = {
		search, futures,
		td_find_prices(env, search->model, search->fleet, search->now, TD_VIEW_FAR_ROUGHLY)};
	TdOffers offers = {0};

	ranking->scored_by = td_policy_rollout.name;
	td_first_offers(env, search, TD_NEVER, MOST_OFFERS, &offers);
	choose_rivals(&contest, &offers);
	hold_contest(env, &contest, operations);
	for (int i = 0; i < contest.count; i++)
		rank_behind(&contest, ranking, &contest.rivals[i].offer, contest.rivals[i].behind);
	if (ranking->keeps_all)
		rank_others(&contest, ranking);
	td_free(env, offers.items);
	td_free(env, contest.prices.zones);
}

static void
rank_by_rollout(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdFutures *futures = td_futures_open(ranking->env, search->model, search->fleet, search->now);
	double operations = policy->values[0];

	if (futures->steps == 0 || search->model->demand.most_pairs == 0)
		td_policy_nearest.rank(policy, search, ranking);
	else if (futures_within(futures, operations / (MOST_RIVALS - 1), MOST_RIVALS) *
				 (MOST_RIVALS - 1) <
			 LEAST_FUTURES)
		td_policy_value.rank(policy, search, ranking);
	else
		rank_by_futures(search, futures, operations, ranking);
	td_futures_close(ranking->env, futures);
}

const TdPolicyKind td_policy_rollout = {
	.name = "rollout",
	.example = "rollout(160000)",
	.parameters =
		{{.name = "operations", .fallback = 160000, .least = 1000, .most = 1e9, .whole = true}},
	.rank = rank_by_rollout,
};
