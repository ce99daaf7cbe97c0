/* A request, and what becomes of it. */
#ifndef TD_JOB_H
#define TD_JOB_H

#include "engine/base/clock.h"
#include "engine/city/place.h"

/* A set of names: each ends with a zero byte, and an empty name ends the set. NULL is empty. */
typedef const char *TdNames;

typedef struct TdRequest
{
	TdTime requested_at;
	TdTime pickup_after; /* TD_ALWAYS unless it is a booking */
	TdPlace origin;
	TdPlace destination;
	int seats;
	TdNames needs;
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
	TD_REASON_NO_SHOW, /* not a check: why a job was cancelled */
	TD_REASON_COUNT
} TdReason;

#define TD_NO_TAXI (-1)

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
	TdTime idle; /* Eq. 3: how long the taxi had stood */
} TdJob;

typedef TD_LIST(TdJob *) TdJobs;

static inline void
td_set_without_taxi(TdJob *job, TdStatus status, TdReason reason)
{
	job->status = status;
	job->reason = reason;
	job->taxi = TD_NO_TAXI;
}

static inline TdJob
td_new_job(TdRequest request)
{
	return (TdJob){
		.request = request, .promised_at = TD_NEVER, .status = TD_QUEUED, .taxi = TD_NO_TAXI};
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
	return request->origin.zone != TD_NO_ZONE && request->destination.zone != TD_NO_ZONE;
}

/* When the rider wants to leave. */
static inline TdTime
td_wanted_at(const TdRequest *request)
{
	return TD_MAX(request->requested_at, request->pickup_after);
}

static inline TdTime
td_job_wait(const TdJob *job)
{
	return TD_MAX(0, job->pickup_at - td_wanted_at(&job->request));
}

#endif
