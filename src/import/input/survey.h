/* A first pass over a file, which gathers what its conventions are inferred from. */
#ifndef TD_IMPORT_SURVEY_H
#define TD_IMPORT_SURVEY_H

#include "import/input/table.h"

#define MAX_NAME_BYTES 1000
#define SAMPLE_POINTS 2048

/* Each example is a value and its line, as messages give them, or NULL. */

typedef struct TimeSurvey
{
	Distinct dates;
	bool has_epochs;
	const char *utc_example;
	const char *day_number_example;
	int64_t day_numbers;
	bool shows_whole_day; /* some time has AM or PM, or an hour outside 1 to 12 */
	int64_t starts;
	int64_t labelled_starts;
	int first_hour;
	int last_hour;
	const char *one_o_clock;
} TimeSurvey;

typedef struct NumberSurvey
{
	bool has_comma;
	const char *point_example;
	const char *comma_example;
	const char *either_example;
	const char *two_part_duration;
	bool has_bare_duration;
	bool has_bare_distance;
} NumberSurvey;

/* Evenly spread over the rows, however many there are. */
typedef struct PointSample
{
	LonLat points[SAMPLE_POINTS];
	int count;
	int halvings;
	int64_t rows;
} PointSample;

typedef struct Survey
{
	TimeSurvey times;
	NumberSurvey numbers;
	PointSample origins;
	Distinct places;
	unsigned filled_roles;
	bool has_day_zero;
	bool has_day_seven;
	bool has_later_day;
} Survey;

extern Survey *survey_table(Table *table);
extern LonLat median_point(const PointSample *sample);
extern bool sample_wants_row(PointSample *sample);
extern void sample_add(PointSample *sample, LonLat point);

#endif
