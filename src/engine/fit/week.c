#include "engine/fit/week.h"

static bool
are_alike(const TdWeek *week, int first, int last)
{
	for (int day = first + 1; day <= last; day++)
	{
		for (int i = 0; i <= TD_HALF_HOURS; i++)
		{
			if (week->at[day][i] != week->at[first][i])
				return false;
		}
	}
	return true;
}

/* A row between two that have its value says nothing. */
static void
add_day(const TdEnv *env, TdCurveRows *rows, TdDays days, const double *values)
{
	for (int i = 0; i <= TD_HALF_HOURS; i++)
	{
		bool is_last = i == TD_HALF_HOURS;

		if (i > 0 && (is_last ? values[i] == values[0]
							  : values[i - 1] == values[i] && values[i] == values[i + 1]))
			continue;
		*TD_APPEND(env, *rows) = (TdCurveRow){days, i * (TD_DAY / TD_HALF_HOURS), values[i]};
	}
}

static void
add_days(const TdEnv *env, TdCurveRows *rows, const TdWeek *week, TdDays together, int first,
		 int last)
{
	if (are_alike(week, first, last))
		add_day(env, rows, together, week->at[first]);
	else
	{
		for (int day = first; day <= last; day++)
			add_day(env, rows, (TdDays) (TD_DAYS_MONDAY + day), week->at[day]);
	}
}

TdCurveRows
td_week_rows(const TdEnv *env, const TdWeek *week)
{
	TdCurveRows rows = {0};

	if (are_alike(week, 0, 6))
		add_day(env, &rows, TD_DAYS_ALL, week->at[0]);
	else
	{
		add_days(env, &rows, week, TD_DAYS_WEEKDAY, 0, 4);
		add_days(env, &rows, week, TD_DAYS_WEEKEND, 5, 6);
	}
	return rows;
}
