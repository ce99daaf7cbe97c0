/* The zones of points by their shapes, and the centres of shapes. */
#include "engine/city/point.h"
#include "harness.h"

#define ADD_RING(zones, id, ...)                                                                   \
	td_zones_add_ring(&test_env, zones, id, (double[]){__VA_ARGS__},                               \
					  sizeof((double[]){__VA_ARGS__}) / (2 * sizeof(double)))

#define MOST_CORNERS 60

static void
add_box(TdZones *zones, int64_t id, double west, double south, double east, double north)
{
	ADD_RING(zones, id, west, south, east, south, east, north, west, north);
}

/* Zones from 0 that have no centres. */
static void
finish(TdZones *zones, int count)
{
	for (int id = count - 1; id >= 0; id--)
		td_zones_add(&test_env, zones, (TdZone){id, {NAN, NAN, NAN}});
	td_zones_finish(&test_env, zones);
}

static bool
has_centre(const TdZones *zones, int64_t id, double lon, double lat)
{
	TdVertex got;

	return td_shape_centre(&test_env, zones, id, &got.lon, &got.lat) &&
		   fabs(got.lon - lon) < 1e-9 && fabs(got.lat - lat) < 1e-9;
}

static void
test_centres(void)
{
	TdZones zones = {0};
	TdVertex got;

	ADD_RING(&zones, 0, 0, 0, 0, 3, 6, 0);
	add_box(&zones, 1, 11, 1, 12, 2);
	add_box(&zones, 1, 10, 0, 14, 4);
	add_box(&zones, 2, 20, 0, 22, 2);
	add_box(&zones, 2, 22, 0, 23, 1);
	ADD_RING(&zones, 3, 30, 0, 40, 0, 40, 1, 32, 1, 32, 9, 40, 9, 40, 10, 30, 10);
	add_box(&zones, 4, 178, 0, 180, 1);
	add_box(&zones, 4, -180, 0, -179.5, 1);
	ADD_RING(&zones, 5, 50, 1, 51, 1, 52, 1);
	add_box(&zones, 99, 60, 0, 61, 1);
	finish(&zones, 7);
	check(has_centre(&zones, 0, 2, 1), "a clockwise triangle has the mean of its corners");
	check(has_centre(&zones, 1, (16 * 12 - 11.5) / 15, (16 * 2 - 1.5) / 15),
		  "a hole is taken away, though it comes first and turns the same way");
	check(has_centre(&zones, 2, (4 * 21 + 22.5) / 5, 4.5 / 5), "parts that touch are added");
	check(td_shape_centre(&test_env, &zones, 3, &got.lon, &got.lat) && got.lon == 31 &&
			  got.lat >= 1 && got.lat <= 9,
		  "a C has its centre in its thick side");
	check(has_centre(&zones, 4, 179, 0.5),
		  "a shape that is cut at the date line, in its larger part");
	check(has_centre(&zones, 5, 50, 1), "a shape without an area, at its first point");
	check(!td_shape_centre(&test_env, &zones, 6, &got.lon, &got.lat) &&
			  !td_shape_centre(&test_env, &zones, 99, &got.lon, &got.lat),
		  "no centre without both a zone and a shape");
	check(td_zone_near(&zones, 60.5, 0.5) == TD_NO_ZONE, "an unknown zone's shape has no points");
}

/* Two triangles that share a slanted edge, each going along it its own way. */
static void
test_border(void)
{
	TdZones zones = {0};
	int lost = 0;

	ADD_RING(&zones, 0, 0.1, 0.3, 0.7, 1.9, 0.9, 0.3);
	ADD_RING(&zones, 1, 0.7, 1.9, 0.1, 0.3, 0, 1.9);
	finish(&zones, 2);
	for (int i = 1; i < 10000; i++)
		lost += td_zone_near(&zones, 0.1 + 0.6 * i / 10000, 0.3 + 1.6 * i / 10000) == TD_NO_ZONE;
	check(lost == 0, "no point falls between two shapes: %d", lost);
}

/* By the sum of the angles under which the edges are seen. */
static bool
goes_round(const double *ring, int count, double lon, double lat)
{
	double turned = 0;

	for (int i = 0; i < count; i++)
	{
		const double *a = &ring[2 * i];
		const double *b = &ring[2 * ((i + 1) % count)];

		turned += atan2((a[0] - lon) * (b[1] - lat) - (b[0] - lon) * (a[1] - lat),
						(a[0] - lon) * (b[0] - lon) + (a[1] - lat) * (b[1] - lat));
	}
	return lround(turned / (2 * M_PI)) % 2 != 0;
}

/* Rings that cross themselves and each other, on a lattice so that points are level with corners.
 */
static void
test_tangles(void)
{
	TdRandom random = {15};
	int wrong = 0;
	int inside = 0;
	int astray = 0;

	for (int city = 0; city < 40; city++)
	{
		TdZones zones = {0};
		double rings[24][2 * MOST_CORNERS];
		int counts[24];

		for (int r = 0; r < 24; r++)
		{
			int size = 4 + test_below(&random, 30);
			int corner[] = {test_below(&random, 50), test_below(&random, 50)};

			counts[r] = 3 + test_below(&random, MOST_CORNERS - 3);
			for (int i = 0; i < 2 * counts[r]; i++)
				rings[r][i] = corner[i % 2] + test_below(&random, size);
			td_zones_add_ring(&test_env, &zones, r % 8, rings[r], counts[r]);
		}
		finish(&zones, 8);
		for (int i = 0; i < 500; i++)
		{
			double lon = 80 * td_random_uniform(&random);
			double lat = test_below(&random, 160) / 2.0;
			int expected = TD_NO_ZONE;

			for (int zone = 7; zone >= 0; zone--)
			{
				bool is_inside = false;

				/* A level edge belongs to what is north of it. */
				for (int r = zone; r < 24; r += 8)
					is_inside ^= goes_round(rings[r], counts[r], lon, lat + 1e-9);
				expected = is_inside ? zone : expected;
			}
			inside += expected != TD_NO_ZONE;
			wrong += td_locate(&zones, lon, lat).zone != expected;
		}

		TdVertex centre;

		astray += !td_shape_centre(&test_env, &zones, 0, &centre.lon, &centre.lat) ||
				  td_zone_near(&zones, centre.lon, centre.lat) != 0;
		test_release_all();
	}
	check(wrong == 0 && inside > 2000, "%d points misplaced, with %d inside", wrong, inside);
	check(astray == 0, "a centre is inside its shape");
}

static void
test_limit(void)
{
	static TdZones zones;
	static int boxes;
	jmp_buf catcher;

	test_catcher = &catcher;
	if (setjmp(catcher) == 0)
	{
		for (; boxes < TD_MAX_VERTICES; boxes++)
			add_box(&zones, boxes, 0, 0, 1, 1);
	}
	test_catcher = NULL;
	check(boxes == TD_MAX_VERTICES / 5, "the limit is on all shapes together: %s", test_last_error);
}

int
main(void)
{
	test_centres();
	test_border();
	test_tangles();
	test_limit();
	return test_done();
}
