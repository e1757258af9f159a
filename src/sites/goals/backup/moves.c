/* Invariant: between moves the open sites are a cover within the rules, and `counts` are theirs. */
#include "sites/goals/backup/moves.h"

/* Most swaps are with a neighbour, as only that can take over the points that have no other site. */
enum { SWAPS_PER_FAR_SWAP = 8, WORK_PER_MOVE = 40, WORK_PER_POINT = 4 };

typedef struct {
    Backups *backups;
    const FacilityModel *model;
    Ints open;
    RuleTally tally;
    int *counts;
    double covered;
    int64_t work;
} BackupMoves;

/* What opening one site and closing another has changed. */
typedef struct {
    double covered, gained, lost;
    int stranded; /* points that must be served, and have no site */
} BackupChange;

static BackupMoves moves_new(Backups *backups)
{
    BackupMoves moves = {.backups = backups,
                         .model = backups->model,
                         .tally = rule_tally_new(&backups->model->rules, &backups->open),
                         .counts = backup_counts(backups, &backups->open)};
    ASSIGN(moves.open, backups->open);
    for (int demand = 0; demand < moves.model->demand_count; demand++)
        if (moves.counts[demand] > 0)
            moves.covered += moves.model->weights[demand];
    return moves;
}

/* Opens first, so that a point of both sites is never without one. Either may be NONE. */
static BackupChange exchange(BackupMoves *moves, int opened, int closed)
{
    const FacilityModel *model = moves->model;
    const Lists *points_of = &moves->backups->points_of;
    BackupChange change = {0};
    if (opened != NONE) {
        rule_tally_open(&moves->tally, opened);
        moves->work += WORK_PER_POINT * (int64_t)list_size(points_of, opened);
        FOR_ITEMS (demand, points_of, opened) {
            int count = ++moves->counts[demand];
            change.covered += count == 1 ? model->weights[demand] : 0;
            change.gained += count == 2 ? model->weights[demand] : 0;
        }
    }
    if (closed != NONE) {
        rule_tally_close(&moves->tally, closed);
        moves->work += WORK_PER_POINT * (int64_t)list_size(points_of, closed);
        FOR_ITEMS (demand, points_of, closed) {
            int count = --moves->counts[demand];
            change.covered -= count == 0 ? model->weights[demand] : 0;
            change.lost += count == 1 ? model->weights[demand] : 0;
            change.stranded += count == 0 && isinf(model->penalties[demand]);
        }
    }
    return change;
}

/* Of the points in the site's reach; 0 for NONE. */
static double ways_around(BackupMoves *moves, int site)
{
    double ways = 0;
    if (site == NONE)
        return ways;
    FOR_ITEMS (demand, &moves->backups->points_of, site) {
        const Options *options = &moves->model->options[demand];
        int i = 0;
        while (i < options->count && !moves->tally.is_open[options->sites[i]])
            i++;
        ways += i < options->count ? options->costs[i] : moves->model->penalties[demand];
        moves->work += i + 1;
    }
    return ways;
}

/* Per point, so that one in the reach of both sites counts once. Leaves the move made. */
static double lengthening(BackupMoves *moves, int opened, int closed)
{
    bool *is_open = moves->tally.is_open;
    double change = 0;
    if (closed != NONE)
        is_open[closed] = true;
    if (opened != NONE) {
        is_open[opened] = false;
        double before = ways_around(moves, opened);
        is_open[opened] = true;
        change = ways_around(moves, opened) - before;
    }
    if (closed != NONE) {
        double before = ways_around(moves, closed);
        is_open[closed] = false;
        change += ways_around(moves, closed) - before;
    }
    return change;
}

/* When a move is made that neither gains nor loses backup. */
typedef enum { ALWAYS, IF_WAYS_SHORTEN, IF_WAYS_KEEP, NEVER } TieRule;

static bool is_accepted(BackupMoves *moves, int opened, int closed, BackupChange change, TieRule tie)
{
    if (change.stranded > 0 || change.gained < change.lost)
        return false;
    if (change.covered < 0 && moves->model->least_served > MAX(moves->covered + change.covered, 0))
        return false;
    if (change.gained > change.lost || tie == ALWAYS)
        return true;
    if (tie == NEVER)
        return false;
    double longer = lengthening(moves, opened, closed);
    return tie == IF_WAYS_KEEP ? longer <= 0 : longer < 0;
}

/* `slot` is that of the site to close among the open ones, or NONE. */
static void try_move(BackupMoves *moves, int opened, int slot, TieRule tie)
{
    int closed = slot == NONE ? NONE : moves->open.items[slot];
    moves->work += WORK_PER_MOVE;
    if ((opened != NONE && moves->tally.is_open[opened]) ||
        !rule_tally_allows_move(&moves->tally, opened, closed))
        return;
    double spent = moves->tally.spent;
    BackupChange change = exchange(moves, opened, closed);
    if (!is_accepted(moves, opened, closed, change, tie)) {
        /* NOLINTNEXTLINE(readability-suspicious-call-argument): this takes the move back */
        exchange(moves, closed, opened);
        moves->tally.spent = spent;
        return;
    }
    moves->covered += change.covered;
    if (closed != NONE)
        ints_remove_at(&moves->open, slot);
    if (opened != NONE)
        PUSH(moves->open, opened);
}

void add_backup_sites(Backups *backups)
{
    Scope scope = scope_open();
    BackupMoves moves = moves_new(backups);
    for (int site = 0; site < moves.model->site_count; site++) {
        try_move(&moves, site, NONE, NEVER);
        poll_at(site);
    }
    backups_offer(backups, &moves.open);
    scope_close(scope);
}

static int draw_replacement(BackupMoves *moves, int site)
{
    Random *random = &moves->backups->random;
    const Lists *points_of = &moves->backups->points_of;
    if (list_size(points_of, site) == 0 || random_below(random, SWAPS_PER_FAR_SWAP) == 0)
        return random_below(random, moves->model->site_count);
    int demand = list_items(points_of, site)[random_below(random, list_size(points_of, site))];
    const Options *options = &moves->model->options[demand];
    return options->sites[random_below(random, options->count)];
}

bool swap_backup_sites(Backups *backups, int64_t work, bool for_ways)
{
    Scope scope = scope_open();
    BackupMoves moves = moves_new(backups);
    for (int64_t step = 0; moves.open.count > 0 && moves.work < work; step++) {
        if (step % 256 == 0 && out_of_time())
            break;
        int slot = random_below(&backups->random, moves.open.count);
        int other = draw_replacement(&moves, moves.open.items[slot]);
        try_move(&moves, other, slot, for_ways ? IF_WAYS_SHORTEN : ALWAYS);
        try_move(&moves, other, NONE, for_ways ? IF_WAYS_SHORTEN : NEVER);
    }
    bool is_better = backups_offer(backups, &moves.open);
    scope_close(scope);
    return is_better;
}

void close_needless_backups(Backups *backups)
{
    Scope scope = scope_open();
    BackupMoves moves = moves_new(backups);
    for (int slot = moves.open.count - 1; slot >= 0; slot--) {
        try_move(&moves, NONE, slot, IF_WAYS_KEEP);
        host_poll();
    }
    backups_offer(backups, &moves.open);
    scope_close(scope);
}
