/* A time zone as a list of its changes, and the instants that a written time may mean. */
#ifndef TD_IMPORT_LOCAL_CLOCK_H
#define TD_IMPORT_LOCAL_CLOCK_H

#include "import/parse/time.h"

typedef struct ClockRule
{
	TdTime from;
	TdTime offset;
	char abbreviation[16]; /* in lower case */
} ClockRule;

/* The first rule also holds before it begins. */
typedef struct LocalClock
{
	const char *name; /* in lower case */
	TD_LIST(ClockRule) rules;
} LocalClock;

typedef enum TimesAre
{
	TIMES_AS_LABELLED,
	TIMES_LOCAL,
	TIMES_UTC,
} TimesAre;

/* The two differ only in the hour that the clocks repeat. */
typedef struct Instants
{
	TdTime first;
	TdTime last;
} Instants;

typedef enum Reading
{
	READING_FOUND,
	READING_SKIPPED, /* the clock never showed it */
	READING_NONE,
} Reading;

extern const ClockRule *rule_at(const LocalClock *clock, TdTime instant);
extern Reading find_instants(const LocalClock *clock, TimesAre times_are, int day,
							 const WrittenTime *time, Instants *instants);

#endif
