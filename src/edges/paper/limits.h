/* The paper's methods grow quickly with the network, so each refuses one past some size. */
#ifndef STALOC_EDGES_PAPER_LIMITS_H
#define STALOC_EDGES_PAPER_LIMITS_H

enum {
    MOST_SITES = 30000,          /* their matrix may be dense */
    MOST_CYCLES = 2000,          /* each costs a search, and their number can be exponential */
    MOST_CYCLE_STEPS = 20000000, /* so can that of the paths which close no cycle */
    MOST_VARIABLES = 200000,     /* every node has one for each edge within its radius */
    /* Merely listing the cycles' points needs no matrix, and can go further. */
    MOST_LISTED_CYCLES = 1000000,
    MOST_LISTING_STEPS = 200000000
};

#define PAST_LIMIT_HINT "Method 'auto' handles any network."

#endif
