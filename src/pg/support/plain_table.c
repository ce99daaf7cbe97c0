#include "postgres.h"

#include "access/genam.h"
#include "access/transam.h"
#include "catalog/pg_trigger.h"
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteHandler.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "pg/support/plain_table.h"

typedef struct Finding
{
	MemoryContext context;
	const TdPlainTable *plain; /* NULL if it is not */
	uint64 invalidations;
} Finding;

static bool
has_layouts_columns(TdRelation relation, TupleDesc columns)
{
	const TdColumnLayout *layout = td_layout[relation].columns;

	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, i);

		if (layout[i].name == NULL || td_column_number(relation, i) != i + 1 ||
			column->atttypid != layout[i].type || column->atttypmod != -1 ||
			column->attgenerated != '\0' || column->attidentity != '\0')
			return false;
	}
	return layout[columns->natts].name == NULL;
}

static bool
is_own_function(Oid function)
{
	return get_func_namespace(function) == td_catalog.schema &&
		   strncmp(get_func_name(function), "_td_", strlen("_td_")) == 0;
}

/* A user's trigger may follow each row, as a foreign key's does. */
static bool
has_plain_triggers(TdPlainTable *plain, const TriggerDesc *triggers)
{
	for (int i = 0; triggers != NULL && i < triggers->numtriggers; i++)
	{
		const Trigger *trigger = &triggers->triggers[i];
		bool follows_row = TRIGGER_FOR_ROW(trigger->tgtype) && TRIGGER_FOR_AFTER(trigger->tgtype) &&
						   trigger->tgoldtable == NULL && trigger->tgnewtable == NULL;

		if (is_own_function(trigger->tgfoid))
			continue;
		if (!follows_row)
			return false;
		plain->has_users_triggers = true;
	}
	return true;
}

static bool
is_users_function(Oid function, void *unused)
{
	return function >= FirstNormalObjectId;
}

/* Such an expression cannot be kept: it may change, or be forbidden, with no word to the table. */
static bool
uses_users_objects(Node *node, void *unused)
{
	return node != NULL &&
		   (IsA(node, CoerceToDomain) || IsA(node, RowExpr) || IsA(node, FieldSelect) ||
			check_functions_in_node(node, is_users_function, NULL) ||
			expression_tree_walker(node, uses_users_objects, NULL));
}

static bool
find_defaults(TdPlainTable *plain, TdRelation relation, Relation table)
{
	for (int i = 0; i < RelationGetNumberOfAttributes(table); i++)
	{
		Node *given = strcmp(td_layout[relation].columns[i].name, "scenario") != 0
						  ? build_column_default(table, i + 1)
						  : NULL;

		if (uses_users_objects(given, NULL))
			return false;
		given = eval_const_expressions(NULL, given);
		if (given != NULL && !IsA(given, Const))
			return false;
		plain->lacks_default[i] = given == NULL || ((Const *) given)->constisnull;
		plain->defaults[i] = given == NULL ? 0 : ((Const *) given)->constvalue;
	}
	return true;
}

static bool
compile_checks(TdPlainTable *plain, const TupleConstr *constraints)
{
	int count = constraints != NULL ? constraints->num_check : 0;

	plain->checks = palloc(count * sizeof(ExprState *));
	for (int i = 0; i < count; i++)
	{
		Node *check = stringToNode(constraints->check[i].ccbin);

		if (uses_users_objects(check, NULL))
			return false;
		plain->checks[i] = ExecInitExpr(expression_planner((Expr *) check), NULL);
	}
	return true;
}

/* The executor sees to any that is left out. */
static void
compile_predicates(TdPlainTable *plain, Relation table)
{
	List *indexes = RelationGetIndexList(table);
	ListCell *cell;

	foreach(cell, indexes)
	{
		Relation index = index_open(lfirst_oid(cell), RowExclusiveLock);
		List *predicate = RelationGetIndexPredicate(index);

		index_close(index, NoLock);
		if (predicate == NIL || uses_users_objects((Node *) predicate, NULL))
			continue;
		plain->partial_indexes = lappend_oid(plain->partial_indexes, lfirst_oid(cell));
		plain->predicates = lappend(
			plain->predicates, ExecInitQual((List *) expression_planner((Expr *) predicate), NULL));
	}
}

static const TdPlainTable *
examine(TdRelation relation, Relation table)
{
	TdPlainTable *plain = palloc0(sizeof(TdPlainTable));

	if (table->rd_rel->relkind != RELKIND_RELATION || table->rd_rel->relhassubclass ||
		table->rd_rel->relispartition || table->rd_rel->relrowsecurity || table->rd_rules != NULL ||
		!has_layouts_columns(relation, RelationGetDescr(table)) ||
		!has_plain_triggers(plain, table->trigdesc) || !find_defaults(plain, relation, table) ||
		!compile_checks(plain, RelationGetDescr(table)->constr))
		return NULL;
	compile_predicates(plain, table);
	return plain;
}

/*
 * For a table that is locked for writing, and has been rechecked since. NULL if it takes a
 * statement. The result lasts until the transaction ends.
 */
const TdPlainTable *
td_plain_table(TdRelation relation, Relation table)
{
	static Finding findings[TD_REL_COUNT];
	Finding *kept = &findings[relation];
	Finding found = {.invalidations = td_catalog.invalidations};

	if (kept->context != NULL && kept->invalidations == found.invalidations)
		return kept->plain;
	found.context =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch table", ALLOCSET_SMALL_SIZES);

	MemoryContext outer = MemoryContextSwitchTo(found.context);

	found.plain = examine(relation, table);
	MemoryContextSwitchTo(outer);
	MemoryContextSetParent(found.context, TopMemoryContext);
	if (kept->context != NULL)
		MemoryContextSetParent(kept->context, TopTransactionContext);
	*kept = found;
	return found.plain;
}
