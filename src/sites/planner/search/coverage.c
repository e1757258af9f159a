/* Not written yet. */
#include "sites/planner/search/coverage.h"

bool coverage_search_applies(const void *planning, int round)
{
    (void)planning;
    (void)round;
    return false;
}

TurnResult coverage_search_turn(void *planning, Turn turn)
{
    (void)planning;
    (void)turn;
    return TURN_FRUITLESS;
}
