#include "airports/city_rows.h"

static int airports_at(const AirportProblem *problem, bool is_first, bool has_next)
{
    int airports = has_next ? 0 : 1;
    if (problem->shape == SHAPE_PATHS && is_first)
        airports++;
    return airports;
}

CityRow *city_rows(const Cities *cities, const Layout *layout)
{
    const AirportProblem *problem = &cities->problem;
    CityRow *rows = NEW(CityRow, problem->count);
    Scope scope = scope_open();
    Orientation orientation = orient_railways(cities, &layout->railways);
    int filled = 0;
    for (int component = 0; component < orientation.components.count; component++) {
        int first = *list_items(&orientation.components, component);
        FOR_ITEMS (city, &orientation.components, component) {
            int next = orientation.next[city];
            int airports = airports_at(problem, city == first, next != NONE);
            poll_at(filled);
            rows[filled++] = (CityRow){.city = city,
                                       .component = component,
                                       .next = next,
                                       .airports = airports,
                                       .airport_cost = airports ? airports * problem->airport_costs[city] : 0,
                                       .railway_cost = next == NONE ? 0 : rail_cost(cities, city, next)};
        }
    }
    scope_close(scope);
    check_city_rows(problem, rows, layout->best.objective);
    return rows;
}

static const int *row_of_each_city(const CityRow *rows, int count)
{
    int *row_of = ints_filled(count, NONE);
    for (int row = 0; row < count; row++) {
        verify(row_of[rows[row].city] == NONE, "each city has one row");
        row_of[rows[row].city] = row;
    }
    return row_of;
}

/* A railway of a tree leads to an earlier row, and of a path to the next one, so there is no cycle. */
static void check_component(const AirportProblem *problem, const CityRow *rows, const int *row_of, int first,
                            int last)
{
    double load = 0;
    for (int row = first; row <= last; row++) {
        int next = rows[row].next == NONE ? NONE : row_of[rows[row].next];
        int ends = row == first ? 1 : 0;
        if (problem->shape == SHAPE_FOREST) {
            verify(row == first ? next == NONE : next >= first && next < row, "a component is a tree");
            verify(rows[row].airports == ends, "a tree has one airport");
        } else {
            if (row == last)
                ends++;
            verify(next == (row == last ? NONE : row + 1), "a component is a path");
            verify(rows[row].airports == ends, "a path has an airport at each end");
        }
        load += problem->loads[rows[row].city];
        poll_at(row);
    }
    verify(load <= problem->capacity * (1 + CHECK_TOLERANCE), "each component keeps to the capacity");
}

/* Per row, what the input asks for its railway: INFINITY if it is not listed, and 0 without one. */
static const double *railway_prices(const AirportProblem *problem, const CityRow *rows, const int *row_of)
{
    double *prices = NEW(double, problem->count);
    for (int row = 0; row < problem->count; row++) {
        if (rows[row].next != NONE)
            prices[row] =
                problem->railways ? INFINITY : straight_cost(problem, rows[row].city, rows[row].next);
        poll_at(row);
    }
    for (int i = 0; problem->railways && i < problem->railways->count; i++) {
        Edge railway = problem->railways->items[i];
        for (int end = 0; end < 2; end++) {
            int row = row_of[railway.ends[end]];
            if (rows[row].next == railway.ends[1 - end])
                prices[row] = MIN(prices[row], railway.length);
        }
        poll_at(i);
    }
    return prices;
}

void check_city_rows(const AirportProblem *problem, const CityRow *rows, double objective)
{
    Scope scope = scope_open();
    const int *row_of = row_of_each_city(rows, problem->count);
    int components = 0;
    for (int first = 0, last = 0; last < problem->count; last++) {
        if (last + 1 < problem->count && rows[last + 1].component == rows[last].component)
            continue;
        verify(rows[last].component == components, "the components are numbered in order");
        check_component(problem, rows, row_of, first, last);
        components++;
        first = last + 1;
    }
    verify(!problem->components || components == problem->components,
           "it has the given number of components");

    const double *prices = railway_prices(problem, rows, row_of);
    double airports = 0, railways = 0;
    for (int row = 0; row < problem->count; row++) {
        double price = rows[row].airports ? rows[row].airports * problem->airport_costs[rows[row].city] : 0;
        verify(rows[row].airport_cost == price && rows[row].railway_cost == prices[row],
               "its airports and railways have the given costs");
        airports += price;
        railways += prices[row];
    }
    verify_objective(objective, airports + railways);
    scope_close(scope);
}
