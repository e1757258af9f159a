/* The pairs of sites and demand in dense blocks, which need neither sorting nor an index per pair. */
#ifndef STALOC_SITES_MEDIAN_TILES_H
#define STALOC_SITES_MEDIAN_TILES_H

#include "sites/median/medians.h"

/* Neighbouring demand points, in a run of slots. */
typedef struct {
    int first, count; /* multiples of LANES; spare slots have no weight */
    double horizon;   /* the furthest of its points' */
    double reach;     /* no point of it bids further at present */
    Vec3 centre;      /* this and the radius for straight distances only */
    double radius;
} Cell;

/* A tile is a site with a cell. */
typedef struct {
    const TravelPlaces *places;
    VECTOR(Cell) cells;
    Ints demand;     /* per slot, or NONE */
    double *weights; /* per slot */
    Lists of_site;   /* the cells that have a point with the site inside its horizon */

    double *x, *y, *z; /* per slot, for straight distances */
    double slack;      /* what rounding may add to a chord */
    float **distances; /* otherwise per site: for each of its tiles the least distance, and then all */

    const double *multipliers; /* per slot */
    double *marks;             /* per slot; all 0 between calls */
} Tiles;

/* `horizons` has a distance per demand point. False if time or memory runs out. */
bool tiles_build(Tiles *tiles, const SiteProblem *problem, int p, const double *horizons);

/* Per slot, at most weight times horizon. They are not copied. */
void tiles_set_multipliers(Tiles *tiles, const double *multipliers);

/* At least what the site collects: r(j) of bound.c. */
double tiles_collected(const Tiles *tiles, int site);

/* Adds the amount for each slot that bids on the site. */
void tiles_serve(const Tiles *tiles, int site, double amount, double *served);

/* Adds those slots to the open list. */
void tiles_list_bidders(const Tiles *tiles, int site, Lists *bidders);

#endif
