/* What a file can hold, and what a column can stand for. */
#ifndef TD_IMPORT_ROLES_H
#define TD_IMPORT_ROLES_H

#include "import/parse/text.h"

typedef enum Kind
{
	KIND_TRIPS,
	KIND_PINGS,
	KIND_REQUESTS,
	KIND_ZONES,
	KIND_MATRIX,
	KIND_COUNT
} Kind;

/* A latitude follows its longitude, and a destination its origin. */
typedef enum Role
{
	ROLE_START, /* the time of a pickup, a request or a ping */
	ROLE_END,
	ROLE_START_DATE,
	ROLE_END_DATE,
	ROLE_DURATION,
	ROLE_DISTANCE,
	ROLE_ORIGIN,
	ROLE_DESTINATION,
	ROLE_LON, /* an origin's, a ping's or a zone's */
	ROLE_LAT,
	ROLE_DESTINATION_LON,
	ROLE_DESTINATION_LAT,
	ROLE_TAXI_ID,
	ROLE_SEATS,
	ROLE_OCCUPIED,
	ROLE_ZONE_ID,
	ROLE_NAME,
	ROLE_HOUR,
	ROLE_DAYS,
	ROLE_COUNT
} Role;

#define BIT(number) (1U << (number))
#define ZONE_ROLES (BIT(ROLE_ORIGIN) | BIT(ROLE_DESTINATION))
#define POINT_ROLES (BIT(ROLE_LON) | BIT(ROLE_LAT))
#define BOTH_POINT_ROLES (POINT_ROLES | BIT(ROLE_DESTINATION_LON) | BIT(ROLE_DESTINATION_LAT))

/* A word of --map. The factor leads to seconds or kilometres, and is NaN if no unit is named. */
typedef struct RoleWord
{
	const char *word;
	Role role;
	unsigned kinds;
	double factor;
} RoleWord;

typedef struct Mapping
{
	const RoleWord *as; /* NULL if the word is unknown */
	const char *word;
	const char *header; /* empty to ignore the role */
	const char *key;
	bool is_used;
} Mapping;

typedef TD_LIST(Mapping) Map;

/* Its last has no word. */
extern const RoleWord role_words[];
extern const char *const kind_names[KIND_COUNT];

extern const RoleWord *find_role_word(Text word);
extern const RoleWord *usual_word(Kind kind, Role role);
extern void parse_map(const TdEnv *env, const char *text, Map *map);

#endif
