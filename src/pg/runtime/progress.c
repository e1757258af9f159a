/*
 * The state lies in the backend's progress counters. Unlike application_name, other roles cannot read them,
 * and unlike shared memory of our own they need no preloading. No progress command is started, so the
 * server's own views ignore them.
 */
#include "pg/runtime/progress.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/acl.h"

#include "pg/runtime/settings.h"

enum { COUNTERS = sizeof(ShownSolve) / sizeof(int64), FIRST_COUNTER = PGSTAT_NUM_PROGRESS_PARAM - COUNTERS };

/* Often enough to watch, and too seldom to flood a log. */
static const double SECONDS_BETWEEN_NOTICES = 0.5;

/* A new backend inherits the counters of a killed one. */
static int64 mark_of(int pid)
{
    const int64 signature = 0x73746C6F; /* "stlo" */
    return signature << 32 | (uint32)pid;
}

/* COPY uses only the first counters; other commands use ours too. */
static bool has_free_counters(const PgBackendStatus *backend)
{
    return backend->st_progress_command == PROGRESS_COMMAND_INVALID ||
           backend->st_progress_command == PROGRESS_COMMAND_COPY;
}

void progress_show(const Call *call)
{
    if (!MyBEEntry || !has_free_counters(MyBEEntry))
        return;
    ShownSolve shown = {0};
    if (call) {
        shown =
            (ShownSolve){.mark = mark_of(MyProcPid), .started = call->run.started, .best = call->run.best};
        strlcpy(shown.problem, call->problem, sizeof shown.problem);
        strlcpy(shown.phase, call->run.phase ? call->run.phase : "read", sizeof shown.phase);
    }
    int indices[COUNTERS];
    int64 values[COUNTERS];
    memcpy(values, &shown, sizeof shown);
    for (int i = 0; i < COUNTERS; i++)
        indices[i] = FIRST_COUNTER + i;
    pgstat_progress_update_multi_param(COUNTERS, indices, values);
}

void progress_notify(Call *call)
{
    if (!setting_progress_notices)
        return;
    const Run *run = &call->run;
    double seconds = host_clock() - run->started;
    if (seconds < call->next_notice && strcmp(run->phase, "write") != 0)
        return;
    call->next_notice = seconds + SECONDS_BETWEEN_NOTICES;
    if (isnan(run->best.objective))
        ereport(NOTICE, errmsg("%s: %s at %.1f s", call->problem, run->phase, seconds));
    else
        ereport(NOTICE, errmsg("%s: %s at %.1f s, objective %.10g, bound %.10g", call->problem, run->phase,
                               seconds, run->best.objective, run->best.bound));
}

int progress_backend_count(void)
{
    return pgstat_fetch_stat_numbackends();
}

bool progress_read(int index, int *pid, ShownSolve *shown)
{
    const PgBackendStatus *backend = &pgstat_get_local_beentry_by_index(index + 1)->backendStatus;
    *pid = backend->st_procpid;
    memcpy(shown, backend->st_progress_param + FIRST_COUNTER, sizeof *shown);
    if (shown->mark != mark_of(*pid))
        return false;
    return has_privs_of_role(GetUserId(), backend->st_userid) ||
           has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS);
}
