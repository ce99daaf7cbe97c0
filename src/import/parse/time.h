/* Dates and times as they are written, before the order of day and month or a time zone is known.
 */
#ifndef TD_IMPORT_TIME_H
#define TD_IMPORT_TIME_H

#include "engine/base/clock.h"
#include "import/parse/text.h"

/* Days count from 2000-01-01, as PostgreSQL's do. These are 1900-01-01 and 2200-01-01. */
#define FIRST_DAY (-36524)
#define END_DAY 73049
#define NO_DAY INT32_MIN

typedef enum DateOrder
{
	ORDER_DMY,
	ORDER_MDY,
	ORDER_YMD,
	ORDER_COUNT
} DateOrder;

typedef enum DateForm
{
	DATE_NONE,
	DATE_EVIDENT, /* year, month, day */
	DATE_NAMED,	  /* as 01-MAR-23, with the month in the middle */
	DATE_NUMERIC, /* as 01/03/2023, in the order written */
} DateForm;

/* It has no padding, so it may serve as a key. */
typedef struct WrittenDate
{
	int16_t parts[3];
	int16_t form;
} WrittenDate;

typedef enum TimeLabel
{
	LABEL_NONE,
	LABEL_OFFSET,
	LABEL_EPOCH,
	LABEL_NAME, /* an abbreviation, or a time zone's name */
} TimeLabel;

typedef struct WrittenTime
{
	WrittenDate date;
	TdTime time_of_day;
	bool has_time;
	bool has_meridiem;
	bool is_dotted;
	bool borrows_date;
	TimeLabel label;
	int offset_seconds;
	Text zone_name;
} WrittenTime;

typedef struct Date
{
	int year;
	int month;
	int day;
} Date;

extern const char *const date_order_names[ORDER_COUNT];

extern bool read_time(Text text, Text date_text, WrittenTime *time);
extern bool is_day_number(Text text);
extern Date date_in_order(WrittenDate written, DateOrder order);
extern int day_of_date(Date date);
extern Date date_of_day(int day);

#endif
