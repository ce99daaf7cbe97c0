/* A request, and what becomes of it. */
#ifndef TD_JOB_H
#define TD_JOB_H

#include "engine/clock.h"

/* A set of names: each ends with a zero byte, and an empty name ends the set. NULL is empty. */
typedef const char *TdNames;

typedef struct TdRequest
{
	TdTime requested_at;
	TdTime pickup_after; /* TD_ALWAYS unless it is a booking */
	int origin;
	int destination;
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
	TD_REASON_NO_ROUTE,
	TD_REASON_NO_TAXI,
	TD_REASON_SEATS,
	TD_REASON_NEEDS,
	TD_REASON_UNREACHABLE,
	TD_REASON_SHIFT,
	TD_REASON_MAX_WAIT,
	TD_REASON_COUNT
} TdReason;

#define TD_NO_TAXI (-1)

typedef struct TdJob
{
	TdRequest request;
	void *label; /* the host's own */
	TdStatus status;
	TdReason reason;
	int taxi; /* the fields below count only when there is one */
	int taxi_zone;
	TdTime taxi_free_at; /* a(k) before this job */
	TdTime depart_at;
	TdTime pickup_at;
	TdTime dropoff_at;
} TdJob;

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

/* Eq. 3: how long the taxi had stood idle. */
static inline TdTime
td_job_idle(const TdJob *job)
{
	return job->taxi_free_at == TD_ALWAYS ? 0 : TD_MAX(0, job->depart_at - job->taxi_free_at);
}

#endif
