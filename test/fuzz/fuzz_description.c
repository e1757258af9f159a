/*
 * The input is read in two ways. As a description, it must be refused as input, or survive being written and
 * read again. As a query and the names of columns, it must come back from a description unchanged.
 */
#include "fuzz.h"
#include "pg/io/description.h"

enum { LONGEST_NAME = 63 }; /* of a table in PostgreSQL */

static bool is_same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static void expect_round_trip(const Description *given)
{
    const char *text = description_text(given);
    EXPECT(starts_as_description(text));
    EXPECT(strlen(text) > LONGEST_NAME);
    Description read = description_parse(text);
    EXPECT(is_same_text(read.edges, given->edges));
    EXPECT(is_same_text(read.cost, given->cost));
    EXPECT(is_same_text(read.reverse_cost, given->reverse_cost));
    EXPECT(read.travel == given->travel);
    EXPECT(isnan(given->access_cost) ? isnan(read.access_cost) : read.access_cost == given->access_cost);
    EXPECT(read.max_access == given->max_access);
    EXPECT(read.min_part == given->min_part);
    EXPECT(read.snap == given->snap);
}

static void parse_only(void *text)
{
    description_parse(text);
}

/* A NUL byte ends one text and starts the next. */
static const char *next_text(const char *text, const char *end)
{
    const char *next = text ? text + strlen(text) + 1 : end;
    return next < end && *next ? next : NULL;
}

void check_input(Input input)
{
    char *text = memcpy(NEW(char, input.size + 1), input.bytes, input.size);
    const char *failure = failure_of(parse_only, text);
    if (failure) {
        EXPECT(strstr(failure, "malformed") || strncmp(failure, "argument ", strlen("argument ")) == 0);
    } else {
        Description parsed = description_parse(text);
        expect_round_trip(&parsed);
    }
    if (starts_as_description(text))
        return;
    Description made = description_default(text);
    made.cost = next_text(text, text + input.size);
    made.reverse_cost = next_text(made.cost, text + input.size);
    double number;
    take_bytes(&input, &number, sizeof number);
    if (number >= 0 && number <= LARGEST_NUMBER)
        made.access_cost = number;
    expect_round_trip(&made);
}
