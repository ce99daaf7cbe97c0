#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "pg/support/values.h"

void
td_require(bool is_null, const char *name)
{
	if (is_null)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("%s must not be null", name),
				errhint("Give it a value."));
}

void
td_require_point(double lon, double lat)
{
	if (!td_is_on_earth(lon, lat))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("longitude %.15g and latitude %.15g are not a point on the earth", lon, lat),
			errhint(
				"Give degrees: first the longitude, -180 to 180, then the latitude, -90 to 90."));
}

TdTime
td_checked_instant(Datum value, const char *name)
{
	TdTime at = DatumGetTimestampTz(value);

	if (at < TD_FIRST_INSTANT || at > TD_LAST_INSTANT)
		ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
				errmsg("%s is out of range: %s", name, timestamptz_to_str(at)),
				errhint("Give a time in the years 1 to 9999."));
	return at;
}

/* For a limit, such as the end of a shift, where anything out of range means none. */
TdTime
td_clamped_instant(Datum value)
{
	TdTime at = DatumGetTimestampTz(value);

	if (at < TD_FIRST_INSTANT)
		return TD_ALWAYS;
	return at > TD_LAST_INSTANT ? TD_NEVER : at;
}

/* Months and days count as they do when intervals are compared. Extremes saturate. */
TdTime
td_duration(Datum interval)
{
	const Interval *span = DatumGetIntervalP(interval);
	int64 days = (int64) span->month * DAYS_PER_MONTH + span->day + span->time / TD_DAY;

	if (days > TD_NEVER / TD_DAY || days < TD_ALWAYS / TD_DAY)
		return days > 0 ? TD_NEVER : TD_ALWAYS;
	return days * TD_DAY + span->time % TD_DAY;
}

/* Hours and no days, so that adding it to an instant does not depend on TimeZone. */
Datum
td_interval(TdTime duration)
{
	Interval *span = palloc(sizeof(Interval));

	*span = (Interval){.time = duration};
	return IntervalPGetDatum(span);
}

/* The set of a text array's elements, less the null and empty ones. */
TdNames
td_names(const TdEnv *env, Datum array)
{
	ArrayType *source = DatumGetArrayTypeP(array);

	if (ARR_NDIM(source) == 0)
		return NULL;

	char *names = TD_NEW(env, char, VARSIZE(source));
	char *end = names;
	Datum *elements;
	bool *nulls;
	int count;

	deconstruct_array(source, TEXTOID, -1, false, TYPALIGN_INT, &elements, &nulls, &count);
	for (int i = 0; i < count; i++)
	{
		size_t length = nulls[i] ? 0 : VARSIZE_ANY_EXHDR(DatumGetPointer(elements[i]));

		if (length > 0)
		{
			memcpy(end, VARDATA_ANY(DatumGetPointer(elements[i])), length);
			end += length + 1;
		}
	}
	return names;
}

/* Of an array of any shape. */
TdElements
td_elements(Datum array, const char *name, int most)
{
	ArrayType *source = DatumGetArrayTypeP(array);
	TdElements elements = {.count = ArrayGetNItems(ARR_NDIM(source), ARR_DIMS(source))};
	int16 length;
	bool by_value;
	char alignment;

	if (elements.count > most)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("%s has %d elements, above the limit of %d", name, elements.count, most),
				errhint("Split the work into several calls."));
	get_typlenbyvalalign(ARR_ELEMTYPE(source), &length, &by_value, &alignment);
	deconstruct_array(source, ARR_ELEMTYPE(source), length, by_value, alignment, &elements.values,
					  &elements.nulls, &elements.count);
	return elements;
}

/* Byte order. */
int
td_compare_texts(const text *a, const text *b)
{
	size_t a_length = VARSIZE_ANY_EXHDR(a);
	size_t b_length = VARSIZE_ANY_EXHDR(b);
	int order = memcmp(VARDATA_ANY(a), VARDATA_ANY(b), Min(a_length, b_length));

	return order != 0 ? order : TD_COMPARE(a_length, b_length);
}

/* Its index among texts in byte order, or -1. */
int
td_find_text(text *const *sorted, int count, const text *wanted)
{
	for (int low = 0; low < count;)
	{
		int middle = (low + count) / 2;
		int order = td_compare_texts(sorted[middle], wanted);

		if (order == 0)
			return middle;
		if (order < 0)
			low = middle + 1;
		else
			count = middle;
	}
	return -1;
}

text *
td_copy_text_datum(const TdEnv *env, Datum value)
{
	const text *source = DatumGetTextPP(value);

	return memcpy(env->allocate(env->host, VARSIZE_ANY(source)), source, VARSIZE_ANY(source));
}
