#include "import/parse/reasons.h"

#define TIME_ROLES                                                                                 \
	(BIT(ROLE_START) | BIT(ROLE_END) | BIT(ROLE_START_DATE) | BIT(ROLE_END_DATE) |                 \
	 BIT(ROLE_DURATION))

const ReasonText reasons[REASON_COUNT] = {
	[LOADED] = {"loaded"},
	[EMPTY_ROW] = {"empty row"},
	[REPEATED_HEADER] = {"repeated header"},
	[TOO_FEW_FIELDS] = {"too few fields"},
	[TOO_MANY_FIELDS] = {"too many fields"},
	[UNBALANCED_QUOTES] = {"unbalanced quotes"},
	[MISSING_TIME] = {"missing time", TIME_ROLES},
	[UNREADABLE_TIME] = {"unreadable time", TIME_ROLES},
	[SKIPPED_TIME] = {"time skipped by a clock change", TIME_ROLES},
	[REPEATED_TIME] = {"time repeated by a clock change", TIME_ROLES},
	[ENDS_BEFORE_START] = {"ends before it starts", TIME_ROLES},
	[MISSING_DURATION] = {"missing duration"},
	[UNREADABLE_DURATION] = {"unreadable duration", BIT(ROLE_DURATION)},
	[NEGATIVE_DISTANCE] = {"negative distance", BIT(ROLE_DISTANCE)},
	[UNREADABLE_DISTANCE] = {"unreadable distance", BIT(ROLE_DISTANCE)},
	[MISSING_ZONE] = {"missing zone", ZONE_ROLES},
	[UNREADABLE_ZONE] = {"unreadable zone", ZONE_ROLES | BIT(ROLE_ZONE_ID)},
	[UNKNOWN_ZONE] = {"unknown zone", ZONE_ROLES},
	[AMBIGUOUS_ZONE] = {"ambiguous zone name", ZONE_ROLES},
	[REPEATED_ZONE] = {"repeated zone id", BIT(ROLE_ZONE_ID)},
	[MISSING_COORDINATES] = {"missing coordinates", BOTH_POINT_ROLES},
	[UNREADABLE_COORDINATES] = {"unreadable coordinates", BOTH_POINT_ROLES},
	[ZERO_COORDINATES] = {"coordinates 0, 0", BOTH_POINT_ROLES},
	[OUTSIDE_CITY] = {"outside the city", BOTH_POINT_ROLES},
	[UNREADABLE_SHAPE] = {"unreadable shape"},
	[UNREADABLE_HOUR] = {"unreadable hour", BIT(ROLE_HOUR)},
	[UNREADABLE_DAYS] = {"unreadable days", BIT(ROLE_DAYS)},
	[MISSING_TAXI] = {"missing taxi"},
	[UNREADABLE_OCCUPIED] = {"unreadable occupied flag", BIT(ROLE_OCCUPIED)},
	[UNSEEN_START] = {"start not in the trace"},
	[UNSEEN_END] = {"end not in the trace"},
};
