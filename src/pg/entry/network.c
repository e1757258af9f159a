/* SQL entry point: the description of a network. */
#include "pg/entry/entry.h"

#include "utils/builtins.h"

#include "pg/io/arguments.h"
#include "pg/io/description.h"

static const char *column_name(const Call *call, const char *name)
{
    return argument_given(call, name) ? TextDatumGetCString(argument(call, name)) : NULL;
}

SQL_FUNCTION(network)
{
    Description description = description_default(TextDatumGetCString(argument(call, "edges")));
    description.cost = column_name(call, "cost");
    description.reverse_cost = column_name(call, "reverse_cost");
    description.travel = argument_choice(call, "travel", heading_names);
    description.access_cost = argument_number_or(call, "access_cost", 0, description.access_cost);
    description.max_access = argument_number_or(call, "max_access", MAY_BE_INFINITE, description.max_access);
    description.min_part = argument_count_or(call, "min_part", 0, description.min_part);
    description.snap = argument_number_or(call, "snap", 0, description.snap);
    description_check(&description);
    const char *written = description_text(&description);
    MemoryContextSwitchTo(call->caller_memory);
    call->result = CStringGetTextDatum(written);
}
