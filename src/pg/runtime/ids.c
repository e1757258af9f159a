#include "pg/runtime/ids.h"

#include "common/hashfn.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/json.h"

#include "base/id_map.h"
#include "base/sort.h"
#include "pg/runtime/call.h"

/* The lowest int64_t values are places in the table, so the numbers that low are kept there as texts too. */
static const int64_t FIRST_PLACE = PG_INT64_MIN, LAST_PLACE = PG_INT64_MIN + INT_MAX;
enum { LONGEST_NAME = 100, MOST_DIGITS = 19 };

struct IdTexts {
    IdMap hashes;       /* numbers the texts; one whose hash is taken has the next free value */
    VECTOR(char) bytes; /* each text ends in a zero */
    Ints starts;        /* per text, and one past the last */
};

static bool is_in_table(int64_t id)
{
    return id <= LAST_PLACE;
}

static int64_t intern(const char *text, int length)
{
    if (!current_call->id_texts) {
        current_call->id_texts = NEW(IdTexts, 1);
        current_call->id_texts->hashes = id_map_new(0);
        PUSH(current_call->id_texts->starts, 0);
    }
    IdTexts *table = current_call->id_texts;
    for (uint64_t hash = hash_bytes_extended((const unsigned char *)text, length, 0);; hash++) {
        int place = id_map_add(&table->hashes, (int64_t)hash);
        const int *start = table->starts.items + place;
        if (place == table->starts.count - 1) {
            RESERVE(table->bytes, length + 1);
            memcpy(table->bytes.items + table->bytes.count, text, (size_t)length);
            table->bytes.count += length;
            PUSH(table->bytes, '\0');
            PUSH(table->starts, table->bytes.count);
            return FIRST_PLACE + place;
        }
        if (start[1] - start[0] == length + 1 &&
            memcmp(table->bytes.items + start[0], text, (size_t)length) == 0)
            return FIRST_PLACE + place;
    }
}

/* Only the one way in which a bigint prints: no plus sign, blank, leading zero or "-0". */
static bool parse_number(const char *text, int length, int64_t *number)
{
    bool is_negative = length > 0 && text[0] == '-';
    int digits = length - is_negative;
    if (digits == 0 || digits > MOST_DIGITS || (text[is_negative] == '0' && length > 1))
        return false;
    uint64_t magnitude = 0;
    for (int i = is_negative; i < length; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        magnitude = 10 * magnitude + (uint64_t)(text[i] - '0');
    }
    if (magnitude > (uint64_t)PG_INT64_MAX + is_negative)
        return false;
    *number = is_negative ? -(int64_t)(magnitude - 1) - 1 : (int64_t)magnitude;
    return true;
}

int64_t id_of_number(int64_t number)
{
    if (!is_in_table(number))
        return number;
    char digits[MAXINT8LEN + 1];
    return intern(digits, pg_lltoa(number, digits));
}

int64_t id_of_text(const char *text, int length)
{
    int64_t number;
    return parse_number(text, length, &number) ? id_of_number(number) : intern(text, length);
}

const char *id_text(int64_t id)
{
    const IdTexts *table = current_call->id_texts;
    if (is_in_table(id))
        return table->bytes.items + table->starts.items[id - FIRST_PLACE];
    char *digits = palloc(MAXINT8LEN + 1);
    pg_lltoa(id, digits);
    return digits;
}

bool id_to_number(int64_t id, int64_t *number)
{
    *number = id;
    if (!is_in_table(id))
        return true;
    const char *text = id_text(id);
    return parse_number(text, (int)strlen(text), number);
}

const char *id_name(int64_t id)
{
    const char *text = id_text(id);
    int length = (int)strlen(text), shown = pg_mbcliplen(text, length, LONGEST_NAME);
    if (length == 0)
        return "''";
    return psprintf("%.*s%s", shown, text, shown < length ? "..." : "");
}

const char *id_json(int64_t id)
{
    int64_t number;
    if (!current_call->is_twin && id_to_number(id, &number))
        return id_name(id);
    StringInfoData json;
    initStringInfo(&json);
    escape_json(&json, id_text(id));
    return json.data;
}

static int compare_ids(const void *left, const void *right, void *ids)
{
    int64_t a = ((const int64_t *)ids)[*(const int *)left], b = ((const int64_t *)ids)[*(const int *)right];
    int64_t a_number, b_number;
    host_poll();
    bool is_a_number = id_to_number(a, &a_number), is_b_number = id_to_number(b, &b_number);
    if (a == b)
        return *(const int *)left - *(const int *)right;
    if (is_a_number != is_b_number)
        return is_a_number ? -1 : 1;
    if (is_a_number)
        return a_number < b_number ? -1 : 1;
    return strcmp(id_text(a), id_text(b));
}

int *order_of_ids(const int64_t *ids, int count)
{
    if (!current_call->id_texts)
        return order_by_id(ids, count);
    int *order = ints_identity(count);
    qsort_arg(order, (size_t)count, sizeof *order, compare_ids, (void *)ids);
    return order;
}
