#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_am.h"
#include "catalog/pg_index.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_rewrite.h"
#include "catalog/pg_trigger.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "lib/stringinfo.h"
#include "rewrite/rewriteDefine.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "engine/base/random.h"
#include "pg/support/inspect.h"

#define RELEASING_UPDATE                                                                           \
	"UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario"

/*
 * The triggers of td_fleet that calls rely on. Without the first two a taxi that leaves strands its
 * riders, and without the last its zone and point can disagree.
 */
static const struct
{
	const char *name;
	const char *function;
	const char *events;
	const char *each;
	TdRelease since;
} fleet_triggers[] = {
	{"release_jobs", "_td_release_jobs", "AFTER DELETE OR " RELEASING_UPDATE, "ROW"},
	{"dispatch_released", "_td_dispatch_released", "AFTER DELETE OR TRUNCATE OR " RELEASING_UPDATE,
	 "STATEMENT"},
	{"locate", "_td_locate_taxi", "BEFORE INSERT OR UPDATE", "ROW", TD_RELEASE_0_2},
};

/* Copies of a system catalog's rows about one relation. */
static List *
rows_about(Oid relation, Oid catalog, Oid index, AttrNumber column)
{
	Relation table = table_open(catalog, AccessShareLock);
	List *rows = NIL;
	ScanKeyData key;

	ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ, ObjectIdGetDatum(relation));

	SysScanDesc scan = systable_beginscan(table, index, true, NULL, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
		rows = lappend(rows, heap_copytuple(row));
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	return rows;
}

static List *
triggers_of(Oid table)
{
	return rows_about(table, TriggerRelationId, TriggerRelidNameIndexId, Anum_pg_trigger_tgrelid);
}

static HeapTuple
row_at(const List *rows, int position)
{
	return list_nth(rows, position);
}

/* The first fault found is the one that is told. */
static void
note(TdBreakage *fault, const char *message, const char *hint)
{
	if (fault->message[0] != '\0')
		return;
	strlcpy(fault->message, message, sizeof(fault->message));
	strlcpy(fault->hint, hint, sizeof(fault->hint));
}

/* A domain or a varchar is stored as its base is. Any other modifier would round our values. */
static bool
is_stored_as(const FormData_pg_attribute *column, Oid type)
{
	int32 modifier = column->atttypmod;
	Oid base = getBaseTypeAndTypmod(column->atttypid, &modifier);

	return (base == type && modifier < 0) || (base == VARCHAROID && type == TEXTOID);
}

static void
inspect_column(TdBreakage *fault, const char *relation, const TdColumnLayout *wanted,
			   const FormData_pg_attribute *column)
{
	const char *subject = psprintf("column \"%s\" of %s", wanted->name, relation);

	if (column == NULL)
		note(fault, psprintf("%s has been dropped or renamed", subject), "Put it back.");
	else if (!is_stored_as(column, wanted->type))
		note(fault,
			 psprintf("%s has been changed to type %s", subject,
					  format_type_with_typemod(column->atttypid, column->atttypmod)),
			 psprintf("Change it back to %s.", format_type_be(wanted->type)));
	else if (wanted->not_null && !column->attnotnull)
		note(
			fault, psprintf("%s has lost its NOT NULL constraint", subject),
			psprintf(
				"Fill in any NULLs with the triggers disabled, and run ALTER TABLE %s ALTER %s SET NOT NULL.",
				relation, wanted->name));
	else if (column->attgenerated != '\0')
		note(fault, psprintf("%s has been made a generated column", subject),
			 psprintf("Run ALTER TABLE %s ALTER %s DROP EXPRESSION.", relation, wanted->name));
	else if (OidIsValid(column->attcollation) &&
			 !get_collation_isdeterministic(column->attcollation))
		note(fault, psprintf("%s has been given a nondeterministic collation", subject),
			 "Names are compared byte by byte. Change it back to the default collation.");
}

/* Those that have not been dropped, in order. */
static List *
columns_of(Oid relation)
{
	List *rows = rows_about(relation, AttributeRelationId, AttributeRelidNumIndexId,
							Anum_pg_attribute_attrelid);
	List *columns = NIL;

	for (int i = 0; i < list_length(rows); i++)
	{
		Form_pg_attribute column = (Form_pg_attribute) GETSTRUCT(row_at(rows, i));

		if (column->attnum > 0 && !column->attisdropped)
			columns = lappend(columns, column);
	}
	return columns;
}

static Form_pg_attribute
column_named(const List *columns, const char *name)
{
	for (int i = 0; i < list_length(columns); i++)
	{
		Form_pg_attribute column = list_nth(columns, i);

		if (strcmp(NameStr(column->attname), name) == 0)
			return column;
	}
	return NULL;
}

static void
inspect_columns(TdInspection *found, const TdRelationLayout *layout, Oid oid, TdRelease release)
{
	const List *columns = columns_of(oid);

	for (int i = 0; layout->columns[i].name != NULL; i++)
	{
		const TdColumnLayout *wanted = &layout->columns[i];
		const FormData_pg_attribute *column = column_named(columns, wanted->name);

		if (i == TD_MAX_LAYOUT_COLUMNS)
			elog(ERROR, "the layout of %s has too many columns", layout->name);
		if (wanted->since > release || !OidIsValid(wanted->type))
			continue;
		inspect_column(&found->fault, layout->name, wanted, column);
		if (column != NULL)
			found->columns[i] = column->attnum;
	}
	for (int i = 0; layout->closed && i < list_length(columns); i++)
	{
		const FormData_pg_attribute *column = list_nth(columns, i);

		if (column->attnum == found->columns[i])
			continue;
		note(&found->fault,
			 psprintf("column \"%s\" of %s has been added or moved", NameStr(column->attname),
					  layout->name),
			 "It must have exactly the columns that it was installed with, in their order.");
		break;
	}
}

static bool
is_btree(Oid index)
{
	HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(index));

	return row != NULL && ((Form_pg_class) GETSTRUCT(row))->relam == BTREE_AM_OID;
}

static bool
is_named(Oid relation, const char *name)
{
	const char *found = name != NULL ? get_rel_name(relation) : NULL;

	return found != NULL && strcmp(found, name) == 0;
}

/* A usable B-tree on exactly these columns, or InvalidOid. `partial_name` may be NULL. */
Oid
td_find_index(Oid table, const char *const *columns, bool unique, const char *partial_name)
{
	List *rows = rows_about(table, IndexRelationId, IndexIndrelidIndexId, Anum_pg_index_indrelid);

	for (int i = 0; i < list_length(rows); i++)
	{
		const FormData_pg_index *index = (Form_pg_index) GETSTRUCT(row_at(rows, i));
		const int16 *keys = index->indkey.values;
		int same = 0;

		while (same < index->indnkeyatts && columns[same] != NULL &&
			   keys[same] == get_attnum(table, columns[same]))
			same++;
		if (same == index->indnkeyatts && columns[same] == NULL && index->indisvalid &&
			(!unique || (index->indisunique && index->indimmediate)) &&
			(heap_attisnull(row_at(rows, i), Anum_pg_index_indpred, NULL) ||
			 is_named(index->indexrelid, partial_name)) &&
			is_btree(index->indexrelid))
			return index->indexrelid;
	}
	return InvalidOid;
}

static void
inspect_key(TdBreakage *fault, const TdRelationLayout *layout, Oid oid)
{
	StringInfoData key;

	if (layout->key[0] == NULL || OidIsValid(td_find_index(oid, layout->key, true, NULL)))
		return;
	initStringInfo(&key);
	for (int i = 0; layout->key[i] != NULL; i++)
		appendStringInfo(&key, "%s%s", i > 0 ? ", " : "", layout->key[i]);
	note(fault, psprintf("the primary key of %s has been dropped or changed", layout->name),
		 psprintf("It needs a key on (%s) that is not deferrable.", key.data));
}

/*
 * Dispatch writes a trip and its taxi in one statement, by WITH and ON CONFLICT, where PostgreSQL
 * takes no rule. ON CONFLICT minds a rule on UPDATE even if it is disabled.
 */
static bool
stops_dispatch(TdRelation relation, const FormData_pg_rewrite *rule)
{
	CmdType event = (CmdType) (rule->ev_type - '0');
	bool enabled = rule->ev_enabled != RULE_DISABLED;

	if (relation == TD_REL_TRIP)
		return event == CMD_UPDATE || (event == CMD_INSERT && enabled);
	return relation == TD_REL_FLEET && event == CMD_UPDATE && enabled;
}

/* An INSTEAD rule or a child sends our statements to other rows than those that we lock. */
static void
inspect_rules_and_children(TdBreakage *fault, TdRelation relation, Oid oid)
{
	const char *table = td_layout[relation].name;
	List *rules =
		rows_about(oid, RewriteRelationId, RewriteRelRulenameIndexId, Anum_pg_rewrite_ev_class);
	List *children = find_inheritance_children(oid, NoLock);

	for (int i = 0; i < list_length(rules); i++)
	{
		const FormData_pg_rewrite *rule = (Form_pg_rewrite) GETSTRUCT(row_at(rules, i));

		if ((rule->is_instead && rule->ev_enabled != RULE_DISABLED) ||
			stops_dispatch(relation, rule))
			note(fault,
				 psprintf("%s has been given the %s rule \"%s\"", table,
						  rule->is_instead ? "INSTEAD" : "ALSO", NameStr(rule->rulename)),
				 "Drop the rule. A trigger can refuse or record a change.");
	}

	const char *child = children != NIL ? get_rel_name(linitial_oid(children)) : NULL;

	if (child != NULL)
		note(fault, psprintf("table \"%s\" has been made to inherit from %s", child, table),
			 psprintf("Run ALTER TABLE %s NO INHERIT %s.", quote_identifier(child), table));
}

static bool
has_trigger_calling(const List *triggers, const char *function)
{
	for (int i = 0; i < list_length(triggers); i++)
	{
		const char *called =
			get_func_name(((Form_pg_trigger) GETSTRUCT(row_at(triggers, i)))->tgfoid);

		if (called != NULL && strcmp(called, function) == 0)
			return true;
	}
	return false;
}

/* They are known by their functions, so users may rename them to change the order of firing. */
static void
inspect_fleet_triggers(TdBreakage *fault, Oid fleet, TdRelease release)
{
	const List *triggers = triggers_of(fleet);
	const char *schema = get_namespace_name(get_rel_namespace(fleet));

	for (size_t i = 0; schema != NULL && i < lengthof(fleet_triggers); i++)
	{
		const char *name = fleet_triggers[i].name;
		const char *function = fleet_triggers[i].function;

		if (fleet_triggers[i].since <= release && !has_trigger_calling(triggers, function))
			note(fault, psprintf("trigger \"%s\" of td_fleet has been dropped", name),
				 psprintf("Run CREATE TRIGGER %s %s ON %s FOR EACH %s EXECUTE FUNCTION %s().", name,
						  fleet_triggers[i].events, quote_qualified_identifier(schema, "td_fleet"),
						  fleet_triggers[i].each, quote_qualified_identifier(schema, function)));
	}
}

static bool
fires(const List *triggers, const char *name, char firing)
{
	for (int i = 0; i < list_length(triggers); i++)
	{
		const FormData_pg_trigger *trigger = (Form_pg_trigger) GETSTRUCT(row_at(triggers, i));

		if (strcmp(NameStr(trigger->tgname), name) == 0)
			return trigger->tgenabled == firing || trigger->tgenabled == TRIGGER_FIRES_ALWAYS;
	}
	return false;
}

static bool
always_fires(const List *triggers, const char *name)
{
	return fires(triggers, name, TRIGGER_FIRES_ALWAYS);
}

/* Whether the triggers of sql/model/48_watch.sql, and those that stamp rows, miss no write. */
static bool
is_watched(TdRelation relation, Oid table, TdRelease release)
{
	const List *triggers = triggers_of(table);
	bool is_stamped = relation == TD_REL_FLEET || relation == TD_REL_POSITION;

	/* A write through a parent fires only the parent's statement triggers. */
	if (has_superclass(table) || !always_fires(triggers, "token_before") ||
		!always_fires(triggers, "token_after") || (is_stamped && !always_fires(triggers, "stamp")))
		return false;
	if (release == TD_RELEASE_0_1)
		return fires(triggers, "token_replica", TRIGGER_FIRES_ON_REPLICA);
	return always_fires(triggers, "token_delete") &&
		   (relation == TD_REL_POSITION || always_fires(triggers, "token_insert")) &&
		   (is_stamped || always_fires(triggers, "token_update"));
}

/*
 * Rows change with no trigger firing only in a rewrite, or between two changes to the triggers or
 * the columns, which INHERIT also marks. ANALYZE, VACUUM and GRANT leave all these alone.
 */
static void
inspect_definition(TdInspection *found, Oid table)
{
	List *rows = list_concat(triggers_of(table),
							 rows_about(table, AttributeRelationId, AttributeRelidNumIndexId,
										Anum_pg_attribute_attrelid));
	HeapTuple class = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table));

	if (class != NULL)
		found->definition = td_mix(((Form_pg_class) GETSTRUCT(class))->relfilenode);
	for (int i = 0; i < list_length(rows); i++)
	{
		HeapTuple row = row_at(rows, i);
		uint64 place = (uint64) ItemPointerGetBlockNumber(&row->t_self) << 16 |
					   ItemPointerGetOffsetNumber(&row->t_self);

		found->definition =
			td_mix(td_mix(found->definition + place) + HeapTupleHeaderGetRawXmin(row->t_data));
		found->is_uncommitted |=
			TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(row->t_data));
	}
}

/* It leaves garbage in the current memory context. */
TdInspection
td_inspect(TdRelation relation, Oid oid, TdRelease release)
{
	const TdRelationLayout *layout = &td_layout[relation];
	TdInspection found = {.watched = true};

	if (layout->since > release)
		return found;
	if (get_rel_relkind(oid) != (layout->is_type ? RELKIND_COMPOSITE_TYPE : RELKIND_RELATION))
	{
		note(&found.fault, psprintf("relation \"%s\" of taxidispatch is missing", layout->name),
			 "If it was renamed, moved or replaced, undo that.");
		return found;
	}
	inspect_columns(&found, layout, oid, release);
	if (layout->is_type)
		return found;
	inspect_key(&found.fault, layout, oid);
	inspect_rules_and_children(&found.fault, relation, oid);
	if (relation == TD_REL_FLEET)
		inspect_fleet_triggers(&found.fault, oid, release);

	if (layout->part != TD_PART_NONE)
	{
		found.watched = is_watched(relation, oid, release);
		inspect_definition(&found, oid);
	}
	return found;
}

/* Whether the snapshot is later than the last change to the table's definition or triggers. */
bool
td_sees_last_alteration(Oid table, Snapshot snapshot)
{
	List *rows = list_concat(triggers_of(table), rows_about(table, RelationRelationId,
															ClassOidIndexId, Anum_pg_class_oid));
	bool sees = true;

	for (int i = 0; i < list_length(rows); i++)
	{
		TransactionId writer = HeapTupleHeaderGetXmin(row_at(rows, i)->t_data);

		if (!TransactionIdIsCurrentTransactionId(writer) && XidInMVCCSnapshot(writer, snapshot))
			sees = false;
	}
	list_free_deep(rows);
	return sees;
}
