/* One taxi's jobs, in order, and how the later ones follow when one of them changes. */
#ifndef TD_QUEUE_H
#define TD_QUEUE_H

#include "engine/dispatch/dispatch.h"

typedef struct TdQueue
{
	const TdModel *model;
	TdTaxi taxi; /* as it will be after the last job */
	TdJob **jobs;
	int count;
} TdQueue;

extern void td_sort_by_taxi(TdJobs *jobs);
extern void td_queue_replan(TdQueue *queue, int from, int zone, TdTime free_at, TdTime now);
extern void td_queue_pick_up(TdQueue *queue, int index, TdTime at);
extern void td_queue_complete(TdQueue *queue, int index, TdTime at, int zone);
extern void td_queue_cancel(TdQueue *queue, int index, TdTime at);
extern TdJob td_retimed(const TdModel *model, const TdJob *job, TdTime now);

#endif
