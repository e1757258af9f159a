/*
 * PostGIS stores a header with the SRID and the bounding box, and then the lines. It converts a sample with
 * the same box, whose header is kept unread. If the rest is byte for byte what this file would have written
 * for the sample, the real links take its place.
 */
#include "pg/io/many_links.h"

#include "utils/memutils.h"

/* A single segment is stored without a box. Below FEWEST_LINKS, the sample would save nothing. */
enum { SAMPLE_LINKS = 2, FEWEST_LINKS = 100 };

typedef struct {
    uint32_t type, count;
} PartHeader;

static size_t body_size(int count)
{
    return sizeof(PartHeader) + (size_t)count * (sizeof(PartHeader) + 2 * sizeof(Point));
}

static void write_body(char *out, const Point *ends, int count)
{
    const PartHeader whole = {.type = WKB_MULTILINE, .count = (uint32_t)count};
    const PartHeader line = {.type = WKB_LINE, .count = 2};
    memcpy(out, &whole, sizeof whole);
    for (int i = 0; i < count; i++) {
        char *link = out + body_size(i);
        memcpy(link, &line, sizeof line);
        memcpy(link + sizeof line, ends + 2 * (size_t)i, 2 * sizeof *ends);
        poll_at(i);
    }
}

static bytea *converted_sample(Postgis *postgis, int srid, const Point *ends)
{
    Bytes ewkb = {0};
    RESERVE(ewkb, VARHDRSZ);
    ewkb.count = VARHDRSZ;
    ewkb_write_collection(&ewkb, srid, WKB_MULTILINE, SAMPLE_LINKS);
    for (size_t i = 0; i < SAMPLE_LINKS; i++)
        ewkb_write_line(&ewkb, 0, ends + 2 * i, 2);
    SET_VARSIZE(ewkb.items, ewkb.count);
    bytea *geometry = DatumGetByteaP(postgis_from_ewkb(postgis, (bytea *)ewkb.items));
    memory_free(ewkb.items);
    return geometry;
}

bool write_many_links(Bytes *out, Postgis *postgis, int srid, const Point *ends, int count)
{
    if (count < FEWEST_LINKS)
        return false;
    Point low = ends[0], high = ends[0];
    for (size_t i = 1; i < 2 * (size_t)count; i++) {
        low = (Point){MIN(low.x, ends[i].x), MIN(low.y, ends[i].y)};
        high = (Point){MAX(high.x, ends[i].x), MAX(high.y, ends[i].y)};
    }
    const Point sample_ends[2 * SAMPLE_LINKS] = {low, high, ends[0], ends[1]};
    const bytea *sample = converted_sample(postgis, srid, sample_ends);
    size_t sample_size = body_size(SAMPLE_LINKS);
    if (VARSIZE(sample) < VARHDRSZ + sample_size)
        return false;
    size_t header_size = VARSIZE(sample) - sample_size, size = header_size + body_size(count);
    char *expected = palloc(sample_size);
    write_body(expected, sample_ends, SAMPLE_LINKS);
    if (memcmp((const char *)sample + header_size, expected, sample_size) != 0 || !AllocSizeIsValid(size))
        return false;
    RESERVE(*out, (int64_t)size);
    out->count = (int)size;
    char *geometry = (char *)out->items;
    memcpy(geometry, sample, header_size);
    write_body(geometry + header_size, ends, count);
    SET_VARSIZE(geometry, size);
    return true;
}
