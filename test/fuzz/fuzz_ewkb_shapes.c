/*
 * The input is a recipe for a well-formed geometry of any type, byte order and dimension. The EWKB reader
 * must find exactly what was put in.
 */
#include "fuzz.h"

enum { DEEPEST = 12, MOST_MEMBERS = 5 };
enum { BIG_ENDIAN_BIT = 1, Z_BIT = 2, M_BIT = 4, SRID_BIT = 8 };

typedef struct {
    uint32_t code;
    enum { ONE_VERTEX, VERTICES, RINGS, MEMBERS } body;
    int contents; /* unless it is empty */
} Type;

static const Type TYPES[] = {{.code = 1, .body = ONE_VERTEX, .contents = HAS_POINTS},
                             {.code = 2, .body = VERTICES, .contents = HAS_LINES},
                             {.code = 3, .body = RINGS, .contents = HAS_POLYGONS},
                             {.code = 4, .body = MEMBERS},
                             {.code = 5, .body = MEMBERS},
                             {.code = 6, .body = MEMBERS},
                             {.code = 7, .body = MEMBERS},
                             {.code = 8, .body = VERTICES, .contents = HAS_CURVES},
                             {.code = 9, .body = MEMBERS, .contents = HAS_CURVES},
                             {.code = 10, .body = MEMBERS, .contents = HAS_CURVES},
                             {.code = 11, .body = MEMBERS, .contents = HAS_CURVES},
                             {.code = 12, .body = MEMBERS, .contents = HAS_CURVES},
                             {.code = 15, .body = MEMBERS, .contents = HAS_SOLIDS},
                             {.code = 16, .body = MEMBERS, .contents = HAS_SOLIDS},
                             {.code = 17, .body = RINGS, .contents = HAS_SOLIDS}};

typedef struct {
    Input recipe;
    Bytes ewkb;
    Shape expected;
    bool is_finite;
} Builder;

static void put_word(Builder *builder, unsigned format, uint64_t word, int size)
{
    for (int i = 0; i < size; i++)
        PUSH(builder->ewkb, (unsigned char)(word >> 8 * (format & BIG_ENDIAN_BIT ? size - 1 - i : i)));
}

static int put_count(Builder *builder, unsigned format)
{
    unsigned count = take_byte(&builder->recipe) % (MOST_MEMBERS + 1);
    put_word(builder, format, count, 4);
    return (int)count;
}

static double put_coordinate(Builder *builder, unsigned format)
{
    static const double extremes[] = {NAN,  INFINITY, -INFINITY, LARGEST_NUMBER, -2 * LARGEST_NUMBER,
                                      -0.0, DBL_MIN};
    int choice = (int)take_byte(&builder->recipe), extreme = UCHAR_MAX - choice;
    double value = extreme < LENGTH_OF(extremes) ? extremes[extreme] : 1.5 * choice - 180;
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_word(builder, format, bits, 8);
    return value;
}

/* Z and M may be anything. */
static Point put_vertex(Builder *builder, unsigned format)
{
    Point point;
    point.x = put_coordinate(builder, format);
    point.y = put_coordinate(builder, format);
    for (int extra = __builtin_popcount(format & (Z_BIT | M_BIT)); extra > 0; extra--)
        put_coordinate(builder, format);
    return point;
}

static bool is_usable(Point point)
{
    return fabs(point.x) <= LARGEST_NUMBER && fabs(point.y) <= LARGEST_NUMBER;
}

/* These three tell whether they put anything but emptiness. */
static bool put_point(Builder *builder, unsigned format)
{
    Point point = put_vertex(builder, format);
    if (isnan(point.x) && isnan(point.y))
        return false;
    builder->is_finite &= is_usable(point);
    PUSH(builder->expected.points, point);
    return true;
}

static bool put_vertices(Builder *builder, unsigned format, int contents)
{
    int count = put_count(builder, format);
    double last_x = NAN;
    for (int i = 0; i < count; i++) {
        Point point = put_vertex(builder, format);
        builder->is_finite &= is_usable(point);
        builder->expected.wraps |= contents == HAS_POLYGONS && fabs(point.x - last_x) > 180;
        last_x = point.x;
        if (contents == HAS_LINES)
            PUSH(builder->expected.lines.vertices, point);
    }
    lines_close_part(&builder->expected.lines);
    return count > 0;
}

static bool put_geometry(Builder *builder, int depth)
{
    Type type = TYPES[depth < DEEPEST ? take_byte(&builder->recipe) % LENGTH_OF(TYPES) : 0];
    unsigned format = take_byte(&builder->recipe);
    put_word(builder, format, !(format & BIG_ENDIAN_BIT), 1);
    put_word(builder, format,
             type.code | (format & Z_BIT ? 1U << 31 : 0) | (format & M_BIT ? 1U << 30 : 0) |
                 (format & SRID_BIT ? 1U << 29 : 0),
             4);
    if (format & SRID_BIT) {
        int srid = 4000 + (int)take_byte(&builder->recipe);
        put_word(builder, format, (uint64_t)srid, 4);
        if (depth == 0)
            builder->expected.srid = srid;
    }
    bool is_filled = false;
    if (type.body == ONE_VERTEX)
        is_filled = put_point(builder, format);
    else if (type.body == VERTICES)
        is_filled = put_vertices(builder, format, type.contents);
    else if (type.body == RINGS)
        for (int count = put_count(builder, format); count > 0; count--)
            is_filled |= put_vertices(builder, format, type.contents);
    else
        for (int count = put_count(builder, format); count > 0; count--)
            is_filled |= put_geometry(builder, depth + 1);
    if (is_filled)
        builder->expected.contents |= type.contents;
    return is_filled;
}

void check_input(Input input)
{
    Builder builder = {.recipe = input, .expected = shape_new(), .is_finite = true};
    put_geometry(&builder, 0);
    lines_close_line(&builder.expected.lines);
    Shape shape = shape_new();
    EwkbStatus status =
        ewkb_read(COPY(builder.ewkb.items, builder.ewkb.count), (size_t)builder.ewkb.count, &shape);
    EXPECT(status == (builder.is_finite ? EWKB_OK : EWKB_NOT_FINITE));
    if (status == EWKB_OK)
        expect_same_shape(&shape, &builder.expected);
}
