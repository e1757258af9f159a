#include "pg/io/reader_geometry.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "pg/io/advice.h"

bool is_spatial_type(Call *call, Oid type)
{
    const Postgis *postgis = frame_postgis(&call->frame);
    return type == postgis->geometry_type || type == postgis->geography_type;
}

void geometry_begin(Reader *reader)
{
    Column *column = reader->geometry;
    reader->shape = shape_new();
    reader->shape.keeps_rings = column->kind == COLUMN_AREAS;
    PUSH(column->first_polygon, 0);
    column->lines = lines_new();
    column->lines.great_circles = column->value_type == frame_postgis(&reader->call->frame)->geography_type;
}

static _Noreturn void reject(const Reader *reader, const char *fault, const char *hint)
{
    reader_reject(reader, reader->geometry, ERRCODE_INVALID_PARAMETER_VALUE, fault, hint);
}

static void note_row(const Reader *reader, NotedRows *rows)
{
    if (rows->count == 0)
        rows->first = MemoryContextStrdup(reader->call->solver_memory, reader_row_name(reader));
    rows->count++;
}

static void parse(Reader *reader, const bytea *ewkb)
{
    EwkbStatus status =
        ewkb_read((const unsigned char *)VARDATA(ewkb), VARSIZE(ewkb) - VARHDRSZ, &reader->shape);
    if (status == EWKB_NOT_FINITE)
        reject(reader, "has a coordinate that is not finite, or is beyond 1e100", NULL);
    if (status != EWKB_OK)
        reject(reader, "is not a geometry that staloc can read", NULL);
}

/* ST_PointOnSurface is planar: across the date line it would pick a point on the far side of the Earth. */
static bytea *point_on_surface(const Reader *reader, bytea *ewkb)
{
    Postgis *postgis = reader->call->frame.postgis;
    if (!reader->shape.wraps || reader->geometry->value_type != postgis->geography_type)
        return postgis_point_on_surface(postgis, ewkb);
    bytea *shifted = postgis_shift_longitude(postgis, ewkb);
    return postgis_shift_longitude(postgis, postgis_point_on_surface(postgis, shifted));
}

/* Leaves only what the column's kind stores in reader->shape, or fails. Returns an area to keep. */
static const bytea *simplify(Reader *reader, bytea *ewkb)
{
    Postgis *postgis = reader->call->frame.postgis;
    const Shape *shape = &reader->shape;
    ColumnKind kind = reader->geometry->kind;
    if (shape->contents & HAS_SOLIDS)
        reject(reader, "is a triangle, TIN or polyhedral surface",
               "Convert it to points, lines or polygons.");
    if (shape->contents & HAS_CURVES) {
        ewkb = postgis_linearise(postgis, ewkb);
        parse(reader, ewkb);
    }
    if (kind == COLUMN_LINES) {
        if (shape->contents & ~HAS_LINES)
            reject(reader,
                   shape->contents & HAS_POLYGONS ? "holds a polygon, but must be a line"
                                                  : "holds a point, but must be a line",
                   "ST_Boundary gives a polygon's outline, and ST_CollectionExtract(geom, 2) a collection's "
                   "lines.");
        return NULL;
    }
    if (kind == COLUMN_AREAS) {
        if ((shape->contents & HAS_LINES) && !(shape->contents & HAS_POLYGONS))
            reject(reader, "holds a line, but must be a polygon or a point", "ST_Buffer gives it an area.");
        return NULL;
    }
    if ((shape->contents & HAS_LINES) && (kind != COLUMN_MIXED || (shape->contents & HAS_POLYGONS)))
        reject(reader, "holds a line, but must be a point or a polygon",
               "ST_PointOnSurface gives a point on it.");
    if ((shape->contents & HAS_POLYGONS) || (kind == COLUMN_POINT && shape->points.count > 1)) {
        bool is_area = reader->geometry->keeps_areas && (shape->contents & HAS_POLYGONS);
        parse(reader, point_on_surface(reader, ewkb));
        if (is_area)
            return ewkb;
        note_row(reader, &reader->replaced);
    }
    return NULL;
}

static void check_frame(Reader *reader)
{
    Frame *frame = &reader->call->frame;
    const Shape *shape = &reader->shape;
    if (!frame->first_source)
        frame_adopt(frame, shape->srid, reader->source);
    if (shape->srid != frame->srid)
        reject(reader,
               psprintf("has SRID %d, but %s has SRID %d", shape->srid, frame->first_source, frame->srid),
               "Use ST_Transform to bring all geometries to one SRID, or ST_SetSRID where one has none.");
    if (!frame_include(frame, shape->points.items, shape->points.count) ||
        !frame_include(frame, shape->lines.vertices.items, shape->lines.vertices.count) ||
        !frame_include(frame, shape->rings.vertices.items, shape->rings.vertices.count))
        reject(reader, "has a latitude beyond 90 or a longitude beyond 360 degrees",
               "Longitude comes first: ST_FlipCoordinates swaps the two. Projected coordinates need their "
               "own SRID.");
}

static void append_lines(Lines *lines, const Lines *more)
{
    const int *first = more->first_vertex.items;
    for (int line = 0; line < more->count; line++) {
        for (int part = more->first_part.items[line]; part < more->first_part.items[line + 1]; part++) {
            APPEND(lines->vertices, more->vertices.items + first[part], first[part + 1] - first[part]);
            lines_close_part(lines);
        }
        lines_close_line(lines);
    }
}

static void store(Column *column, const Shape *shape)
{
    if (column->kind != COLUMN_LINES) {
        APPEND(column->points, shape->points.items, shape->points.count);
        PUSH(column->starts, column->points.count);
    }
    if (column_has_lines(column))
        append_lines(&column->lines, &shape->lines);
    if (column->kind == COLUMN_AREAS) {
        append_lines(&column->lines, &shape->rings);
        PUSH(column->first_polygon, column->lines.count);
    }
}

/* The stored bytes of a value, if it has the size of a plain point; else NULL. */
static const char *bytes_of_point(Datum value)
{
    const struct varlena *stored = (const struct varlena *)DatumGetPointer(value);
    if (VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored) ||
        VARSIZE_ANY_EXHDR(stored) != POINT_HEADER_SIZE + sizeof(Point))
        return NULL;
    return VARDATA_ANY(stored);
}

static Point point_after_header(const char *bytes)
{
    Point point;
    memcpy(&point, bytes + POINT_HEADER_SIZE, sizeof point);
    return point;
}

/*
 * Converting a point takes longer than scanning its row. If PostGIS has converted one to just the coordinates
 * that it ends with, others with the same header, and so the same type and SRID, are read directly.
 */
static void learn_from_point(Reader *reader, const char *bytes)
{
    const Shape *shape = &reader->shape;
    reader->knows_points = false;
    if (!bytes || shape->contents != HAS_POINTS || shape->points.count != 1)
        return;
    Point stored = point_after_header(bytes), converted = shape->points.items[0];
    reader->knows_points = stored.x == converted.x && stored.y == converted.y && stored.x != stored.y;
    memcpy(reader->point_header, bytes, POINT_HEADER_SIZE);
}

/* The rest of the shape stays from the row before. Unfit coordinates take the usual way to their error. */
static bool read_known_point(Reader *reader, const char *bytes)
{
    if (!bytes || !reader->knows_points || memcmp(bytes, reader->point_header, POINT_HEADER_SIZE) != 0)
        return false;
    Point point = point_after_header(bytes);
    reader->shape.points.items[0] = point;
    return fabs(point.x) <= LARGEST_NUMBER && fabs(point.y) <= LARGEST_NUMBER;
}

bool geometry_add(Reader *reader, Datum value, bool is_null)
{
    const Column *needless_with = reader->geometry->needless_with;
    if (is_null && needless_with && needless_with->present) {
        reader->lacks_geometry = true;
        return true;
    }
    const bytea *area = NULL;
    if (!is_null && !read_known_point(reader, bytes_of_point(value))) {
        bytea *ewkb = postgis_to_ewkb(reader->call->frame.postgis, value, reader->geometry->value_type);
        parse(reader, ewkb);
        learn_from_point(reader, bytes_of_point(value));
        area = simplify(reader, ewkb);
    }
    if (is_null || !reader->shape.contents) {
        note_row(reader, &reader->skipped);
        return false;
    }
    check_frame(reader);
    store(reader->geometry, &reader->shape);
    if (reader->geometry->keeps_areas)
        PUSH(reader->geometry->areas, area ? memory_copy(area, VARSIZE(area), 1) : NULL);
    return true;
}

/* Only demand can be spread, and not where its distances are given by id. */
static int hint_to_spread(const Reader *reader)
{
    const char *why =
        "Each is then served wholly or not at all. staloc.spread_demand spreads it over a grid.";
    ColumnKind kind = reader->geometry->kind;
    if (kind != COLUMN_MIXED && (kind == COLUMN_POINT || strcmp(reader->source, "demand") != 0))
        return 0;
    if (!reader->text || !reader->key)
        return errhint("%s", why);
    Oid type = reader->key->value_type;
    const char *twin = type == INT2OID || type == INT4OID || type == INT8OID ? "" : "_text";
    const char *query = psprintf("SELECT * FROM staloc.spread_demand%s(%s, spacing => 100)", twin,
                                 quote_literal_cstr(reader->text));
    return errhint("%s %s", why, advice_to_pass(reader->source, query));
}

void geometry_end(Reader *reader)
{
    const char *name = reader->geometry->found_name;
    if (reader->lacks_geometry) {
        reader->geometry->present = false;
        reader->geometry->points = (Points){0};
        reader->geometry->areas.count = 0;
    }
    NotedRows skipped = reader->skipped, replaced = reader->replaced;
    if (skipped.count && reader->is_argument)
        ereport(WARNING, errmsg("argument \"%s\" is empty", name));
    else if (skipped.count)
        ereport(WARNING, errmsg("%s: skipped %d %s whose column \"%s\" is NULL or empty, starting with %s",
                                reader->source, skipped.count, skipped.count == 1 ? "row" : "rows", name,
                                skipped.first));
    if (replaced.count)
        ereport(NOTICE,
                errmsg("%s: ST_PointOnSurface stands for the %s in column \"%s\" of %d %s, starting with %s",
                       reader->source,
                       reader->geometry->kind == COLUMN_POINT ? "polygon or multi-point" : "polygon", name,
                       replaced.count, replaced.count == 1 ? "row" : "rows", replaced.first),
                hint_to_spread(reader));
}
