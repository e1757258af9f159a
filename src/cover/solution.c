#include "cover/solution.h"

Cover cover_new(const Matrix *matrix)
{
    return (Cover){.columns = ints_with_room(8),
                   .best = incumbent_new(MINIMISE, 0, common_step(matrix->costs, matrix->columns.count))};
}

bool cover_offer(Cover *cover, const Matrix *matrix, Ints *columns)
{
    matrix_drop_needless(matrix, columns);
    return cover_keep_if_cheaper(cover, matrix, columns);
}

bool cover_keep_if_cheaper(Cover *cover, const Matrix *matrix, Ints *columns)
{
    double cost = matrix_cost_of(matrix, columns);
    if (cost >= cover->best.objective)
        return false;
    ASSIGN(cover->columns, *columns);
    cover->best.objective = cost;
    cover_raise_bound(cover, cover->best.bound);
    return true;
}

void cover_raise_bound(Cover *cover, double bound)
{
    bound = round_bound_up(bound, cover->best.step);
    cover->best.bound = MAX(cover->best.bound, bound);
    if (bound_meets(cover->best.bound, cover->best.objective, cover->best.step))
        cover->best.bound = cover->best.objective;
}
