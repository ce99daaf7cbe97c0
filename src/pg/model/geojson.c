#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"

#include "pg/model/geojson.h"
#include "pg/support/engine_env.h"

#define NESTING_HINT                                                                               \
	"A Polygon is an array of rings, a ring an array of points, and a point [longitude, latitude]. A MultiPolygon is an array of Polygons."

/* How many arrays deep the numbers lie. */
enum
{
	RING = 2,
	POLYGON,
	MULTIPOLYGON
};

typedef struct Reader
{
	const TdEnv *env;
	TdZones *zones;
	int64 zone_id;
	JsonbIterator *tokens;
	JsonbValue value; /* of the last token */
} Reader;

static _Noreturn void
refuse(const Reader *reader, const char *fault, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_CHECK_VIOLATION),
			errmsg("the shape of zone %lld %s", (long long) reader->zone_id, fault),
			errhint("%s", hint));
}

static const char *
shortened(const char *text)
{
	return pnstrdup(text, pg_mbcharcliplen(text, (int) strlen(text), 40));
}

static JsonbIteratorToken
next_token(Reader *reader)
{
	return JsonbIteratorNext(&reader->tokens, &reader->value, false);
}

/* Gives the array's length. */
static int
open_array(Reader *reader)
{
	CHECK_FOR_INTERRUPTS();
	if (next_token(reader) != WJB_BEGIN_ARRAY)
		refuse(reader, "has coordinates that are not nested as its type needs", NESTING_HINT);
	return reader->value.val.array.nElems;
}

/* JSON has no NaN or infinity, so to_jsonb makes text of them. */
static _Noreturn void
refuse_scalar(const Reader *reader)
{
	Jsonb *scalar = JsonbValueToJsonb(unconstify(JsonbValue *, &reader->value));

	refuse(reader,
		   psprintf("has a point with %s in place of a number",
					shortened(JsonbToCString(NULL, &scalar->root, 0))),
		   "Give the longitude and latitude as finite numbers, without quotes.");
}

/* Numbers after the first two, such as a height, are passed over. */
static void
read_point(Reader *reader, double *lon_lat)
{
	int count = open_array(reader);

	if (count < 2)
		refuse(reader, "has a point with fewer than two numbers", NESTING_HINT);
	for (int i = 0; i < count; i++)
	{
		if (next_token(reader) != WJB_ELEM)
			refuse(reader, "has a point that is not made of numbers", NESTING_HINT);
		if (reader->value.type != jbvNumeric)
			refuse_scalar(reader);
		if (i < 2)
			lon_lat[i] = DatumGetFloat8(DirectFunctionCall1(
				numeric_float8_no_overflow, NumericGetDatum(reader->value.val.numeric)));
	}
	(void) next_token(reader);
	if (!td_is_on_earth(lon_lat[0], lon_lat[1]))
		refuse(
			reader,
			psprintf("has the point (%.15g, %.15g), which is not on the earth", lon_lat[0],
					 lon_lat[1]),
			"Give longitude and then latitude, in degrees. ST_Transform(geom, 4326) converts projected coordinates.");
}

static void
read_ring(Reader *reader, int count)
{
	/* One past the limit is enough to be refused. */
	size_t numbers = 2 * (size_t) Min(count, TD_MAX_VERTICES + 1);
	double *ring = palloc(numbers * sizeof(double));

	for (size_t i = 0; i < numbers; i += 2)
		read_point(reader, &ring[i]);
	td_zones_add_ring(reader->env, reader->zones, reader->zone_id, ring, (int) (numbers / 2));
	if (count < 4 || ring[0] != ring[numbers - 2] || ring[1] != ring[numbers - 1])
		refuse(reader,
			   count < 4 ? "has a ring of fewer than four points"
						 : psprintf("has a ring that does not end at its start, (%.15g, %.15g)",
									ring[0], ring[1]),
			   "A ring has three corners or more, and then its first point again.");
	pfree(ring);
}

static void
read_array(Reader *reader, int depth)
{
	int count = open_array(reader);

	if (count == 0)
		refuse(reader, "has an empty array of coordinates",
			   "Give a zone without a shape no row in td_zone_shape.");
	if (depth == RING)
		read_ring(reader, count);
	for (int i = 0; depth > RING && i < count; i++)
		read_array(reader, depth - 1);
	(void) next_token(reader);
}

static const JsonbValue *
member(Jsonb *object, const char *key)
{
	return JB_ROOT_IS_OBJECT(object)
			   ? getKeyJsonValueFromContainer(&object->root, key, (int) strlen(key), NULL)
			   : NULL;
}

/* Adds the geometry's rings to the zones. It leaves its litter in the current memory context. */
void
td_read_geometry(const TdEnv *env, TdZones *zones, int64 zone_id, Datum geometry)
{
	Reader reader = {env, zones, zone_id};
	Jsonb *object = DatumGetJsonbP(geometry);
	const JsonbValue *type = member(object, "type");
	const JsonbValue *coordinates = member(object, "coordinates");

	if (type == NULL || type->type != jbvString)
		refuse(&reader, "is not a GeoJSON geometry",
			   "Give an object such as {\"type\": \"Polygon\", \"coordinates\": [...]}.");

	const char *name = pnstrdup(type->val.string.val, type->val.string.len);
	bool is_single = strcmp(name, "Polygon") == 0;

	if (!is_single && strcmp(name, "MultiPolygon") != 0)
		refuse(&reader,
			   psprintf("has the type \"%s\", not Polygon or MultiPolygon", shortened(name)),
			   "Of a Feature, give only its member \"geometry\".");
	if (coordinates == NULL || coordinates->type != jbvBinary)
		refuse(&reader, "has no array of coordinates", NESTING_HINT);
	reader.tokens = JsonbIteratorInit(coordinates->val.binary.data);
	read_array(&reader, is_single ? POLYGON : MULTIPOLYGON);
}

/* The CHECK constraint of td_zone_shape. It raises its own error, which can say what is wrong. */
PG_FUNCTION_INFO_V1(td_require_shape);
Datum
td_require_shape(PG_FUNCTION_ARGS)
{
	TdEnv env = td_env_in(CurrentMemoryContext);
	TdZones unused = {0};

	td_read_geometry(&env, &unused, PG_GETARG_INT64(0), PG_GETARG_DATUM(1));
	PG_RETURN_BOOL(true);
}
