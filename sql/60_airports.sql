
CREATE FUNCTION staloc.airport_forest(
    cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
    cost_per_length float8 = 1, epsilon float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, id bigint, component integer, is_airport boolean, next_id bigint,
               airport_cost float8, railway_cost float8, geom geometry, railway geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_airport_forest' LANGUAGE c;
COMMENT ON FUNCTION staloc.airport_forest IS
    'The cheapest trees of railways over cities(id, cost [, geom] [, load]), each with one airport. '
    'Geometry: geom Point, railway LineString.';

CREATE FUNCTION staloc.airport_paths(
    cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
    cost_per_length float8 = 1, epsilon float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, id bigint, component integer, is_airport boolean, next_id bigint,
               airport_cost float8, railway_cost float8, geom geometry, railway geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_airport_paths' LANGUAGE c;
COMMENT ON FUNCTION staloc.airport_paths IS
    'The cheapest paths of railways over cities(id, cost [, geom] [, load]), with an airport at each end. '
    'Geometry: geom Point, railway LineString.';
