#include "pg/runtime/frame.h"

static const double WGS84_RADIUS = 6378137, WGS84_INVERSE_FLATTENING = 298.257223563;
/* A distance of this many diagonals of the data is more likely in the wrong unit than meant. */
static const double SUSPECT_EXTENTS = 5;
/* The SRID's place in a PostGIS type modifier. */
enum { MODIFIER_SRID_SHIFT = 8, MODIFIER_SRID_BITS = 0x0FFFFF00, MODIFIER_SRID_SIGN = 0x10000000 };

Postgis *frame_postgis(Frame *frame)
{
    if (!frame->postgis)
        frame->postgis = postgis_find();
    return frame->postgis;
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_lonlat(const char *definition)
{
    if (strstr(definition, "PROJCS[") || strstr(definition, "PROJCRS["))
        return false;
    if (starts_with(definition, "+"))
        return strstr(definition, "+proj=longlat") || strstr(definition, "+proj=latlong");
    return strstr(definition, "GEOGCS[") || strstr(definition, "GEOGCRS[") ||
           strstr(definition, "CS[ellipsoidal");
}

/* Reads SPHEROID["name", radius, inverse flattening]; without one it is WGS 84, as in PostGIS. */
static Space ellipsoid_of(const char *definition)
{
    const char *at = strstr(definition, "SPHEROID[\"");
    if (!at)
        at = strstr(definition, "ELLIPSOID[\"");
    if (at)
        at = strstr(at, "\",");
    if (at) {
        char *end;
        double radius = strtod(at + 2, &end);
        double inverse_flattening = *end == ',' ? strtod(end + 1, NULL) : -1;
        bool is_plausible =
            radius > 1 && radius < 1e10 && (inverse_flattening == 0 || inverse_flattening > 5);
        if (is_plausible)
            return space_on_ellipsoid(radius, inverse_flattening > 0 ? 1 / inverse_flattening : 0);
    }
    return space_on_ellipsoid(WGS84_RADIUS, 1 / WGS84_INVERSE_FLATTENING);
}

void frame_declare(Frame *frame, int32 modifier)
{
    if (modifier >= 0 && !(modifier & MODIFIER_SRID_SIGN) && !frame->declared_srid)
        frame->declared_srid = (modifier & MODIFIER_SRID_BITS) >> MODIFIER_SRID_SHIFT;
}

void frame_adopt(Frame *frame, int srid, const char *source)
{
    const char *definition = srid ? postgis_describe_srid(frame_postgis(frame), srid) : "";
    frame->first_source = source;
    frame->srid = srid;
    frame->low = (Point){INFINITY, INFINITY};
    frame->high = (Point){-INFINITY, -INFINITY};
    if (is_lonlat(definition)) {
        if (strstr(definition, "UNIT[\"grad"))
            ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                    errmsg("%s has SRID %d, whose angles are not degrees", source, srid),
                    errhint("Use ST_Transform to bring it to SRID 4326 or to a projected system."));
        frame->space = ellipsoid_of(definition);
    }
    if (srid == 3857 || srid == 3785 || srid == 900913)
        ereport(WARNING,
                errmsg("%s has SRID %d (Web Mercator), whose metres are stretched away from the equator",
                       source, srid),
                errhint("Use ST_Transform to bring all sources to SRID 4326 or to a local projection."));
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
