/* SQL entry point: the planner's model. */
#include "pg/entry/entry.h"
#include "pg/entry/planner/question.h"
#include "pg/entry/sites/input.h"
#include "pg/io/rows.h"

#include "sites/goals/locate.h"

static void put_number_if(Call *call, bool is_known, double value)
{
    if (is_known)
        put_number(call, value);
    else
        put_null(call);
}

/* Where nothing has weight, all count alike in the mean. */
static void put_totals(Call *call, const Question *question, const Visit *visits, int count)
{
    double load = 0, weight = 0, weighted = 0, plain = 0, longest = 0;
    for (int i = 0; i < count; i++) {
        double served = visits[i].share * question->weights[visits[i].demand];
        load += visits[i].share * question->loads[visits[i].demand];
        weight += served;
        weighted += served * visits[i].distance;
        plain += visits[i].distance / count;
        longest = MAX(longest, visits[i].distance);
    }
    put_number(call, load);
    put_number(call, weight);
    put_number_if(call, count > 0, MIN(weight > 0 ? weighted / weight : plain, longest));
    put_number_if(call, count > 0, longest);
}

/* The parts of a MultiPoint follow each other, and are listed once with the sum of their shares. */
static void put_covers(Call *call, const SiteInput *input, const Visit *visits, int count)
{
    int *listed = NEW(int, count), rows = 0;
    double *shares = NEW(double, count);
    for (int i = 0; i < count; i++) {
        if (rows == 0 || input->demand_rows[listed[rows - 1]] != input->demand_rows[visits[i].demand])
            listed[rows++] = visits[i].demand;
        shares[rows - 1] += visits[i].share;
    }
    for (int i = 0; i < rows; i++)
        shares[i] /= input->part_counts[input->demand_rows[listed[i]]];
    put_ids_at(call, input->problem.demand_ids, listed, rows);
    put_numbers(call, shares, rows);
    memory_free(listed);
    memory_free(shares);
}

SQL_SOLVER(locate)
{
    SiteMethod method = argument_method(call, SITE_METHODS);
    SiteInput input;
    Question question = read_question(call, &input);
    Answer answer = solve_question(&question, method);
    detail_text("goal", LOCATE_GOALS[question.goal]);
    detail_set("served_weight", answer_served_weight(&question, &answer));
    detail_set("reachable_weight", doubles_sum(question.weights, question.travel->demand_count));
    call->is_provisional = answer.is_provisional;
    call_solved(call, answer.outcome);
    const int *starts = answer_row_starts(&answer);
    for (int row = 0; row < answer.sites.count; row++) {
        int site = answer.sites.items[row], count = starts[row + 1] - starts[row];
        put_id(call, input.site_ids[site]);
        put_point_at(call, input.site_points, site);
        put_flag(call, question_is_new(&question, site));
        put_number(call, question.costs[site]);
        put_number_if(call, isfinite(question.capacities[site]), question.capacities[site]);
        put_totals(call, &question, answer.visits.items + starts[row], count);
        put_covers(call, &input, answer.visits.items + starts[row], count);
    }
}
