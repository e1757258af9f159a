#include "pg/runtime/tally.h"

#include "utils/lsyscache.h"

#include "pg/io/rows.h"

typedef struct {
    int solves;
    const char *problem; /* NULL if they differ, as their objectives do not add up then */
    bool has_gap;
    Outcome sums;
    Oid last_function; /* of those that know an SRID */
    int last_srid;
} Tally;

static Tally tally;

void tally_add(const Call *call)
{
    const Frame *frame = &call->frame;
    if (frame->first_source || frame->declared_srid) {
        tally.last_function = call->fcinfo->flinfo->fn_oid;
        tally.last_srid = frame->first_source ? frame->srid : frame->declared_srid;
    }
    if (!call->problem || tally.solves == INT_MAX)
        return;
    bool is_alike = tally.solves++ == 0 || (tally.problem && strcmp(tally.problem, call->problem) == 0);
    tally.problem = is_alike ? call->problem : NULL;
    tally.has_gap |= !outcome_is_optimal(call->outcome);
    tally.sums.objective += call->outcome.objective;
    tally.sums.bound += call->outcome.bound;
}

SQL_FUNCTION(take_tally)
{
    Tally taken = tally;
    tally = (Tally){0};
    put_integer(call, taken.solves);
    if (taken.problem) {
        put_text(call, taken.problem);
        put_text(call, taken.has_gap ? "feasible" : "optimal");
        put_number(call, taken.sums.objective);
        put_number(call, taken.sums.bound);
    } else {
        for (int i = 0; i < 4; i++)
            put_null(call);
    }
    const char *name = get_func_name(taken.last_function);
    put_text(call, name ? name : "");
    put_integer(call, taken.last_srid);
}
