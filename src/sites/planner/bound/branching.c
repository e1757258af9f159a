/* Not written yet. */
#include "sites/planner/bound/branching.h"

bool facility_branching_applies(const void *planning, int round)
{
    (void)planning;
    (void)round;
    return false;
}

TurnResult facility_branching_turn(void *planning, Turn turn)
{
    (void)planning;
    (void)turn;
    return TURN_FRUITLESS;
}
