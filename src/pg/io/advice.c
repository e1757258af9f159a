#include "pg/io/advice.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/io/advice_rules.h"

/* A column that the reader may not read. Whatever it holds, looking at it must not fail the call. */
typedef struct {
    const char *name;
    int position;
    bool is_text;
    FmgrInfo print;
} Watched;

typedef struct {
    const AdviceRule *rule;
    Watched column;
    double least, most;
    bool has_gaps;  /* NULL, or empty text */
    bool has_words; /* text that is no number */
    bool has_truth; /* in a column of flags */
} Suspect;

struct Advice {
    const Reader *reader;
    const char *function, *query;
    VECTOR(Suspect) suspects;
    Watched covers; /* if it has a name */
    int rows;
};

static bool lists_word(const char *list, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = strstr(list, word); at && length > 0; at = strstr(at + 1, word))
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}

/* "TOT_POP_2020" gives "totpop". */
static const char *letters_of(const char *name)
{
    char *letters = palloc0(strlen(name) + 1), *end = letters;
    for (; *name; name++)
        if (!strchr("0123456789_ ", *name))
            *end++ = (char)pg_ascii_tolower((unsigned char)*name);
    return letters;
}

static const char *column_name(TupleDesc layout, int position)
{
    return NameStr(TupleDescAttr(layout, position)->attname);
}

static Oid column_type(TupleDesc layout, int position)
{
    return getBaseType(TupleDescAttr(layout, position)->atttypid);
}

static int position_named(TupleDesc layout, const char *name)
{
    for (int i = 0; i < layout->natts; i++)
        if (pg_strcasecmp(column_name(layout, i), name) == 0)
            return i;
    return NONE;
}

static bool is_text_type(Oid type)
{
    return type == TEXTOID || type == VARCHAROID;
}

static bool may_hold_numbers(Oid type)
{
    return is_text_type(type) || type == INT2OID || type == INT4OID || type == INT8OID || type == FLOAT4OID ||
           type == FLOAT8OID || type == NUMERICOID;
}

static Watched watch(TupleDesc layout, int position, Oid value_type)
{
    Watched column = {.name = pstrdup(column_name(layout, position)),
                      .position = position,
                      .is_text = is_text_type(value_type)};
    Oid print;
    bool is_varlena;
    getTypeOutputInfo(value_type, &print, &is_varlena);
    fmgr_info(print, &column.print);
    return column;
}

/* A result's `cost` is there to be read by the user, who did not choose to pass it on. */
static bool is_staloc_result(TupleDesc layout, const char *source)
{
    if (position_named(layout, "objective") != NONE && position_named(layout, "bound") != NONE)
        return true;
    return strcmp(source, "sites") == 0 && position_named(layout, "covers") != NONE;
}

static int find_suspect(const AdviceRule *rule, TupleDesc layout, const char *source)
{
    int named = position_named(layout, rule->column);
    if (rule->relevance == IF_ANY_IS_TRUE)
        return named;
    if (rule->remedy) {
        bool is_passed_on = strcmp(rule->column, "cost") == 0 && is_staloc_result(layout, source);
        return named != NONE && may_hold_numbers(column_type(layout, named)) && !is_passed_on ? named : NONE;
    }
    for (int i = 0; named == NONE && i < layout->natts; i++)
        if (lists_word(rule->other_names, letters_of(column_name(layout, i))) &&
            may_hold_numbers(column_type(layout, i)))
            return i;
    return NONE;
}

static bool is_suspected(const Advice *advice, const char *column)
{
    for (int i = 0; i < advice->suspects.count; i++)
        if (strcmp(advice->suspects.items[i].rule->column, column) == 0)
            return true;
    return false;
}

static void watch_suspects(Advice *advice, TupleDesc layout)
{
    const Reader *reader = advice->reader;
    for (const AdviceRule *rule = ADVICE_RULES; rule->functions; rule++) {
        if (!lists_word(rule->functions, advice->function) || !lists_word(rule->sources, reader->source))
            continue;
        if (is_suspected(advice, rule->column) || (rule->applies && !rule->applies(reader->call)))
            continue;
        int position = find_suspect(rule, layout, reader->source);
        if (position != NONE)
            PUSH(advice->suspects, (Suspect){.rule = rule,
                                             .column = watch(layout, position, column_type(layout, position)),
                                             .least = INFINITY,
                                             .most = -INFINITY});
    }
}

static void watch_covers(Advice *advice, TupleDesc layout)
{
    int position = position_named(layout, "covers");
    if (position == NONE)
        return;
    Oid element = get_element_type(column_type(layout, position));
    if (!may_hold_numbers(element))
        return;
    advice->covers = watch(layout, position, element);
    PlannedCovers *planned = NEW(PlannedCovers, 1);
    PUSH(planned->starts, 0);
    advice->reader->call->planned = planned;
}

Advice *advice_begin(const Reader *reader, TupleDesc layout, const char *query)
{
    Advice *advice = palloc(sizeof *advice);
    *advice = (Advice){.reader = reader, .function = reader->call->function, .query = query};
    watch_suspects(advice, layout);
    if (strcmp(advice->function, "assign") == 0 && strcmp(reader->source, "sites") == 0)
        watch_covers(advice, layout);
    return advice->suspects.count || advice->covers.name ? advice : NULL;
}

static void see_value(Suspect *suspect, Datum value, bool is_null)
{
    const char *text = is_null ? "" : OutputFunctionCall(&suspect->column.print, value);
    if (!text[0]) {
        suspect->has_gaps = true;
        return;
    }
    if (suspect->rule->relevance == IF_ANY_IS_TRUE) {
        bool is_true;
        suspect->has_truth |= parse_bool(text, &is_true) ? is_true : strtod(text, NULL) != 0;
        return;
    }
    char *end;
    double number = strtod(text, &end);
    if (*end || isnan(number)) {
        suspect->has_words = true;
        return;
    }
    suspect->least = MIN(suspect->least, number);
    suspect->most = MAX(suspect->most, number);
}

int64_t planned_key(const char *id)
{
    return (int64_t)hash_bytes_extended((const unsigned char *)id, (int)strlen(id), 0);
}

static void see_covers(Advice *advice, Datum array, bool is_null)
{
    PlannedCovers *planned = advice->reader->call->planned;
    if (!is_null) {
        ArrayIterator ids = array_create_iterator(DatumGetArrayTypeP(array), 0, NULL);
        Datum id;
        bool is_null_id;
        while (array_iterate(ids, &id, &is_null_id)) {
            host_poll();
            if (!is_null_id)
                PUSH(planned->keys, planned_key(OutputFunctionCall(&advice->covers.print, id)));
        }
    }
    PUSH(planned->starts, planned->keys.count);
}

void advice_see_row(Advice *advice, const Datum *values, const bool *nulls)
{
    bool was_skipped = advice->reader->count == advice->rows;
    if (was_skipped)
        return;
    advice->rows++;
    MemoryContext before = MemoryContextSwitchTo(advice->reader->row_memory);
    for (int i = 0; i < advice->suspects.count; i++) {
        Suspect *suspect = &advice->suspects.items[i];
        see_value(suspect, values[suspect->column.position], nulls[suspect->column.position]);
    }
    if (advice->covers.name)
        see_covers(advice, values[advice->covers.position], nulls[advice->covers.position]);
    MemoryContextSwitchTo(before);
    MemoryContextReset(advice->reader->row_memory);
}

const char *advice_from_item(const char *query, const char *source)
{
    static const char select_all[] = "SELECT * FROM ";
    size_t length = strlen(query), prefix = strlen(select_all);
    while (length > 0 && strchr("; \t\r\n", query[length - 1]))
        length--;
    const char *text = pnstrdup(query, length);
    bool is_one_table = strncmp(text, select_all, prefix) == 0 && !strpbrk(text + prefix, " \t\r\n,(-");
    if (is_one_table)
        return text + prefix;
    /* A comment at its end would swallow the parenthesis. */
    return psprintf("(%s%s) AS %s", text, strstr(text, "--") ? "\n" : "", source);
}

const char *advice_to_pass(const char *source, const char *query)
{
    return psprintf("Pass %s => %s.", source, quote_literal_cstr(query));
}

static bool is_relevant(const Suspect *suspect)
{
    if (suspect->rule->relevance == IF_ANY_IS_TRUE)
        return suspect->has_truth;
    if (suspect->has_words || !isfinite(suspect->least))
        return false;
    if (suspect->rule->relevance == IF_ANY_IS_FINITE)
        return true;
    if (suspect->rule->relevance == IF_ANY_IS_NOT_ONE)
        return suspect->least != 1 || suspect->most != 1 || suspect->has_gaps;
    return suspect->least < suspect->most || (suspect->has_gaps && suspect->most > 0);
}

/* The column as a number that the reader accepts. Negative counts are marks for "no data". */
static const char *as_number(const Suspect *suspect)
{
    const char *value = quote_identifier(suspect->column.name);
    if (suspect->column.is_text)
        value = psprintf("nullif(%s, '')::float8", value);
    if (suspect->least < 0)
        return psprintf("greatest(%s, 0)", value);
    if (suspect->has_gaps)
        return psprintf("coalesce(%s, 0)", value);
    return value;
}

static void advise_renaming(const Advice *advice, const Suspect *suspect)
{
    const Reader *reader = advice->reader;
    const char *wanted = suspect->rule->column;
    /* A primary key stands for `id` only where the table itself is named. */
    const char *id = "";
    if (reader->key && pg_strcasecmp(reader->key->found_name, "id") != 0)
        id = psprintf(", %s AS id", quote_identifier(reader->key->found_name));
    const char *query = psprintf("SELECT *%s, %s AS %s FROM %s", id, as_number(suspect), wanted,
                                 advice_from_item(advice->query, reader->source));
    ereport(NOTICE,
            errmsg("%s: there is no column \"%s\", so every row counts as 1, whatever its \"%s\"",
                   reader->source, wanted, suspect->column.name),
            errhint("%s", advice_to_pass(reader->source, query)));
}

void advice_end(const Advice *advice)
{
    for (int i = 0; i < advice->suspects.count; i++) {
        const Suspect *suspect = &advice->suspects.items[i];
        if (!is_relevant(suspect))
            continue;
        if (suspect->rule->other_names)
            advise_renaming(advice, suspect);
        else
            ereport(NOTICE,
                    errmsg("%s: column \"%s\" plays no part in this call of %s", advice->reader->source,
                           suspect->column.name, advice->function),
                    errhint("%s", suspect->rule->remedy));
    }
}
