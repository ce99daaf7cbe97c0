/* Between SQL values and the engine's. */
#ifndef TD_PG_VALUES_H
#define TD_PG_VALUES_H

#include "fmgr.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "engine/fleet/job.h"

typedef struct TdElements
{
	Datum *values;
	bool *nulls;
	int count;
} TdElements;

extern void td_require(bool is_null, const char *name);
extern void td_require_point(double lon, double lat);
extern TdTime td_checked_instant(Datum value, const char *name);
extern TdTime td_clamped_instant(Datum value);
extern TdTime td_duration(Datum interval);
extern Datum td_interval(TdTime duration);
extern TdNames td_names(const TdEnv *env, Datum array);
extern TdElements td_elements(Datum array, const char *name, int most);
extern int td_compare_texts(const text *a, const text *b);
extern int td_find_text(text *const *sorted, int count, const text *wanted);
extern text *td_copy_text_datum(const TdEnv *env, Datum value);

static inline bool
td_text_is(const text *value, const char *wanted)
{
	size_t length = VARSIZE_ANY_EXHDR(value);

	return strncmp(wanted, VARDATA_ANY(value), length) == 0 && wanted[length] == '\0';
}

/* A text argument as a C string, or NULL. */
static inline char *
td_text_argument(FunctionCallInfo fcinfo, int argument)
{
	return PG_ARGISNULL(argument) ? NULL : text_to_cstring(PG_GETARG_TEXT_PP(argument));
}

#endif
