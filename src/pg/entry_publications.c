/* The parts of stored results that SQL cannot do: acting as the owner, and reading a query without running
 * it. */
#include "pg/call.h"

#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/syscache.h"

#include "pg/arguments.h"

#if PG_VERSION_NUM >= 160000
#define pg_namespace_aclcheck(schema, role, mode) object_aclcheck(NamespaceRelationId, schema, role, mode)
#endif

/* Returns the view's owner, who stays so until the transaction ends. */
static Oid check_privilege(Oid view, AclMode privilege)
{
    LockRelationOid(view, AccessShareLock);
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(view));
    if (!HeapTupleIsValid(tuple))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE), errmsg("the publication no longer exists"));
    Oid owner = ((Form_pg_class)GETSTRUCT(tuple))->relowner, schema = get_rel_namespace(view);
    ReleaseSysCache(tuple);
    if (pg_namespace_aclcheck(schema, GetUserId(), ACL_USAGE) != ACLCHECK_OK ||
        pg_class_aclcheck(view, GetUserId(), privilege) != ACLCHECK_OK)
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("permission denied for publication \"%s\"", get_rel_name(view)),
                errhint("Its owner can grant %s on it.", privilege == ACL_SELECT ? "SELECT" : "UPDATE"));
    return owner;
}

/* Should a table of the owner's be gone, the caller's temporary view of that name would run as the owner. */
static void refuse_temporary_objects(void)
{
    SPI_connect();
    SPI_execute("SELECT FROM pg_catalog.pg_type WHERE typnamespace OPERATOR(pg_catalog.=) "
                "pg_catalog.pg_my_temp_schema()",
                false, 1);
    if (SPI_processed > 0)
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("a session with temporary tables cannot refresh another role's publication"),
                errhint("Run DISCARD TEMP first, or use a new session."));
    SPI_finish();
}

/*
 * Runs a query on the view as its owner, under the restrictions of REFRESH MATERIALIZED VIEW: nothing that it
 * does can regain the caller's rights or outlast it in the session. An abort restores the role and settings.
 */
static Datum query_as_owner(FunctionCallInfo fcinfo, AclMode privilege, const char *query)
{
    if (PG_ARGISNULL(0))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("the publication must not be NULL"));
    Datum view = PG_GETARG_DATUM(0);
    Oid owner = check_privilege(DatumGetObjectId(view), privilege), caller;
    if (privilege == ACL_UPDATE && !has_privs_of_role(GetUserId(), owner))
        refuse_temporary_objects();
    int context;
    GetUserIdAndSecContext(&caller, &context);
    SetUserIdAndSecContext(owner, context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION);
    int level = NewGUCNestLevel();

    SPI_connect();
    SPI_execute_with_args(query, 1, (Oid[]){REGCLASSOID}, &view, NULL, privilege == ACL_SELECT, 1);
    Datum result = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &fcinfo->isnull);
    Form_pg_attribute type = TupleDescAttr(SPI_tuptable->tupdesc, 0);
    result = fcinfo->isnull ? 0 : SPI_datumTransfer(result, type->attbyval, type->attlen);
    SPI_finish();

    AtEOXact_GUC(false, level);
    SetUserIdAndSecContext(caller, context);
    return result;
}

PG_FUNCTION_INFO_V1(staloc_refresh_as_owner);
Datum staloc_refresh_as_owner(PG_FUNCTION_ARGS)
{
    return query_as_owner(fcinfo, ACL_UPDATE, "SELECT staloc._refresh($1)");
}

PG_FUNCTION_INFO_V1(staloc_history_as_owner);
Datum staloc_history_as_owner(PG_FUNCTION_ARGS)
{
    return query_as_owner(fcinfo, ACL_SELECT, "SELECT staloc._history($1)");
}

/* The statement without its semicolon or what follows that. */
SQL_FUNCTION(only_query)
{
    const char *given = TextDatumGetCString(argument(call, "query"));
    MemoryContext call_memory = CurrentMemoryContext;
    SPI_connect();
    SPIPlanPtr plan = SPI_prepare(given, 0, NULL);
    CachedPlanSource *source =
        plan && SPI_is_cursor_plan(plan) ? linitial(SPI_plan_get_plan_sources(plan)) : NULL;
    if (!source || source->commandTag != CMDTAG_SELECT)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("query must be one SELECT statement"));
    const RawStmt *statement = source->raw_parse_tree;
    char *query = MemoryContextStrdup(call_memory, given + statement->stmt_location);
    if (statement->stmt_len > 0)
        query[statement->stmt_len] = '\0';
    SPI_finish();
    MemoryContextSwitchTo(call->caller_memory);
    call->result = CStringGetTextDatum(query);
    MemoryContextSwitchTo(call_memory);
}
