#include "engine/simulate.h"

/* Each zone's share of the pickups at an instant, or NULL if the demand tables do not say. */
double *
td_pickup_weights(const TdEnv *env, const TdModel *model, TdTime at)
{
	const TdSlice *slice = td_slice_at(&model->demand, at);

	for (TdTime later = at; slice == NULL && later < at + TD_WEEK; later += TD_SLOT)
		slice = td_slice_at(&model->demand, later);
	if (slice == NULL)
		return NULL;

	double *weights = TD_NEW(env, double, model->zones.count);

	for (int i = 0; i < slice->origin_count; i++)
		weights[slice->origins[i]] = slice->origin_shares[i];
	return weights;
}

/* A fleet in which taxi k stands at quantile (k + 1/2) / size of the zones' weights. */
TdFleet *
td_spread_fleet(const TdEnv *env, int zone_count, const double *weights, int size, TdTime free_at)
{
	TdTaxi *taxis = TD_NEW(env, TdTaxi, size);
	double total = 0;
	double reached = 0;
	int count = 0;

	for (int zone = 0; zone < zone_count; zone++)
		total += weights[zone];
	for (int zone = 0; zone < zone_count; zone++)
	{
		/* A quantile on the border of two zones belongs to the first, however the sum rounds. */
		reached += weights[zone];
		while (count < size && (count + 0.5) / size * total <= reached * (1 + 1e-12))
			taxis[count++] = td_plain_taxi(zone, free_at);
	}

	TdFleet *fleet = td_fleet_create(env, zone_count, taxis, count, 0);

	td_free(env, taxis);
	return fleet;
}

void
td_run(TdDispatcher *dispatcher, const TdRunPorts *ports)
{
	TdJob job;

	while (ports->next_request(ports->host, &job))
	{
		dispatcher->env->stop_if_asked();
		td_decide(dispatcher, &job, job.request.requested_at);
		if (job.status == TD_ASSIGNED)
			td_fleet_move(dispatcher->fleet, job.taxi, job.request.destination, job.dropoff_at);
		ports->finish_job(ports->host, &job);
	}
}
