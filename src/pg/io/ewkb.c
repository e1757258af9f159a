#include "pg/io/ewkb.h"

static const uint32_t Z_FLAG = 0x80000000U, M_FLAG = 0x40000000U, SRID_FLAG = 0x20000000U;
static const unsigned char NATIVE_ORDER = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;

enum {
    WKB_POLYGON = 3,
    WKB_COLLECTION = 7,
    WKB_CIRCULAR_STRING = 8,
    WKB_MULTISURFACE = 12,
    WKB_POLYHEDRAL_SURFACE = 15,
    WKB_TIN = 16,
    WKB_TRIANGLE = 17
};
/* Bounds the recursion, and so the stack. */
enum { DEEPEST_NESTING = 200 };

typedef struct {
    const unsigned char *next, *end;
    bool swap;
    size_t vertex_size;
    EwkbStatus status;
    Shape *shape;
} EwkbParser;

static uint32_t read_count(EwkbParser *parser)
{
    uint32_t value;
    if (parser->end - parser->next < 4) {
        parser->status = EWKB_MALFORMED;
        return 0;
    }
    memcpy(&value, parser->next, 4);
    parser->next += 4;
    return parser->swap ? __builtin_bswap32(value) : value;
}

static bool holds_vertices(EwkbParser *parser, uint32_t count)
{
    if (count > (size_t)(parser->end - parser->next) / parser->vertex_size)
        parser->status = EWKB_MALFORMED;
    return parser->status == EWKB_OK;
}

static Point read_vertex(EwkbParser *parser)
{
    uint64_t bits[2];
    Point point;
    memcpy(bits, parser->next, sizeof bits);
    parser->next += parser->vertex_size;
    for (int i = 0; parser->swap && i < 2; i++)
        bits[i] = __builtin_bswap64(bits[i]);
    memcpy(&point, bits, sizeof point);
    return point;
}

static void check_finite(EwkbParser *parser, Point point)
{
    if (!(fabs(point.x) <= LARGEST_NUMBER && fabs(point.y) <= LARGEST_NUMBER))
        parser->status = EWKB_NOT_FINITE;
}

static void read_point(EwkbParser *parser)
{
    if (!holds_vertices(parser, 1))
        return;
    Point point = read_vertex(parser);
    /* This is how POINT EMPTY is written. */
    if (isnan(point.x) && isnan(point.y))
        return;
    check_finite(parser, point);
    parser->shape->contents |= HAS_POINTS;
    PUSH(parser->shape->points, point);
}

static void read_vertices(EwkbParser *parser, int contents)
{
    bool is_kept_ring = contents == HAS_POLYGONS && parser->shape->keeps_rings;
    Lines *lines = is_kept_ring ? &parser->shape->rings : &parser->shape->lines;
    uint32_t count = read_count(parser);
    if (count == 0 || !holds_vertices(parser, count))
        return;
    parser->shape->contents |= contents;
    RESERVE(lines->vertices, count);
    Point *vertices = lines->vertices.items + lines->vertices.count;
    for (uint32_t i = 0; i < count; i++) {
        vertices[i] = read_vertex(parser);
        check_finite(parser, vertices[i]);
    }
    for (uint32_t i = 1; contents == HAS_POLYGONS && i < count; i++)
        parser->shape->wraps |= fabs(vertices[i].x - vertices[i - 1].x) > 180;
    if (contents == HAS_LINES || is_kept_ring) {
        lines->vertices.count += (int)count;
        lines_close_part(lines);
    }
}

static uint32_t read_header(EwkbParser *parser, int depth)
{
    if (parser->next == parser->end || *parser->next > 1 || depth > DEEPEST_NESTING)
        return 0;
    parser->swap = *parser->next != NATIVE_ORDER;
    parser->next++;
    uint32_t type = read_count(parser);
    parser->vertex_size = 2 * sizeof(double);
    if (type & Z_FLAG)
        parser->vertex_size += sizeof(double);
    if (type & M_FLAG)
        parser->vertex_size += sizeof(double);
    int srid = type & SRID_FLAG ? (int)read_count(parser) : 0;
    if (depth == 0)
        parser->shape->srid = srid;
    return type & ~(Z_FLAG | M_FLAG | SRID_FLAG);
}

static void read_geometry(EwkbParser *parser, int depth)
{
    uint32_t type = read_header(parser, depth);
    if (type == WKB_POINT) {
        read_point(parser);
    } else if (type == WKB_LINE || type == WKB_CIRCULAR_STRING) {
        read_vertices(parser, type == WKB_LINE ? HAS_LINES : HAS_CURVES);
    } else if (type == WKB_POLYGON || type == WKB_TRIANGLE) {
        for (uint32_t rings = read_count(parser); rings > 0 && parser->status == EWKB_OK; rings--)
            read_vertices(parser, type == WKB_POLYGON ? HAS_POLYGONS : HAS_SOLIDS);
        Lines *kept = &parser->shape->rings;
        if (kept->first_vertex.count - 1 > LAST(kept->first_part))
            lines_close_line(kept);
    } else if ((type >= WKB_MULTIPOINT && type <= WKB_MULTISURFACE) || type == WKB_POLYHEDRAL_SURFACE ||
               type == WKB_TIN) {
        /* Only its own members tell whether it is empty. */
        int earlier = parser->shape->contents;
        parser->shape->contents = 0;
        for (uint32_t members = read_count(parser); members > 0 && parser->status == EWKB_OK; members--) {
            poll_at(members);
            read_geometry(parser, depth + 1);
        }
        if (type > WKB_COLLECTION && parser->shape->contents)
            parser->shape->contents |= type <= WKB_MULTISURFACE ? HAS_CURVES : HAS_SOLIDS;
        parser->shape->contents |= earlier;
    } else {
        parser->status = EWKB_MALFORMED;
    }
}

Shape shape_new(void)
{
    Shape shape = {.lines = lines_new(), .rings = lines_new()};
    RESERVE(shape.points, 8);
    return shape;
}

EwkbStatus ewkb_read(const unsigned char *bytes, size_t size, Shape *shape)
{
    EwkbParser parser = {.next = bytes, .end = bytes + size, .shape = shape};
    shape->srid = 0;
    shape->contents = 0;
    shape->points.count = 0;
    shape->wraps = false;
    lines_clear(&shape->lines);
    lines_clear(&shape->rings);
    read_geometry(&parser, 0);
    lines_close_line(&shape->lines);
    if (parser.status == EWKB_OK && parser.next != parser.end)
        return EWKB_MALFORMED;
    return parser.status;
}

static void write_bytes(Bytes *out, const void *bytes, size_t size)
{
    RESERVE(*out, (int64_t)size);
    if (size)
        memcpy(out->items + out->count, bytes, size);
    out->count += (int)size;
}

static void write_header(Bytes *out, int srid, WkbType type)
{
    uint32_t word = type | (srid ? SRID_FLAG : 0);
    write_bytes(out, &NATIVE_ORDER, 1);
    write_bytes(out, &word, 4);
    if (srid)
        write_bytes(out, &srid, 4);
}

void ewkb_write_point(Bytes *out, int srid, Point point)
{
    write_header(out, srid, WKB_POINT);
    write_bytes(out, &point, sizeof point);
}

void ewkb_write_collection(Bytes *out, int srid, WkbType type, int count)
{
    write_header(out, srid, type);
    write_bytes(out, &count, 4);
}

void ewkb_write_line(Bytes *out, int srid, const Point *vertices, int count)
{
    ewkb_write_collection(out, srid, WKB_LINE, count);
    write_bytes(out, vertices, sizeof *vertices * (size_t)count);
}
