/* The result of place_chargers: a row for each visit of each trip. */
#ifndef STALOC_PG_ENTRY_CHARGERS_ROWS_H
#define STALOC_PG_ENTRY_CHARGERS_ROWS_H

#include "chargers/chargers.h"
#include "pg/entry/chargers/input.h"

void put_routes(Call *call, const ChargerInput *input, const ChargerModel *model, const Fleet *fleet);

#endif
