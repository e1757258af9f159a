#include "airports/forests/rejoin.h"

#include "base/union_find.h"

enum { MOST_TREES_CUT = 4, MOST_ISOLATED = 12, LINKS_PER_CITY = 14 };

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

/* Isolates cities around a place where trees meet, and sometimes around a second one. */
static void choose_ruin(Rejoin *rejoin)
{
    const Graph *near = &rejoin->forest->cities->near;
    Random *random = rejoin->random;
    int seed = random_below(random, near->node_count), most = 2 + random_below(random, MOST_TREES_CUT - 1);
    rejoin->cut_trees.count = 0;
    for (int places = 1 + random_below(random, 3); places > 0; places--) {
        int isolated = random_below(random, 1 + random_below(random, MOST_ISOLATED)), looked = 0;
        if (take_tree(rejoin, seed, most) && isolated-- > 0)
            rejoin->isolated_at[seed] = rejoin->step;
        FOR_ARCS (arc, near, seed) {
            if (looked++ == LINKS_PER_CITY || (isolated <= 0 && rejoin->cut_trees.count > 1))
                break;
            if (random_below(random, 4) && take_tree(rejoin, arc->head, most) && isolated-- > 0)
                rejoin->isolated_at[arc->head] = rejoin->step;
        }
        seed = forest_random_city(rejoin->forest, rejoin->random,
                                  rejoin->cut_trees.items[random_below(random, rejoin->cut_trees.count)]);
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
    int random_cuts = random_below(rejoin->random, 4);
    rejoin->loose.count = rejoin->pieces.count = rejoin->parents.count = rejoin->kept.count = 0;
    for (int i = 0; i < rejoin->cut_trees.count; i++) {
        const Tree *tree = &rejoin->forest->trees.items[rejoin->cut_trees.items[i]];
        change -= tree->airport;
        for (const int *city = tree->cities.items; city < tree->cities.items + tree->cities.count; city++) {
            rejoin->piece_of[*city] = add_piece(
                rejoin, (Piece){cities->problem.loads[*city], cities->airport_costs[*city], NONE, 1, NONE});
            PUSH(rejoin->loose, *city);
        }
        for (const Edge *railway = tree->railways.items;
             railway < tree->railways.items + tree->railways.count; railway++) {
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
        change += rejoin->parents.items[i] == i ? rejoin->pieces.items[i].airport : 0;
    }
    rejoin->forest->work += 20 * rejoin->loose.count + 200;
    return change;
}

static void add_link(Rejoin *rejoin, int from, int to, double cost, int first_link)
{
    Tree *tree = &rejoin->forest->trees.items[rejoin->forest->tree_of[to]];
    int own = rejoin->piece_of[from];
    bool is_cut = tree->visit == rejoin->step && tree->piece == NONE;
    if (rejoin->pieces.items[own].load +
            (is_cut ? rejoin->pieces.items[rejoin->piece_of[to]].load : tree->load) >
        rejoin->forest->cities->capacity)
        return;
    if (tree->visit != rejoin->step) {
        tree->visit = rejoin->step;
        tree->piece = add_piece(rejoin, (Piece){tree->load, tree->airport, rejoin->forest->tree_of[to],
                                                tree->cities.count, NONE});
    }
    int other = is_cut ? rejoin->piece_of[to] : tree->piece;
    if (other == own || (is_cut && other < own))
        return;
    for (Link *link = rejoin->links.items + first_link; link < rejoin->links.items + rejoin->links.count;
         link++)
        if (link->pieces[1] == other) {
            link->railway = cost < link->railway.length ? (Edge){{from, to}, cost} : link->railway;
            return;
        }
    PUSH(rejoin->links, (Link){{{from, to}, cost}, {own, other}});
}

/* The cheapest railway between each two pieces that fit together. */
static void find_links(Rejoin *rejoin)
{
    int *next_in_piece = rejoin->next_in_piece;
    const Cities *cities = rejoin->forest->cities;
    int count = rejoin->loose.count,
        far_tree = random_below(rejoin->random, 8)
                       ? NONE
                       : rejoin->forest->tree_of[random_below(rejoin->random, cities->problem.count)];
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
            int city = rejoin->loose.items[member], looked = 0;
            FOR_ARCS (arc, &cities->near, city) {
                if (looked++ == LINKS_PER_CITY)
                    break;
                add_link(rejoin, city, arc->head, arc->length, first_link);
            }
            /* Where airports or components are scarce, a piece may have to join a tree far away. */
            int far = far_tree == NONE ? city : forest_random_city(rejoin->forest, rejoin->random, far_tree);
            if (far != city)
                add_link(rejoin, city, far, rail_cost(cities, city, far), first_link);
            rejoin->forest->work += 4 * looked;
            poll_at(member);
        } while ((member = next_in_piece[member]) != piece);
    }
}

/* Returns the change in cost. */
static double join_by_savings(Rejoin *rejoin, int *components, double noise)
{
    int wanted = rejoin->forest->cities->problem.components, *parents = rejoin->parents.items;
    const Piece *pieces = rejoin->pieces.items;
    Link *links = rejoin->links.items;
    double change = 0, by_airport = random_below(rejoin->random, 3) ? 1 : random_share(rejoin->random);
    for (int i = 0; i < rejoin->links.count; i++)
        links[i].noise = noise * random_share(rejoin->random);
    while (*components > wanted) {
        Keyed best = {INFINITY, NONE};
        for (int i = 0; i < rejoin->links.count; i++) {
            int a = find_root(parents, links[i].pieces[0]), b = find_root(parents, links[i].pieces[1]);
            double airport = MAX(pieces[a].airport, pieces[b].airport);
            if (a == b || pieces[a].load + pieces[b].load > rejoin->forest->cities->capacity ||
                (!wanted && links[i].railway.length >= airport)) {
                links[i--] = links[--rejoin->links.count];
                continue;
            }
            double rank = links[i].railway.length + links[i].noise - by_airport * airport;
            best = rank < best.key ? (Keyed){rank, i} : best;
        }
        rejoin->forest->work += 8 * rejoin->links.count;
        poll_at(*components);
        if (best.index == NONE)
            break;
        int a = find_root(parents, links[best.index].pieces[0]),
            b = find_root(parents, links[best.index].pieces[1]);
        change += links[best.index].railway.length - MAX(pieces[a].airport, pieces[b].airport);
        join_pieces(rejoin, a, b);
        PUSH(rejoin->kept, links[best.index].railway);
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
    rejoin->forest->work += 15 * rejoin->pieces.count;
}

Rejoin rejoin_new(Forest *forest, Random *random)
{
    int count = forest->cities->problem.count;
    return (Rejoin){forest, random, .isolated_at = NEW(int64_t, count), .piece_of = NEW(int, count),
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
        rejoin->forest->cost += change;
    }
}
