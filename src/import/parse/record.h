/* From a row's cells to its values, once the file's conventions are known. */
#ifndef TD_IMPORT_RECORD_H
#define TD_IMPORT_RECORD_H

#include "import/parse/dates.h"
#include "import/parse/local_clock.h"
#include "import/parse/reasons.h"

typedef struct Row
{
	int64_t line;
	Text text;
	Reason flaw; /* of its form, in which case it has no cells */
	Text cells[ROLE_COUNT];
} Row;

typedef struct Conventions
{
	const LocalClock *clock;
	TimesAre times_are;
	DateRules dates;
	char decimal_mark;
	double unit_seconds;
	double unit_km;
} Conventions;

/* NaN if there is none. */
typedef struct LonLat
{
	double lon;
	double lat;
} LonLat;

extern bool read_written_time(const Row *row, Role role, WrittenTime *time);
extern Reason read_start(const Conventions *rules, const Row *row, TdTime *start);
extern Reason read_span(const Conventions *rules, const Row *row, bool has_duration, TdTime *start,
						TdTime *end);
extern Reason read_duration(const Conventions *rules, const Row *row, double most_seconds,
							TdTime *duration);
extern Reason read_point(const Row *row, Role lon_role, char decimal_mark, LonLat *point);
extern bool read_time_of_day(Text text, TdTime *time_of_day);
extern const char *read_days(Text text, bool monday_is_zero);

#endif
