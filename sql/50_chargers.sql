
CREATE FUNCTION staloc.place_chargers(
    trips text, sites text, edges text = NULL, stops text = NULL, directed boolean = false,
    hops text = 'paths', detour float8 = 1, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, trip_id bigint, path_seq integer, stop_id bigint, site_id bigint, length float8,
               cost float8, site_cost float8, range_used float8, geom geometry, hop geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_chargers' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_chargers IS
    'The sites to open, and a route within range for each of trips(id, stops, range [, weight]), at least cost. '
    'Geometry: geom Point, hop LineString.';
