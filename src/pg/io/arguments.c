#include "pg/io/arguments.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "pg/io/ewkb.h"

const char *number_fault(double value, int flags)
{
    if (isnan(value))
        return "NaN";
    if (value < 0 && !(flags & MAY_BE_NEGATIVE))
        return "negative";
    if (isinf(value))
        return flags & MAY_BE_INFINITE ? NULL : "infinite";
    return fabs(value) > LARGEST_NUMBER ? "beyond the limit of 1e100" : NULL;
}

double checked_number(const char *name, double value, int flags)
{
    const char *fault = number_fault(value, flags);
    if (fault)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("argument \"%s\" is %s", name, fault));
    return value;
}

void arguments_begin(Call *call)
{
    Oid *types;
    char *modes;
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->fcinfo->flinfo->fn_oid));
    if (!HeapTupleIsValid(function))
        elog(ERROR, "cache lookup failed for function %u", call->fcinfo->flinfo->fn_oid);
    /* Every declaration lists its input arguments first. */
    get_func_arg_info(function, &types, &call->argument_names, &modes);
    call->argument_count = call->argument_names ? call->fcinfo->nargs : 0;
    char *name = pstrdup(NameStr(((Form_pg_proc)GETSTRUCT(function))->proname)), *suffix = strrchr(name, '_');
    call->is_twin = suffix && strcmp(suffix, "_text") == 0;
    if (call->is_twin)
        *suffix = '\0';
    call->function = name;
    ReleaseSysCache(function);
}

static int position_of(const Call *call, const char *name)
{
    for (int i = 0; i < call->argument_count; i++)
        if (strcmp(call->argument_names[i], name) == 0)
            return i;
    return NONE;
}

bool argument_given(const Call *call, const char *name)
{
    int position = position_of(call, name);
    return position != NONE && !call->fcinfo->args[position].isnull;
}

Datum argument(const Call *call, const char *name)
{
    if (!argument_given(call, name))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("argument \"%s\" is NULL", name));
    return call->fcinfo->args[position_of(call, name)].value;
}

double argument_number(const Call *call, const char *name, int flags)
{
    return checked_number(name, DatumGetFloat8(argument(call, name)), flags);
}

int argument_count(const Call *call, const char *name, int least)
{
    int value = DatumGetInt32(argument(call, name));
    if (value < least)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("argument \"%s\" is %d, but must be at least %d", name, value, least));
    return value;
}

double argument_number_or(const Call *call, const char *name, int flags, double fallback)
{
    return argument_given(call, name) ? argument_number(call, name, flags) : fallback;
}

int argument_count_or(const Call *call, const char *name, int least, int fallback)
{
    return argument_given(call, name) ? argument_count(call, name, least) : fallback;
}

int argument_choice(const Call *call, const char *name, const char *const *choices)
{
    if (!argument_given(call, name))
        return 0;
    const char *value = TextDatumGetCString(argument(call, name));
    StringInfo known = makeStringInfo();
    for (int i = 0; choices[i]; i++) {
        if (pg_strcasecmp(value, choices[i]) == 0)
            return i;
        appendStringInfo(known, "%s'%s'", i ? ", " : "", choices[i]);
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("unknown %s \"%s\"", name, value),
            errhint("The choices are %s.", known->data));
}

int argument_method(Call *call, const char *const *methods)
{
    int method = argument_choice(call, "method", methods);
    call->method = methods[method];
    return method;
}

double argument_coverage(const Call *call, const char *count_name)
{
    double coverage = argument_number_or(call, "coverage", 0, 1);
    if (argument_given(call, "coverage") &&
        (argument_given(call, count_name) || argument_given(call, "budget")))
        fail(FAILURE_INPUT, "Ask either for the most weight within limits, or for the least cost of a share.",
             "coverage cannot be combined with %s or budget", count_name);
    if (coverage > 1)
        fail(FAILURE_INPUT, "It is a share: 0.9 means 90%.",
             "argument \"coverage\" is %g, but must be from 0 to 1", coverage);
    return coverage;
}
