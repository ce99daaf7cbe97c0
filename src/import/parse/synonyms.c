#include "import/parse/synonyms.h"

#define STARTS                                                                                     \
	"pickup|pickedup|pu|origin|orig|start|started|tripstart|ridestart|trippickup|starttrip|from|"  \
	"source|src|departure|departed|depart|begin|begintrip|boarding|o"
#define ENDS                                                                                       \
	"dropoff|droppedoff|do|drop|destination|dest|dst|end|ended|tripend|rideend|tripdropoff|"       \
	"endtrip|to|target|finish|finished|completed|stop|arrival|arrived|alighting|return|d"
#define REQUESTS "request|requested|call|called|booking|booked|order|ordered|rq|created"
#define TIMES                                                                                      \
	"datetime|timestamp|at|time|ts|dt|on|datetimelocal|timelocal|localtime|"                       \
	"datetimeutc|timestamputc|timeutc|atutc|utc|date"
#define ZONES                                                                                      \
	"locationid|zoneid|areaid|id|movementid|stationid|stopid|nodeid|vid|taz|communityarea|zone|"   \
	"zonename|area|district|neighborhood|neighbourhood|station|stationname|stop|node|location|"    \
	"locationname|loc|locid|place|name|index|ward|censustract|tract|zipcode|zip|postcode|"
#define LONS                                                                                       \
	"longitude|lon|lng|long|locationlongitude|locationlon|locationlong|locationlng|"               \
	"stationlongitude|blocklongitude|x"
#define LATS "latitude|lat|locationlatitude|locationlat|stationlatitude|blocklatitude|y"
#define DURATIONS                                                                                  \
	"duration|tripduration|rideduration|traveltime|triptime|ridetime|meantraveltime|"              \
	"avgtraveltime|totaltraveltime|drivetime|drivingtime|totaltime|time|trip|travel|total|"
#define DISTANCES "distance|tripdistance|ridedistance|dist|distancetravelled|length|trip|ride|"

/* A header is one of `heads` and one of `tails`, in either order. The best come first. */
typedef struct Phrase
{
	const char *word;
	const char *heads;
	const char *tails;
} Phrase;

static const Phrase phrases[] = {
	{"requested_at", REQUESTS, TIMES},
	{"pickup_at", STARTS, TIMES},
	{"pickup_at", "", "datetime|timestamp|time|tripstart|ridestart|stime"},
	{"time", "|gps|ping|recorded|location|position", TIMES "|epoch|unixtime|stime"},
	{"dropoff_at", ENDS, TIMES},
	{"dropoff_at", "completed|finished|droppedoff|tripend|rideend|etime", ""},
	{"date", REQUESTS "|gps|", "date"},
	{"pickup_date", STARTS "|trip|ride|", "date"},
	{"dropoff_date", ENDS, "date"},
	{"duration_seconds", DURATIONS, "seconds|secs|sec|inseconds|insecs|s"},
	{"duration_minutes", DURATIONS, "minutes|mins|min|inminutes"},
	{"duration_hours", "duration|tripduration|traveltime", "hours|hrs|inhours|h"},
	{"duration", "duration|tripduration|rideduration|traveltime|meantraveltime|drivetime|aggcost",
	 ""},
	{"distance_km", DISTANCES, "km|kms|kilometres|kilometers|inkm"},
	{"distance_miles", DISTANCES, "miles|mi|inmiles"},
	{"distance_metres", "distance|tripdistance|dist|length", "metres|meters|m|inmeters"},
	{"distance", "distance|tripdistance|ridedistance", ""},
	{"origin", STARTS, ZONES},
	{"destination", ENDS, ZONES},
	{"origin_lon", STARTS, LONS},
	{"origin_lat", STARTS, LATS},
	{"destination_lon", ENDS, LONS},
	{"destination_lat", ENDS, LATS},
	{"taxi_id", "taxi|cab|vehicle|car|medallion|veh|plate|unit", "id|number|num|no|"},
	{"taxi_id", "driver", "id"},
	{"seats", "passenger|passengers|pax|rider|riders|party|seat|seats",
	 "count|num|number|numberof|size|n|"},
	{"occupied", "occupied|occupancy|hired|busy|loaded|haspassenger|openstatus", "|is|flag|status"},
	{"zone_id", "zone|location|area|district|taz|", "id|number|no|code"},
	{"zone_id", "taz|geoid|objectid|fid", ""},
	{"name", "zone|location|area|district|display|nta|", "name"},
	{"name", "zone|district|neighborhood|neighbourhood|community|label", ""},
	{"lon", "|gps|centre|center|centroid", LONS},
	{"lat", "|gps|centre|center|centroid", LATS},
	{"hour",
	 "hour|hod|hourofday|timeofday|departurehour|departuretime|departtime|starthour|starttime", ""},
	{"days", "day|dow|dayofweek|weekday|daytype", ""},
};

/* In a matrix, which has no other times. */
static const Phrase matrix_phrases[] = {{"duration", "time|cost|totalcost|totaltime", ""}};

/* The s of "trips" is no unit, unlike that of "trip_s" or "tripS". */
static bool
is_plural(Text name)
{
	if (name.length < 2)
		return false;

	char before = name.bytes[name.length - 2];
	char last = name.bytes[name.length - 1];

	return is_letter(before) && (last == 's' || (last == 'S' && before != lower_case_of(before)));
}

/* A short unit counts only at the end: "min_time" is the least time, and "s_time" a start. */
static bool
is_false_unit(Text tail, bool leads, Text name)
{
	return leads ? text_find_word(tail, "s|min|h|m") >= 0
				 : text_is_word(tail, "s") && is_plural(name);
}

static int
rank_in(const Phrase *phrase, Text name, Text key)
{
	for (int cut = key.length; cut >= 0; cut--)
	{
		Text halves[] = {{key.bytes, cut}, text_from(key, cut)};

		for (int head_half = 0; head_half < 2; head_half++)
		{
			int head = text_find_word(halves[head_half], phrase->heads);
			int tail = head < 0 ? -1 : text_find_word(halves[!head_half], phrase->tails);

			if (tail >= 0 && is_false_unit(halves[!head_half], head_half == 1, name))
				continue;
			/* Two single letters, as in "dx", are too little to go by. */
			if (tail >= 0 && (halves[head_half].length > 1 || halves[!head_half].length > 1))
				return head * 100 + tail;
		}
	}
	return -1;
}

static Synonym
find_among(const Phrase *list, int count, Kind kind, Role role, Text name, Text key)
{
	for (int i = 0; i < count; i++)
	{
		const RoleWord *as = find_role_word(text_of(list[i].word));
		int rank =
			as->role == role && (as->kinds & BIT(kind)) != 0 ? rank_in(&list[i], name, key) : -1;

		if (rank >= 0)
			return (Synonym){as, i * 10000 + rank};
	}
	return (Synonym){NULL};
}

/* "Start" and "End" alone may be times or places, and so are neither. */
Synonym
find_synonym(Kind kind, Role role, Text name, Text key)
{
	if (key.length == 0 || key.length > 40 || is_digit(key.bytes[0]) ||
		(kind != KIND_MATRIX &&
		 text_find_word(key, "start|end|begin|finish|stop|departure|arrival|started|ended") >= 0))
		return (Synonym){NULL};

	Synonym found = find_among(phrases, LENGTH_OF(phrases), kind, role, name, key);

	if (found.as == NULL && kind == KIND_MATRIX)
	{
		found = find_among(matrix_phrases, LENGTH_OF(matrix_phrases), kind, role, name, key);
		found.rank += LENGTH_OF(phrases) * 10000;
	}
	return found;
}

/* "Unknown Location" and "-" name none, but "Unknown Soldier Square" does. */
bool
names_no_place(Text name)
{
	bool denies = false;
	bool has_words = false;

	if (text_find_word(name, "n/a|n.a.|n.a|n/d") >= 0)
		return true;
	if (text_find_word(name, "#ref!|#value!|#name?|#div/0!|#num!|#null!|outside of nyc") >= 0)
		return true;
	for (int at = 0; at < name.length; at++)
	{
		Text word = {name.bytes + at, 0};

		for (; at < name.length && (is_letter(name.bytes[at]) || is_digit(name.bytes[at]) ||
									(name.bytes[at] & 0x80) != 0);
			 at++)
			word.length++;
		if (word.length == 0 || text_find_word(word, "–|—") >= 0)
			continue;
		has_words = true;
		if (text_find_word(word, "unknown|unk|unspecified|undefined|unavailable|unassigned|"
								 "unmapped|unidentified|missing|invalid|none|null|nil|blank|"
								 "empty|not|no|tbd|unbekannt|inconnu|inconnue|desconocido|"
								 "desconocida|desconhecido|sconosciuto|onbekend") >= 0)
			denies = true;
		else if (text_find_word(word, "location|zone|area|place|address|district|borough|region|"
									  "neighborhood|neighbourhood|origin|destination|pickup|"
									  "dropoff|data|name|value|known|available|applicable|given|"
									  "specified|provided|recorded|found|set|or|other|n|a") < 0)
			return false;
	}
	return denies || !has_words;
}
