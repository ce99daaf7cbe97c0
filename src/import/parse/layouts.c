#include "import/parse/layouts.h"

#define RIDES (BIT(KIND_TRIPS) | BIT(KIND_REQUESTS))

#define NYC_COLUMNS                                                                                \
	",origin=PULocationID,destination=DOLocationID,distance_miles=trip_distance,"                  \
	"origin_lon=pickup_longitude,origin_lat=pickup_latitude,"                                      \
	"destination_lon=dropoff_longitude,destination_lat=dropoff_latitude,"                          \
	"origin_lon=start_lon,origin_lat=start_lat,destination_lon=end_lon,destination_lat=end_lat"

static const City new_york = {"New York", "America/New_York",		  -73.97, 40.75, false,
							  {264, 265}, "264|265|nv|outside of nyc"};
static const City chicago = {"Chicago", "America/Chicago", -87.65, 41.88, true};

/* The plain one, which every kind has, names its columns as the roles. */
static const Layout layouts[] = {
	{RIDES,
	 "NYC TLC yellow",
	 {"tpeppickupdatetime"},
	 "pickup_at=tpep_pickup_datetime,dropoff_at=tpep_dropoff_datetime" NYC_COLUMNS,
	 &new_york},
	{RIDES,
	 "NYC TLC green",
	 {"lpeppickupdatetime"},
	 "pickup_at=lpep_pickup_datetime,dropoff_at=lpep_dropoff_datetime" NYC_COLUMNS,
	 &new_york},
	{RIDES,
	 "NYC TLC for-hire",
	 {"pickupdatetime", "pulocationid"},
	 "requested_at=request_datetime,pickup_at=pickup_datetime,dropoff_at=dropoff_datetime,"
	 "duration_seconds=trip_time,distance_miles=trip_miles" NYC_COLUMNS,
	 &new_york},
	{RIDES,
	 "NYC TLC yellow before 2015",
	 {"pickupdatetime", "storeandfwdflag"},
	 "pickup_at=pickup_datetime,dropoff_at=dropoff_datetime" NYC_COLUMNS,
	 &new_york},
	{RIDES,
	 "NYC TLC yellow of 2009",
	 {"trippickupdatetime", "storeandforward"},
	 "pickup_at=Trip_Pickup_DateTime,dropoff_at=Trip_Dropoff_DateTime" NYC_COLUMNS,
	 &new_york},
	{RIDES,
	 "NYC TLC with zone names",
	 {"pickup", "pickupzone", "pickupborough"},
	 "pickup_at=pickup,dropoff_at=dropoff,origin=pickup_zone,destination=dropoff_zone,"
	 "distance_miles=distance" NYC_COLUMNS,
	 &new_york},
	{RIDES,
	 "Chicago",
	 {"tripstarttimestamp"},
	 "pickup_at=trip_start_timestamp,dropoff_at=trip_end_timestamp,duration_seconds=trip_seconds,"
	 "distance_miles=trip_miles,origin=pickup_community_area,destination=dropoff_community_area,"
	 "origin_lon=pickup_centroid_longitude,origin_lat=pickup_centroid_latitude,"
	 "destination_lon=dropoff_centroid_longitude,destination_lat=dropoff_centroid_latitude",
	 &chicago},
	{BIT(KIND_ZONES),
	 "NYC TLC zones",
	 {"locationid"},
	 "zone_id=LocationID,name=Zone,lon=lon,lat=lat,lon=longitude,lat=latitude",
	 &new_york},
	{BIT(KIND_ZONES),
	 "Chicago community areas",
	 {"areanumbe", "community"},
	 "zone_id=area_numbe,name=community",
	 &chicago},
	{BIT(KIND_ZONES),
	 "Uber Movement zones",
	 {"movementid"},
	 "zone_id=MOVEMENT_ID,name=DISPLAY_NAME"},
	{BIT(KIND_ZONES),
	 "plain",
	 {NULL},
	 "zone_id=zone_id,zone_id=id,name=name,name=zone_name,name=zone,"
	 "lon=lon,lon=lng,lon=longitude,lat=lat,lat=latitude"},
	{BIT(KIND_MATRIX),
	 "Uber Movement",
	 {"sourceid", "dstid", "meantraveltime"},
	 "origin=sourceid,destination=dstid,duration_seconds=mean_travel_time,hour=hod,days=dow"},
	{BIT(KIND_MATRIX),
	 "Valhalla",
	 {"fromindex", "toindex", "time"},
	 "origin=from_index,destination=to_index,duration_seconds=time"},
	{BIT(KIND_MATRIX),
	 "R5",
	 {"fromid", "toid", "traveltimep50"},
	 "origin=from_id,destination=to_id,duration_minutes=travel_time_p50"},
	{~0U, "plain", {NULL}, ""},
};

static bool
has_signature(const Layout *layout, char *const *keys, int count)
{
	for (int part = 0; part < LENGTH_OF(layout->signature) && layout->signature[part] != NULL;
		 part++)
	{
		int place = 0;

		while (place < count && strcmp(keys[place], layout->signature[part]) != 0)
			place++;
		if (place == count)
			return false;
	}
	return true;
}

const Layout *
find_layout(Kind kind, char *const *keys, int count)
{
	const Layout *layout = layouts;

	while ((layout->kinds & BIT(kind)) == 0 || !has_signature(layout, keys, count))
		layout++;
	return layout;
}
