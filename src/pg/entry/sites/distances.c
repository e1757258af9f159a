#include "pg/entry/sites/distances.h"

#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"

#include "base/id_map.h"
#include "pg/io/advice.h"

/* Where ids are all there is to go by, a pattern of gaps must be less likely than this to be chance. */
static const double CHANCE = 0.005;
/* A mark for "no route" is at least five nines, and so many times the longest real distance. */
static const double LEAST_MARK = 99999, MARK_RATIO = 1000;

typedef struct {
    const Located *sites, *demand;
    Column site, point, distance;
    IdMap demand_rows;
    VECTOR(Pair) pairs; /* the finite ones */
    int64_t listed;     /* with the others */
    bool *has_own_pair; /* per site: whether a row pairs it with the demand of the same id */
} Table;

static const char *from_item(Call *call, const char *source)
{
    return advice_from_item(source_query(call, source), source);
}

/* The sites whose id is also a demand's. */
typedef struct {
    int count;
    int without_own_pair;
    int apart; /* that lie elsewhere than that demand */
} Namesakes;

static bool both_have_geometry(const Table *table)
{
    return table->sites->geom.present && table->demand->geom.present;
}

static Namesakes count_namesakes(const Table *table)
{
    Namesakes namesakes = {0};
    for (int site = 0; site < table->sites->count; site++) {
        poll_at(site);
        int demand = id_map_find(&table->demand_rows, table->sites->id.ids.items[site]);
        if (demand == NONE)
            continue;
        namesakes.count++;
        namesakes.without_own_pair += !table->has_own_pair[site];
        if (both_have_geometry(table)) {
            Point a = table->sites->geom.points.items[site], b = table->demand->geom.points.items[demand];
            namesakes.apart += a.x != b.x || a.y != b.y;
        }
    }
    return namesakes;
}

/* Two tables that are both numbered from 1 share ids, but no places. */
static bool are_same_places(Call *call, const Table *table, Namesakes namesakes)
{
    if (both_have_geometry(table))
        return namesakes.apart == 0;
    if (strcmp(source_query(call, "sites"), source_query(call, "demand")) == 0)
        return true;
    if (namesakes.without_own_pair < namesakes.count)
        return false;
    /* Between different places, the pairs of equal ids would be missing no more often than the others. */
    double others = (double)table->sites->count * table->demand->count - namesakes.count;
    double missing_share = (MAX(others - (double)table->listed, 0) + 1) / (others + 1);
    return pow(missing_share, namesakes.count) < CHANCE;
}

static bool is_number_column(const Column *column)
{
    return TypeCategory(column->value_type) == TYPCATEGORY_NUMERIC;
}

/* A UNION needs one type for both. */
static const char *cast_to_unite(const Column *a, const Column *b)
{
    bool agree = a->value_type == b->value_type || (is_number_column(a) && is_number_column(b));
    return agree ? "" : "::text";
}

static void check_own_pairs(Call *call, const Table *table)
{
    Namesakes namesakes = count_namesakes(table);
    if (namesakes.without_own_pair == 0 || !are_same_places(call, table, namesakes))
        return;
    const Column *id = &table->sites->id;
    const char *name = quote_identifier(id->found_name);
    const char *site_cast = cast_to_unite(&table->site, id), *point_cast = cast_to_unite(&table->point, id);
    const char *query = psprintf("SELECT %s%s, %s%s, %s FROM %s UNION ALL SELECT %s%s, %s%s, 0 FROM %s",
                                 quote_identifier(table->site.found_name), site_cast,
                                 quote_identifier(table->point.found_name), point_cast,
                                 quote_identifier(table->distance.found_name), from_item(call, "distances"),
                                 name, site_cast, name, point_cast, from_item(call, "sites"));
    ereport(WARNING,
            errmsg("distances: %d %s no pair with itself, so a site there cannot serve the demand there",
                   namesakes.without_own_pair,
                   namesakes.without_own_pair == 1 ? "place has" : "places each have"),
            errdetail("pgRouting leaves such pairs out."), errhint("%s", advice_to_pass("distances", query)));
}

void check_marks(Call *call, const Column *column, const Pair *pairs, int count, double radius)
{
    double longest = 0, next = 0;
    for (int i = 0; i < count; i++) {
        double distance = pairs[i].distance;
        if (distance != longest)
            next = MAX(next, MIN(distance, longest));
        longest = MAX(longest, distance);
        poll_at(i);
    }
    if (longest > radius || longest < LEAST_MARK || next == 0 || longest < MARK_RATIO * next)
        return;
    const char *query = psprintf("SELECT * FROM %s WHERE %s < %g", from_item(call, "distances"),
                                 quote_identifier(column->found_name), longest / 2);
    ereport(NOTICE,
            errmsg("distances: %.15g looks like a mark for \"no route\", but counts as a distance", longest),
            errhint("%s", advice_to_pass("distances", query)));
}

Travel *read_distances(Call *call, const Located *sites, const Located *demand)
{
    Table table = {.sites = sites,
                   .demand = demand,
                   .site = {.name = "site_id", .kind = COLUMN_ID},
                   .point = {.name = "demand_id", .kind = COLUMN_ID},
                   .distance = {.name = "distance",
                                .kind = COLUMN_NUMBER,
                                .flags = MAY_BE_INFINITE | MAY_BE_NULL,
                                .default_number = INFINITY},
                   .demand_rows = id_map_of(demand->id.ids.items, demand->count),
                   .has_own_pair = NEW(bool, sites->count)};
    int count = READ_SOURCE(call, "distances", &table.site, &table.point, &table.distance);
    IdMap site_rows = id_map_of(sites->id.ids.items, sites->count);
    for (int row = 0; row < count; row++) {
        poll_at(row);
        int64_t site_id = table.site.ids.items[row], demand_id = table.point.ids.items[row];
        Pair pair = {.demand = id_map_find(&table.demand_rows, demand_id),
                     .site = id_map_find(&site_rows, site_id),
                     .distance = table.distance.numbers.items[row]};
        /* One table of distances may serve calls on different sites and demand. */
        if (pair.demand == NONE || pair.site == NONE)
            continue;
        table.listed++;
        if (site_id == demand_id)
            table.has_own_pair[pair.site] = true;
        if (isfinite(pair.distance))
            PUSH(table.pairs, pair);
    }
    if (count && !table.listed && sites->count && demand->count) {
        host_notice("distances: no row has both a site_id from sites and a demand_id from demand", NULL);
    } else {
        check_own_pairs(call, &table);
        check_marks(call, &table.distance, table.pairs.items, table.pairs.count,
                    argument_number_or(call, "radius", MAY_BE_INFINITE, INFINITY));
    }
    return travel_by_table(table.pairs.items, table.pairs.count, sites->count, demand->count);
}
