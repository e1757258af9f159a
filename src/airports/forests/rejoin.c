/*
 * A step cuts railways of a few neighbouring trees, which leaves pieces. Those, and the whole trees around
 * them, are then joined greedily by the saving
 *
 *     the dearer of the two airports - the railway,
 *
 * blurred by noise so that steps differ. No join passes the capacity or closes a cycle, so the result is
 * always a forest that fits, and its change in cost is exact.
 */
#include "airports/forests/rejoin.h"

#include "base/union_find.h"

/* Larger ruins get out of deeper local optima, but take longer and are accepted less often. */
enum { MOST_TREES_CUT = 4, MOST_PLACES = 3, MOST_ISOLATED = 12, MOST_RANDOM_CUTS = 3, LINKS_PER_CITY = 14 };

/* How often a step departs from the greedy choice, for variety. */
enum { SPARED_ONE_IN = 4, FAR_TREE_ONE_IN = 8, DISCOUNTED_AIRPORTS_ONE_IN = 3 };

enum {
    WORK_PER_STEP = 200,
    WORK_PER_LOOSE_CITY = 20,
    WORK_PER_ARC = 4,
    WORK_PER_LINK = 8,
    WORK_PER_ACCEPTED_PIECE = 15
};

static int near_count(const Graph *near, int city)
{
    return MIN(graph_degree(near, city), LINKS_PER_CITY);
}

/* Marks the city's tree for cutting, unless `most` are. True if it is marked. */
static bool take_tree(Rejoin *rejoin, int city, int most)
{
    Tree *tree = &rejoin->forest->trees.items[rejoin->forest->tree_of[city]];
    if (tree->visit != rejoin->step && rejoin->cut_trees.count < most) {
        tree->visit = rejoin->step;
        tree->piece = NONE;
        PUSH(rejoin->cut_trees, rejoin->forest->tree_of[city]);
    }
    return tree->visit == rejoin->step;
}

static void isolate_around(Rejoin *rejoin, int seed, int most_trees)
{
    const Graph *near = &rejoin->forest->cities->near;
    Random *random = rejoin->random;
    int left = random_below(random, 1 + random_below(random, MOST_ISOLATED));
    if (take_tree(rejoin, seed, most_trees) && left > 0) {
        rejoin->isolated_at[seed] = rejoin->step;
        left--;
    }
    for (int i = 0; i < near_count(near, seed) && (left > 0 || rejoin->cut_trees.count < 2); i++) {
        int city = near->arcs[near->first_arc[seed] + i].head;
        if (random_below(random, SPARED_ONE_IN) == 0)
            continue;
        if (take_tree(rejoin, city, most_trees) && left > 0) {
            rejoin->isolated_at[city] = rejoin->step;
            left--;
        }
    }
}

/* Isolates cities around a place where trees meet, and sometimes around further ones of those trees. */
static void choose_ruin(Rejoin *rejoin)
{
    Random *random = rejoin->random;
    int seed = random_below(random, rejoin->forest->cities->problem.count);
    int most_trees = 2 + random_below(random, MOST_TREES_CUT - 1);
    rejoin->cut_trees.count = 0;
    for (int places = 1 + random_below(random, MOST_PLACES); places > 0; places--) {
        isolate_around(rejoin, seed, most_trees);
        int tree = rejoin->cut_trees.items[random_below(random, rejoin->cut_trees.count)];
        seed = forest_random_city(rejoin->forest, random, tree);
    }
}

static int add_piece(Rejoin *rejoin, Piece piece)
{
    PUSH(rejoin->parents, rejoin->pieces.count);
    PUSH(rejoin->pieces, piece);
    return rejoin->pieces.count - 1;
}

static int join_pieces(Rejoin *rejoin, int a, int b)
{
    Piece *pieces = rejoin->pieces.items;
    if (pieces[a].size < pieces[b].size)
        SWAP(int, a, b);
    rejoin->parents.items[b] = a;
    pieces[a].load += pieces[b].load;
    pieces[a].airport = MIN(pieces[a].airport, pieces[b].airport);
    pieces[a].size += pieces[b].size;
    return a;
}

/* Returns the change in cost. Each cut makes one more component. */
static double cut_trees(Rejoin *rejoin, int *components)
{
    const Cities *cities = rejoin->forest->cities;
    double change = 0;
    int random_cuts = random_below(rejoin->random, MOST_RANDOM_CUTS + 1); /* per tree, on average */
    rejoin->loose.count = 0;
    rejoin->pieces.count = 0;
    rejoin->parents.count = 0;
    rejoin->kept.count = 0;
    for (int i = 0; i < rejoin->cut_trees.count; i++) {
        const Tree *tree = &rejoin->forest->trees.items[rejoin->cut_trees.items[i]];
        change -= tree->airport;
        for (int j = 0; j < tree->cities.count; j++) {
            int city = tree->cities.items[j];
            Piece piece = {.load = cities->problem.loads[city],
                           .airport = cities->airport_costs[city],
                           .tree = NONE,
                           .size = 1,
                           .new_tree = NONE};
            rejoin->piece_of[city] = add_piece(rejoin, piece);
            PUSH(rejoin->loose, city);
        }
        for (int j = 0; j < tree->railways.count; j++) {
            const Edge *railway = &tree->railways.items[j];
            const int *ends = railway->ends;
            if (rejoin->isolated_at[ends[0]] == rejoin->step ||
                rejoin->isolated_at[ends[1]] == rejoin->step ||
                random_below(rejoin->random, tree->cities.count) < random_cuts) {
                change -= railway->length;
                ++*components;
            } else {
                join_pieces(rejoin, find_root(rejoin->parents.items, rejoin->piece_of[ends[0]]),
                            find_root(rejoin->parents.items, rejoin->piece_of[ends[1]]));
                PUSH(rejoin->kept, *railway);
            }
        }
    }
    for (int i = 0; i < rejoin->loose.count; i++) {
        rejoin->piece_of[rejoin->loose.items[i]] = find_root(rejoin->parents.items, i);
        if (rejoin->parents.items[i] == i)
            change += rejoin->pieces.items[i].airport;
    }
    rejoin->forest->work += WORK_PER_LOOSE_CITY * rejoin->loose.count + WORK_PER_STEP;
    return change;
}

/* The links of the piece of `from` start at `first_link`. */
static void add_link(Rejoin *rejoin, int from, int to, double cost, int first_link)
{
    Tree *tree = &rejoin->forest->trees.items[rejoin->forest->tree_of[to]];
    int own = rejoin->piece_of[from];
    bool is_cut = tree->visit == rejoin->step && tree->piece == NONE;
    double other_load = is_cut ? rejoin->pieces.items[rejoin->piece_of[to]].load : tree->load;
    if (rejoin->pieces.items[own].load + other_load > rejoin->forest->cities->capacity)
        return;
    if (tree->visit != rejoin->step) {
        tree->visit = rejoin->step;
        tree->piece = add_piece(rejoin, (Piece){.load = tree->load,
                                                .airport = tree->airport,
                                                .tree = rejoin->forest->tree_of[to],
                                                .size = tree->cities.count,
                                                .new_tree = NONE});
    }
    int other = is_cut ? rejoin->piece_of[to] : tree->piece;
    if (other == own || (is_cut && other < own))
        return;
    Edge railway = {.ends = {from, to}, .length = cost};
    for (int i = first_link; i < rejoin->links.count; i++) {
        Link *link = &rejoin->links.items[i];
        if (link->pieces[1] != other)
            continue;
        if (cost < link->railway.length)
            link->railway = railway;
        return;
    }
    PUSH(rejoin->links, (Link){.railway = railway, .pieces = {own, other}});
}

static void link_city(Rejoin *rejoin, int city, int far_tree, int first_link)
{
    const Cities *cities = rejoin->forest->cities;
    const Arc *arcs = &cities->near.arcs[cities->near.first_arc[city]];
    int count = near_count(&cities->near, city);
    for (int i = 0; i < count; i++)
        add_link(rejoin, city, arcs[i].head, arcs[i].length, first_link);
    if (far_tree != NONE) {
        int far = forest_random_city(rejoin->forest, rejoin->random, far_tree);
        if (far != city)
            add_link(rejoin, city, far, rail_cost(cities, city, far), first_link);
    }
    rejoin->forest->work += WORK_PER_ARC * MIN(graph_degree(&cities->near, city), LINKS_PER_CITY + 1);
}

/* The cheapest railway between each two pieces that fit together. */
static void find_links(Rejoin *rejoin)
{
    int *next_in_piece = rejoin->next_in_piece, count = rejoin->loose.count;
    /* Where airports or components are scarce, a piece may have to join a tree far away. */
    int far_tree = NONE;
    if (random_below(rejoin->random, FAR_TREE_ONE_IN) == 0)
        far_tree =
            rejoin->forest->tree_of[random_below(rejoin->random, rejoin->forest->cities->problem.count)];
    /* Swapping the successors of two cities merges their rings. */
    for (int i = 0; i < count; i++)
        next_in_piece[i] = i;
    for (int i = 0; i < count; i++)
        SWAP(int, next_in_piece[i], next_in_piece[rejoin->piece_of[rejoin->loose.items[i]]]);
    rejoin->links.count = 0;
    for (int piece = 0; piece < count; piece++) {
        if (rejoin->parents.items[piece] != piece)
            continue;
        int first_link = rejoin->links.count, member = piece;
        do {
            link_city(rejoin, rejoin->loose.items[member], far_tree, first_link);
            poll_at(member);
            member = next_in_piece[member];
        } while (member != piece);
    }
}

/* Drops the links that are of no more use. NONE if that is all of them. */
static int best_link(Rejoin *rejoin, double airport_weight)
{
    const Cities *cities = rejoin->forest->cities;
    const Piece *pieces = rejoin->pieces.items;
    Link *links = rejoin->links.items;
    int *parents = rejoin->parents.items, i = 0;
    Keyed best = {INFINITY, NONE};
    while (i < rejoin->links.count) {
        int a = find_root(parents, links[i].pieces[0]), b = find_root(parents, links[i].pieces[1]);
        double airport = MAX(pieces[a].airport, pieces[b].airport);
        if (a == b || pieces[a].load + pieces[b].load > cities->capacity ||
            (!cities->problem.components && links[i].railway.length >= airport)) {
            links[i] = POP(rejoin->links);
            continue;
        }
        double rank = links[i].railway.length + links[i].noise - airport_weight * airport;
        if (rank < best.key)
            best = (Keyed){rank, i};
        i++;
    }
    rejoin->forest->work += WORK_PER_LINK * rejoin->links.count;
    return best.index;
}

/* Returns the change in cost. */
static double join_by_savings(Rejoin *rejoin, int *components, double noise)
{
    int wanted = rejoin->forest->cities->problem.components, *parents = rejoin->parents.items;
    const Piece *pieces = rejoin->pieces.items;
    Link *links = rejoin->links.items;
    double change = 0, airport_weight = 1;
    if (random_below(rejoin->random, DISCOUNTED_AIRPORTS_ONE_IN) == 0)
        airport_weight = random_share(rejoin->random);
    for (int i = 0; i < rejoin->links.count; i++)
        links[i].noise = noise * random_share(rejoin->random);
    while (*components > wanted) {
        int best = best_link(rejoin, airport_weight);
        poll_at(*components);
        if (best == NONE)
            break;
        int a = find_root(parents, links[best].pieces[0]), b = find_root(parents, links[best].pieces[1]);
        change += links[best].railway.length - MAX(pieces[a].airport, pieces[b].airport);
        join_pieces(rejoin, a, b);
        PUSH(rejoin->kept, links[best].railway);
        --*components;
    }
    return change;
}

static int tree_for(Rejoin *rejoin, int piece)
{
    Piece *root = &rejoin->pieces.items[find_root(rejoin->parents.items, piece)];
    if (root->new_tree == NONE)
        root->new_tree = root->tree != NONE ? root->tree : forest_new_tree(rejoin->forest);
    return root->new_tree;
}

static void accept(Rejoin *rejoin)
{
    for (int i = 0; i < rejoin->cut_trees.count; i++) {
        rejoin->forest->trees.items[rejoin->cut_trees.items[i]].railways.count = 0;
        PUSH(rejoin->forest->unused, rejoin->cut_trees.items[i]);
    }
    for (int piece = 0; piece < rejoin->pieces.count; piece++) {
        int to = tree_for(rejoin, piece), from = rejoin->pieces.items[piece].tree;
        if (from == NONE)
            forest_add_city(rejoin->forest, to, rejoin->loose.items[piece]);
        if (from == NONE || from == to)
            continue;
        Tree *old = &rejoin->forest->trees.items[from];
        for (int i = 0; i < old->cities.count; i++)
            forest_add_city(rejoin->forest, to, old->cities.items[i]);
        while (old->railways.count)
            PUSH(rejoin->kept, POP(old->railways));
        PUSH(rejoin->forest->unused, from);
    }
    for (int i = 0; i < rejoin->kept.count; i++)
        PUSH(rejoin->forest->trees.items[rejoin->forest->tree_of[rejoin->kept.items[i].ends[0]]].railways,
             rejoin->kept.items[i]);
    rejoin->forest->work += WORK_PER_ACCEPTED_PIECE * rejoin->pieces.count;
}

Rejoin rejoin_new(Forest *forest, Random *random)
{
    int count = forest->cities->problem.count;
    return (Rejoin){.forest = forest,
                    .random = random,
                    .isolated_at = NEW(int64_t, count),
                    .piece_of = NEW(int, count),
                    .next_in_piece = NEW(int, count)};
}

void cut_and_rejoin(Rejoin *rejoin, double noise, double allowance)
{
    const Cities *cities = rejoin->forest->cities;
    int before = forest_tree_count(rejoin->forest), components = before;
    rejoin->step++;
    choose_ruin(rejoin);
    double change = cut_trees(rejoin, &components);
    find_links(rejoin);
    change += join_by_savings(rejoin, &components, noise);
    change += count_penalty(cities, components) - count_penalty(cities, before);
    if (change <= allowance) {
        accept(rejoin);
        INVARIANT(forest_tree_count(rejoin->forest) == components);
        rejoin->forest->cost += change;
    }
}
