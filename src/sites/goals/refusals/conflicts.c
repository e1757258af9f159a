#include "sites/goals/refusals/conflicts.h"

#include "base/id_name.h"
#include "sites/goals/core/room.h"
#include "sites/goals/core/translation.h"
#include "sites/goals/refusals/no_plan.h"

/* The least that required sites and quotas call for. */
typedef struct {
    int sites, new_sites;
    double cost;
} Commitment;

static bool exceeds(double sum, double limit)
{
    return sum > limit * (1 + CHECK_TOLERANCE);
}

static Commitment commitment_of_required(const Question *question)
{
    Commitment least = {0};
    for (int site = 0; site < question->travel->site_count; site++) {
        if (!question->required[site])
            continue;
        least.sites++;
        least.cost += question->costs[site];
        if (exceeds(question->min_loads[site], question->capacities[site]))
            fail(FAILURE_INPUT, NULL,
                 "sites: id %s is required, but its min_load of %.15g is above its capacity of %.15g",
                 id_name(question->site_ids[site]), question->min_loads[site], question->capacities[site]);
    }
    if (least.sites > question->max_sites)
        fail(FAILURE_INPUT, "Required sites count toward max_sites; locate's max_new counts only the others.",
             "%d sites are required, but max_sites is %d", least.sites, question->max_sites);
    if (least.cost > limit_with_tolerance(question->budget))
        fail(FAILURE_INPUT, "Required sites count toward the budget; give those that exist a cost of 0.",
             "the required sites cost %.15g, but the budget is %.15g", least.cost, question->budget);
    return least;
}

static void commit_to_kind(const Question *question, const Lists *sites_of, int kind, Commitment *least)
{
    const KindQuotas *quotas = &question->quotas;
    const char *name = quotas->names[kind];
    if (quotas->least[kind] > quotas->most[kind])
        fail(FAILURE_INPUT, NULL, "quotas: kind \"%s\" has min_sites %d, but max_sites %d", name,
             quotas->least[kind], quotas->most[kind]);
    if (quotas->least[kind] > list_size(sites_of, kind))
        fail(FAILURE_INPUT, "Kinds are compared as they print.",
             "quotas: kind \"%s\" has min_sites %d, but sites has %d of that kind", name, quotas->least[kind],
             list_size(sites_of, kind));
    int required = 0, standing = 0;
    KeyedVector optional = {0};
    FOR_ITEMS (site, sites_of, kind) {
        required += question->required[site];
        standing += !question_is_new(question, site);
        if (!question->required[site])
            PUSH(optional, (Keyed){.key = question->costs[site], .index = site});
    }
    if (required > quotas->most[kind])
        fail(FAILURE_INPUT, "Required sites count toward their quota.",
             "quotas: kind \"%s\" has max_sites %d, but %d of that kind %s required", name,
             quotas->most[kind], required, required == 1 ? "is" : "are");
    sort_keyed(optional.items, optional.count);
    for (int i = 0; i < optional.count && required + i < quotas->least[kind]; i++) {
        least->sites++;
        least->cost += optional.items[i].key;
    }
    least->new_sites += MAX(quotas->least[kind] - standing, 0);
    memory_free(optional.items);
}

void refuse_conflicting_rules(const Question *question)
{
    static const char *const HINT = "Lower min_sites in quotas, or raise the limit.";
    Commitment least = commitment_of_required(question);
    Lists sites_of =
        lists_by_group(question->quotas.of_site, question->travel->site_count, question->quotas.count);
    for (int kind = 0; kind < question->quotas.count; kind++) {
        commit_to_kind(question, &sites_of, kind, &least);
        poll_at(kind);
    }
    lists_free(&sites_of);
    if (least.sites > question->max_sites)
        fail(FAILURE_INPUT, HINT, "the quotas and required sites come to at least %d, but max_sites is %d",
             least.sites, question->max_sites);
    if (least.new_sites > question->max_new)
        fail(FAILURE_INPUT, HINT, "the quotas need at least %d of the new sites, but max_new is %d",
             least.new_sites, question->max_new);
    if (exceeds(least.cost, question->budget))
        fail(FAILURE_INPUT, HINT,
             "the quotas and required sites cost at least %.15g, but the budget is %.15g", least.cost,
             question->budget);
}

static void refuse_too_little_load(const Question *question)
{
    double least = 0, total = doubles_sum(question->loads, question->travel->demand_count);
    for (int site = 0; site < question->travel->site_count; site++)
        if (question->required[site])
            least += question->min_loads[site];
    if (exceeds(least, total))
        fail(FAILURE_INPUT, "Lower min_load, or mark the sites as existing, which lets them close.",
             "the required sites have a min_load of %.15g in all, but the demand has a load of %.15g", least,
             total);
}

static void refuse_too_little_room(const Question *question, const SiteRules *rules)
{
    double load = 0;
    for (int demand = 0; demand < question->travel->demand_count; demand++)
        if (question_must_serve(question, demand))
            load += question->loads[demand];
    int count;
    double room = most_room(rules, question->capacities, &count);
    if (exceeds(load, room))
        fail(FAILURE_INPUT, hint_of_partial_service(question),
             "the demand that must be served has a load of %.15g, but %d %s can take at most %.15g", load,
             count, count == 1 ? "site" : "sites", room);
}

static void refuse_oversized_points(const Question *question, FacilityModel *model)
{
    int left_out = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        double largest = largest_capacity(question, model, demand);
        if (!exceeds(question->loads[demand], largest))
            continue;
        left_out += largest > 0;
        if (question_must_serve(question, demand))
            fail(FAILURE_INPUT, hint_of_sharing(question),
                 "demand: id %s has a load of %.15g, but the largest capacity in its reach is %.15g",
                 id_name(question->demand_ids[demand]), question->loads[demand], largest);
    }
    if (left_out > 0)
        host_notice(formatted("%d of the demand points %s larger than any capacity in reach, and so unserved",
                              left_out, left_out == 1 ? "is" : "are"),
                    "locate with split => true shares a point among sites, or serves a part of it.");
}

void refuse_conflicting_loads(const Question *question, FacilityModel *model)
{
    if (!facility_has_load_limits(model))
        return;
    refuse_too_little_load(question);
    refuse_too_little_room(question, &model->rules);
    if (!question->is_split)
        refuse_oversized_points(question, model);
}
