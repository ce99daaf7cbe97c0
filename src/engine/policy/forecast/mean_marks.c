#include "engine/policy/forecast/mean_marks.h"

#include <string.h>

#define CEILING_SLOTS 3

/* More than single precision, and rounding to microseconds, can lose. */
#define RELATIVE_SLACK 1e-6
#define SLACK 4

typedef struct Mean
{
	float drive;
	float error; /* of the line over the slot that ends here; zero until it is worked out */
} Mean;

typedef struct Mark
{
	const TdMeanDrives *means;
	uint64_t traffic_changes;
	TdTime usual_time_of_week; /* see usual_time_of_week */
	TdDeparture departure;
	TdBends bends; /* of the slot that ends here */
	TdRange pace;  /* the same */
	Mean of_zone[];
} Mark;

struct TdMeanMarks
{
	const TdEnv *env;
	const TdTravel *travel;
	const TdMeanDrives *means;
	uint64_t traffic_changes;
	TdMeanCeilings ceilings;

	/* A week of marks for the even slices and one for the odd, as neighbours need some of the same.
	 */
	Mark *kept[2][TD_SLOTS];
	int parity;
};

/* Good until it is called for other means, or the traffic changes. */
TdMeanMarks *
td_mean_marks(TdModel *model, const TdMeanDrives *means)
{
	TdMeanMarks *marks = model->mean_marks;

	if (marks == NULL)
	{
		marks = TD_NEW(&model->env, TdMeanMarks, 1);
		marks->env = &model->env;
		marks->travel = &model->travel;
		marks->ceilings.of_zone = TD_NEW(&model->env, float, model->travel.zone_count);
		marks->ceilings.is_lowered = TD_NEW(&model->env, bool, model->travel.zone_count);
		model->mean_marks = marks;
	}
	if (marks->means != means || marks->traffic_changes != model->travel.traffic_changes)
	{
		marks->means = means;
		marks->traffic_changes = model->travel.traffic_changes;
		marks->parity = (int) (means->slice - model->demand.slices) % 2;
		marks->ceilings.from = TD_NEVER;
	}
	return marks;
}

/* A mark that neither traffic nor a clock change comes near holds in any week. Otherwise TD_NEVER.
 */
static TdTime
usual_time_of_week(const TdTravel *travel, TdTime at)
{
	TdTime until = at + TD_MAX(td_longest_drive(travel), TD_BEND_SLOTS * TD_SLOT);

	if (until >= td_clock_span(travel->clock, at - TD_SLOT).until ||
		!td_traffic_is_clear(&travel->traffic, at - TD_SLOT, until))
		return TD_NEVER;
	return td_time_of_week(travel->clock, at);
}

static void
renew_mark(const TdMeanMarks *marks, Mark **place, TdTime at)
{
	const TdTravel *travel = marks->travel;
	size_t bytes = sizeof(Mark) + (size_t) travel->zone_count * sizeof(Mean);
	TdTime usual = usual_time_of_week(travel, at);

	marks->env->stop_if_asked();
	if (*place == NULL)
		*place = (Mark *) TD_NEW(marks->env, char, bytes);

	Mark *mark = *place;

	if (usual == TD_NEVER || usual != mark->usual_time_of_week || mark->means != marks->means)
	{
		memset(mark, 0, bytes);
		td_depart(travel, at, &mark->departure);
		mark->bends = td_bends_from(travel, at - TD_SLOT);
		mark->pace = td_pace_between(travel, at - TD_SLOT, at + td_longest_drive(travel));
	}
	mark->departure.at = at;
	mark->bends.from = at - TD_SLOT;
	mark->usual_time_of_week = usual;
	mark->traffic_changes = marks->traffic_changes;
	mark->means = marks->means;
}

static void
work_out(const TdMeanMarks *marks, Mark *mark, int zone)
{
	double bend;
	double drive = td_mean_drive_and_bend(marks->travel, marks->means, &mark->departure, zone,
										  &mark->bends, &bend);

	marks->env->stop_if_asked();
	mark->of_zone[zone] =
		(Mean){(float) drive, (float) (bend + RELATIVE_SLACK * (bend + drive + TD_SLOT) + SLACK)};
}

/* With the zone's mean worked out. */
static inline const Mark *
mark_at(TdMeanMarks *marks, TdTime at, int zone)
{
	Mark **place = &marks->kept[marks->parity][(at / TD_SLOT % TD_SLOTS + TD_SLOTS) % TD_SLOTS];

	if (*place == NULL || (*place)->departure.at != at || (*place)->means != marks->means ||
		(*place)->traffic_changes != marks->traffic_changes)
		renew_mark(marks, place, at);
	if ((*place)->of_zone[zone].error == 0)
		work_out(marks, *place, zone);
	return *place;
}

/* For a departure at `at`. */
TdRange
td_bound_mean_drive(TdMeanMarks *marks, int zone, TdTime at)
{
	double free_flow = marks->means->mean_free_flow[zone];

	if (at > TD_LAST_INSTANT)
		return (TdRange){marks->travel->week_pace.low * free_flow,
						 marks->travel->week_pace.high * free_flow};

	TdTime from = td_round_down(at, TD_SLOT);
	double first = mark_at(marks, from, zone)->of_zone[zone].drive;
	const Mark *end = mark_at(marks, from + TD_SLOT, zone);
	Mean last = end->of_zone[zone];
	double line = first + (last.drive - first) * ((double) (at - from) * (1.0 / TD_SLOT));

	return (TdRange){TD_MAX(line - last.error, end->pace.low * free_flow),
					 TD_MIN(line + last.error, end->pace.high * free_flow)};
}

/* For the slot of `from` and the next few. */
const TdMeanCeilings *
td_mean_ceilings(TdMeanMarks *marks, TdTime from)
{
	TdMeanCeilings *ceilings = &marks->ceilings;
	const TdTravel *travel = marks->travel;

	from = td_round_down(from, TD_SLOT);
	if (ceilings->from == from)
		return ceilings;

	TdTime until = from + CEILING_SLOTS * TD_SLOT;
	float pace = (float) td_pace_between(travel, from, until + td_longest_drive(travel)).high;

	for (int zone = 0; zone < travel->zone_count; zone++)
	{
		ceilings->of_zone[zone] = pace * marks->means->mean_free_flow[zone];
		ceilings->is_lowered[zone] = false;
	}
	ceilings->from = from;
	ceilings->until = until;
	return ceilings;
}

/* The zone's ceiling, among the last that were asked for, made as low as the marks allow. */
double
td_mean_ceiling(TdMeanMarks *marks, int zone)
{
	TdMeanCeilings *ceilings = &marks->ceilings;

	if (ceilings->is_lowered[zone] || ceilings->until > TD_LAST_INSTANT)
		return ceilings->of_zone[zone];

	float first = mark_at(marks, ceilings->from, zone)->of_zone[zone].drive;
	float highest = 0;

	for (TdTime at = ceilings->from + TD_SLOT; at <= ceilings->until; at += TD_SLOT)
	{
		Mean last = mark_at(marks, at, zone)->of_zone[zone];

		highest = TD_MAX(highest, TD_MAX(first, last.drive) + last.error);
		first = last.drive;
	}
	ceilings->is_lowered[zone] = true;
	return ceilings->of_zone[zone] = TD_MIN(ceilings->of_zone[zone], highest * (1 + 1e-5F));
}
