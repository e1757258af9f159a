#include "pg/entry/planner/quotas.h"

#include "base/id_map.h"

static int *counts_of(const Column *column, const char *const *names)
{
    int *counts = NEW(int, column->numbers.count);
    for (int row = 0; row < column->numbers.count; row++) {
        double number = column->numbers.items[row];
        if (number != floor(number))
            fail(FAILURE_INPUT, NULL,
                 "quotas: column \"%s\" of kind \"%s\" is %.15g, which is no whole number",
                 column->found_name, names[row], number);
        counts[row] = (int)MIN(number, INT_MAX);
    }
    return counts;
}

static void notice_unknown_kinds(const KindQuotas *quotas, int site_count)
{
    bool *has_site = NEW(bool, quotas->count);
    for (int site = 0; site < site_count; site++)
        if (quotas->of_site[site] != NONE)
            has_site[quotas->of_site[site]] = true;
    for (int kind = 0; kind < quotas->count; kind++) {
        /* With a least count it is an error. */
        if (!has_site[kind] && quotas->least[kind] == 0) {
            host_notice(psprintf("quotas: no site has the kind \"%s\"", quotas->names[kind]),
                        "Kinds are compared as they print.");
            return;
        }
    }
}

KindQuotas read_quotas(Call *call, const SiteInput *input, const Column *site_kind)
{
    Column kind = {.name = "kind", .kind = COLUMN_ID};
    Column least = {.name = "min_sites", .kind = COLUMN_NUMBER, .flags = MAY_BE_MISSING | MAY_BE_NULL};
    Column most = {.name = "max_sites",
                   .kind = COLUMN_NUMBER,
                   .flags = MAY_BE_MISSING | MAY_BE_NULL | MAY_BE_INFINITE,
                   .default_number = INFINITY};
    int count = READ_SOURCE(call, "quotas", &kind, &least, &most);
    if (!least.present && !most.present)
        source_lacks("quotas", "\"min_sites\" or \"max_sites\"");
    if (!site_kind->present)
        source_lacks("sites", "\"kind\", which quotas needs");
    const char **names = NEW(const char *, count);
    IdMap rows = id_map_new(count);
    for (int row = 0; row < count; row++) {
        poll_at(row);
        const char *name = id_name(kind.ids.items[row]);
        names[row] = memory_copy(name, strlen(name) + 1, 1);
        if (!id_map_insert(&rows, kind.ids.items[row]))
            fail(FAILURE_INPUT, "Give each kind one row.", "quotas: column \"kind\" has the duplicate \"%s\"",
                 name);
    }
    int site_count = input->problem.travel->site_count, *of_site = NEW(int, site_count);
    for (int site = 0; site < site_count; site++) {
        int row = input->site_rows[site];
        of_site[site] = site_kind->has_id.items[row] ? id_map_find(&rows, site_kind->ids.items[row]) : NONE;
    }
    KindQuotas quotas = {.count = count,
                         .names = names,
                         .least = counts_of(&least, names),
                         .most = counts_of(&most, names),
                         .of_site = of_site};
    notice_unknown_kinds(&quotas, site_count);
    return quotas;
}
