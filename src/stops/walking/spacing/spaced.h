/* The choice of stops that keep apart, with all stretches at hand, and the best such choice so far. */
#ifndef STALOC_STOPS_WALKING_SPACING_SPACED_H
#define STALOC_STOPS_WALKING_SPACING_SPACED_H

#include "cover/quota/quota.h"
#include "stops/walking/core/ground.h"

typedef struct {
    const Kerbs *kerbs;
    Spacing spacing;
    int row_count;
    Quota quota;     /* without a matrix; a row with weight has a stretch */
    bool needs_all;  /* the rows with weight */
    double cheapest; /* of the kerbs */

    VECTOR(Stretch) stretches; /* of those rows, kerb by kerb */
    Ints kerb_of;              /* per stretch */
    Frontage *frontages;       /* per kerb */
    Lists of_row;              /* its stretches */

    Stands stands;
    Incumbent best;
} Spaced;

Spaced spaced_new(Ground *ground, const Quota *quota);

/* Keeps stops that are far enough apart if the quota allows them, and they are no worse. */
void spaced_offer(Spaced *spaced, const Stands *stands);

static inline bool spaced_has_plan(const Spaced *spaced)
{
    return isfinite(spaced->best.objective);
}

static inline double stand_cost(const Spaced *spaced, Stand stand)
{
    return spaced->kerbs->list.items[stand.kerb].cost;
}

static inline Frontage frontage_at(const Spaced *spaced, Stand stand)
{
    return frontage_near(spaced->frontages[stand.kerb], (Extent){stand.at, stand.at});
}

static inline bool are_too_near(const Spaced *spaced, const Place *a, const Place *b)
{
    return space_distance(spaced->kerbs->path.space, a, b) < spaced->spacing.least;
}

#endif
