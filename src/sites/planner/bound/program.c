/* Not written yet. */
#include "sites/planner/bound/program.h"

bool facility_program_applies(const void *planning, int round)
{
    (void)planning;
    (void)round;
    return false;
}

TurnResult facility_program_turn(void *planning, Turn turn)
{
    (void)planning;
    (void)turn;
    return TURN_FRUITLESS;
}
