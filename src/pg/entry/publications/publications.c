/* The parts of stored results that SQL cannot do: acting as the owner, reading a history without the
 * owner's code, and reading a query without running it. */
#include "pg/entry/entry.h"

#include "access/table.h"
#include "access/tableam.h"
#include "access/xlog.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"
#include "utils/typcache.h"

#include "pg/entry/publications/cached_types.h"
#include "pg/io/arguments.h"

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

static Oid view_argument(FunctionCallInfo fcinfo)
{
    if (PG_ARGISNULL(0))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("the publication must not be NULL"));
    return PG_GETARG_OID(0);
}

/*
 * Runs a query on the view as a role, under the restrictions of REFRESH MATERIALIZED VIEW: nothing that it
 * does can regain the caller's rights or outlast it in the session. An abort restores the role and settings.
 * The query gives one bigint.
 */
static int64 query_as(Oid role, const char *query, Oid view, bool read_only)
{
    Oid caller;
    int context;
    GetUserIdAndSecContext(&caller, &context);
    SetUserIdAndSecContext(role, context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION);
    int level = NewGUCNestLevel();
    set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true,
                      0, false);

    SPI_connect();
    SPI_execute_with_args(query, 1, (Oid[]){REGCLASSOID}, (Datum[]){ObjectIdGetDatum(view)}, NULL, read_only,
                          1);
    bool is_null = true;
    Datum value = 0;
    if (SPI_processed > 0)
        value = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null);
    int64 result = is_null ? 0 : DatumGetInt64(value);
    SPI_finish();

    AtEOXact_GUC(false, level);
    SetUserIdAndSecContext(caller, context);
    return result;
}

PG_FUNCTION_INFO_V1(staloc_refresh_for_caller);
Datum staloc_refresh_for_caller(PG_FUNCTION_ARGS)
{
    Oid view = view_argument(fcinfo), owner = check_privilege(view, ACL_UPDATE);
    const char *query = "SELECT staloc._refresh($1)";
    if (has_privs_of_role(GetUserId(), owner))
        PG_RETURN_INT64(query_as(owner, query, view, false));

    refuse_temporary_objects();
    volatile int64 row_count = 0;
    volatile TypeGuard previous = cached_types_guard(GetUserId());
    PG_TRY();
    {
        row_count = query_as(owner, query, view, false);
    }
    PG_FINALLY();
    {
        cached_types_restore(previous);
    }
    PG_END_TRY();
    PG_RETURN_INT64(row_count);
}

/* Named by the script of 0.1.0, whose functions would carry one role's types over to another. */
PG_FUNCTION_INFO_V1(staloc_refresh_as_owner);
Datum staloc_refresh_as_owner(PG_FUNCTION_ARGS)
{
    Oid view = view_argument(fcinfo);
    if (check_privilege(view, ACL_UPDATE) != GetUserId())
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("only its owner can refresh \"%s\" until staloc is updated", get_rel_name(view)),
                errhint("A superuser can run ALTER EXTENSION staloc UPDATE."));
    return staloc_refresh_for_caller(fcinfo);
}

/* A typed table has its type's columns in order, but may have dropped ones between them. */
static Datum run_of_row(TupleTableSlot *row, TupleDesc run_type)
{
    Datum *values = palloc(run_type->natts * sizeof *values);
    bool *nulls = palloc(run_type->natts * sizeof *nulls);
    int field = 0;
    for (int column = 0; column < row->tts_tupleDescriptor->natts && field < run_type->natts; column++) {
        if (TupleDescAttr(row->tts_tupleDescriptor, column)->attisdropped)
            continue;
        values[field] = slot_getattr(row, column + 1, &nulls[field]);
        field++;
    }
    return HeapTupleGetDatum(heap_form_tuple(run_type, values, nulls));
}

static TimestampTz start_of_run(Datum run)
{
    bool is_null;
    Datum started = GetAttributeByName(DatumGetHeapTupleHeader(run), "started", &is_null);
    return is_null ? DT_NOEND : DatumGetTimestampTz(started);
}

static int compare_runs(const void *first, const void *second)
{
    return timestamp_cmp_internal(start_of_run(*(const Datum *)first), start_of_run(*(const Datum *)second));
}

static bool can_scan(Relation table)
{
    if (table->rd_rel->relkind != RELKIND_RELATION || RelationUsesLocalBuffers(table))
        return false;
    return RelationIsPermanent(table) || !RecoveryInProgress();
}

/* A bare scan: a query would run the owner's policies and index expressions, and could fail or never end. */
static Datum read_runs(Relation history)
{
    Oid type = history->rd_rel->reloftype;
    TupleDesc run_type = lookup_rowtype_tupdesc_copy(type, -1);
    ArrayBuildState *runs = initArrayResult(type, CurrentMemoryContext, false);
    TupleTableSlot *row = table_slot_create(history, NULL);
    TableScanDesc scan = table_beginscan(history, GetActiveSnapshot(), 0, NULL);
    while (table_scan_getnextslot(scan, ForwardScanDirection, row)) {
        CHECK_FOR_INTERRUPTS();
        accumArrayResult(runs, run_of_row(row, run_type), false, type, CurrentMemoryContext);
    }
    table_endscan(scan);
    ExecDropSingleTupleTableSlot(row);
    qsort(runs->dvalues, runs->nelems, sizeof(Datum), compare_runs);
    return makeArrayResult(runs, CurrentMemoryContext);
}

/* Nothing that one owner does or loses may break the list of all publications, so a missing history is NULL.
 */
PG_FUNCTION_INFO_V1(staloc_history_as_owner);
Datum staloc_history_as_owner(PG_FUNCTION_ARGS)
{
    Oid view = view_argument(fcinfo);
    LockRelationOid(view, AccessShareLock);
    if (!SearchSysCacheExists1(RELOID, ObjectIdGetDatum(view)))
        PG_RETURN_NULL();
    Oid owner = check_privilege(view, ACL_SELECT);
    /* Reads system catalogs alone. Neither the owner nor the caller need have the use of schema staloc. */
    Oid table =
        (Oid)query_as(BOOTSTRAP_SUPERUSERID,
                      "SELECT history::oid::bigint FROM staloc._catalog WHERE publication = $1", view, true);
    if (!OidIsValid(table))
        PG_RETURN_NULL();
    Relation history = try_table_open(table, AccessShareLock);
    if (!history)
        PG_RETURN_NULL();
    Form_pg_class class = history->rd_rel;
    fcinfo->isnull = !can_scan(history) || class->relowner != owner ||
                     class->reloftype != get_element_type(get_func_rettype(fcinfo->flinfo->fn_oid));
    Datum runs = 0;
    if (!fcinfo->isnull)
        runs = read_runs(history);
    table_close(history, NoLock);
    return runs;
}

/* The statement without its semicolon or what follows that. */
SQL_FUNCTION(only_query)
{
    const char *given = TextDatumGetCString(argument(call, "query"));
    MemoryContext call_memory = CurrentMemoryContext;
    SPI_connect();
    SPIPlanPtr plan = SPI_prepare(given, 0, NULL);
    CachedPlanSource *source = NULL;
    if (plan && SPI_is_cursor_plan(plan))
        source = linitial(SPI_plan_get_plan_sources(plan));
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
