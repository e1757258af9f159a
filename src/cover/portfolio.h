/* All techniques together: what method 'auto' runs. */
#ifndef STALOC_COVER_PORTFOLIO_H
#define STALOC_COVER_PORTFOLIO_H

#include "cover/solution.h"

/* Groups of techniques, as the table in portfolio.c assigns them. */
typedef enum {
    USE_RELAXATION = 1,
    USE_SEARCH = 2,
    USE_STRUCTURE = 4,
    USE_MIP = 8,
    USE_ALL = USE_RELAXATION | USE_SEARCH | USE_STRUCTURE | USE_MIP
} Techniques;

typedef struct {
    Techniques techniques;
    int rounds;     /* each doubles the effort; 0 for as many as time allows */
    double cutoff;  /* stop once the bound exceeds this, which shows that no cover is within it */
    double target;  /* stop once a cover costs at most this */
    bool is_nested; /* in another problem, to which the user's gap and the progress reports belong */
    double offset;  /* the cost of what is already chosen, which the gap and the reports include */
} Portfolio;

/* To stop only at the optimum or the deadline. */
#define NESTED_PORTFOLIO                                                                                     \
    ((Portfolio){.techniques = USE_ALL, .cutoff = INFINITY, .target = -INFINITY, .is_nested = true})

/* Every row must have a column. Improves the cover, which may be new. Returns the rounds that it took. */
int cover_by_portfolio(const Matrix *matrix, Cover *cover, Portfolio portfolio);

/* About the work of so many rounds, and the rounds for so much work. */
int64_t portfolio_work_of(const Matrix *matrix, int rounds);
int portfolio_rounds_for(const Matrix *matrix, int64_t work);

#endif
