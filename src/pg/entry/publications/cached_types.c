/* PL/pgSQL looks its variables' types up once per session, on the path of the first call. A role can thus
 * make anyone's function, PostGIS's too, hold a domain of its own, whose check runs as whoever calls next.
 * The cache cannot be emptied, so a plugin inspects each function before it starts. */
#include "pg/entry/publications/cached_types.h"

#include "catalog/namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "plpgsql.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

static Oid guarded_role = InvalidOid;

static bool pins_search_path(Oid function)
{
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    if (!HeapTupleIsValid(tuple))
        return false;
    bool is_null;
    bool pins = false;
    Datum array = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_proconfig, &is_null);
    Datum *settings = NULL;
    int count = 0;
    if (!is_null)
        deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &settings, NULL,
                          &count);
    for (int i = 0; i < count && !pins; i++)
        pins = strncmp(TextDatumGetCString(settings[i]), "search_path=", strlen("search_path=")) == 0;
    ReleaseSysCache(tuple);
    return pins;
}

/* A type on the current path is one that a fresh lookup could find as well. */
static bool may_be_planted(Oid type)
{
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
    if (!HeapTupleIsValid(tuple))
        return false;
    Oid owner = ((Form_pg_type)GETSTRUCT(tuple))->typowner;
    ReleaseSysCache(tuple);
    return is_member_of_role(guarded_role, owner) && !TypeIsVisible(type);
}

static Oid declared_type(const PLpgSQL_datum *variable)
{
    if (variable->dtype == PLPGSQL_DTYPE_VAR)
        return ((const PLpgSQL_var *)variable)->datatype->typoid;
    if (variable->dtype == PLPGSQL_DTYPE_REC)
        return ((const PLpgSQL_rec *)variable)->rectypeid;
    return InvalidOid;
}

static void inspect_function(PLpgSQL_execstate *state, PLpgSQL_function *function)
{
    /* A DO block is compiled each time. */
    if (!OidIsValid(function->fn_oid))
        return;
    for (int i = 0; i < function->ndatums; i++) {
        Oid type = declared_type(function->datums[i]);
        if (may_be_planted(type) && !pins_search_path(function->fn_oid))
            ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                    errmsg("function %s holds the caller's type %s, and cannot run as another role",
                           function->fn_signature, format_type_be(type)),
                    errhint("Refresh in a new session, or give the function a SET search_path."));
    }
}

static void **plugin_slot(void)
{
    return find_rendezvous_variable("PLpgSQL_plugin");
}

TypeGuard cached_types_guard(Oid role)
{
    static PLpgSQL_plugin plugin = {.func_setup = inspect_function};
    TypeGuard previous = {.role = guarded_role, .plugin = *plugin_slot()};
    guarded_role = role;
    *plugin_slot() = &plugin;
    return previous;
}

void cached_types_restore(TypeGuard previous)
{
    guarded_role = previous.role;
    *plugin_slot() = previous.plugin;
}
