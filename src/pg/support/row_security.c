/*
 * A table's policies are reduced to a condition on the scenario's name under which they pass every
 * row, whatever its other columns hold. If that is true, the caller sees what the owner sees, and
 * may share the caches. It is evaluated for each call, as it can read settings and other tables.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/transam.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_node.h"
#include "rewrite/rewriteHandler.h"
#include "rewrite/rowsecurity.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/rls.h"

#include "pg/support/row_security.h"

static const struct
{
	AclMode privilege;
	char letter; /* in a policy */
	const char *name;
} commands[] = {
	{ACL_SELECT, ACL_SELECT_CHR, "SELECT"},
	{ACL_UPDATE, ACL_UPDATE_CHR, "UPDATE"},
	{ACL_DELETE, ACL_DELETE_CHR, "DELETE"},
};

typedef struct Reduction
{
	AttrNumber scenario_column;
	Index depth; /* in subqueries */
	bool differs_by_row;
} Reduction;

/* Kept for the life of the connection, and found by the condition, so it cannot go stale. */
typedef struct Prepared
{
	Node *condition;
	SPIPlanPtr plan;
} Prepared;

static List *prepared_conditions;

/* Such as random(). Users leave their own functions volatile without meaning it. */
static bool
is_volatile_builtin(Oid function, void *unused)
{
	return function < FirstNormalObjectId && func_volatile(function) == PROVOLATILE_VOLATILE;
}

/* A copy in which $1 stands for the row's scenario. */
static Node *
with_parameter(Node *node, void *state)
{
	Reduction *reduction = state;

	if (node == NULL)
		return NULL;
	if (IsA(node, Var) && ((Var *) node)->varlevelsup == reduction->depth)
	{
		const Var *column = (Var *) node;
		Param *name = makeNode(Param);

		reduction->differs_by_row |= column->varattno != reduction->scenario_column;
		name->paramkind = PARAM_EXTERN;
		name->paramid = 1;
		name->paramtype = TEXTOID;
		name->paramtypmod = name->location = -1;
		name->paramcollid = column->varcollid;
		return (Node *) name;
	}
	if (IsA(node, Query))
	{
		reduction->depth++;
		node = (Node *) query_tree_mutator((Query *) node, with_parameter, state, 0);
		reduction->depth--;
		return node;
	}
	reduction->differs_by_row |= check_functions_in_node(node, is_volatile_builtin, NULL);
	return expression_tree_mutator(node, with_parameter, state);
}

/* Under AND and OR, a term that can differ between a scenario's rows is taken to be false. */
static Expr *
reduce(Expr *expression, AttrNumber scenario_column)
{
	check_stack_depth();
	if (is_andclause(expression) || is_orclause(expression))
	{
		const BoolExpr *whole = (BoolExpr *) expression;
		List *terms = NIL;

		for (int i = 0; i < list_length(whole->args); i++)
			terms = lappend(terms, reduce(list_nth(whole->args, i), scenario_column));
		return makeBoolExpr(whole->boolop, terms, -1);
	}

	Reduction reduction = {scenario_column};
	Node *term = with_parameter((Node *) expression, &reduction);

	return (Expr *) (reduction.differs_by_row ? makeBoolConst(false, false) : term);
}

static bool
binds_user(const RowSecurityPolicy *policy)
{
	const Oid *roles = (Oid *) ARR_DATA_PTR(policy->roles);

	for (int i = 0; i < ARR_DIMS(policy->roles)[0]; i++)
	{
		if (roles[i] == ACL_ID_PUBLIC || has_privs_of_role(GetUserId(), roles[i]))
			return true;
	}
	return false;
}

/* A row must pass one permissive policy, and every restrictive one. */
static Node *
condition_of(Oid oid, char command)
{
	Relation table = table_open(oid, AccessShareLock);
	AttrNumber scenario_column = get_attnum(oid, "scenario");
	const List *policies = table->rd_rsdesc != NULL ? table->rd_rsdesc->policies : NIL;
	List *any = list_make1(makeBoolConst(false, false));
	List *all = list_make1(makeBoolConst(true, false));

	for (int i = 0; i < list_length(policies); i++)
	{
		const RowSecurityPolicy *policy = list_nth(policies, i);
		List **terms = policy->permissive ? &any : &all;

		if ((policy->polcmd == '*' || policy->polcmd == command) && policy->qual != NULL &&
			binds_user(policy))
			*terms = lappend(*terms, reduce(copyObjectImpl(policy->qual), scenario_column));
	}
	table_close(table, NoLock);
	return (Node *) makeBoolExpr(AND_EXPR, lappend(all, makeBoolExpr(OR_EXPR, any, -1)), -1);
}

/* The parser would have locked the tables that the condition reads. */
static bool
lock_subqueries(Node *node, void *parser)
{
	if (node == NULL)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, lock_subqueries, parser);
	AcquireRewriteLocks((Query *) node, true, false);
	((ParseState *) parser)->p_hasSubLinks = true;
	return false;
}

static Node *
put_condition(ParseState *parser, ParamRef *unused)
{
	Node *condition = copyObjectImpl(parser->p_ref_hook_state);

	(void) lock_subqueries(condition, parser);
	return condition;
}

/* The condition goes in as a tree: as text, its meaning would depend on the search_path. */
static void
set_up_parser(ParseState *parser, void *condition)
{
	parser->p_paramref_hook = put_condition;
	parser->p_ref_hook_state = condition;
}

static SPIPlanPtr
plan_for(const Node *condition)
{
	for (int i = 0; i < list_length(prepared_conditions); i++)
	{
		const Prepared *known = list_nth(prepared_conditions, i);

		if (equal(known->condition, condition))
			return known->plan;
	}

	MemoryContext outer = MemoryContextSwitchTo(TopMemoryContext);
	Prepared *added = palloc(sizeof(Prepared));

	added->condition = copyObjectImpl(condition);
	MemoryContextSwitchTo(outer);
	added->plan = SPI_prepare_params("SELECT WHERE $1", set_up_parser, added->condition,
									 CURSOR_OPT_GENERIC_PLAN);
	if (added->plan == NULL || SPI_keepplan(added->plan) != 0)
		elog(ERROR, "could not prepare a policy: %s", SPI_result_code_string(SPI_result));
	MemoryContextSwitchTo(TopMemoryContext);
	prepared_conditions = lappend(prepared_conditions, added);
	MemoryContextSwitchTo(outer);
	return added->plan;
}

static bool
holds(const Node *condition, Datum scenario)
{
	ParamListInfo parameters = makeParamList(1);

	parameters->params[0] = (ParamExternData){scenario, false, PARAM_FLAG_CONST, TEXTOID};
	return SPI_execute_plan_with_paramlist(plan_for(condition), parameters, true, 1) ==
			   SPI_OK_SELECT &&
		   SPI_processed == 1;
}

static bool
is_guarded(int table, uint32 tables)
{
	return (tables & TD_TABLE(table)) != 0 &&
		   check_enable_rls(td_catalog.relations[table], InvalidOid, true) == RLS_ENABLED;
}

bool
td_row_security_applies(uint32 tables)
{
	for (int table = 0; table < TD_REL_TOKEN; table++)
	{
		if (is_guarded(table, tables))
			return true;
	}
	return false;
}

/* Without the grant, a statement fails by itself. */
static bool
is_granted(Oid table, AclMode privilege)
{
	return pg_class_aclcheck(table, GetUserId(), privilege) == ACLCHECK_OK ||
		   pg_attribute_aclcheck_all(table, GetUserId(), privilege, ACLMASK_ANY) == ACLCHECK_OK;
}

/* Fails unless these commands reach all the scenario's rows in these tables. It may run SQL. */
void
td_require_whole(Datum scenario, uint32 tables, AclMode privileges)
{
	List *passed = NIL; /* tables mostly have the same policy */

	if (!td_row_security_applies(tables))
		return;
	SPI_connect();
	for (int table = 0; table < TD_REL_TOKEN; table++)
	{
		Oid oid = td_catalog.relations[table];

		if (!is_guarded(table, tables))
			continue;
		for (size_t i = 0; i < lengthof(commands); i++)
		{
			if ((privileges & commands[i].privilege) == 0 ||
				!is_granted(oid, commands[i].privilege))
				continue;

			Node *condition = condition_of(oid, commands[i].letter);

			if (list_member(passed, condition))
				continue;
			if (!holds(condition, scenario))
				ereport(
					ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
					errmsg("row security on %s can hide rows of scenario \"%s\" from %s",
						   td_layout[table].name, TextDatumGetCString(scenario), commands[i].name),
					errhint(
						"A call needs all of its scenario. Give role \"%s\" a policy that passes it and reads no column but scenario.",
						GetUserNameFromId(GetUserId(), false)));
			passed = lappend(passed, condition);
		}
	}
	SPI_finish();
}

/* For a call that changes taxis or trips. */
void
td_require_whole_live(Datum scenario)
{
	td_require_whole(scenario, TD_TABLE(TD_REL_FLEET) | TD_TABLE(TD_REL_TRIP),
					 ACL_SELECT | ACL_UPDATE);
	td_require_whole(scenario, TD_TABLE(TD_REL_MOVE), ACL_SELECT);
}
