#include "engine/fleet/rank.h"

/* Since it became free there, or since its pings say that it came. */
TdTime
td_ranked_since(const TdFleet *fleet, int taxi)
{
	const TdTrack *track = td_track_of(fleet, taxi);
	TdTime since = td_ready_at(&fleet->taxis[taxi]);

	if (track != NULL && track->ping.has_entered &&
		track->ping.place.zone == fleet->taxis[taxi].place.zone)
		return TD_MAX(since, track->ping.entered_at);
	return since;
}

bool
td_stands_in_rank(const TdModel *model, const TdFleet *fleet, int taxi, TdTime now)
{
	const TdTaxi *stands = &fleet->taxis[taxi];

	return stands->on_duty && model->zones.items[stands->place.zone].is_rank &&
		   td_ready_at(stands) <= now && !td_is_moving(td_track_of(fleet, taxi), now);
}

/* The first taxi of a rank that can set off for the request now. False if there is none. */
bool
td_head_of_rank(const TdSearch *search, int zone, TdOffer *head)
{
	const TdFleet *fleet = search->fleet;
	const TdZoneTaxis *listed = &fleet->in_zone[zone];
	TdTime first = TD_NEVER;

	for (int i = 0; i < listed->count && listed->items[i].ready_at < first &&
					search->model->zones.items[zone].is_rank;
		 i++)
	{
		TdOffer offer = {.taxi = listed->items[i].taxi};
		const TdTaxi *taxi = &fleet->taxis[offer.taxi];
		TdTime since = td_ranked_since(fleet, offer.taxi);

		if (since < first && !taxi->passed_over &&
			td_stands_in_rank(search->model, fleet, offer.taxi, search->now) &&
			td_make_offer(search, taxi, &offer) == TD_NO_REASON && offer.depart_at == search->now)
		{
			first = since;
			*head = offer;
		}
	}
	return first != TD_NEVER;
}
