#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "pg/support/catalog.h"

static const char *const relation_names[TD_REL_COUNT] = {
	[TD_REL_SCENARIO] = "td_scenario",
	[TD_REL_ZONE] = "td_zone",
	[TD_REL_OD] = "td_od",
	[TD_REL_SPEED] = "td_speed",
	[TD_REL_OD_TIME] = "td_od_time",
	[TD_REL_TRAFFIC] = "td_traffic",
	[TD_REL_DEMAND_RATE] = "td_demand_rate",
	[TD_REL_DEMAND] = "td_demand",
	[TD_REL_FLEET] = "td_fleet",
	[TD_REL_FLEET_KEY] = "td_fleet_pkey",
	[TD_REL_FLEET_REVISION] = "td_fleet_revision",
	[TD_REL_TRIP] = "td_trip",
	[TD_REL_TRIP_KEY] = "td_trip_pkey",
	[TD_REL_TOKEN] = "_td_token",
};

TdCatalog td_catalog;

static void
relation_changed(Datum unused, Oid changed)
{
	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		if (changed == InvalidOid || changed == td_catalog.relations[i])
			td_catalog.valid = false;
	}
	if (changed == InvalidOid || changed == td_catalog.relations[TD_REL_FLEET])
		td_catalog.fleet_generation++;
}

static void
schema_changed(Datum unused, int cache, uint32 hash)
{
	td_catalog.valid = false;
}

void
td_catalog_init(void)
{
	CacheRegisterRelcacheCallback(relation_changed, 0);
	CacheRegisterSyscacheCallback(NAMESPACEOID, schema_changed, 0);
}

/* Must come before any other use of the catalog in a call. */
void
td_catalog_refresh(FunctionCallInfo fcinfo)
{
	if (td_catalog.valid)
		return;

	Oid schema = get_func_namespace(fcinfo->flinfo->fn_oid);
	char *schema_name = get_namespace_name(schema);
	Oid relations[TD_REL_COUNT];

	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		relations[i] = get_relname_relid(relation_names[i], schema);
		if (relations[i] == InvalidOid)
			ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
					errmsg("relation \"%s\" of taxidispatch is missing", relation_names[i]),
					errhint("If it was renamed or moved, undo that."));
	}

	const char *quoted = quote_identifier(schema_name);

	if (td_catalog.quoted_schema == NULL || strcmp(quoted, td_catalog.quoted_schema) != 0 ||
		memcmp(relations, td_catalog.relations, sizeof(relations)) != 0)
	{
		td_catalog.quoted_schema = MemoryContextStrdup(TopMemoryContext, quoted);
		memcpy(td_catalog.relations, relations, sizeof(relations));
		td_catalog.generation++;
	}
	td_catalog.valid = true;
}

/* A cache holds every row, so only a user who may see every row may use it. */
bool
td_may_read_all(TdRelation relation)
{
	Oid oid = td_catalog.relations[relation];

	return pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
		   check_enable_rls(oid, InvalidOid, true) != RLS_ENABLED;
}

/* The data of a row trigger, having made sure that it fired on the table it was written for. */
TriggerData *
td_row_trigger(FunctionCallInfo fcinfo, TdRelation table)
{
	TriggerData *trigger = CALLED_AS_TRIGGER(fcinfo) ? (TriggerData *) fcinfo->context : NULL;

	td_catalog_refresh(fcinfo);
	if (trigger == NULL || !TRIGGER_FIRED_FOR_ROW(trigger->tg_event) ||
		RelationGetRelid(trigger->tg_relation) != td_catalog.relations[table])
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only a row trigger on %s", relation_names[table]));
	return trigger;
}
