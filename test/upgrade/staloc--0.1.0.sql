\echo Use "CREATE EXTENSION staloc CASCADE" to load this file. \quit

GRANT USAGE ON SCHEMA staloc TO PUBLIC;

CREATE FUNCTION staloc.last_run()
RETURNS TABLE (problem text, method text, status text, objective float8, bound float8, gap float8,
               seconds float8, unreachable bigint[], details jsonb)
AS 'MODULE_PATHNAME', 'staloc_last_run' LANGUAGE c PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION staloc.last_run IS 'One row on the latest solve that finished in this session.';

CREATE FUNCTION staloc.set_cover(
    sets text,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, cost float8, covers bigint[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_set_cover' LANGUAGE c;
COMMENT ON FUNCTION staloc.set_cover(text, text, float8, float8, integer, text) IS
    'The cheapest of sets(id, covers [, cost] [, required]) that together cover every element.';

CREATE FUNCTION staloc.max_cover(
    sets text, demand text = NULL, max_sites integer = NULL, budget float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, cost float8, covers bigint[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover' LANGUAGE c;
COMMENT ON FUNCTION staloc.max_cover IS
    'The sets that cover the most of demand(id, weight) within max_sites and the budget.';

CREATE FUNCTION staloc.covering_sets(sites text, demand text, radius float8)
RETURNS TABLE (id bigint, covers bigint[], cost float8)
AS 'MODULE_PATHNAME', 'staloc_covering_sets' LANGUAGE c;
COMMENT ON FUNCTION staloc.covering_sets IS
    'For each of sites(id, geom [, cost]), the demand(id, geom) within the radius: input for set_cover.';

CREATE FUNCTION staloc.set_cover(
    matrix boolean[], costs float8[] = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, cost float8, covers bigint[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_set_cover_matrix' LANGUAGE c;
COMMENT ON FUNCTION staloc.set_cover(boolean[], float8[], text, float8, float8, integer, text) IS
    'The cheapest columns of a matrix that together cover every row.';

CREATE FUNCTION staloc.consecutive_ones_order(matrix boolean[]) RETURNS integer[]
AS 'MODULE_PATHNAME', 'staloc_consecutive_ones_order' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc.consecutive_ones_order(boolean[]) IS
    'A column order in which the ones of each row are consecutive, or NULL if there is none.';

CREATE FUNCTION staloc.matrix_profile(
    matrix boolean[], OUT demands integer, OUT sites integer, OUT ones integer,
    OUT consecutive_ones boolean, OUT max_blocks integer, OUT bandwidth integer)
AS 'MODULE_PATHNAME', 'staloc_matrix_profile' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc.matrix_profile(boolean[]) IS
    'The size and structure of a covering matrix; max_blocks and bandwidth are for the given order.';

CREATE FUNCTION staloc.set_cover(
    matrix integer[], costs float8[] = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, cost float8, covers bigint[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_set_cover_matrix' LANGUAGE c;
COMMENT ON FUNCTION staloc.set_cover(integer[], float8[], text, float8, float8, integer, text) IS
    'The cheapest columns of a matrix that together cover every row.';

CREATE FUNCTION staloc.consecutive_ones_order(matrix integer[]) RETURNS integer[]
AS 'MODULE_PATHNAME', 'staloc_consecutive_ones_order' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc.consecutive_ones_order(integer[]) IS
    'A column order in which the ones of each row are consecutive, or NULL if there is none.';

CREATE FUNCTION staloc.matrix_profile(
    matrix integer[], OUT demands integer, OUT sites integer, OUT ones integer,
    OUT consecutive_ones boolean, OUT max_blocks integer, OUT bandwidth integer)
AS 'MODULE_PATHNAME', 'staloc_matrix_profile' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc.matrix_profile(integer[]) IS
    'The size and structure of a covering matrix; max_blocks and bandwidth are for the given order.';

CREATE TYPE staloc.covering_matrix AS (matrix boolean[], demand_ids bigint[], site_ids bigint[]);
COMMENT ON TYPE staloc.covering_matrix IS 'A covering matrix, with the ids of its rows and columns.';

CREATE FUNCTION staloc.place_stops(
    tracks text, demand text, radius float8, existing text = NULL,
    max_stops integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, track_id bigint, fraction float8, geom geometry, cost float8, covers bigint[],
               weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_stops' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_stops IS
    'Stops anywhere on tracks(id, geom [, cost]) that bring demand(id, geom [, weight]) within the radius.';

CREATE FUNCTION staloc.stop_candidates(tracks text, demand text, radius float8)
RETURNS TABLE (id bigint, track_id bigint, fraction float8, geom geometry, cost float8, covers bigint[])
AS 'MODULE_PATHNAME', 'staloc_stop_candidates' LANGUAGE c;
COMMENT ON FUNCTION staloc.stop_candidates IS
    'The undominated stop positions, in track order. They always include an optimal choice.';

CREATE FUNCTION staloc.max_cover_intervals(intervals text, k integer, demand text = NULL, circumference float8 = NULL)
RETURNS TABLE (seq integer, id bigint, lo float8, hi float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover_intervals' LANGUAGE c;
COMMENT ON FUNCTION staloc.max_cover_intervals IS
    'At most k of intervals(id, lo, hi) whose union holds the most demand, or without demand the most length.';

CREATE FUNCTION staloc.place_intervals(demand text, length float8, k integer, circumference float8 = NULL)
RETURNS TABLE (seq integer, lo float8, hi float8, weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_intervals' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_intervals IS
    'At most k intervals of one length over the most of demand(pos [, weight]) or demand(lo, hi [, weight]).';

CREATE FUNCTION staloc.line_centers(demand text, k integer, min_weight float8 = NULL, circumference float8 = NULL)
RETURNS TABLE (seq integer, pos float8, weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_line_centers' LANGUAGE c;
COMMENT ON FUNCTION staloc.line_centers IS
    'At most k centres that serve min_weight, or all, of demand(pos [, weight]) within the least radius.';

CREATE FUNCTION staloc.place_along(line geometry, demand text, radius float8, k integer)
RETURNS TABLE (seq integer, fraction float8, geom geometry, covers bigint[], weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_along' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_along IS
    'At most k points on a line or ring with the most of demand(id, geom [, weight]) within the radius along it.';

CREATE FUNCTION staloc.cover_edges(
    edges text, radius float8, placement text = 'anywhere', existing text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, edge_id bigint, fraction float8, node_id bigint, geom geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_cover_edges' LANGUAGE c;
COMMENT ON FUNCTION staloc.cover_edges IS
    'The fewest facilities within the radius, along the network, of every point of every demand edge.';

CREATE FUNCTION staloc.edge_coverage(edges text, facilities text, radius float8, snap float8 = 0)
RETURNS TABLE (edge_id bigint, from_fraction float8, to_fraction float8, covered boolean, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_coverage' LANGUAGE c;
COMMENT ON FUNCTION staloc.edge_coverage IS
    'The stretches of each edge that are, and are not, within the radius of facilities(edge_id, fraction | geom).';

CREATE FUNCTION staloc.edge_cover_candidates(edges text, radius float8, snap float8 = 0)
RETURNS TABLE (edge_id bigint, fraction float8, kind text, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_cover_candidates' LANGUAGE c;
COMMENT ON FUNCTION staloc.edge_cover_candidates IS
    'The nodes, network intersection points and exact coverage points, among which one facility covers most.';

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
    'The sites to open, and a route within range for each of trips(id, stops, range [, weight]), at least cost.';

CREATE FUNCTION staloc.airport_forest(
    cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
    cost_per_length float8 = 1, epsilon float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, id bigint, component integer, is_airport boolean, next_id bigint,
               airport_cost float8, railway_cost float8, geom geometry, railway geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_airport_forest' LANGUAGE c;
COMMENT ON FUNCTION staloc.airport_forest IS
    'The cheapest trees of railways over cities(id, cost [, geom] [, load]), each with one airport.';

CREATE FUNCTION staloc.airport_paths(
    cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
    cost_per_length float8 = 1, epsilon float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, id bigint, component integer, is_airport boolean, next_id bigint,
               airport_cost float8, railway_cost float8, geom geometry, railway geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_airport_paths' LANGUAGE c;
COMMENT ON FUNCTION staloc.airport_paths IS
    'The cheapest paths of railways over cities(id, cost [, geom] [, load]), with an airport at each end.';

CREATE FUNCTION staloc.cover_points(
    sites text, demand text, radius float8, times integer = 1,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_cover_points' LANGUAGE c;
COMMENT ON FUNCTION staloc.cover_points IS
    'The cheapest sites such that every demand point has `times` of them within the radius.';

CREATE FUNCTION staloc.max_cover_points(
    sites text, demand text, radius float8, max_sites integer = NULL, budget float8 = NULL,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover_points' LANGUAGE c;
COMMENT ON FUNCTION staloc.max_cover_points IS
    'The sites that bring the most weight within the radius, within max_sites and the budget.';

CREATE FUNCTION staloc.p_median(
    sites text, demand text, p integer,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_median' LANGUAGE c;
COMMENT ON FUNCTION staloc.p_median IS
    'The p sites with the least sum of weight times distance.';

CREATE FUNCTION staloc.p_center(
    sites text, demand text, p integer,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_center' LANGUAGE c;
COMMENT ON FUNCTION staloc.p_center IS
    'The p sites with the least largest distance.';

CREATE FUNCTION staloc.assign(
    sites text, demand text, radius float8 = NULL, edges text = NULL, distances text = NULL, snap float8 = 0)
RETURNS TABLE (demand_id bigint, site_id bigint, distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_assign' LANGUAGE c;
COMMENT ON FUNCTION staloc.assign IS
    'Each demand point''s nearest site and the line to it, or NULL if none is within the radius.';

CREATE TYPE staloc.cover AS (chosen bigint[], status text, objective float8, bound float8);
COMMENT ON TYPE staloc.cover IS 'The ids that an aggregate chose.';

CREATE TYPE staloc.layout AS (sites geometry, links geometry, status text, objective float8, bound float8);
COMMENT ON TYPE staloc.layout IS 'The MultiPoint and MultiLineString that an aggregate chose.';

CREATE FUNCTION staloc._combine_rows(internal, internal) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_combine_rows' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc._combine_rows IS 'Internal: joins two collections of rows.';

CREATE FUNCTION staloc._serialize_rows(internal) RETURNS bytea
AS 'MODULE_PATHNAME', 'staloc_serialize_rows' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc._serialize_rows IS 'Internal: packs collected rows for another process.';

CREATE FUNCTION staloc._deserialize_rows(bytea, internal) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_deserialize_rows' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION staloc._deserialize_rows IS 'Internal: unpacks collected rows.';

-- Every aggregate collects its rows in the same way, and differs only in its final function.
-- Those are IMMUTABLE because postgres_fdw sends nothing else to another server.
DO $$
DECLARE
    aggregate record;
    arguments text;
    collectors text[] = '{}';
    types text;
BEGIN
    FOR aggregate IN
        SELECT * FROM (VALUES
            ('set_cover', 'cover',
             ARRAY['id bigint, covers bigint[]', 'id bigint, covers bigint[], cost float8'],
             'The cheapest sets of the group that cover all its elements.'),
            ('covering_matrix', 'covering_matrix', ARRAY['demand_id bigint, site_id bigint'],
             'The covering matrix of the group''s pairs, with ids ascending.'),
            ('place_stops', 'layout', ARRAY['geom geometry, radius float8', 'geom geography, radius float8'],
             'The fewest stops on the group''s lines that bring its points within the radius.'),
            ('cover_edges', 'layout', ARRAY['geom geometry, radius float8', 'geom geography, radius float8'],
             'The fewest facilities within the radius, along the group''s lines, of every point on them.'),
            ('airport_forest', 'layout',
             ARRAY['geom geometry, cost float8', 'geom geometry, cost float8, capacity float8',
                   'geom geography, cost float8', 'geom geography, cost float8, capacity float8'],
             'The cheapest trees of railways over the group''s points, each with one airport.'),
            ('airport_paths', 'layout',
             ARRAY['geom geometry, cost float8', 'geom geometry, cost float8, capacity float8',
                   'geom geography, cost float8', 'geom geography, cost float8, capacity float8'],
             'The cheapest paths of railways over the group''s points, with an airport at each end.')
        ) AS aggregates (name, result, signatures, description)
    LOOP
        EXECUTE format(
            'CREATE FUNCTION staloc.%1$I(internal) RETURNS staloc.%2$I AS %3$L, %4$L
                 LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
             COMMENT ON FUNCTION staloc.%1$I IS ''Internal: solves for the collected rows.''',
            '_' || aggregate.name || '_final', aggregate.result, 'MODULE_PATHNAME',
            'staloc_' || aggregate.name || '_final');
        FOREACH arguments IN ARRAY aggregate.signatures LOOP
            types = regexp_replace(arguments, '\w+ (\w)', '\1', 'g');
            IF types <> ALL (collectors) THEN
                collectors = collectors || types;
                EXECUTE format(
                    'CREATE FUNCTION staloc._collect_row(internal, %1$s) RETURNS internal
                         AS %2$L, ''staloc_collect_row'' LANGUAGE c IMMUTABLE PARALLEL SAFE;
                     COMMENT ON FUNCTION staloc._collect_row(internal, %1$s) IS ''Internal: collects a row.''',
                    types, 'MODULE_PATHNAME');
            END IF;
            EXECUTE format(
                'CREATE AGGREGATE staloc.%1$I(%2$s) (
                     STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc.%3$I,
                     COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows,
                     DESERIALFUNC = staloc._deserialize_rows, PARALLEL = SAFE);
                 COMMENT ON AGGREGATE staloc.%1$I(%2$s) IS %4$L',
                aggregate.name || '_agg', arguments, '_' || aggregate.name || '_final', aggregate.description);
        END LOOP;
    END LOOP;
END
$$;

CREATE FUNCTION staloc._progress()
RETURNS TABLE (pid integer, problem text, phase text, seconds float8, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_progress' LANGUAGE c PARALLEL RESTRICTED ROWS 10;
COMMENT ON FUNCTION staloc._progress IS 'Internal: the rows of staloc.progress.';

CREATE VIEW staloc.progress AS
SELECT pid, activity.datname, activity.usename, solve.problem, solve.phase, solve.seconds, solve.objective,
       solve.bound, abs(solve.objective - solve.bound) / nullif(abs(solve.objective), 0) AS gap, activity.query
FROM staloc._progress() AS solve JOIN pg_catalog.pg_stat_activity AS activity USING (pid);
COMMENT ON VIEW staloc.progress IS 'The solves under way, for those who may see their queries in pg_stat_activity.';
GRANT SELECT ON staloc.progress TO PUBLIC;

-- A publication is three things in its owner's schema: a view, the table of rows behind it, and a history
-- table of this type. The extension stores nothing, so ownership, renaming, dumps and DROP SCHEMA need no help.
-- The definition lies in the history's defaults for its first five columns. Only the owner can change those,
-- whatever is granted, and pg_depend tracks the relations that they name.
CREATE TYPE staloc.run AS (
    publication regclass, stored regclass, layers regclass[], query text, search_path text,
    started timestamptz, seconds float8, run_by name, row_count bigint, solves integer,
    problem text, status text, objective float8, bound float8);
COMMENT ON TYPE staloc.run IS 'One run of a publication.';

-- Anyone can make a table that names another's view, so the owners must match.
CREATE VIEW staloc._parts AS
SELECT history.oid::regclass AS history, link.attname AS kind, part.oid::regclass AS part
FROM pg_catalog.pg_class AS history
JOIN pg_catalog.pg_attrdef AS definition ON definition.adrelid = history.oid
JOIN pg_catalog.pg_attribute AS link ON link.attrelid = history.oid AND link.attnum = definition.adnum
JOIN pg_catalog.pg_depend AS dependency
  ON dependency.classid = 'pg_catalog.pg_attrdef'::regclass AND dependency.objid = definition.oid
 AND dependency.refclassid = 'pg_catalog.pg_class'::regclass AND dependency.refobjid <> history.oid
JOIN pg_catalog.pg_class AS part ON part.oid = dependency.refobjid AND part.relowner = history.relowner
WHERE history.reloftype = 'staloc.run'::regtype;

CREATE VIEW staloc._catalog AS
SELECT shown.part AS publication, kept.part AS stored, history,
       ARRAY(SELECT part FROM staloc._parts WHERE history = shown.history AND kind = 'layers'
             ORDER BY part <> shown.part, part::text) AS layers
FROM staloc._parts AS shown JOIN staloc._parts AS kept USING (history)
WHERE shown.kind = 'publication' AND kept.kind = 'stored';
COMMENT ON VIEW staloc._parts IS 'Internal: the relations that each history table names.';
COMMENT ON VIEW staloc._catalog IS 'Internal: the relations of each publication.';
GRANT SELECT ON staloc._catalog TO PUBLIC;

CREATE FUNCTION staloc._name_parts(name text) RETURNS text[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF name IS NULL OR name = '' THEN
        RAISE 'name must not be NULL or empty' USING ERRCODE = 'invalid_name';
    END IF;
    BEGIN
        IF cardinality(parse_ident(name)) <= 2 THEN
            RETURN (ARRAY[NULL] || parse_ident(name))[cardinality(parse_ident(name)):];
        END IF;
    EXCEPTION WHEN invalid_parameter_value THEN
        NULL;
    END;
    RETURN ARRAY[NULL, name];
END $$;
COMMENT ON FUNCTION staloc._name_parts IS
    'Internal: schema or NULL, and name. Text that SQL would not read as a name is the name as it stands.';

CREATE FUNCTION staloc._find(name text) RETURNS staloc._catalog LANGUAGE plpgsql AS $$
DECLARE
    parts text[] := staloc._name_parts(name);
    relation regclass := to_regclass(concat_ws('.', quote_ident(parts[1]), quote_ident(parts[2])));
    entry staloc._catalog;
BEGIN
    SELECT * INTO entry FROM staloc._catalog WHERE publication = relation;
    IF NOT FOUND THEN
        RAISE 'there is no publication "%"', name USING ERRCODE = 'undefined_table',
            HINT = 'staloc.publications lists them. A publication''s view and tables must have one owner.';
    END IF;
    RETURN entry;
END $$;
COMMENT ON FUNCTION staloc._find IS 'Internal: the publication of this name on the search path.';

CREATE FUNCTION staloc._history(publication regclass) RETURNS staloc.run[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    history regclass := (SELECT history FROM staloc._catalog AS entry WHERE entry.publication = $1 LIMIT 1);
    runs staloc.run[];
BEGIN
    IF history IS NOT NULL THEN
        EXECUTE format('SELECT array_agg(run::staloc.run ORDER BY started) FROM %s AS run', history) INTO runs;
    END IF;
    RETURN runs;
END $$;
COMMENT ON FUNCTION staloc._history IS 'Internal: a publication''s runs, oldest first.';

CREATE FUNCTION staloc._history_as_owner(publication regclass) RETURNS staloc.run[]
AS 'MODULE_PATHNAME', 'staloc_history_as_owner' LANGUAGE c STABLE;
COMMENT ON FUNCTION staloc._history_as_owner IS 'Internal: the same for all who may read the publication.';

CREATE VIEW staloc._readable AS
SELECT entry.*, schema.nspname, relation.relname, pg_get_userbyid(relation.relowner) AS owner,
       staloc._history_as_owner(entry.publication) AS runs
FROM staloc._catalog AS entry
JOIN pg_catalog.pg_class AS relation ON relation.oid = entry.publication
JOIN pg_catalog.pg_namespace AS schema ON schema.oid = relation.relnamespace
WHERE has_table_privilege(relation.oid, 'SELECT') AND has_schema_privilege(schema.oid, 'USAGE')
OFFSET 0;
COMMENT ON VIEW staloc._readable IS 'Internal: the publications that the current role may read, with their runs.';

CREATE VIEW staloc.publications AS
SELECT entry.relname::text AS name, entry.nspname::text AS schema, entry.publication, entry.owner, entry.layers,
       entry.stored, entry.history, run.query, run.search_path, run.started AS refreshed, run.seconds,
       run.row_count, run.problem, run.status, run.objective, run.bound
FROM staloc._readable AS entry
LEFT JOIN LATERAL unnest(entry.runs[cardinality(entry.runs):]) AS run ON true;
COMMENT ON VIEW staloc.publications IS 'The publications that the current role may read, each with its latest run.';

CREATE VIEW staloc.runs AS
SELECT entry.relname::text AS name, entry.nspname::text AS schema, entry.publication, run.started, run.seconds,
       run.run_by, run.row_count, run.solves, run.problem, run.status, run.objective, run.bound, run.query
FROM staloc._readable AS entry, unnest(entry.runs) AS run;
COMMENT ON VIEW staloc.runs IS 'Every finished run of the publications that the current role may read.';
GRANT SELECT ON staloc.publications, staloc.runs TO PUBLIC;

CREATE FUNCTION staloc._postgis() RETURNS text LANGUAGE sql STABLE
RETURN (SELECT quote_ident(nspname) FROM pg_catalog.pg_extension JOIN pg_catalog.pg_namespace AS schema
        ON schema.oid = extnamespace WHERE extname = 'postgis');
COMMENT ON FUNCTION staloc._postgis IS 'Internal: the quoted schema of PostGIS.';

-- The type modifier is read from its printed form, as PostGIS may be moved to another schema.
CREATE FUNCTION staloc._columns(relation regclass)
RETURNS TABLE (place smallint, name name, type_name text, is_geometry boolean, shape text, srid integer)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT attnum, attname, CASE WHEN is_geometry THEN 'geometry' ELSE format_type(atttypid, atttypmod) END,
           is_geometry, coalesce(modifier[1], CASE WHEN is_geometry AND atttypmod >= 0 THEN 'Geometry' END),
           coalesce(modifier[2]::integer, CASE WHEN is_geometry AND typname = 'geography' THEN 4326 ELSE 0 END)
    FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_type AS type ON type.oid = atttypid,
         LATERAL (SELECT typname IN ('geometry', 'geography') AND typnamespace::regnamespace::text = staloc._postgis())
             AS kind (is_geometry),
         regexp_match(CASE WHEN is_geometry THEN format_type(atttypid, atttypmod) END, '\((\w+)(?:,(\d+))?\)$')
             AS modifier
    WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
    ORDER BY attnum;
END;
COMMENT ON FUNCTION staloc._columns IS 'Internal: a relation''s columns, with the type and SRID of its geometries.';

CREATE FUNCTION staloc._free_name(schema text, name text, suffix text) RETURNS text
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    ending text := '_' || left(suffix, 12);
    whole_name text := name; -- may not have been created yet
    attempt integer := 1;
BEGIN
    LOOP
        IF (name || ending)::name::text <> name || ending THEN
            name := left(name, -1);
        ELSIF name || ending <> whole_name AND to_regclass(format('%I.%I', schema, name || ending)) IS NULL THEN
            RETURN format('%I.%I', schema, name || ending);
        ELSE
            attempt := attempt + 1;
            ending := '_' || left(suffix, 12) || attempt;
        END IF;
    END LOOP;
END $$;
COMMENT ON FUNCTION staloc._free_name IS 'Internal: an unused qualified name that ends in the suffix.';

-- Functions lose their type modifiers. With no geometry to look at, the column's name and the call tell.
CREATE FUNCTION staloc._type_geometry(stored regclass, name text, last_function text, last_srid integer)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    declared record := (SELECT col FROM staloc._columns(stored) AS col WHERE col.name = $2);
    shapes text[];
    srids integer[];
    dimensions integer;
    shape text;
BEGIN
    EXECUTE format('SELECT array_agg(DISTINCT substr(%1$s.st_geometrytype(shape), 4)), '
                   'array_agg(DISTINCT %1$s.st_srid(shape)), max(%1$s.st_zmflag(shape)) '
                   'FROM (SELECT %2$I::%1$s.geometry FROM %3$s) AS col (shape) WHERE shape IS NOT NULL',
                   staloc._postgis(), name, stored) INTO shapes, srids, dimensions;
    IF cardinality(srids) > 1 THEN
        RAISE 'column "%" mixes the SRIDs %', name, array_to_string(srids, ' and ')
            USING ERRCODE = 'invalid_parameter_value', HINT = 'Use ST_Transform to bring them to one.';
    END IF;
    shape := CASE
        WHEN declared.shape <> 'Geometry' THEN declared.shape
        WHEN shapes IS NULL THEN CASE
            WHEN name = 'links' THEN 'MultiLineString'
            WHEN name = 'sites' THEN 'MultiPoint'
            WHEN name IN ('hop', 'railway') OR last_function IN ('assign', 'edge_coverage') THEN 'LineString'
            ELSE 'Point' END
        ELSE concat(CASE WHEN cardinality(shapes) = 1 THEN shapes[1]
                         WHEN cardinality(shapes) = 2 AND 'Multi' || shapes[1] = shapes[2] THEN shapes[2]
                         WHEN cardinality(shapes) = 2 AND 'Multi' || shapes[2] = shapes[1] THEN shapes[1]
                         ELSE 'Geometry' END, (ARRAY['M', 'Z', 'ZM'])[dimensions]) END;
    EXECUTE format('ALTER TABLE %s ALTER %I TYPE %s.geometry(%s, %s) USING %s', stored, name, staloc._postgis(),
                   shape, coalesce(srids[1], nullif(declared.srid, 0), last_srid),
                   staloc._as_shape(quote_ident(name), shape));
    EXECUTE format('CREATE INDEX ON %s USING gist (%I)', stored, name);
END $$;
COMMENT ON FUNCTION staloc._type_geometry IS 'Internal: gives a stored geometry column its type, SRID and index.';

CREATE FUNCTION staloc._as_shape(expression text, shape text) RETURNS text LANGUAGE sql STABLE
RETURN format(CASE WHEN shape LIKE 'Multi%' THEN '%1$s.st_multi(%2$s::%1$s.geometry)' ELSE '%2$s::%1$s.geometry' END,
              staloc._postgis(), expression);
COMMENT ON FUNCTION staloc._as_shape IS 'Internal: SQL that makes an expression fit a geometry type.';

-- PostGIS's own check lets SRID 0 pass on either side, and names neither the column nor a way out.
CREATE FUNCTION staloc._fit(value anyelement, name text, shape text, srid integer,
                            value_type text, value_dimensions integer, value_srid integer)
RETURNS anyelement LANGUAGE plpgsql STRICT AS $$
DECLARE
    dimensions text := concat((ARRAY['M', 'Z', 'ZM'])[value_dimensions]);
    value_shape text := substr(value_type, 4) || dimensions;
BEGIN
    IF value_srid <> srid OR shape NOT IN (value_shape, 'Geometry' || dimensions) THEN
        RAISE 'column "%" is published as % with SRID %, but the query now gives % with SRID %',
              name, shape, srid, value_shape, value_srid
            USING ERRCODE = 'datatype_mismatch',
                  HINT = 'Convert the geometry in the query, or unpublish and publish again to change the type.';
    END IF;
    RETURN value;
END $$;
COMMENT ON FUNCTION staloc._fit IS 'Internal: returns a geometry if it has its column''s type and SRID.';

CREATE FUNCTION staloc._fitted(name text, shape text, srid integer) RETURNS text LANGUAGE sql STABLE
RETURN CASE WHEN shape IS NULL THEN quote_ident(name) ELSE
    format('staloc._fit(%2$s, %3$L, %4$L, %5$s, %1$s.st_geometrytype(%2$s), %1$s.st_zmflag(%2$s), %1$s.st_srid(%2$s))',
           staloc._postgis(), staloc._as_shape(quote_ident(name), shape), name, shape, srid) END;
COMMENT ON FUNCTION staloc._fitted IS 'Internal: SQL that reads a query''s column for the stored one of its name.';

-- A layer has one geometry. The first shows every row, and the others the rows that have theirs.
CREATE FUNCTION staloc._create_layers(stored regclass, schema text, name text) RETURNS regclass[]
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    geometries name[] := ARRAY(SELECT col.name FROM staloc._columns(stored) AS col WHERE is_geometry
                               ORDER BY col.name <> 'geom', place);
    shown name;
    layer text;
    layers regclass[];
BEGIN
    FOR i IN 1..greatest(cardinality(geometries), 1) LOOP
        shown := geometries[i];
        layer := CASE WHEN i = 1 THEN format('%I.%I', schema, name) ELSE staloc._free_name(schema, name, shown) END;
        EXECUTE format('CREATE VIEW %s AS SELECT %s FROM %s%s', layer,
                       (SELECT string_agg(quote_ident(col.name), ', ' ORDER BY place)
                        FROM staloc._columns(stored) AS col WHERE NOT is_geometry OR col.name = shown),
                       stored, CASE WHEN i > 1 THEN format(' WHERE %I IS NOT NULL', shown) END);
        layers := layers || layer::regclass;
    END LOOP;
    RETURN layers;
END $$;
COMMENT ON FUNCTION staloc._create_layers IS 'Internal: makes a view for each geometry column of a stored result.';

CREATE FUNCTION staloc._style(shape text) RETURNS text LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT format('<qgis styleCategories="Symbology"><renderer-v2 type="singleSymbol"><symbols>'
                  '<symbol name="0" type="%s"><layer class="%s"><Option type="Map">%s</Option></layer></symbol>'
                  '</symbols></renderer-v2></qgis>', symbol, class,
                  (SELECT string_agg(format('<Option type="QString" name="%s" value="%s"/>', key, value), '')
                   FROM json_each_text(options::json)))
    FROM (VALUES ('%Point%', 'marker', 'SimpleMarker',
                  '{"color": "213,62,39,255", "outline_color": "255,255,255,255", "outline_width": 0.3, "size": 2.8}'),
                 ('%LineString%', 'line', 'SimpleLine', '{"line_color": "33,102,172,255", "line_width": 0.4}'),
                 ('%Polygon%', 'fill', 'SimpleFill', '{"color": "213,62,39,50", "outline_color": "213,62,39,255"}'))
         AS styles (pattern, symbol, class, options)
    WHERE shape LIKE pattern;
END;
COMMENT ON FUNCTION staloc._style IS 'Internal: the default QGIS style for a geometry type.';

-- layer_styles is QGIS's table. A style that a user has saved is left as it is.
CREATE FUNCTION staloc._set_styles(layers regclass[], wanted boolean) RETURNS void LANGUAGE plpgsql STRICT AS $$
DECLARE
    -- Never a temporary table: that is the caller's, and its triggers would get the owner's rights.
    styles regclass := (
        SELECT class.oid
        FROM unnest(current_schemas(false) || 'public'::name) WITH ORDINALITY AS path (schema, place)
        JOIN pg_catalog.pg_namespace AS schema ON nspname = path.schema
        JOIN pg_catalog.pg_class AS class ON relnamespace = schema.oid
        WHERE relname = 'layer_styles' AND relpersistence <> 't' ORDER BY place LIMIT 1);
    of_layer text := format('FROM %s WHERE f_table_catalog = current_database() AND f_table_schema = $1 '
                            'AND f_table_name = $2', styles);
    layer record;
BEGIN
    FOR layer IN SELECT nspname, relname, col.name, staloc._style(shape) AS style
                 FROM pg_catalog.pg_class AS class JOIN pg_catalog.pg_namespace AS schema ON schema.oid = relnamespace,
                      staloc._columns(class.oid) AS col
                 WHERE class.oid = ANY (layers) AND staloc._style(shape) IS NOT NULL AND styles IS NOT NULL LOOP
        EXECUTE CASE WHEN wanted THEN format(
            'INSERT INTO %s (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, stylename, styleqml, '
            'useasdefault) SELECT current_database(), $1, $2, $3, ''staloc'', %L, true WHERE NOT EXISTS (SELECT %s)',
            styles, layer.style, of_layer) ELSE format('DELETE %s AND stylename = ''staloc''', of_layer) END
        USING layer.nspname::text, layer.relname::text, layer.name::text;
    END LOOP;
EXCEPTION WHEN insufficient_privilege OR undefined_column OR string_data_right_truncation THEN
    RAISE NOTICE 'the QGIS styles were left as they are: %', SQLERRM;
END $$;
COMMENT ON FUNCTION staloc._set_styles IS 'Internal: adds or removes the layers'' default styles.';

CREATE FUNCTION staloc._only_query(query text) RETURNS text
AS 'MODULE_PATHNAME', 'staloc_only_query' LANGUAGE c;
COMMENT ON FUNCTION staloc._only_query IS 'Internal: checks that the text is one query, and trims its semicolon.';

CREATE FUNCTION staloc._take_tally()
RETURNS TABLE (solves integer, problem text, status text, objective float8, bound float8, last_function text,
               last_srid integer)
AS 'MODULE_PATHNAME', 'staloc_take_tally' LANGUAGE c ROWS 1;
COMMENT ON FUNCTION staloc._take_tally IS 'Internal: the sums over this session''s solves since it was last asked.';

-- The functions that run the user's query cannot pin the search path: that would hide the user's tables.
CREATE FUNCTION staloc._fill(stored regclass, query text) RETURNS bigint LANGUAGE plpgsql STRICT AS $$
DECLARE
    row_count bigint;
BEGIN
    PERFORM staloc._take_tally();
    -- DELETE, unlike TRUNCATE, lets readers see the old rows until the commit.
    EXECUTE format('DELETE FROM %s', stored);
    -- OFFSET keeps an expression of the query from being computed for each mention of its column.
    EXECUTE (SELECT format(E'INSERT INTO %s SELECT row_number() OVER ()%s '
                           'FROM (SELECT * FROM (%s\n) AS result OFFSET 0) AS result', stored,
                           string_agg(', ' || staloc._fitted(name, shape, srid), '' ORDER BY place), query)
             FROM staloc._columns(stored) WHERE place > 1);
    GET DIAGNOSTICS row_count = ROW_COUNT;
    RETURN row_count;
END $$;
COMMENT ON FUNCTION staloc._fill IS 'Internal: replaces the stored rows by those of the query.';

CREATE FUNCTION staloc._record(entry staloc._catalog, started timestamptz, row_count bigint, tally anyelement)
RETURNS void LANGUAGE plpgsql STRICT AS $$
BEGIN
    EXECUTE format('INSERT INTO %s (started, seconds, run_by, row_count, solves, problem, status, objective, bound) '
                   'VALUES ($1, extract(epoch FROM clock_timestamp() - $1), session_user, $2, $3, $4, $5, $6, $7)',
                   entry.history)
    USING started, row_count, tally.solves, tally.problem, tally.status, tally.objective, tally.bound;
    PERFORM staloc._set_styles(entry.layers, true);
    PERFORM pg_notify('qgis', relname) FROM pg_catalog.pg_class WHERE oid = entry.publication;
END $$;
COMMENT ON FUNCTION staloc._record IS 'Internal: adds a run to the history, and tells QGIS.';

CREATE FUNCTION staloc._refresh(publication regclass) RETURNS bigint LANGUAGE plpgsql STRICT
SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
    started timestamptz;
    query text;
    path text;
    row_count bigint;
    tally record;
BEGIN
    SELECT * INTO STRICT entry FROM staloc._catalog AS listed WHERE listed.publication = $1;
    -- Refreshes take turns; readers are not held up.
    EXECUTE format('LOCK TABLE %s IN SHARE ROW EXCLUSIVE MODE', entry.history);
    started := clock_timestamp();
    EXECUTE (SELECT 'SELECT ' || string_agg(pg_get_expr(adbin, adrelid), ', ' ORDER BY adnum)
             FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
             WHERE adrelid = entry.history AND attname IN ('query', 'search_path')) INTO query, path;
    PERFORM set_config('search_path', path, true);
    row_count := staloc._fill(entry.stored, query);
    SELECT * INTO tally FROM staloc._take_tally();
    PERFORM staloc._record(entry, started, row_count, tally);
    RETURN row_count;
END $$;
COMMENT ON FUNCTION staloc._refresh IS 'Internal: runs a publication''s query with the current role''s rights.';

CREATE FUNCTION staloc._refresh_as_owner(publication regclass) RETURNS bigint
AS 'MODULE_PATHNAME', 'staloc_refresh_as_owner' LANGUAGE c;
COMMENT ON FUNCTION staloc._refresh_as_owner IS 'Internal: the same with its owner''s rights.';

CREATE FUNCTION staloc.refresh(name text) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    RETURN staloc._refresh_as_owner((staloc._find(name)).publication);
END $$;
COMMENT ON FUNCTION staloc.refresh IS
    'Runs a publication''s query again with its owner''s rights, replaces the rows, and returns their number.';

-- With pg_temp last, a later caller's temporary table cannot stand in for one of the owner's.
CREATE FUNCTION staloc._define(history regclass, query text) RETURNS void LANGUAGE plpgsql STRICT AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ALTER query SET DEFAULT %L::text, ALTER search_path SET DEFAULT %L::text',
                   history, query,
                   array_to_string(ARRAY(SELECT quote_ident(schema) FROM unnest(current_schemas(false)) AS schema
                                         WHERE schema NOT LIKE 'pg\_temp\_%') || 'pg_temp'::text, ', '));
END $$;
COMMENT ON FUNCTION staloc._define IS 'Internal: keeps a query with the current search path.';

-- Returns a new empty table with a key and the query's columns.
CREATE FUNCTION staloc._create_stored(name text, query text) RETURNS regclass LANGUAGE plpgsql STRICT AS $$
DECLARE
    key text := 'fid';
BEGIN
    EXECUTE format(E'CREATE TABLE %s AS SELECT 0 AS staloc_fid, * FROM (%s\n) AS result WITH NO DATA', name, query);
    IF NOT EXISTS (SELECT FROM staloc._columns(name::regclass) AS col WHERE col.name = key) THEN
        EXECUTE format('ALTER TABLE %s RENAME staloc_fid TO %I', name, key);
    ELSE
        key := 'staloc_fid';
    END IF;
    EXECUTE format('ALTER TABLE %s ADD PRIMARY KEY (%I)', name, key);
    RETURN name::regclass;
END $$;
COMMENT ON FUNCTION staloc._create_stored IS 'Internal: makes an empty table for a query''s rows.';

CREATE FUNCTION staloc._replace_query(entry staloc._catalog, scratch text, query text) RETURNS void
LANGUAGE plpgsql STRICT AS $$
DECLARE
    wanted regclass;
    difference record;
BEGIN
    PERFORM staloc._define(entry.history, query);
    wanted := staloc._create_stored(scratch, query);
    SELECT coalesce(quote_ident(old.name) || ' ' || old.type_name, 'no column') AS published,
           coalesce(quote_ident(new.name) || ' ' || new.type_name, 'no column') AS given INTO difference
    FROM staloc._columns(entry.stored) AS old FULL JOIN staloc._columns(wanted) AS new USING (place)
    WHERE (old.name, old.type_name) IS DISTINCT FROM (new.name, new.type_name) ORDER BY place LIMIT 1;
    IF FOUND THEN
        RAISE 'the query''s columns differ from those of the publication %', entry.publication
            USING ERRCODE = 'invalid_table_definition', HINT = 'Unpublish it first, or use another name.',
                  DETAIL = format('It has %s where the query has %s.', difference.published, difference.given);
    END IF;
    EXECUTE format('DROP TABLE %s', wanted);
    PERFORM staloc._refresh_as_owner(entry.publication);
END $$;
COMMENT ON FUNCTION staloc._replace_query IS 'Internal: gives a publication another query with the same columns.';

CREATE FUNCTION staloc._create(schema text, name text, query text) RETURNS regclass LANGUAGE plpgsql STRICT AS $$
DECLARE
    started timestamptz := clock_timestamp();
    entry staloc._catalog;
    history text;
    row_count bigint;
    tally record;
BEGIN
    entry.stored := staloc._create_stored(staloc._free_name(schema, name, 'stored'), query);
    row_count := staloc._fill(entry.stored, query);
    SELECT * INTO tally FROM staloc._take_tally();
    PERFORM staloc._type_geometry(entry.stored, col.name, tally.last_function, tally.last_srid)
    FROM staloc._columns(entry.stored) AS col WHERE is_geometry;
    entry.layers := staloc._create_layers(entry.stored, schema, name);
    entry.publication := entry.layers[1];

    history := staloc._free_name(schema, name, 'runs');
    EXECUTE format('CREATE TABLE %s OF staloc.run (publication DEFAULT %L::regclass, stored DEFAULT %L::regclass, '
                   'layers DEFAULT ARRAY[%s])', history, entry.publication, entry.stored,
                   (SELECT string_agg(format('%L::regclass', layer), ', ') FROM unnest(entry.layers) AS layer));
    entry.history := history;
    PERFORM staloc._define(entry.history, query);
    PERFORM staloc._record(entry, started, row_count, tally);
    RETURN entry.publication;
END $$;
COMMENT ON FUNCTION staloc._create IS 'Internal: makes a publication.';

CREATE FUNCTION staloc.publish(name text, query text) RETURNS regclass LANGUAGE plpgsql AS $$
DECLARE
    parts text[] := staloc._name_parts(name);
    schema text := coalesce(parts[1], current_schema());
    existing regclass;
    entry staloc._catalog;
BEGIN
    query := staloc._only_query(query);
    IF schema IS NULL OR schema ~ '^pg_temp(_\d+)?$' THEN
        RAISE 'a publication needs a permanent schema' USING ERRCODE = 'invalid_schema_name',
            HINT = 'Put a schema before its name.';
    ELSIF parts[2]::name::text <> parts[2] THEN
        RAISE 'the name "%" is longer than % bytes', parts[2], current_setting('max_identifier_length')
            USING ERRCODE = 'name_too_long';
    END IF;
    existing := to_regclass(format('%I.%I', schema, parts[2]));
    IF existing IS NULL THEN
        RETURN staloc._create(schema, parts[2], query);
    END IF;
    SELECT * INTO entry FROM staloc._catalog WHERE publication = existing;
    IF NOT FOUND THEN
        RAISE '% exists and is not a publication', existing USING ERRCODE = 'duplicate_table';
    END IF;
    PERFORM staloc._replace_query(entry, staloc._free_name(schema, parts[2], 'new'), query);
    RETURN existing;
END $$;
COMMENT ON FUNCTION staloc.publish IS
    'Runs a query once and stores its rows behind a view that QGIS opens as it is. Returns the view.';

CREATE FUNCTION staloc.unpublish(name text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    entry staloc._catalog := staloc._find(name);
BEGIN
    -- In the order in which a refresh locks them.
    EXECUTE format('LOCK TABLE %s, %s', entry.publication, entry.history);
    EXECUTE format('DROP TABLE %s', entry.history);
    PERFORM staloc._set_styles(entry.layers, false);
    EXECUTE format('DROP VIEW %s', array_to_string(entry.publication || entry.layers, ', '));
    EXECUTE format('DROP TABLE %s', entry.stored);
END $$;
COMMENT ON FUNCTION staloc.unpublish IS 'Removes a publication with its rows, its history and its default styles.';
