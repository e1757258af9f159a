#include "pg/runtime/tally.h"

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
    if (tally.solves == 0)
        tally.problem = call->problem;
    else if (tally.problem && strcmp(tally.problem, call->problem) != 0)
        tally.problem = NULL;
    tally.solves++;
    tally.has_gap |= !call_is_optimal(call);
    tally.sums.objective += call->outcome.objective;
    tally.sums.bound += call->outcome.bound;
}

Tally tally_take(void)
{
    Tally taken = tally;
    tally = (Tally){0};
    return taken;
}
