/*
 * An image has what the tables of TD_PART_MODEL say, as committed. Its version is made of their
 * tokens and definitions, so a connection uses it only if its own snapshot shows the same rows.
 */
#include "postgres.h"

#include <unistd.h>

#include "access/parallel.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/ipc.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "engine/policy/forecast/forecast.h"
#include "pg/model/image.h"
#include "pg/model/image_keeper.h"
#include "pg/model/shared_model.h"
#include "pg/support/engine_env.h"
#include "pg/support/row_security.h"

/* A smaller model is quick to load, and small beside the connection that holds it. */
#define LEAST_SHARED_BYTES ((size_t) 1 << 20)

/* For another connection to make the image. No deadlock detector sees this wait. */
#define LONGEST_WAIT_MS 120000

typedef struct Request
{
	const char *name;
	MemoryContext context; /* the scenario's */
	uint64 version;
	TdImageClaim claim;
} Request;

static uint64
version_of(const TdCacheTokens *tokens)
{
	return td_mix(tokens->of[TD_PART_MODEL]) ^
		   td_mix(td_mix(td_catalog.definitions[TD_PART_MODEL] + MyDatabaseId) + td_image_layout());
}

static bool
is_uncommitted(const TdCacheTokens *tokens)
{
	for (int table = 0; table < TD_REL_FLEET; table++)
	{
		if (td_layout[table].part == TD_PART_MODEL && td_catalog.found[table].is_uncommitted)
			return true;
	}
	return tokens->is_uncommitted[TD_PART_MODEL];
}

/* Whether a later version has been committed. Unlike the latest snapshot, this works in a worker.
 */
static bool
is_outdated(TdScope scope, uint64 version)
{
	Snapshot latest = RegisterSnapshot(GetCatalogSnapshot(td_catalog.relations[TD_REL_TOKEN]));
	TdCacheTokens tokens = td_read_tokens(scope, latest);

	UnregisterSnapshot(latest);
	return !is_uncommitted(&tokens) && version_of(&tokens) != version;
}

static void
remove_outdated_images(void)
{
	const List *paths = td_images_in(DatabasePath);
	TdImageLabel label;

	for (int i = 0; i < list_length(paths); i++)
	{
		if (!td_read_image_label(list_nth(paths, i), &label) ||
			is_outdated(label.scope, label.version))
			(void) unlink(list_nth(paths, i));
	}
}

/* What the engine works out on first use, where that is large or slow, and is never freed. */
static void
work_ahead(TdModel *model)
{
	TdDemand *demand = &model->demand;

	(void) td_index_points(&model->env, &model->points, &model->zones);
	if (demand->slice_count == 0)
		return;
	(void) td_forecast(model);
	for (int zone = 0; zone < model->zones.count; zone++)
		(void) td_catchment(model, zone);
	for (TdSlice *slice = demand->slices; slice < demand->slices + demand->slice_count; slice++)
	{
		model->env.stop_if_asked();

		/* A smaller slice would be outweighed by its own outlook. */
		if (slice->pair_count >= TD_TYPICAL_RIDES)
			(void) td_outlook(model, slice);
	}
}

static TdScenario *
load_privately(const char *name, MemoryContext context)
{
	return td_load_model(name, td_env_in(context), false);
}

/* Under the claim, which it ends. */
static TdScenario *
load_and_publish(Request *request, TdArena *arena)
{
	/* A policy that has passed the scenario could still hide rows, and so from everybody. */
	TdScenario *scenario = td_load_model(request->name, td_env_in_arena(arena),
										 td_row_security_applies(TD_MODEL_TABLES));
	TdImageLabel label = {request->version, request->claim.scope, MyDatabaseId, .root = scenario};

	if (td_arena_bytes(arena) < LEAST_SHARED_BYTES)
		td_decline_image(&request->claim);
	else
		work_ahead(&scenario->model);
	label.region = td_arena_finish(arena);
	if (request->claim.draft >= 0)
	{
		Datum witness = DirectFunctionCall1(pg_relation_filepath,
											ObjectIdGetDatum(td_catalog.relations[TD_REL_ZONE]));

		text_to_cstring_buffer(DatumGetTextPP(witness), label.witness, sizeof(label.witness));
		remove_outdated_images();
		if (td_publish_image(&request->claim, arena, &label))
		{
			scenario->image_version = request->version;
			return scenario;
		}
	}
	scenario->arena_bytes = td_arena_bytes(arena);
	return scenario;
}

static TdScenario *
map(const Request *request)
{
	TdScenario *scenario = td_map_image(request->claim.scope, request->version, request->context);

	/* Two names can have the same hash. */
	if (scenario == NULL || strcmp(scenario->name, request->name) != 0)
		return NULL;
	scenario->image_version = request->version;
	td_repeat_warnings(scenario);
	return scenario;
}

/* A worker cannot tell whether its leader is half way through a statement that changes the rows. */
static bool
may_publish(const Request *request)
{
	return !(IsParallelWorker() && TransactionIdIsValid(GetTopTransactionIdIfAny())) &&
		   !is_outdated(request->claim.scope, request->version);
}

static TdScenario *
map_or_load(Request *request)
{
	TimestampTz deadline = TimestampTzPlusMilliseconds(GetCurrentTimestamp(), LONGEST_WAIT_MS);

	do
	{
		TdScenario *scenario = map(request);

		if (scenario != NULL)
			return scenario;
	} while (request->claim.draft < 0 && td_claim_image(&request->claim, deadline));

	TdArena *arena = request->claim.draft >= 0 && may_publish(request)
						 ? td_arena_create(request->context)
						 : NULL;

	if (arena != NULL)
		return load_and_publish(request, arena);
	td_release_claim(&request->claim);
	return load_privately(request->name, request->context);
}

static void
release_claim(int code, Datum claim)
{
	td_release_claim((TdImageClaim *) DatumGetPointer(claim));
}

static TdScenario *
share(const char *name, const TdCacheTokens *tokens, MemoryContext context)
{
	Request *request = palloc(sizeof(Request));
	TdScenario *scenario;

	*request =
		(Request){name, context, version_of(tokens), {td_scope_of(cstring_to_text(name)), -1}};
	PG_ENSURE_ERROR_CLEANUP(release_claim, PointerGetDatum(&request->claim));
	{
		scenario = map_or_load(request);
	}
	PG_END_ENSURE_ERROR_CLEANUP(release_claim, PointerGetDatum(&request->claim));
	td_release_claim(&request->claim);
	if (scenario->image_version != 0)
		td_ensure_image_keeper();
	return scenario;
}

/* The definitions then hold still, and whoever has the claim waits for no table of a waiter's. */
static void
lock_model(void)
{
	for (int table = 0; table < TD_REL_FLEET; table++)
	{
		if (OidIsValid(td_catalog.relations[table]))
			LockRelationOid(td_catalog.relations[table], AccessShareLock);
	}
	td_catalog_recheck();
}

/* Under the active snapshot, which shows these tokens, into a child of the current memory context.
 */
TdScenario *
td_scenario_load(const char *name, const TdCacheTokens *tokens, bool may_read_all)
{
	MemoryContext context = td_scenario_context(name);

	if (may_read_all)
		lock_model();

	bool is_shareable = may_read_all && td_image_layout() != 0 && td_may_keep(TD_PART_MODEL);
	bool must_wait = is_shareable && is_uncommitted(tokens);
	TdScenario *scenario =
		is_shareable && !must_wait ? share(name, tokens, context) : load_privately(name, context);

	scenario->awaits_commit =
		must_wait && MemoryContextMemAllocated(context, true) >= LEAST_SHARED_BYTES;
	td_load_rest(scenario, context);
	return scenario;
}

/* Whether the connection has a copy of its own only for rows that it has since committed. */
bool
td_could_now_share(const TdScenario *scenario, const TdCacheTokens *tokens)
{
	return scenario->awaits_commit && !is_uncommitted(tokens);
}

/* Whether the scenario's image has been removed or replaced, so that it holds the space in vain. */
bool
td_has_lost_image(const TdScenario *scenario)
{
	TdImageLabel label;

	return scenario->image_version != 0 &&
		   !(td_read_image_label(td_image_path(td_scope_of(DatumGetTextPP(scenario->name_datum))),
								 &label) &&
			 label.version == scenario->image_version);
}
