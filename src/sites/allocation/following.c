#include "sites/allocation/following.h"

#include "sites/goals/check.h"

/* A listing's offer to one of its points. */
typedef struct {
    int listing, demand;
} Offer;

typedef struct {
    VECTOR(Offer) offers; /* in order of sites */
    double *distances;    /* beside them */
} Offers;

static Offers measured_offers(const Question *question, const Listings *listings)
{
    Offers all = {0};
    Ints demand = {0};
    for (int i = 0; i < listings->count; i++) {
        for (int point = listings->items[i].first; point < listings->items[i].end; point++) {
            PUSH(all.offers, (Offer){.listing = i, .demand = point});
            PUSH(demand, point);
            poll_at(demand.count);
        }
    }
    all.distances = NEW(double, demand.count);
    for (int first = 0, end = 0; first < demand.count; first = end) {
        int site = listings->items[all.offers.items[first].listing].site;
        while (end < demand.count && listings->items[all.offers.items[end].listing].site == site)
            end++;
        travel_between(question->travel, site, demand.items + first, end - first, all.distances + first);
        host_poll();
    }
    memory_free(demand.items);
    return all;
}

/* A site may list a point twice. The visits are in order. */
static void merge_repeats(Visits *visits)
{
    int kept = 0;
    for (int i = 0; i < visits->count; i++) {
        Visit visit = visits->items[i];
        if (kept > 0 && visits->items[kept - 1].site == visit.site &&
            visits->items[kept - 1].demand == visit.demand)
            visits->items[kept - 1].share += visit.share;
        else
            visits->items[kept++] = visit;
    }
    visits->count = kept;
}

static void verify_following(const Question *question, const Answer *answer)
{
    Question unlimited = *question;
    unlimited.capacities = doubles_filled(question->travel->site_count, INFINITY);
    unlimited.is_split = true;
    verify_answer(&unlimited, answer);
}

Answer follow_plan(const Question *question, const Listings *listings, Ints *out_of_reach)
{
    run_phase("assign");
    Travel *travel = question->travel;
    Offers all = measured_offers(question, listings);
    double *left = doubles_filled(travel->demand_count, 1), *taken = NEW(double, listings->count);
    bool *was_refused = NEW(bool, travel->demand_count);
    Answer answer = {.sites = flagged_indices(NULL, travel->site_count)};
    const int *order = order_by(all.distances, all.offers.count);
    for (int i = 0; i < all.offers.count; i++) {
        poll_at(i);
        Offer offer = all.offers.items[order[i]];
        Listing listing = listings->items[offer.listing];
        double distance = all.distances[order[i]];
        double room = listing.share * (listing.end - listing.first) - taken[offer.listing];
        double share = room >= left[offer.demand] * (1 - SUM_ERROR) ? left[offer.demand] : room;
        if (share <= SUM_ERROR)
            continue;
        if (!travel_reaches(travel, listing.site, offer.demand, distance, question->radii[listing.site])) {
            was_refused[offer.demand] = true;
            continue;
        }
        taken[offer.listing] += share;
        left[offer.demand] -= share;
        PUSH(answer.visits,
             (Visit){.demand = offer.demand, .site = listing.site, .share = share, .distance = distance});
    }
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (was_refused[demand] && left[demand] > SUM_ERROR)
            PUSH(*out_of_reach, demand);
    answer_put_in_order(question, &answer);
    merge_repeats(&answer.visits);
    double cost = answer_objective(question, &answer);
    answer.outcome = (Outcome){.objective = cost, .bound = cost};
    detail_text("best_found_by", "plan");
    run_phase("check");
    verify_following(question, &answer);
    return answer;
}
