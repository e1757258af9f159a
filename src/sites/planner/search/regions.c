/* Not written yet. */
#include "sites/planner/search/regions.h"

bool region_search_applies(const void *planning, int round)
{
    (void)planning;
    (void)round;
    return false;
}

TurnResult region_search_turn(void *planning, Turn turn)
{
    (void)planning;
    (void)turn;
    return TURN_FRUITLESS;
}
