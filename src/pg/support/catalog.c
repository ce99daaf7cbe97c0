#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_extension.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/support/catalog.h"

/* An inspection that another connection's DDL overlaps may see half of it, and is made again. */
#define MOST_INSPECTIONS 3

TdCatalog td_catalog;

static void
invalidate(void)
{
	td_catalog.valid = false;
	td_catalog.invalidations++;
}

static void
relation_changed(Datum unused, Oid changed)
{
	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		if (changed == InvalidOid || changed == td_catalog.relations[i])
			invalidate();
	}

	/* position_table.c also keeps what it has learnt of that table's indexes and constraints. */
	if (changed == InvalidOid || changed == td_catalog.relations[TD_REL_POSITION])
		td_catalog.alterations[TD_PART_POSITION]++;
}

static void
schema_or_function_changed(Datum unused, int cache, uint32 hash)
{
	invalidate();
}

void
td_catalog_init(void)
{
	CacheRegisterRelcacheCallback(relation_changed, 0);
	CacheRegisterSyscacheCallback(NAMESPACEOID, schema_or_function_changed, 0);

	/* No word is sent of ALTER EXTENSION UPDATE, but every update writes a function. */
	CacheRegisterSyscacheCallback(PROCOID, schema_or_function_changed, 0);
}

/* While our own script runs, the version is already the new one but the tables may not be. */
static TdRelease
installed_release(void)
{
	Relation table = table_open(ExtensionRelationId, AccessShareLock);
	TdRelease release = TD_RELEASE_0_1;
	ScanKeyData key;
	bool is_null;

	ScanKeyInit(&key, Anum_pg_extension_extname, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum("taxidispatch"));

	SysScanDesc scan = systable_beginscan(table, ExtensionNameIndexId, true, NULL, 1, &key);
	HeapTuple row = systable_getnext(scan);

	if (row != NULL && !(creating_extension &&
						 CurrentExtensionObject == ((Form_pg_extension) GETSTRUCT(row))->oid))
	{
		Datum version =
			heap_getattr(row, Anum_pg_extension_extversion, RelationGetDescr(table), &is_null);

		if (strcmp(TextDatumGetCString(version), "0.1.0") != 0)
			release = TD_RELEASE_0_2;
	}
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	return release;
}

static void
find_relations(void)
{
	const char *schema_name = get_namespace_name(td_catalog.schema);
	TdRelease release = installed_release();
	Oid relations[TD_REL_COUNT] = {0};

	if (schema_name == NULL)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_SCHEMA),
				errmsg("the schema of taxidispatch has been dropped"));
	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		if (td_layout[i].since <= release)
			relations[i] = get_relname_relid(td_layout[i].name, td_catalog.schema);
	}

	const char *quoted = quote_identifier(schema_name);

	if (td_catalog.quoted_schema == NULL || strcmp(quoted, td_catalog.quoted_schema) != 0 ||
		release != td_catalog.release ||
		memcmp(relations, td_catalog.relations, sizeof(relations)) != 0)
	{
		td_catalog.quoted_schema = MemoryContextStrdup(TopMemoryContext, quoted);
		td_catalog.release = release;
		memcpy(td_catalog.relations, relations, sizeof(relations));
		td_catalog.generation++;
	}
}

static void
note_alterations(void)
{
	uint64 definitions[TD_PART_COUNT] = {0};

	for (int i = 0; i < TD_REL_COUNT; i++)
		definitions[td_layout[i].part] += td_catalog.found[i].definition;
	for (int part = 0; part < TD_PART_COUNT; part++)
	{
		td_catalog.alterations[part] += definitions[part] != td_catalog.definitions[part];
		td_catalog.definitions[part] = definitions[part];
	}
}

/* Whether all are intact. */
static bool
inspect_relations(void)
{
	bool intact = true;

	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		td_catalog.found[i] =
			td_inspect((TdRelation) i, td_catalog.relations[i], td_catalog.release);
		intact = intact && td_is_intact((TdRelation) i);
	}
	note_alterations();
	for (int i = 0; i < TD_INDEX_COUNT; i++)
	{
		const TdIndexLayout *index = &td_index_layout[i];

		td_catalog.indexes[i] = td_find_index(td_catalog.relations[index->table], index->columns,
											  index->unique, index->partial_name);
	}
	return intact;
}

/* A catalog with a fault stays invalid, as no word is sent of some repairs. */
static void
look_again(void)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch catalog", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(scratch);

	for (int attempt = 0; attempt < MOST_INSPECTIONS; attempt++)
	{
		uint64 before = td_catalog.invalidations;

		find_relations();

		bool intact = inspect_relations();

		if (td_catalog.invalidations == before)
		{
			td_catalog.valid = intact && !creating_extension;
			break;
		}
	}
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(scratch);
}

/* As td_catalog_refresh, but it only notes faults: triggers must let a user repair a table. */
void
td_catalog_look(FunctionCallInfo fcinfo)
{
	if (td_catalog.valid)
		return;
	td_catalog.schema = get_func_namespace(fcinfo->flinfo->fn_oid);
	look_again();
}

static void
require_intact(TdRelation relation)
{
	const TdBreakage *fault = &td_catalog.found[relation].fault;

	if (!td_is_intact(relation))
		ereport(ERROR,
				errcode(OidIsValid(td_catalog.relations[relation])
							? ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE
							: ERRCODE_UNDEFINED_TABLE),
				errmsg("%s", fault->message), errhint("%s", fault->hint));
}

/* Must come before any other use of the catalog in a call. */
void
td_catalog_refresh(FunctionCallInfo fcinfo)
{
	if (td_catalog.valid)
		return;
	td_catalog.schema = get_func_namespace(fcinfo->flinfo->fn_oid);
	td_catalog_recheck();
}

/* Must come between locking a table and reading it: it may have been altered until the lock. */
void
td_catalog_recheck(void)
{
	if (td_catalog.valid)
		return;
	look_again();
	for (int i = 0; i < TD_REL_COUNT; i++)
		require_intact((TdRelation) i);
}

/* The same, but it minds only this relation's faults. */
void
td_catalog_recheck_one(TdRelation relation)
{
	if (!td_catalog.valid)
		look_again();
	require_intact(relation);
}

/* A cache holds every column, so only a user who may read every column may use it. */
bool
td_may_read(TdRelation table)
{
	Oid oid = td_catalog.relations[table];

	return !OidIsValid(oid) || pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

static bool
lacks_new_column(TdRelation table, AclMode privilege)
{
	Oid oid = td_catalog.relations[table];
	const TdColumnLayout *columns = td_layout[table].columns;

	if (pg_attribute_aclcheck_all(oid, GetUserId(), privilege, ACLMASK_ANY) != ACLCHECK_OK)
		return false;
	for (int i = 0; columns[i].name != NULL; i++)
	{
		if (columns[i].since > TD_RELEASE_0_1 && td_column_number(table, i) != 0 &&
			pg_attribute_aclcheck(oid, td_column_number(table, i), GetUserId(), privilege) !=
				ACLCHECK_OK)
			return true;
	}
	return false;
}

/* Whether the user's rights to the live tables go by column, and miss one that came after 0.1.0. */
bool
td_has_old_column_grants(void)
{
	static const TdRelation tables[] = {TD_REL_FLEET, TD_REL_TRIP, TD_REL_MOVE};
	static const AclMode privileges[] = {ACL_SELECT, ACL_INSERT, ACL_UPDATE};

	for (size_t i = 0; i < lengthof(tables); i++)
	{
		AclMode held = pg_class_aclmask(td_catalog.relations[tables[i]], GetUserId(),
										ACL_SELECT | ACL_INSERT | ACL_UPDATE, ACLMASK_ALL);

		for (size_t j = 0; j < lengthof(privileges); j++)
		{
			if ((held & privileges[j]) == 0 && lacks_new_column(tables[i], privileges[j]))
				return true;
		}
	}
	return false;
}

/*
 * Whether a copy of the part, read under the active snapshot, is good for as long as its token and
 * its count of alterations stay the same. An older snapshot misses rows that came with no token.
 */
bool
td_may_keep(TdPart part)
{
	for (int i = 0; i < TD_REL_COUNT; i++)
	{
		if (td_layout[i].part == part &&
			!(td_catalog.found[i].watched &&
			  td_sees_last_alteration(td_catalog.relations[i], GetActiveSnapshot())))
			return false;
	}
	return true;
}

/* The data of a row trigger, having made sure that it fired on the table it was written for. */
TriggerData *
td_row_trigger(FunctionCallInfo fcinfo, TdRelation table)
{
	TriggerData *trigger = CALLED_AS_TRIGGER(fcinfo) ? (TriggerData *) fcinfo->context : NULL;

	td_catalog_look(fcinfo);
	if (trigger == NULL || !TRIGGER_FIRED_FOR_ROW(trigger->tg_event) ||
		RelationGetRelid(trigger->tg_relation) != td_catalog.relations[table])
	{
		require_intact(table);
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function serves only a row trigger on %s", td_layout[table].name));
	}
	return trigger;
}
