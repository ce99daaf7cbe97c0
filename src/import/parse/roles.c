#include "import/parse/roles.h"

#include <math.h>

#include "import/parse/number.h"

#define TRIPS BIT(KIND_TRIPS)
#define REQUESTS BIT(KIND_REQUESTS)
#define PINGS BIT(KIND_PINGS)
#define ZONES BIT(KIND_ZONES)
#define MATRIX BIT(KIND_MATRIX)

const char *const kind_names[KIND_COUNT] = {"trips", "pings", "requests", "zones", "travel times"};

const RoleWord role_words[] = {
	{"time", ROLE_START, PINGS},
	{"requested_at", ROLE_START, REQUESTS},
	{"pickup_at", ROLE_START, TRIPS | REQUESTS},
	{"dropoff_at", ROLE_END, TRIPS},
	{"date", ROLE_START_DATE, REQUESTS | PINGS},
	{"pickup_date", ROLE_START_DATE, TRIPS | REQUESTS},
	{"dropoff_date", ROLE_END_DATE, TRIPS},
	{"duration", ROLE_DURATION, TRIPS | MATRIX, NAN},
	{"duration_seconds", ROLE_DURATION, TRIPS | MATRIX, 1},
	{"duration_minutes", ROLE_DURATION, TRIPS | MATRIX, 60},
	{"duration_hours", ROLE_DURATION, TRIPS | MATRIX, 3600},
	{"distance", ROLE_DISTANCE, TRIPS, NAN},
	{"distance_km", ROLE_DISTANCE, TRIPS, 1},
	{"distance_miles", ROLE_DISTANCE, TRIPS, KM_IN_MILE},
	{"distance_metres", ROLE_DISTANCE, TRIPS, 0.001},
	{"origin", ROLE_ORIGIN, TRIPS | REQUESTS | MATRIX},
	{"destination", ROLE_DESTINATION, TRIPS | REQUESTS | MATRIX},
	{"origin_lon", ROLE_LON, TRIPS | REQUESTS},
	{"origin_lat", ROLE_LAT, TRIPS | REQUESTS},
	{"destination_lon", ROLE_DESTINATION_LON, TRIPS | REQUESTS},
	{"destination_lat", ROLE_DESTINATION_LAT, TRIPS | REQUESTS},
	{"taxi_id", ROLE_TAXI_ID, TRIPS | PINGS},
	{"seats", ROLE_SEATS, TRIPS | REQUESTS},
	{"occupied", ROLE_OCCUPIED, PINGS},
	{"zone_id", ROLE_ZONE_ID, ZONES},
	{"name", ROLE_NAME, ZONES},
	{"lon", ROLE_LON, ZONES | PINGS},
	{"lat", ROLE_LAT, ZONES | PINGS},
	{"hour", ROLE_HOUR, MATRIX},
	{"days", ROLE_DAYS, MATRIX},
	{NULL},
};

const RoleWord *
find_role_word(Text word)
{
	for (const RoleWord *known = role_words; known->word != NULL; known++)
	{
		if (text_is_word(word, known->word))
			return known;
	}
	return NULL;
}

/* NULL if files of this kind have no such role. */
const RoleWord *
usual_word(Kind kind, Role role)
{
	for (const RoleWord *known = role_words; known->word != NULL; known++)
	{
		if (known->role == role && (known->kinds & BIT(kind)) != 0)
			return known;
	}
	return NULL;
}

/* Only a comma before "word=" separates, so that a header may hold commas. */
static bool
starts_pair(const char *at)
{
	const char *word = at + strspn(at, " \t\n");

	for (at = word; is_letter(*at) || is_digit(*at) || *at == '_'; at++)
		;
	return at > word && at[strspn(at, " ")] == '=';
}

void
parse_map(const TdEnv *env, const char *text, Map *map)
{
	for (const char *equals; (equals = strchr(text, '=')) != NULL;)
	{
		const char *end = equals;

		while (*end != '\0' && (*end != ',' || !starts_pair(end + 1)))
			end++;

		Text word = text_trimmed((Text){text, (int) (equals - text)});
		Text header = text_trimmed((Text){equals + 1, (int) (end - equals - 1)});

		*TD_APPEND(env, *map) = (Mapping){find_role_word(word), text_copy(env, word),
										  text_copy(env, header), text_key(env, header)};
		text = end + (*end == ',');
	}
}
