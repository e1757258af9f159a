#include "pg/io/one_way.h"

#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

enum { ONEWAY_COLUMN, TAGS_COLUMN };
enum { LONGEST_SHOWN = 40 }; /* bytes of an unknown value */

static const struct {
    const char *word;
    Way way;
} WORDS[] = {
    {"yes", WAY_FORWARDS},     {"no", WAY_BOTH},    {"unknown", WAY_UNSTATED},  {"", WAY_UNSTATED},
    {"true", WAY_FORWARDS},    {"false", WAY_BOTH}, {"reverse", WAY_BACKWARDS}, {"reversed", WAY_BACKWARDS},
    {"alternating", WAY_BOTH}, {"b", WAY_BOTH},     {"f", WAY_LETTER_F},        {"t", WAY_LETTER_T}};

static Way way_of(const char *value)
{
    for (int i = 0; i < LENGTH_OF(WORDS); i++)
        if (pg_strcasecmp(value, WORDS[i].word) == 0)
            return WORDS[i].way;
    char *end;
    double number = strtod(value, &end);
    if (*end)
        return WAY_UNKNOWN;
    if (number == 1)
        return WAY_FORWARDS;
    if (number == -1)
        return WAY_BACKWARDS;
    return number == 0 ? WAY_BOTH : WAY_UNKNOWN;
}

static void state_way(OneWays *ways, const char *value)
{
    RowWay *row = &LAST(ways->rows);
    if (row->stated != WAY_UNSTATED)
        return;
    row->stated = way_of(value);
    if (pg_strcasecmp(value, "b") == 0)
        ways->has_letter_b = true;
    if (row->stated == WAY_UNKNOWN && !ways->first_unknown) {
        int length = pg_mbcliplen(value, (int)strlen(value), LONGEST_SHOWN);
        ways->first_unknown = memcpy(NEW(char, length + 1), value, (size_t)length);
        ways->first_unknown_row = ways->rows.count - 1;
    }
}

static void take_tag(OneWays *ways, const char *key, const char *value)
{
    bool is_ring =
        strcmp(key, "junction") == 0 && (strcmp(value, "roundabout") == 0 || strcmp(value, "circular") == 0);
    bool is_motorway = strcmp(key, "highway") == 0 && strcmp(value, "motorway") == 0;
    if (is_ring || is_motorway)
        LAST(ways->rows).is_implied = true;
    if (strcmp(key, "oneway") == 0)
        state_way(ways, value);
}

/* Ends the next quoted string in place, and moves past it. NULL if there is none. */
static const char *next_quoted(char **at)
{
    char *start = strchr(*at, '"');
    if (!start)
        return NULL;
    char *end = start + 1;
    while (*end && *end != '"')
        end += end[0] == '\\' && end[1] ? 2 : 1;
    if (!*end)
        return NULL;
    *end = '\0';
    *at = end + 1;
    return start + 1;
}

/* ogr2ogr writes "key"=>"value" pairs, or on request a flat JSON object. */
static void take_tags(OneWays *ways, char *tags)
{
    for (const char *key = next_quoted(&tags); key; key = next_quoted(&tags)) {
        size_t gap = strspn(tags, "=>: ");
        if (gap == 0 || tags[gap] != '"')
            continue;
        const char *value = next_quoted(&tags);
        if (value)
            take_tag(ways, key, value);
    }
}

static char *printed(Datum value, Oid type)
{
    if (type == BOOLOID)
        return pstrdup(DatumGetBool(value) ? "yes" : "no");
    if (type == TEXTOID || type == VARCHAROID)
        return TextDatumGetCString(value);
    if (type == BPCHAROID)
        return TextDatumGetCString(DirectFunctionCall1(rtrim1, value));
    Oid output;
    bool is_variable;
    getTypeOutputInfo(type, &output, &is_variable);
    return OidOutputFunctionCall(output, value);
}

/* Each row gives all the columns, in their order. */
static void take_value(const Column *column, Datum value, bool is_given)
{
    OneWays *ways = column->taker;
    if (ways->taken == 0)
        PUSH(ways->rows, (RowWay){.stated = WAY_UNSTATED});
    ways->taken = (ways->taken + 1) % LENGTH_OF(ways->columns);
    if (!is_given)
        return;
    char *text = printed(value, column->value_type);
    if (column == ways->columns[TAGS_COLUMN])
        take_tags(ways, text);
    else
        take_tag(ways, column->name, text);
}

OneWays *one_ways_new(void)
{
    static const char *const names[] = {
        [ONEWAY_COLUMN] = "oneway", [TAGS_COLUMN] = "other_tags", "junction", "highway"};
    OneWays *ways = NEW(OneWays, 1);
    for (int i = 0; i < LENGTH_OF(ways->columns); i++) {
        ways->columns[i] = NEW(Column, 1);
        *ways->columns[i] = (Column){.name = names[i],
                                     .kind = COLUMN_OTHER,
                                     .flags = MAY_BE_MISSING | MAY_BE_NULL,
                                     .take = take_value,
                                     .taker = ways};
    }
    return ways;
}

const Column *one_ways_column(const OneWays *ways)
{
    if (ways->columns[ONEWAY_COLUMN]->present)
        return ways->columns[ONEWAY_COLUMN];
    return ways->columns[TAGS_COLUMN]->present ? ways->columns[TAGS_COLUMN] : NULL;
}

void one_ways_check(const OneWays *ways, const Column *ids)
{
    const char *name = one_ways_column(ways)->found_name;
    int unknown = 0, letters = 0;
    for (int row = 0; row < ways->rows.count; row++) {
        Way way = ways->rows.items[row].stated;
        unknown += way == WAY_UNKNOWN;
        letters += way == WAY_LETTER_F || way == WAY_LETTER_T;
    }
    if (letters && !ways->has_letter_b)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("edges: column \"%s\" holds F or T but no B, so they could mean false and true, or "
                       "forwards and backwards",
                       name),
                errhint("Use a query that selects %s::boolean AS oneway for the first, or CASE upper(%s) "
                        "WHEN 'F' THEN 1 "
                        "WHEN 'T' THEN -1 END AS oneway for the second.",
                        quote_identifier(name), quote_identifier(name)));
    if (unknown)
        ereport(
            NOTICE,
            errmsg("edges: %d %s as two-way, as column \"%s\" has an unknown one-way rule, starting with "
                   "\"%s\" of %s",
                   unknown, unknown == 1 ? "row counts" : "rows count", name, ways->first_unknown,
                   row_name(ids, ways->first_unknown_row)),
            errhint("Use a query that gives such rows 'yes', 'no' or '-1' AS oneway, or leaves them out."));
}

bool one_ways_close(const OneWays *ways, int row, int direction)
{
    RowWay way = ways->rows.items[row];
    if (direction == 0)
        return way.stated == WAY_BACKWARDS || way.stated == WAY_LETTER_T;
    return way.stated == WAY_FORWARDS || way.stated == WAY_LETTER_F ||
           (way.stated == WAY_UNSTATED && way.is_implied);
}
