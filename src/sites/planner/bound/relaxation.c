/* Not written yet. */
#include "sites/planner/bound/relaxation.h"

bool facility_relaxation_applies(const void *planning, int round)
{
    (void)planning;
    (void)round;
    return false;
}

TurnResult facility_relaxation_turn(void *planning, Turn turn)
{
    (void)planning;
    (void)turn;
    return TURN_FRUITLESS;
}
