#include "harness.h"
#include "sites/center/center.h"
#include "sites/center/weighting.h"
#include "travel/straight.h"

/* Places on a line, where the fewest sites for a radius are found greedily. Both kinds ascend. */
typedef struct {
    int site_count, demand_count;
    double *sites, *demand;
    bool *required;
} Street;

static double *ascending_places(Random *random, int count, int length)
{
    double *places = NEW(double, count), at = 0;
    for (int i = 0; i < count; i++) {
        at += random_below(random, 2 * length / count + 2);
        places[i] = at;
    }
    return places;
}

/* Beyond the required ones; INT_MAX if none do. */
static int sites_needed(const Street *street, double radius)
{
    int needed = 0;
    double last = -INFINITY;
    for (int i = 0; i < street->demand_count; i++) {
        bool is_covered = street->demand[i] - last <= radius;
        double furthest = NAN;
        for (int site = 0; site < street->site_count && !is_covered; site++) {
            if (fabs(street->sites[site] - street->demand[i]) <= radius) {
                is_covered = street->required[site];
                furthest = street->sites[site];
            }
        }
        if (is_covered)
            continue;
        if (isnan(furthest))
            return INT_MAX;
        last = furthest;
        needed++;
    }
    return needed;
}

static double least_radius(const Street *street, int free_count)
{
    int low = 0, high = 1 << 20;
    while (low < high) {
        int middle = (low + high) / 2;
        if (sites_needed(street, middle) <= free_count)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static Place *places_along(const Space *space, const double *offsets, int count)
{
    Place *places = NEW(Place, count);
    for (int i = 0; i < count; i++)
        places[i] = place_of(space, (Point){offsets[i], 0});
    return places;
}

static SiteProblem problem_of(const Street *street)
{
    static const Space plane = {0};
    TravelPlaces places = {.space = &plane,
                           .sites = places_along(&plane, street->sites, street->site_count),
                           .demand = places_along(&plane, street->demand, street->demand_count)};
    return (SiteProblem){.travel = travel_straight(places, street->site_count, street->demand_count),
                         .weights = doubles_filled(street->demand_count, 1),
                         .costs = NEW(double, street->site_count),
                         .required = street->required};
}

/* Large enough for the subset and the sample of sites to leave most out. Every other solve is cut short. */
static void streets_get_their_best_centers(Random *random)
{
    int length = random_between(random, 100, 20000), free_count = random_between(random, 1, 20),
        p = free_count;
    Street street = {.site_count = random_between(random, 40, 300),
                     .demand_count = random_between(random, 40, 400)};
    street.sites = ascending_places(random, street.site_count, length);
    street.demand = ascending_places(random, street.demand_count, length);
    street.required = NEW(bool, street.site_count);
    for (int site = 0; site < street.site_count; site++) {
        street.required[site] = random_below(random, 100) == 0;
        p += street.required[site];
    }
    SiteProblem problem = problem_of(&street);
    SiteMethod method = (SiteMethod)random_below(random, 4);
    if (random_below(random, 2))
        current_run->deadline = host_clock() + SECONDS_PER_LOOK * random_below(random, 3000);
    Outcome outcome = solve_p_center(&problem, p, method).outcome;
    double optimum = least_radius(&street, free_count);
    expect_between(outcome.bound, optimum, outcome.objective);
    if (!current_run->hit_deadline && (method == SITES_AUTO || method == SITES_MIP))
        expect_optimum(outcome, optimum);
}

/* Each point lists thousands of sites, so a few of them use up the memory. */
static void a_full_subset_ends_the_search_with_a_valid_bound(Random *random)
{
    enum { SITES = 6000, BYTES_PER_SITE = 150 };
    Street street = {.site_count = SITES, .demand_count = 200, .required = NEW(bool, SITES)};
    street.sites = ascending_places(random, street.site_count, 200000);
    street.demand = ascending_places(random, street.demand_count, 200000);
    SiteProblem problem = problem_of(&street);
    int p = random_between(random, 3, 6);
    current_run->memory.limit = current_run->memory.used + (size_t)SITES * BYTES_PER_SITE;
    Outcome outcome = solve_p_center(&problem, p, SITES_AUTO).outcome;
    EXPECT(detail_of("subset_is_full") == 1);
    expect_between(outcome.bound, least_radius(&street, p), outcome.objective);
}

/* On a ring, each column covers three rows. Every eighth ring is too large for the table of overlaps. */
static void swaps_find_a_cover_of_a_ring(Random *random)
{
    int slots = current_run->seed % 8 ? random_between(random, 2, 60) : 2000, count = 2 * slots + slots / 2;
    Lists rows = lists_new();
    for (int row = 0; row < count; row++)
        lists_append(&rows, (int[]){row, (row + 1) % count, (row + 2) % count}, 3);
    Matrix matrix = matrix_from_rows(&rows, count, doubles_filled(count, 1));
    Ints chosen = flagged_indices(NULL, slots);
    WeightingTask task = {
        .matrix = &matrix, .chosen = &chosen, .weights = ints_filled(count, 1), .random = random};
    int64_t work = 0;
    EXPECT_EQUAL(cover_by_swaps(task, &work, 100000000), 0);
    EXPECT(matrix_is_covered_by(&matrix, &chosen));
}

int main(void)
{
    TRIALS(streets_get_their_best_centers, 60);
    TRIALS(a_full_subset_ends_the_search_with_a_valid_bound, 5);
    TRIALS(swaps_find_a_cover_of_a_ring, 40);
    return finish_tests();
}
