/* PROJ's objects are outside the host's memory, so nothing here may allocate from the host, poll or fail. */
#include "geo/crs.h"

#include <math.h>
#include <proj.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double WGS84_RADIUS = 6378137, WGS84_FLATTENING = 1 / 298.257223563;
/* Definitions write a degree in radians with as few as six digits. A grad is a tenth less. */
static const double DEGREE_MISMATCH = 1e-4;
/* No planet is flatter, and the series for geodesics lose their accuracy beyond it. */
static const double MOST_FLATTENING = 0.2;
/* A larger or smaller radius is a fault in the definition. */
static const double LEAST_RADIUS = 1, MOST_RADIUS = 1e10;

static void drop_message(void *data, int level, const char *message)
{
    (void)data;
    (void)level;
    (void)message;
}

/* PROJ text stands for an operation unless it says otherwise. */
static PJ *create_crs(PJ_CONTEXT *context, const char *definition)
{
    static const char suffix[] = " +type=crs";
    if (!strstr(definition, "proj=") && !strstr(definition, "init="))
        return proj_create(context, definition);
    if (strchr(definition, '[') || strstr(definition, "type=crs"))
        return proj_create(context, definition);
    size_t size = strlen(definition) + sizeof suffix;
    char *text = malloc(size);
    if (!text)
        return NULL;
    (void)snprintf(text, size, "%s%s", definition, suffix);
    PJ *crs = proj_create(context, text);
    free(text);
    return crs;
}

/* Strips heights and datum shifts. Takes over the object that it is given. */
static PJ *horizontal_part(PJ_CONTEXT *context, PJ *crs)
{
    while (crs) {
        PJ *inner;
        if (proj_get_type(crs) == PJ_TYPE_COMPOUND_CRS)
            inner = proj_crs_get_sub_crs(context, crs, 0);
        else if (proj_get_type(crs) == PJ_TYPE_BOUND_CRS)
            inner = proj_get_source_crs(context, crs);
        else
            break;
        proj_destroy(crs);
        crs = inner;
    }
    return crs;
}

/* Zeroes if there is none. */
static Crs ellipsoid_of(PJ_CONTEXT *context, const PJ *crs)
{
    double radius = 0, inverse_flattening = 0;
    PJ *ellipsoid = proj_get_ellipsoid(context, crs);
    if (ellipsoid)
        proj_ellipsoid_get_parameters(context, ellipsoid, &radius, NULL, NULL, &inverse_flattening);
    proj_destroy(ellipsoid);
    return (Crs){.radius = radius, .flattening = inverse_flattening != 0 ? 1 / inverse_flattening : 0};
}

static bool counts_in_degrees(PJ_CONTEXT *context, const PJ *crs)
{
    double radians = 0;
    PJ *axes = proj_crs_get_coordinate_system(context, crs);
    if (axes)
        proj_cs_get_axis_info(context, axes, 0, NULL, NULL, NULL, &radians, NULL, NULL, NULL);
    proj_destroy(axes);
    return fabs(radians * 180 / M_PI - 1) < DEGREE_MISMATCH;
}

static Crs describe_geographic(PJ_CONTEXT *context, const PJ *crs)
{
    Crs found = ellipsoid_of(context, crs);
    bool is_plausible = found.radius > LEAST_RADIUS && found.radius < MOST_RADIUS && found.flattening >= 0 &&
                        found.flattening < MOST_FLATTENING;
    if (!is_plausible)
        found = (Crs){.radius = WGS84_RADIUS, .flattening = WGS84_FLATTENING};
    found.kind = counts_in_degrees(context, crs) ? CRS_DEGREES : CRS_OTHER_ANGLES;
    return found;
}

/* Web Mercator has many codes, names and methods, which all come to the same PROJ text. */
static CrsKind kind_of_projection(PJ_CONTEXT *context, const PJ *crs)
{
    const char *text = proj_as_proj_string(context, crs, PJ_PROJ_4, NULL);
    if (!text)
        return CRS_PLANAR;
    if (strstr(text, "+proj=webmerc "))
        return CRS_WEB_MERCATOR;
    if (!strstr(text, "+proj=merc "))
        return CRS_PLANAR;
    bool has_own_parallel = strstr(text, "+lat_ts=") && !strstr(text, "+lat_ts=0 ");
    bool has_own_scale = strstr(text, "+k=") && !strstr(text, "+k=1 ");
    if (has_own_parallel || has_own_scale)
        return CRS_PLANAR;
    if (strstr(text, "+a=6378137 +b=6378137 ") || strstr(text, "+R=6378137 "))
        return CRS_WEB_MERCATOR;
    return CRS_WORLD_MERCATOR;
}

static Crs describe(PJ_CONTEXT *context, const PJ *crs)
{
    if (!crs || !proj_is_crs(crs))
        return (Crs){.kind = CRS_UNKNOWN};
    switch (proj_get_type(crs)) {
    case PJ_TYPE_GEOGRAPHIC_2D_CRS:
    case PJ_TYPE_GEOGRAPHIC_3D_CRS:
        return describe_geographic(context, crs);
    case PJ_TYPE_PROJECTED_CRS:
        return (Crs){.kind = kind_of_projection(context, crs)};
    default:
        return (Crs){.kind = CRS_PLANAR};
    }
}

Crs crs_resolve(const char *const forms[CRS_FORMS])
{
    /* Spares most sessions the opening of PROJ's database. */
    if (strcmp(forms[CRS_AUTHORITY_CODE], "EPSG:4326") == 0)
        return (Crs){.kind = CRS_DEGREES, .radius = WGS84_RADIUS, .flattening = WGS84_FLATTENING};

    /* A context of its own leaves the settings of PostGIS's alone. */
    Crs found = {.kind = CRS_UNKNOWN};
    PJ_CONTEXT *context = proj_context_create();
    if (!context)
        return found;
    proj_log_func(context, NULL, drop_message);
    proj_context_set_enable_network(context, false);
    for (int form = 0; form < CRS_FORMS && found.kind == CRS_UNKNOWN; form++) {
        if (!forms[form][0])
            continue;
        PJ *crs = horizontal_part(context, create_crs(context, forms[form]));
        found = describe(context, crs);
        proj_destroy(crs);
    }
    proj_context_destroy(context);
    return found;
}
