/* Not written yet. */
#include "sites/planner/search/construction.h"

bool guided_construction_applies(const void *planning, int round)
{
    (void)planning;
    (void)round;
    return false;
}

TurnResult guided_construction_turn(void *planning, Turn turn)
{
    (void)planning;
    (void)turn;
    return TURN_FRUITLESS;
}

void construct_facility_plan(Planning *planning)
{
    (void)planning;
}
