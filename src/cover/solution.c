#include "cover/solution.h"

Cover cover_new(const Matrix *matrix)
{
    return (Cover){ints_with_room(8), INFINITY, 0, common_step(matrix->costs, matrix->columns.count)};
}

bool cover_offer(Cover *cover, const Matrix *matrix, Ints *columns)
{
    matrix_drop_needless(matrix, columns);
    return cover_keep_if_cheaper(cover, matrix, columns);
}

bool cover_keep_if_cheaper(Cover *cover, const Matrix *matrix, Ints *columns)
{
    double cost = matrix_cost_of(matrix, columns);
    if (cost >= cover->cost)
        return false;
    ASSIGN(cover->columns, *columns);
    cover->cost = cost;
    cover_raise_bound(cover, cover->bound);
    return true;
}

void cover_raise_bound(Cover *cover, double bound)
{
    bound = round_bound_up(bound, cover->step);
    cover->bound = MAX(cover->bound, bound);
    if (bound_meets(cover->bound, cover->cost, cover->step))
        cover->bound = cover->cost;
}
