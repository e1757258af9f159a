
CREATE TYPE staloc.cover AS (chosen bigint[], status text, objective float8, bound float8);
COMMENT ON TYPE staloc.cover IS 'The ids that an aggregate chose.';

CREATE TYPE staloc.layout AS (sites geometry, links geometry, status text, objective float8, bound float8);
COMMENT ON TYPE staloc.layout IS
    'The sites and links that an aggregate chose. '
    'Geometry: sites MultiPoint, links MultiLineString.';

CREATE FUNCTION staloc._combine_rows(internal, internal) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_combine_rows' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._combine_rows IS 'Internal: joins two collections of rows.';

CREATE FUNCTION staloc._serialize_rows(internal) RETURNS bytea
AS 'MODULE_PATHNAME', 'staloc_serialize_rows' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc._serialize_rows IS 'Internal: packs collected rows for another process.';

CREATE FUNCTION staloc._deserialize_rows(bytea, internal) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_deserialize_rows' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc._deserialize_rows IS 'Internal: unpacks collected rows.';

CREATE FUNCTION staloc._collect_row(internal, bigint, bigint[]) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, bigint, bigint[]) IS 'Internal: collects a row.';

CREATE FUNCTION staloc._collect_row(internal, bigint, bigint[], float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, bigint, bigint[], float8) IS 'Internal: collects a row.';

CREATE FUNCTION staloc._collect_row(internal, bigint, bigint) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, bigint, bigint) IS 'Internal: collects a row.';

CREATE FUNCTION staloc._collect_row(internal, geometry, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, geometry, float8) IS 'Internal: collects a row.';

CREATE FUNCTION staloc._collect_row(internal, geography, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, geography, float8) IS 'Internal: collects a row.';

CREATE FUNCTION staloc._collect_row(internal, geometry, float8, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, geometry, float8, float8) IS 'Internal: collects a row.';

CREATE FUNCTION staloc._collect_row(internal, geography, float8, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._collect_row(internal, geography, float8, float8) IS 'Internal: collects a row.';

-- Every aggregate collects its rows in the same way, and differs only in its final function.
-- Those are IMMUTABLE because postgres_fdw sends nothing else to another server.
CREATE FUNCTION staloc._set_cover_final(internal) RETURNS staloc.cover
AS 'MODULE_PATHNAME', 'staloc_set_cover_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION staloc._set_cover_final IS 'Internal: solves for the collected rows.';

CREATE AGGREGATE staloc.set_cover_agg(id bigint, covers bigint[]) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._set_cover_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.set_cover_agg(bigint, bigint[]) IS
    'The cheapest sets of the group that cover all its elements.';

CREATE AGGREGATE staloc.set_cover_agg(id bigint, covers bigint[], cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._set_cover_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.set_cover_agg(bigint, bigint[], float8) IS
    'The cheapest sets of the group that cover all its elements.';

CREATE FUNCTION staloc._covering_matrix_final(internal) RETURNS staloc.covering_matrix
AS 'MODULE_PATHNAME', 'staloc_covering_matrix_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION staloc._covering_matrix_final IS 'Internal: solves for the collected rows.';

CREATE AGGREGATE staloc.covering_matrix_agg(demand_id bigint, site_id bigint) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._covering_matrix_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.covering_matrix_agg(bigint, bigint) IS
    'The covering matrix of the group''s pairs, with ids ascending.';

CREATE FUNCTION staloc._place_stops_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_place_stops_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION staloc._place_stops_final IS 'Internal: solves for the collected rows.';

CREATE AGGREGATE staloc.place_stops_agg(geom geometry, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._place_stops_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.place_stops_agg(geometry, float8) IS
    'The fewest stops on the group''s lines that bring its points within the radius.';

CREATE AGGREGATE staloc.place_stops_agg(geom geography, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._place_stops_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.place_stops_agg(geography, float8) IS
    'The fewest stops on the group''s lines that bring its points within the radius.';

CREATE FUNCTION staloc._cover_edges_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_cover_edges_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION staloc._cover_edges_final IS 'Internal: solves for the collected rows.';

CREATE AGGREGATE staloc.cover_edges_agg(geom geometry, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._cover_edges_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.cover_edges_agg(geometry, float8) IS
    'The fewest facilities within the radius, along the group''s lines, of every point on them.';

CREATE AGGREGATE staloc.cover_edges_agg(geom geography, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._cover_edges_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.cover_edges_agg(geography, float8) IS
    'The fewest facilities within the radius, along the group''s lines, of every point on them.';

CREATE FUNCTION staloc._airport_forest_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_airport_forest_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION staloc._airport_forest_final IS 'Internal: solves for the collected rows.';

CREATE AGGREGATE staloc.airport_forest_agg(geom geometry, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_forest_agg(geometry, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE AGGREGATE staloc.airport_forest_agg(geom geometry, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_forest_agg(geometry, float8, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE AGGREGATE staloc.airport_forest_agg(geom geography, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_forest_agg(geography, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE AGGREGATE staloc.airport_forest_agg(geom geography, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_forest_agg(geography, float8, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE FUNCTION staloc._airport_paths_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_airport_paths_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION staloc._airport_paths_final IS 'Internal: solves for the collected rows.';

CREATE AGGREGATE staloc.airport_paths_agg(geom geometry, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_paths_agg(geometry, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE AGGREGATE staloc.airport_paths_agg(geom geometry, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_paths_agg(geometry, float8, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE AGGREGATE staloc.airport_paths_agg(geom geography, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_paths_agg(geography, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE AGGREGATE staloc.airport_paths_agg(geom geography, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);
COMMENT ON AGGREGATE staloc.airport_paths_agg(geography, float8, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';
