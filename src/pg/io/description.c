#include "pg/io/description.h"

#include <stdio.h>
#include <stdlib.h>

#include "pg/io/ewkb.h"

static const char OPENING[] = "staloc.network(";
static const char *const MAKE_IT_ANEW =
    "Call staloc.network outside any quotes, and pass its result unchanged.";

enum {
    DEFAULT_MIN_PART = 200,
    LONGEST_QUOTED = 2000, /* bytes of a query that a hint repeats */
    NUMBER_ROOM = 32
};

const char *const heading_names[] = {"from_site", "to_site", "two_way", NULL};

Description description_default(const char *edges)
{
    return (Description){
        .edges = edges, .access_cost = NAN, .max_access = INFINITY, .min_part = DEFAULT_MIN_PART};
}

bool starts_as_description(const char *text)
{
    return strncmp(text, OPENING, strlen(OPENING)) == 0;
}

void description_check(const Description *description)
{
    if (starts_as_description(description->edges))
        fail(FAILURE_INPUT, "Give all the arguments to one call of staloc.network.",
             "argument \"edges\" is already the description of a network");
    if (description->cost && !description->cost[0])
        fail(FAILURE_INPUT, NULL, "argument \"cost\" is empty, but must name a column");
    if (description->reverse_cost && !description->reverse_cost[0])
        fail(FAILURE_INPUT, NULL, "argument \"reverse_cost\" is empty, but must name a column");
}

typedef struct {
    VECTOR(char) text;
    bool is_for_hint; /* so it must be SQL under any setting, and leaves defaults out */
} Writer;

static void write_plain(Writer *writer, const char *text)
{
    APPEND(writer->text, text, (int)strlen(text));
}

static void write_quoted(Writer *writer, const char *text)
{
    bool escapes = writer->is_for_hint && strchr(text, '\\');
    write_plain(writer, escapes ? "E'" : "'");
    for (; *text; text++) {
        if (*text == '\'' || (escapes && *text == '\\'))
            PUSH(writer->text, *text);
        PUSH(writer->text, *text);
    }
    write_plain(writer, "'");
}

/* False if the argument is left out. */
static bool write_name(Writer *writer, const char *name, bool is_default)
{
    if (is_default && writer->is_for_hint)
        return false;
    write_plain(writer, ", ");
    write_plain(writer, name);
    write_plain(writer, " => ");
    return true;
}

static void write_text(Writer *writer, const char *name, const char *value, bool is_default)
{
    if (!write_name(writer, name, is_default))
        return;
    if (value)
        write_quoted(writer, value);
    else
        write_plain(writer, "NULL");
}

static void write_number(Writer *writer, const char *name, double value, bool is_default)
{
    if (!write_name(writer, name, is_default))
        return;
    char digits[NUMBER_ROOM];
    snprintf(digits, sizeof digits, "%.*g", DBL_DIG, value + 0.0);
    if (strtod(digits, NULL) != value)
        snprintf(digits, sizeof digits, "%.*g", DBL_DECIMAL_DIG, value);
    write_plain(writer, isfinite(value) ? digits : "NULL");
}

static const char *write_call(const Description *description, bool is_for_hint)
{
    Writer writer = {.is_for_hint = is_for_hint};
    write_plain(&writer, OPENING);
    if (is_for_hint && strlen(description->edges) > LONGEST_QUOTED)
        write_plain(&writer, "<the same query>");
    else
        write_quoted(&writer, description->edges);
    write_text(&writer, "cost", description->cost, !description->cost);
    write_text(&writer, "reverse_cost", description->reverse_cost, !description->reverse_cost);
    write_text(&writer, "travel", heading_names[description->travel],
               description->travel == HEADING_FROM_SITE);
    write_number(&writer, "access_cost", description->access_cost, isnan(description->access_cost));
    write_number(&writer, "max_access", description->max_access, isinf(description->max_access));
    write_number(&writer, "min_part", description->min_part, description->min_part == DEFAULT_MIN_PART);
    write_number(&writer, "snap", description->snap, description->snap == 0);
    write_plain(&writer, ")");
    PUSH(writer.text, '\0');
    return writer.text.items;
}

const char *description_text(const Description *description)
{
    return write_call(description, false);
}

const char *description_call(const Description *description)
{
    return write_call(description, true);
}

typedef struct {
    const char *start, *at;
} Parser;

static _Noreturn void reject(const Parser *parser, const char *wanted)
{
    fail(FAILURE_INPUT, MAKE_IT_ANEW,
         "edges: the description of the network is malformed: byte %td should start %s",
         parser->at - parser->start + 1, wanted);
}

static bool accept(Parser *parser, const char *word)
{
    if (strncmp(parser->at, word, strlen(word)) != 0)
        return false;
    parser->at += strlen(word);
    return true;
}

static const char *parse_quoted(Parser *parser)
{
    if (!accept(parser, "'"))
        reject(parser, "a quoted text");
    VECTOR(char) text = {0};
    while (parser->at[0] != '\'' || parser->at[1] == '\'') {
        if (!parser->at[0])
            reject(parser, "a closing quote");
        PUSH(text, parser->at[0]);
        parser->at += parser->at[0] == '\'' ? 2 : 1;
    }
    parser->at++;
    PUSH(text, '\0');
    return text.items;
}

static const char *parse_column(Parser *parser)
{
    return accept(parser, "NULL") ? NULL : parse_quoted(parser);
}

static Heading parse_heading(Parser *parser)
{
    Parser before = *parser;
    const char *name = parse_quoted(parser);
    for (int i = 0; heading_names[i]; i++)
        if (strcmp(name, heading_names[i]) == 0)
            return (Heading)i;
    reject(&before, "'from_site', 'to_site' or 'two_way'");
}

static double parse_number(Parser *parser, double if_null)
{
    if (accept(parser, "NULL"))
        return if_null;
    char *end;
    double value = strtod(parser->at, &end);
    if (parser->at[0] < '0' || parser->at[0] > '9' || value > LARGEST_NUMBER)
        reject(parser, "a number from 0 to 1e100");
    parser->at = end;
    return value;
}

static int parse_count(Parser *parser, int if_null)
{
    Parser before = *parser;
    double value = parse_number(parser, if_null);
    if (value > INT_MAX || value != floor(value))
        reject(&before, "an integer");
    return (int)value;
}

/* Any argument may be missing, so that a stored text outlives the addition of others. */
Description description_parse(const char *text)
{
    Parser parser = {.start = text, .at = text};
    if (!accept(&parser, OPENING))
        reject(&parser, OPENING);
    Description description = description_default(parse_quoted(&parser));
    if (accept(&parser, ", cost => "))
        description.cost = parse_column(&parser);
    if (accept(&parser, ", reverse_cost => "))
        description.reverse_cost = parse_column(&parser);
    if (accept(&parser, ", travel => "))
        description.travel = parse_heading(&parser);
    if (accept(&parser, ", access_cost => "))
        description.access_cost = parse_number(&parser, description.access_cost);
    if (accept(&parser, ", max_access => "))
        description.max_access = parse_number(&parser, description.max_access);
    if (accept(&parser, ", min_part => "))
        description.min_part = parse_count(&parser, description.min_part);
    if (accept(&parser, ", snap => "))
        description.snap = parse_number(&parser, description.snap);
    if (strcmp(parser.at, ")") != 0)
        reject(&parser, "a further argument, or the closing bracket at the end");
    description_check(&description);
    return description;
}
