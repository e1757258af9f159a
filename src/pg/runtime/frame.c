#include "pg/runtime/frame.h"

/* A distance of this many diagonals of the data is more likely in the wrong unit than meant. */
static const double SUSPECT_EXTENTS = 5;
/* The SRID's place in a PostGIS type modifier. */
enum { MODIFIER_SRID_SHIFT = 8, MODIFIER_SRID_BITS = 0x0FFFFF00, MODIFIER_SRID_SIGN = 0x10000000 };
/* A session seldom uses more systems than this in turn. */
enum { REMEMBERED_SYSTEMS = 16 };

Postgis *frame_postgis(Frame *frame)
{
    if (!frame->postgis)
        frame->postgis = postgis_find();
    return frame->postgis;
}

/* PROJ is slow beside a small call. The key is the definition, so an edit of spatial_ref_sys counts at once.
 */
static Crs resolve_once(const char *const forms[CRS_FORMS])
{
    static struct {
        char *key;
        Crs crs;
    } known[REMEMBERED_SYSTEMS];
    static int oldest;
    const char *key = psprintf("%s\f%s\f%s", forms[CRS_AUTHORITY_CODE], forms[CRS_WKT], forms[CRS_PROJ_TEXT]);
    for (int i = 0; i < REMEMBERED_SYSTEMS; i++)
        if (known[i].key && strcmp(known[i].key, key) == 0)
            return known[i].crs;

    Crs crs = crs_resolve(forms);
    /* The cause may pass, as a lack of memory does. */
    if (crs.kind == CRS_UNKNOWN)
        return crs;
    char *kept = MemoryContextStrdup(TopMemoryContext, key);
    if (known[oldest].key)
        pfree(known[oldest].key);
    known[oldest].key = kept;
    known[oldest].crs = crs;
    oldest = (oldest + 1) % REMEMBERED_SYSTEMS;
    return crs;
}

static void warn_of_stretch(const Frame *frame, const char *projection, const char *hint)
{
    ereport(WARNING,
            errmsg("%s has SRID %d (%s), whose metres are stretched away from the equator",
                   frame->first_source, frame->srid, projection),
            errhint("%s", hint));
}

/* Data often carries one of these although spatial_ref_sys lacks it. */
static bool is_web_mercator_code(int srid)
{
    static const int codes[] = {3857, 3785, 102100, 102113, 900913};
    for (int i = 0; i < LENGTH_OF(codes); i++)
        if (codes[i] == srid)
            return true;
    return false;
}

static void adopt_system(Frame *frame, Crs crs)
{
    const char *transform = "Use ST_Transform to bring all sources to SRID 4326 or to a local projection.";
    switch (crs.kind) {
    case CRS_PLANAR:
        break;
    case CRS_DEGREES:
        frame->space = space_on_ellipsoid(crs.radius, crs.flattening);
        break;
    case CRS_WEB_MERCATOR:
        warn_of_stretch(frame, "Web Mercator", transform);
        break;
    case CRS_WORLD_MERCATOR:
        warn_of_stretch(frame, "Mercator", transform);
        break;
    case CRS_UNKNOWN:
        ereport(
            WARNING,
            errmsg("%s has SRID %d, whose row in spatial_ref_sys PROJ cannot read, so it is taken as planar",
                   frame->first_source, frame->srid),
            errhint("Correct the row, or give the data its right SRID with ST_SetSRID."));
        break;
    case CRS_OTHER_ANGLES:
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("%s has SRID %d, whose angles are not degrees", frame->first_source, frame->srid),
                errhint("Use ST_Transform to bring it to SRID 4326 or to a projected system."));
    }
}

void frame_declare(Frame *frame, int32 modifier)
{
    if (modifier >= 0 && !(modifier & MODIFIER_SRID_SIGN) && !frame->declared_srid)
        frame->declared_srid = (modifier & MODIFIER_SRID_BITS) >> MODIFIER_SRID_SHIFT;
}

void frame_adopt(Frame *frame, int srid, const char *source)
{
    frame->first_source = source;
    frame->srid = srid;
    frame->low = (Point){INFINITY, INFINITY};
    frame->high = (Point){-INFINITY, -INFINITY};
    if (srid == 0)
        return;
    const char *forms[CRS_FORMS];
    if (postgis_describe_srid(frame_postgis(frame), srid, forms))
        adopt_system(frame, resolve_once(forms));
    else if (is_web_mercator_code(srid))
        warn_of_stretch(frame, "Web Mercator",
                        "Use ST_Transform(ST_SetSRID(geom, 3857), 4326) in all sources.");
}

bool frame_include(Frame *frame, const Point *points, int count)
{
    Point low = frame->low, high = frame->high;
    for (int i = 0; i < count; i++) {
        low = (Point){MIN(low.x, points[i].x), MIN(low.y, points[i].y)};
        high = (Point){MAX(high.x, points[i].x), MAX(high.y, points[i].y)};
    }
    frame->low = low;
    frame->high = high;
    return !frame->space.is_ellipsoid || (low.y >= -90 && high.y <= 90 && low.x >= -360 && high.x <= 360);
}

void frame_check_distance(const Frame *frame, const char *name, double distance)
{
    Point low = frame->low, high = frame->high;
    bool looks_like_degrees = low.x >= -180 && high.x <= 180 && low.y >= -90 && high.y <= 90;
    double extent = hypot(high.x - low.x, high.y - low.y);
    if (frame->first_source && frame->srid == 0 && looks_like_degrees && extent > 0 &&
        distance > SUSPECT_EXTENTS * extent)
        ereport(WARNING,
                errmsg("%s %g dwarfs the data, which has SRID 0 and looks like degrees", name, distance),
                errhint("If it is longitude and latitude, use ST_SetSRID(geom, 4326); distances are then in "
                        "metres."));
}
