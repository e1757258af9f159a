/* SQL entry point: chargers for trips. */
#include "pg/entry/chargers/rows.h"
#include "pg/entry/entry.h"
#include "pg/io/rows.h"

#include "lib/stringinfo.h"

#include "chargers/routing/least_range.h"

static void explain_unserved(Call *call, const ChargerInput *input, const ChargerModel *model)
{
    if (model->unserved.count == 0)
        return;
    run_phase("explain");
    const double *ranges = least_ranges(model->hops, &model->unserved);
    StringInfo json = makeStringInfo();
    appendStringInfoString(json, "\"unreachable_trips\": [");
    for (int i = 0; i < model->unserved.count; i++) {
        int trip = model->unserved.items[i], leg = model->failed_legs.items[i];
        const int *stops = input->problem.trips[trip].stops + leg;
        appendStringInfo(
            json, "%s{\"trip_id\": %s, \"leg\": %d, \"from_stop\": %s, \"to_stop\": %s, \"least_range\": ",
            i ? ", " : "", id_json(input->trip_ids[trip]), leg + 1,
            id_json(input->stop_ids.ids.items[stops[0]]), id_json(input->stop_ids.ids.items[stops[1]]));
        if (isinf(ranges[i]))
            appendStringInfoString(json, "null}");
        else
            appendStringInfo(json, "%.15g}", ranges[i]);
    }
    appendStringInfoChar(json, ']');
    call->more_details = json->data;
}

SQL_SOLVER(place_chargers)
{
    ChargerMethod method = argument_method(call, CHARGER_METHODS);
    const ChargerInput *input = read_charger_input(call);
    ChargerModel *model = chargers_model(&input->problem);
    call_unreachable(call, "trips", input->trip_ids, &model->unserved);
    explain_unserved(call, input, model);

    Outcome outcome;
    Fleet fleet = place_chargers(model, method, &outcome);
    call_solved(call, outcome);
    put_routes(call, input, model, &fleet);
}
