/* Writes to a table that may be another role's, provided that no code can run on the way. The checks read the
 * relation cache under a lock, as a query on the catalogs could see an older state than the statement. */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/transam.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

static bool is_built_in(Oid object)
{
    return object < FirstGenbkiObjectId;
}

/* Even a built-in function can run any query, so only casts, serial numbers and the time may be called. */
static bool may_run_code(Node *node, void *context)
{
    if (!node)
        return false;
    if (IsA(node, FuncExpr)) {
        const FuncExpr *call = (const FuncExpr *)node;
        bool is_cast = call->funcformat == COERCE_IMPLICIT_CAST || call->funcformat == COERCE_EXPLICIT_CAST;
        if (!is_built_in(call->funcid) || !(is_cast || call->funcid == F_NEXTVAL || call->funcid == F_NOW))
            return true;
    } else if (!IsA(node, Const) && !IsA(node, SQLValueFunction) && !IsA(node, RelabelType) &&
               !IsA(node, CoerceViaIO)) {
        return true;
    }
    return !is_built_in(exprType(node)) || expression_tree_walker(node, may_run_code, context);
}

static bool has_index_expression(Relation table)
{
    bool found = false;
    List *indexes = RelationGetIndexList(table);
    for (int i = 0; i < list_length(indexes) && !found; i++) {
        Relation index = index_open(list_nth_oid(indexes, i), AccessShareLock);
        found = !heap_attisnull(index->rd_indextuple, Anum_pg_index_indexprs, NULL) ||
                !heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, NULL);
        index_close(index, AccessShareLock);
    }
    return found;
}

/* What keeps the table from being plain, or NULL. */
static const char *obstacle(Relation table)
{
    TupleDesc columns = RelationGetDescr(table);
    const TupleConstr *constraints = columns->constr;
    if (table->rd_rel->relkind != RELKIND_RELATION || table->rd_rel->relispartition)
        return "is not an ordinary table";
    if (table->trigdesc)
        return "has a trigger or a foreign key";
    if (table->rd_rules || table->rd_rel->relrowsecurity)
        return "has a rule or row security";
    if (constraints && constraints->num_check > 0)
        return "has a check";
    if (has_index_expression(table) || RelationGetStatExtList(table) != NIL)
        return "has an index expression or extended statistics";
    for (int i = 0; i < columns->natts; i++)
        if (!is_built_in(TupleDescAttr(columns, i)->atttypid))
            return "has a column of a custom type";
    for (int i = 0; constraints && i < constraints->num_defval; i++)
        if (may_run_code(stringToNode(constraints->defval[i].adbin), NULL))
            return "has a computed default";
    return NULL;
}

PG_FUNCTION_INFO_V1(staloc_write_plain_table);
Datum staloc_write_plain_table(PG_FUNCTION_ARGS)
{
    Oid target = PG_GETARG_OID(0);
    if (pg_class_aclcheck(target, GetUserId(), ACL_INSERT | ACL_DELETE) != ACLCHECK_OK)
        aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, get_rel_name(target));
    Relation table = relation_open(target, RowExclusiveLock);
    /* Holds off new indexes and statistics too. It excludes itself, so it is not kept until the commit. */
    LockRelationOid(target, ShareUpdateExclusiveLock);
    const char *reason = obstacle(table);
    if (reason)
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("%s %s, so writing to it could run another role's code",
                       quote_qualified_identifier(get_namespace_name(RelationGetNamespace(table)),
                                                  RelationGetRelationName(table)),
                       reason));
    SPI_connect();
    SPI_execute(TextDatumGetCString(PG_GETARG_DATUM(1)), false, 0);
    SPI_finish();
    UnlockRelationOid(target, ShareUpdateExclusiveLock);
    relation_close(table, NoLock);
    PG_RETURN_VOID();
}
