#include "engine/fleet/track.h"

static void
begin_tracks(TdFleet *fleet)
{
	TdTracks *tracks = TD_NEW(fleet->env, TdTracks, 1);

	tracks->of = TD_NEW(fleet->env, TdTrack, fleet->count);
	tracks->memos = TD_NEW(fleet->env, TdMemo, fleet->count);
	tracks->believed_at = TD_ALWAYS;
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		tracks->of[taxi].memo = &tracks->memos[taxi];
		tracks->of[taxi].place = fleet->taxis[taxi].place;
		tracks->of[taxi].free_at = fleet->taxis[taxi].free_at;
	}
	fleet->tracks = tracks;
}

/* For a host that has news of a taxi. The next td_believe takes it in. */
TdTrack *
td_edit_track(TdFleet *fleet, int taxi)
{
	if (fleet->tracks == NULL)
		begin_tracks(fleet);

	TdTrack *track = &fleet->tracks->of[taxi];

	if (!track->is_changed)
		*TD_APPEND(fleet->env, fleet->tracks->changed) = taxi;
	track->is_changed = true;
	track->is_settled = false;
	return track;
}

/* For a copy from td_fleet_copy. It shares the lists of jobs. */
void
td_copy_tracks(TdFleet *copy, const TdFleet *fleet)
{
	if (fleet->tracks == NULL)
		return;
	begin_tracks(copy);
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		copy->tracks->of[taxi] = fleet->tracks->of[taxi];
		copy->tracks->of[taxi].is_changed = false;
		copy->tracks->of[taxi].memo = &copy->tracks->memos[taxi];
	}
}

void
td_destroy_tracks(TdFleet *fleet)
{
	if (fleet->tracks == NULL)
		return;
	td_free(fleet->env, fleet->tracks->of);
	td_free(fleet->env, fleet->tracks->memos);
	td_free(fleet->env, fleet->tracks->changed.items);
	td_free(fleet->env, fleet->tracks->turnable.items);
	td_free(fleet->env, fleet->tracks->cut_moves.items);
	td_free(fleet->env, fleet->tracks);
	fleet->tracks = NULL;
}

/* Takes a taxi's row as the host has it. */
void
td_fleet_record(TdFleet *fleet, int taxi, TdTaxi row)
{
	if (fleet->tracks != NULL)
	{
		TdTrack *track = td_edit_track(fleet, taxi);

		track->place = row.place;
		track->free_at = row.free_at;
		track->is_silent = false;
	}
	td_fleet_replace(fleet, taxi, row);
}

/* Records where and when a changed plan ends. A move ends where the taxi was believed to be. */
void
td_fleet_commit(TdFleet *fleet, int taxi, TdPlace place, TdTime free_at)
{
	if (fleet->is_replanned != NULL)
		fleet->is_replanned[taxi] = true;
	if (fleet->tracks != NULL)
	{
		TdTrack *track = &fleet->tracks->of[taxi];
		const TdTaxi *believed = &fleet->taxis[taxi];

		if (td_ends_with_move(track) &&
			(believed->free_at != track->free_at ||
			 (track->is_turnable && believed->place.zone != track->place.zone)))
		{
			track->move.destination = believed->place;
			track->move.arrive_at = believed->free_at;
			*TD_APPEND(fleet->env, fleet->tracks->cut_moves) = track->move;
		}
		track->place = place;
		track->free_at = free_at;
		track->is_settled = true;
	}
	td_fleet_move(fleet, taxi, place, free_at);
}

void
td_fleet_send(TdFleet *fleet, const TdMove *move)
{
	td_fleet_move(fleet, move->taxi, move->destination, move->arrive_at);

	TdTrack *track = td_edit_track(fleet, move->taxi);

	track->place = move->destination;
	track->free_at = move->arrive_at;
	track->move = *move;
	track->has_move = true;
}
