/*
 * What is known of each taxi: its record, its open jobs, its last ping and its last move. The
 * fleet's own taxis are what is believed from that (belief.h), and searches see only those.
 */
#ifndef TD_TRACK_H
#define TD_TRACK_H

#include "engine/city/drive.h"
#include "engine/fleet/fleet.h"

/* An empty drive that serves no rider. */
typedef struct TdMove
{
	int taxi;
	TdPlace origin;
	TdPlace destination;
	TdTime depart_at;
	TdTime arrive_at;
	TdTime taxi_free_at; /* before it */
} TdMove;

typedef struct TdPing
{
	TdPlace place; /* without a point if there has been no ping */
	TdTime at;
	TdTime entered_at; /* the zone, for a place in a rank; it counts only if `has_entered` */
	bool has_entered;
	bool is_outdated; /* its point no longer counts, but the taxi was heard from then */
} TdPing;

/* The last times that expect.c worked out for a taxi, each with a hash of all that it depends on.
 */
typedef struct TdMemo
{
	uint64_t drive_key;
	TdTime median_end;
	TdSpread spread;
	int stride; /* of the drive, whose ends the means are for; -1 if none */
	float means[2];
	uint64_t ride_key;
	TdDrive ride;
} TdMemo;

typedef struct TdTrack
{
	TdPlace place; /* where and when the last job or move ends, as recorded */
	TdTime free_at;
	TdJobs jobs; /* in order; the host's, who need give them only with a ping or a rider on board */
	TdPing ping;
	TdMove move;
	bool has_move;
	bool reports_pickups; /* so a pickup that is not reported has not happened */

	bool is_settled; /* the record is newer than the jobs and the ping */
	bool is_silent;	 /* and so believed to be off duty, though its record is on */
	bool is_changed;
	bool is_turnable;
	TdTime turned_free_at;	/* as last believed of a turnable taxi */
	TdTime overdue_free_at; /* as last believed of a tour with an overdue stop, or TD_NEVER */
	TdMemo *memo;
} TdTrack;

typedef struct TdTracks
{
	TdTrack *of;
	TdMemo *memos;
	TdTime believed_at;
	uint64_t believed_traffic;
	TD_LIST(int) changed;  /* since then */
	TD_LIST(int) turnable; /* on a move between zones, with no point to tell how far along */

	/* Moves that td_fleet_commit has ended early, for the host to store again and take away. */
	TD_LIST(TdMove) cut_moves;
} TdTracks;

extern TdTrack *td_edit_track(TdFleet *fleet, int taxi);
extern void td_copy_tracks(TdFleet *copy, const TdFleet *fleet);
extern void td_destroy_tracks(TdFleet *fleet);
extern void td_fleet_record(TdFleet *fleet, int taxi, TdTaxi row);
extern void td_fleet_commit(TdFleet *fleet, int taxi, TdPlace place, TdTime free_at);
extern void td_fleet_send(TdFleet *fleet, const TdMove *move);

/* NULL if nothing is known beyond the fleet's own taxi. */
static inline const TdTrack *
td_track_of(const TdFleet *fleet, int taxi)
{
	return fleet->tracks != NULL ? &fleet->tracks->of[taxi] : NULL;
}

/* Whether the last thing that the taxi was given is its move, which may be over. */
static inline bool
td_ends_with_move(const TdTrack *track)
{
	return track != NULL && track->has_move && track->free_at == track->move.arrive_at &&
		   td_is_same_place(&track->place, &track->move.destination);
}

static inline bool
td_is_moving(const TdTrack *track, TdTime now)
{
	return td_ends_with_move(track) && now >= track->move.depart_at && now < track->move.arrive_at;
}

#endif
