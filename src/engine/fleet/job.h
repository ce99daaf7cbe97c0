/* A request, and what becomes of it. */
#ifndef TD_JOB_H
#define TD_JOB_H

#include "engine/base/clock.h"
#include "engine/city/place.h"

/* A set of names: each ends with a zero byte, and an empty name ends the set. NULL is empty. */
typedef const char *TdNames;

#define TD_MAX_VIA 20

/* A stop on the way. */
typedef struct TdVia
{
	TdPlace place;
	TdTime wait;
} TdVia;

typedef struct TdRequest
{
	TdTime requested_at;
	TdTime pickup_after; /* TD_ALWAYS unless it is a booking */
	TdPlace origin;
	TdPlace destination;
	int seats;
	int priority;
	TdNames needs;

	/* All zeroes is a plain request. */
	const TdVia *via;
	const int *refused; /* taxis that have declined it, or let its offer lapse */
	int via_count;
	int refused_count;
	int pinned_taxi; /* if it is pinned: the only one that may take it */
	bool is_pinned;
	bool is_shared; /* it may ride with others who agreed too */
	bool has_arrive_by;
	TdTime arrive_by;
} TdRequest;

typedef enum TdStatus
{
	TD_QUEUED,
	TD_ASSIGNED,
	TD_PICKED_UP,
	TD_COMPLETED,
	TD_CANCELLED,
	TD_REJECTED,
	TD_STATUS_COUNT
} TdStatus;

/* Why a taxi cannot take a request, in the order in which that is checked. */
typedef enum TdReason
{
	TD_NO_REASON,
	TD_REASON_OUTSIDE_CITY,
	TD_REASON_NO_ROUTE,
	TD_REASON_NO_TAXI,
	TD_REASON_SEATS,
	TD_REASON_NEEDS,
	TD_REASON_UNREACHABLE,
	TD_REASON_SHIFT,
	TD_REASON_MAX_WAIT,
	TD_REASON_DECLINED,

	/* Not checks. */
	TD_REASON_NO_SHOW,
	TD_REASON_EXPIRED,
	TD_REASON_UNCOVERED,
	TD_REASON_COUNT
} TdReason;

#define TD_NO_TAXI (-1)

/* The drive to one of a shared job's stops. Stops that share a halt have the same drive. */
typedef struct TdStage
{
	TdTime turn; /* a taxi makes its stops in the order of this, which is about `set_off_at` */
	TdPlace from;
	TdTime set_off_at;
	TdTime arrive_at;
} TdStage;

typedef struct TdJob
{
	TdRequest request;
	void *label;		/* the host's own */
	int64_t order;		/* in which the requests came */
	TdTime promised_at; /* the first pickup_at given; TD_NEVER before that */
	TdStatus status;
	TdReason reason;
	int taxi;		  /* the fields below count only when there is one */
	int taxi_changes; /* how often it has been given to another taxi */
	TdPlace taxi_place;
	TdTime taxi_free_at; /* a(k) before this job */
	TdTime depart_at;
	TdTime pickup_at;
	TdTime dropoff_at;
	TdTime idle;	   /* Eq. 3: how long the taxi had stood */
	TdTime reached_at; /* the pickup, on a simulated street; otherwise TD_NEVER */

	/* What its driver has said. */
	TdTime answer_by; /* when its offer lapses; TD_NEVER if it is none */
	int via_done;
	bool is_kept; /* accepted by a driver who could not be told of a change */
	bool has_arrived;
	bool is_being_fetched; /* only while a tick reassigns: by a taxi that can be turned round */

	/* Of a shared job. Unless it is staged, it has its taxi to itself as a private one does. */
	bool is_staged;
	bool has_shared;	 /* on a simulated street: another party was aboard with it */
	TdStage *stages;	 /* NULL, or for its pickup, each stop on the way and its drop-off */
	TdTime overtaken_at; /* when a stop was last put right before one of its own; or TD_NEVER */
} TdJob;

typedef TD_LIST(TdJob *) TdJobs;

static inline void
td_forget_driver(TdJob *job)
{
	job->answer_by = TD_NEVER;
	job->is_kept = job->has_arrived = false;
}

static inline void
td_set_without_taxi(TdJob *job, TdStatus status, TdReason reason)
{
	job->status = status;
	job->reason = reason;
	job->taxi = TD_NO_TAXI;
	job->is_staged = false;
	td_forget_driver(job);
}

static inline TdJob
td_new_job(TdRequest request)
{
	return (TdJob){.request = request,
				   .promised_at = TD_NEVER,
				   .reached_at = TD_NEVER,
				   .status = TD_QUEUED,
				   .taxi = TD_NO_TAXI,
				   .answer_by = TD_NEVER,
				   .overtaken_at = TD_NEVER};
}

static inline bool
td_is_planned(const TdJob *job)
{
	return job->status == TD_ASSIGNED || job->status == TD_PICKED_UP || job->status == TD_COMPLETED;
}

static inline bool
td_is_booking(const TdRequest *request)
{
	return request->pickup_after > request->requested_at;
}

static inline bool
td_is_in_city(const TdRequest *request)
{
	for (int i = 0; i < request->via_count; i++)
	{
		if (request->via[i].place.zone == TD_NO_ZONE)
			return false;
	}
	return request->origin.zone != TD_NO_ZONE && request->destination.zone != TD_NO_ZONE;
}

/* When the rider wants to leave. */
static inline TdTime
td_wanted_at(const TdRequest *request)
{
	return TD_MAX(request->requested_at, request->pickup_after);
}

/*
 * Priority counts as having waited already: a quarter of an hour for 1, and never a whole one.
 * So whoever has waited an hour is passed by no later caller.
 */
static inline TdTime
td_head_start(const TdRequest *request)
{
	return TD_HOUR - 3 * TD_HOUR / (3 + (int64_t) request->priority);
}

/* Riders are served in this order. */
static inline TdTime
td_turn_at(const TdRequest *request)
{
	return td_wanted_at(request) - (request->priority > 0 ? td_head_start(request) : 0);
}

static inline bool
td_was_refused_by(const TdRequest *request, int taxi)
{
	for (int i = 0; i < request->refused_count; i++)
	{
		if (request->refused[i] == taxi)
			return true;
	}
	return false;
}

static inline TdTime
td_job_wait(const TdJob *job)
{
	return TD_MAX(0, job->pickup_at - td_wanted_at(&job->request));
}

#endif
