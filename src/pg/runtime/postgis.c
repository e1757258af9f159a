#include "pg/runtime/postgis.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/indexing.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static Oid require(Oid found, const char *what)
{
    if (!OidIsValid(found))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT), errmsg("could not find PostGIS's %s", what),
                errhint("Install PostGIS 3 in this database."));
    return found;
}

static Oid find_schema(void)
{
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_extension_extname, BTEqualStrategyNumber, F_NAMEEQ, CStringGetDatum("postgis"));
    Relation extensions = table_open(ExtensionRelationId, AccessShareLock);
    SysScanDesc scan = systable_beginscan(extensions, ExtensionNameIndexId, true, NULL, 1, &key);
    HeapTuple tuple = systable_getnext(scan);
    Oid schema = HeapTupleIsValid(tuple) ? ((Form_pg_extension)GETSTRUCT(tuple))->extnamespace : InvalidOid;
    systable_endscan(scan);
    table_close(extensions, AccessShareLock);
    return require(schema, "schema");
}

static Oid find_type(Oid schema, const char *name)
{
    return require(
        GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name), ObjectIdGetDatum(schema)),
        name);
}

static void find_cast(Oid from, Oid to, FmgrInfo *cast)
{
    Oid function = InvalidOid;
    find_coercion_pathway(to, from, COERCION_EXPLICIT, &function);
    fmgr_info(require(function, "casts to and from bytea"), cast);
}

static Oid find_function(const Postgis *postgis, const char *name, const Oid *types, int count)
{
    return require(GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                                   PointerGetDatum(buildoidvector(types, count)),
                                   ObjectIdGetDatum(postgis->schema)),
                   name);
}

Postgis *postgis_find(void)
{
    Postgis *postgis = palloc0(sizeof *postgis);
    postgis->schema = find_schema();
    postgis->geometry_type = find_type(postgis->schema, "geometry");
    postgis->geography_type = find_type(postgis->schema, "geography");
    find_cast(postgis->geometry_type, BYTEAOID, &postgis->geometry_to_bytea);
    find_cast(postgis->geography_type, BYTEAOID, &postgis->geography_to_bytea);
    find_cast(BYTEAOID, postgis->geometry_type, &postgis->bytea_to_geometry);
    return postgis;
}

bytea *postgis_to_ewkb(Postgis *postgis, Datum value, Oid type)
{
    FmgrInfo *cast =
        type == postgis->geography_type ? &postgis->geography_to_bytea : &postgis->geometry_to_bytea;
    return DatumGetByteaP(FunctionCall1(cast, value));
}

Datum postgis_from_ewkb(Postgis *postgis, bytea *ewkb)
{
    return FunctionCall1(&postgis->bytea_to_geometry, PointerGetDatum(ewkb));
}

bytea *postgis_linearise(Postgis *postgis, bytea *ewkb)
{
    const Oid types[] = {postgis->geometry_type, FLOAT8OID, INT4OID, INT4OID};
    const double segments_per_quadrant = 32; /* ST_CurveToLine's default */
    Datum line =
        OidFunctionCall4(find_function(postgis, "st_curvetoline", types, 4), postgis_from_ewkb(postgis, ewkb),
                         Float8GetDatum(segments_per_quadrant), Int32GetDatum(0), Int32GetDatum(0));
    return postgis_to_ewkb(postgis, line, postgis->geometry_type);
}

static bytea *apply(Postgis *postgis, const char *function, bytea *ewkb)
{
    Datum result = OidFunctionCall1(find_function(postgis, function, &postgis->geometry_type, 1),
                                    postgis_from_ewkb(postgis, ewkb));
    return postgis_to_ewkb(postgis, result, postgis->geometry_type);
}

bytea *postgis_point_on_surface(Postgis *postgis, bytea *ewkb)
{
    return apply(postgis, "st_pointonsurface", ewkb);
}

bytea *postgis_shift_longitude(Postgis *postgis, bytea *ewkb)
{
    return apply(postgis, "st_shiftlongitude", ewkb);
}

bytea *postgis_vertices(Postgis *postgis, bytea *ewkb)
{
    return apply(postgis, "st_points", ewkb);
}

Datum postgis_from_ewkb_as(Postgis *postgis, bytea *ewkb, Oid type)
{
    Datum geometry = postgis_from_ewkb(postgis, ewkb);
    if (type == postgis->geometry_type)
        return geometry;
    return OidFunctionCall1(find_function(postgis, "geography", &postgis->geometry_type, 1), geometry);
}

void postgis_find_intersects(const Postgis *postgis, Oid type, FmgrInfo *function)
{
    fmgr_info(find_function(postgis, "st_intersects", (Oid[]){type, type}, 2), function);
}

/* A column of the first row that SPI has returned. NULL is empty. */
static const char *text_in_row(const char *column)
{
    TupleDesc layout = SPI_tuptable->tupdesc;
    const char *text = SPI_getvalue(SPI_tuptable->vals[0], layout, SPI_fnumber(layout, column));
    return text ? text : "";
}

bool postgis_describe_srid(const Postgis *postgis, int srid, const char *forms[CRS_FORMS])
{
    MemoryContext caller = CurrentMemoryContext;
    char *query = psprintf("SELECT auth_name, auth_srid, srtext, proj4text FROM %s.spatial_ref_sys "
                           "WHERE srid OPERATOR(pg_catalog.=) %d",
                           quote_identifier(get_namespace_name(postgis->schema)), srid);
    SPI_connect();
    bool has_row = SPI_execute(query, true, 1) == SPI_OK_SELECT && SPI_processed == 1;
    if (has_row) {
        MemoryContextSwitchTo(caller);
        const char *authority = text_in_row("auth_name"), *code = text_in_row("auth_srid");
        forms[CRS_AUTHORITY_CODE] = authority[0] && code[0] ? psprintf("%s:%s", authority, code) : "";
        forms[CRS_WKT] = text_in_row("srtext");
        forms[CRS_PROJ_TEXT] = text_in_row("proj4text");
    }
    SPI_finish();
    return has_row;
}
