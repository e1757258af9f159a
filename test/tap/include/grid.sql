-- Builds calls of every function in the catalog from sample values, and judges their outcomes.
-- Twins share the code of their functions, so only grid_ids.sql calls them.
-- A new function needs a row in `sampled`, and a new argument one in `samples`.

CREATE FUNCTION placed(wkt text) RETURNS geometry LANGUAGE sql
RETURN ST_Translate(ST_GeomFromText(wkt, 25832), 500000, 5500000);

CREATE TABLE edges AS SELECT id, id AS source, id + 1 AS target, 100::float8 AS length, placed(wkt) AS geom
FROM unnest('{"LINESTRING(0 0, 100 0)", "LINESTRING(100 0, 100 100)", "LINESTRING(100 100, 200 100)"}'::text[])
     WITH ORDINALITY AS line (wkt, id);
CREATE TABLE tracks AS SELECT id, geom, 2::float8 AS cost FROM edges;
CREATE TABLE streets AS SELECT id, geom FROM edges;
CREATE TABLE walkways AS SELECT source, target, length, geom FROM edges;
CREATE TABLE with_cycle AS SELECT * FROM edges WHERE id = 1 UNION ALL SELECT 2, 1, 1, 40, placed('LINESTRING(0 0, -10 0, -10 -10, 0 -10, 0 0)');
CREATE TABLE with_scrap AS SELECT * FROM edges WHERE id = 1 UNION ALL SELECT 2, 3, 4, 5, placed('LINESTRING(0 50, 5 50)');
CREATE TABLE demand AS SELECT id, placed(wkt) AS geom, id::float8 AS weight
FROM unnest('{POINT(10 3), POINT(88 -2), POINT(103 53), POINT(181 104)}'::text[]) WITH ORDINALITY AS point (wkt, id);
CREATE TABLE areas AS SELECT id, ST_Expand(geom, 12) AS geom, weight FROM demand;
CREATE TABLE with_remote AS TABLE demand UNION ALL SELECT 42, placed('POINT(9000 9000)'), 1;
CREATE TABLE stops AS SELECT id, ST_Translate(geom, 2, 1) AS geom FROM demand;
CREATE TABLE chargers AS SELECT id, ST_Translate(geom, -5, 4) AS geom, weight AS cost FROM demand;
CREATE TABLE sites AS SELECT *, false AS required, 'Infinity'::float8 AS capacity FROM chargers;
CREATE TABLE depots AS SELECT *, id % 2 AS kind FROM sites;
CREATE TABLE shops AS SELECT *, 2 * cost AS attraction, id = 3 AS competitor FROM sites;
CREATE TABLE quotas AS SELECT 1::bigint AS kind, 1::float8 AS min_sites;
CREATE TABLE existing AS SELECT geom FROM stops WHERE id = 1;
CREATE TABLE facilities AS SELECT id AS edge_id, 0.5::float8 AS fraction FROM edges;
CREATE TABLE trips AS SELECT id, ARRAY[id, 4] AS stops, 130::float8 AS range, weight FROM demand WHERE id < 3;
CREATE TABLE flows AS SELECT id, id AS origin, 4::bigint AS destination, weight FROM demand WHERE id < 4;
CREATE TABLE pumps AS SELECT *, false AS required FROM chargers;
CREATE TABLE cities AS SELECT id, 70 + weight AS cost, geom, 1::float8 AS load FROM demand;
CREATE TABLE railways AS SELECT source, target, 9::float8 AS cost FROM edges;
CREATE TABLE distances AS
SELECT sites.id AS site_id, demand.id AS demand_id, ST_Distance(sites.geom, demand.geom) AS distance FROM sites, demand;
CREATE TABLE outposts AS SELECT id, geom, required FROM sites;
CREATE TABLE site_pairs AS SELECT site_id, demand_id AS other_id, distance FROM distances;
CREATE TABLE sets AS SELECT id, ARRAY[id, id % 4 + 1] AS covers, weight AS cost, false AS required FROM demand;
CREATE TABLE weights AS SELECT id, weight FROM demand;
CREATE TABLE intervals AS SELECT id, 10 * weight AS lo, 10 * weight + 15 AS hi FROM demand;
CREATE TABLE positions AS SELECT 11 * weight AS pos, weight FROM demand;
CREATE TABLE tracks_and_demand AS SELECT geom FROM tracks UNION ALL SELECT geom FROM demand;
SELECT FROM staloc.publish('published', $$SELECT * FROM staloc.set_cover('sets')$$);

-- Each function, with the optional arguments that its plain call needs, or the table that it aggregates.
CREATE TABLE sampled (name text PRIMARY KEY, needs text[], aggregated text);
INSERT INTO sampled (name) SELECT unnest('{
    last_run, set_cover, covering_sets, consecutive_ones_order, matrix_profile, place_stops, stop_candidates,
    max_cover_intervals, place_intervals, line_centers, place_along, cover_edges, edge_coverage, edge_cover_candidates,
    edge_cycle_points, airport_forest, airport_paths, cover_points, p_median, p_center, assign, publish, refresh, unpublish,
    qgis_style, create_layer_styles,
    network, network_report}'::text[]);
INSERT INTO sampled VALUES
    ('max_cover', '{max_sites}', NULL), ('max_cover_points', '{max_sites}', NULL), ('place_chargers', '{stops}', NULL),
    ('locate', '{radius}', NULL), ('allocate', NULL, NULL),
    ('market_share', '{max_new,radius}', NULL),
    ('place_refuelling', NULL, NULL),
    ('set_cover_agg', NULL, 'sets'), ('covering_matrix_agg', NULL, 'distances'), ('cover_edges_agg', NULL, 'streets'),
    ('place_stops_agg', NULL, 'tracks_and_demand'), ('airport_forest_agg', NULL, 'cities'), ('airport_paths_agg', NULL, 'cities');
INSERT INTO sampled (name) VALUES ('coverage_curve'), ('catchments'), ('spread_demand');
INSERT INTO sampled (name) VALUES ('p_dispersion');
INSERT INTO sampled (name) VALUES ('locate_stops');

-- An argument's value is an expression or a source table. The longest pattern that matches the function wins.
CREATE TABLE samples (argument text, value text, source regclass, functions text DEFAULT '');
INSERT INTO samples (argument, source) SELECT name, name::regclass FROM unnest('{
    tracks, edges, demand, stops, sites, existing, facilities, trips, cities, railways, distances, sets, intervals}'::text[]) AS name;
INSERT INTO samples (argument, source, functions) VALUES
    ('demand', 'weights', '^max_cover$'), ('demand', 'positions', 'intervals|line_centers'), ('sites', 'chargers', 'chargers'),
    ('edges', 'with_cycle', 'edge_cycle_points'), ('edges', 'with_scrap', 'network_report');
INSERT INTO samples (argument, value) VALUES
    ('radius', '35'), ('k', '2'), ('p', '2'), ('times', '1'), ('max_sites', '2'), ('max_stops', '2'), ('budget', '5'),
    ('coverage', '0.5'), ('length', '12'), ('circumference', '90'), ('min_weight', '5'), ('snap', '0.5'), ('detour', '1.1'),
    ('capacity', '3'), ('components', '2'), ('cost_per_length', '0.5'), ('epsilon', '0.5'), ('directed', 'false'),
    ('time_limit', '5'), ('gap', '0.1'), ('seed', '7'), ('method', $$'auto'$$), ('on_unreachable', $$'warn'$$),
    ('placement', $$'anywhere'$$), ('hops', $$'paths'$$), ('matrix', $$'{{1,1,0},{0,1,1},{0,0,1}}'$$), ('costs', $$'{1,2,3}'$$),
    ('line', $$placed('LINESTRING(0 0, 100 0, 100 100, 200 100)')$$),
    ('name', $$'published'$$), ('query', quote_literal($$SELECT * FROM staloc.set_cover('sets')$$));
INSERT INTO samples (argument, value, functions) SELECT *, '^network$' FROM (VALUES
    ('edges', $$'edges'$$), ('cost', $$'length'$$), ('reverse_cost', $$'length'$$), ('travel', $$'to_site'$$),
    ('access_cost', '2'), ('max_access', '50'), ('min_part', '3')) AS network;
INSERT INTO samples (argument, value, functions) SELECT *, '^locate' FROM (VALUES
    ('goal', $$'cost'$$), ('max_sites', '4'), ('max_new', '4'), ('budget', '10'), ('cost_per_distance', '0.5'), ('split', 'true'),
    ('min_spacing', '10')) AS locate;
INSERT INTO samples (argument, source, functions) VALUES ('sites', 'depots', '^locate$'), ('quotas', 'quotas', '');
INSERT INTO samples (argument, value, functions) VALUES ('split', 'true', '^allocate'), ('routes', 'false', '^allocate');
INSERT INTO samples VALUES ('max_new', '2', NULL, 'coverage_curve'), ('areas', NULL, 'areas', ''), ('spacing', '10', NULL, '');
INSERT INTO samples VALUES ('sites', NULL, 'outposts', 'p_dispersion'), ('distances', NULL, 'site_pairs', 'p_dispersion');
INSERT INTO samples (argument, value, source, functions) VALUES
    ('routes', NULL, 'tracks', '^locate_stops'), ('edges', NULL, 'walkways', '^locate_stops'), ('corridor', '5', NULL, '');
INSERT INTO samples (argument, value, functions) VALUES ('max_length', '300', 'edge_cycle_points');
INSERT INTO samples (argument, value, functions) SELECT *, '^market_share' FROM (VALUES
    ('max_new', '4'), ('budget', '10'), ('target', '0.5'), ('decay', $$'power'$$), ('beta', '2')) AS market_share;
INSERT INTO samples (argument, source, functions) VALUES ('sites', 'shops', '^market_share');
INSERT INTO samples VALUES ('flows', NULL, 'flows', ''), ('sites', NULL, 'pumps', 'refuelling'), ('range', '230', NULL, '');
INSERT INTO samples (argument, value, functions) VALUES ('name', $$'fresh'$$, '^publish$');
INSERT INTO samples (argument, value) VALUES
    ('layer', $$'demand'$$), ('geometry_column', $$'geom'$$), ('unit', $$'m'$$), ('schema', $$'public'$$);
INSERT INTO samples (argument, value, functions)
SELECT name, name, '_agg$' FROM unnest('{id, covers, cost, demand_id, site_id}'::text[]) AS name;
INSERT INTO samples (argument, value, functions) VALUES ('geom', 'geom', '_agg$');

CREATE TABLE functions AS
SELECT oid AS function, proname::text AS name, needs, aggregated, sampled.name IS NOT NULL AS is_sampled,
       'objective' = ANY (coalesce(proargnames, '{}')) AND pronargs > 0 AS is_solver,
       prorettype::regtype::text IN ('staloc.cover', 'staloc.layout') AS is_solving_aggregate
FROM pg_proc LEFT JOIN sampled ON sampled.name = proname
WHERE pronamespace = 'staloc'::regnamespace AND proname !~ '^_|_text$';

CREATE TABLE arguments AS
SELECT function, position, proargnames[position] AS argument, type::regtype, source,
       CASE WHEN type = 'geography'::regtype THEN format('ST_Transform(%s, 4326)', value)
            ELSE coalesce(value, quote_literal(source)) END AS value,
       position > pronargs - pronargdefaults AS is_optional
FROM functions JOIN pg_proc ON oid = function, unnest(proargtypes::oid[]) WITH ORDINALITY AS types (type, position)
LEFT JOIN LATERAL (SELECT * FROM samples WHERE argument = proargnames[position] AND name ~ samples.functions
                   ORDER BY length(samples.functions) DESC LIMIT 1) AS sample ON true;
CREATE INDEX ON arguments (function);

-- A scene is a function's plain call, or that with one optional source more. `given` maps arguments to expressions.
CREATE TABLE scenes AS
SELECT row_number() OVER (ORDER BY name, function, extra NULLS FIRST) AS scene, functions.*, extra,
       (SELECT coalesce(jsonb_object_agg(argument, value), '{}') FROM arguments
        WHERE function = functions.function AND (NOT is_optional OR argument = ANY (needs || extra))) AS given,
       NULL::float8 AS usual
FROM functions, LATERAL (
    SELECT NULL UNION ALL
    SELECT argument FROM arguments
    WHERE function = functions.function AND is_optional AND source IS NOT NULL AND argument <> ALL (coalesce(needs, '{}'))
) AS extras (extra);

-- The sources of each scene. The argument `rows` stands for an aggregate's input. A scene `is_own` to the sources it adds.
CREATE TABLE scene_sources AS
SELECT scene, argument, source, extra IS NULL OR extra = argument AS is_own
FROM scenes JOIN arguments USING (function) WHERE given ? argument AND source IS NOT NULL
UNION ALL SELECT scene, 'rows', aggregated::regclass, true FROM scenes WHERE aggregated IS NOT NULL;

CREATE VIEW inputs AS
SELECT scenes AS s, scene, name, extra, argument, source FROM scenes JOIN scene_sources USING (scene) WHERE is_own;
CREATE TABLE source_columns AS
SELECT attrelid::regclass AS source, attnum, attname::text AS col, atttypid::regtype::text AS col_type
FROM pg_attribute WHERE attrelid IN (SELECT source FROM scene_sources) AND attnum > 0;

-- A query for the source in which the columns that match are replaced by the template, or left out if that is NULL.
CREATE FUNCTION rewritten(regclass, columns text, template text) RETURNS text LANGUAGE sql
RETURN (SELECT format('SELECT %s FROM %s', string_agg(CASE WHEN col ~ columns THEN replace(template, '@', col) ELSE col END,
                                                      ', ' ORDER BY attnum), $1)
        FROM source_columns WHERE source = $1);

CREATE FUNCTION with_source(argument text, query text) RETURNS jsonb LANGUAGE sql
RETURN jsonb_build_object(argument, CASE argument WHEN 'rows' THEN query ELSE quote_literal(query) END);

CREATE FUNCTION call_of(scene scenes, changes jsonb = '{}') RETURNS text LANGUAGE plpgsql STABLE AS $$
DECLARE
    given jsonb := scene.given || changes;
    call text := (
        SELECT format('staloc.%s(%s)', scene.name, string_agg(
            format('%s(%s)::%s', CASE WHEN scene.aggregated IS NULL THEN argument || ' => ' END, given ->> argument, type),
            ', ' ORDER BY position))
        FROM arguments WHERE function = scene.function AND given ? argument);
BEGIN
    RETURN CASE WHEN scene.aggregated IS NULL THEN 'SELECT * FROM ' || call
                ELSE format('SELECT (result).* FROM (SELECT %s AS result FROM (%s) AS given OFFSET 0) AS aggregated',
                            call, coalesce(given ->> 'rows', 'TABLE ' || scene.aggregated)) END;
END
$$;

-- Runs a call and rolls it back. `measure` is the objective, or else the number of rows. `fault` is never acceptable.
CREATE FUNCTION attempt(scene scenes, call text, OUT measure float8, OUT error text, OUT fault text) LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
    is_sound boolean;
BEGIN
    IF scene.is_solver OR scene.is_solving_aggregate THEN
        EXECUTE format($q$SELECT max(objective), bool_and(status IN ('optimal', 'feasible') AND bound <> 'NaN'
                                                          AND (abs(objective) < 'Infinity' OR $1 AND objective = 'Infinity'))
                          FROM (%s) AS result$q$, call)
        INTO measure, is_sound USING scene.name = 'p_dispersion'; -- sites without a way are infinitely far apart
        IF NOT is_sound THEN
            fault := 'a bad status, objective or bound';
        ELSIF scene.is_solver AND measure <> (SELECT objective FROM staloc.last_run()) THEN
            fault := 'last_run() has another objective';
        END IF;
    ELSE
        EXECUTE format('SELECT count(result.*::text) FROM (%s) AS result', call) INTO measure;
    END IF;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN;
    WHEN OTHERS THEN
        GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
        error := concat_ws(' | ', SQLSTATE, SQLERRM, nullif(detail, ''), nullif(hint, ''));
        fault := CASE WHEN SQLSTATE LIKE 'XX%' THEN 'an internal error' END;
END
$$;

UPDATE scenes SET usual = (attempt(scenes, call_of(scenes))).measure;

-- One test. `wanted` is one of:
--   same     the scene's usual measure            near     that within 1%
--   solves   no error                             nothing  no rows, or an objective of 0
--   fails    an error that matches all patterns   either   `solves` or `fails`
CREATE FUNCTION expect(scene scenes, label text, changes jsonb, wanted text, patterns text[] = '{}') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    call text := call_of(scene, changes);
    got record := attempt(scene, call);
    is_right boolean := got.fault IS NULL AND CASE
        WHEN got.error IS NOT NULL THEN wanted IN ('fails', 'either') AND got.error ~* ALL (patterns)
        WHEN wanted = 'same' THEN abs(got.measure - scene.usual) <= 1e-7 * scene.usual
        WHEN wanted = 'near' THEN abs(got.measure - scene.usual) <= 0.01 * scene.usual
        WHEN wanted = 'nothing' THEN coalesce(got.measure, 0) = 0
        ELSE wanted IN ('solves', 'either') END;
BEGIN
    RETURN ok(is_right IS TRUE, format('%s%s: %s', scene.name, ' with ' || scene.extra, label)) || CASE WHEN is_right THEN ''
        ELSE E'\n' || diag(format(E'wanted %s %s (usually %s), got %s\n%s', wanted, patterns, scene.usual, got, call)) END;
END
$$;
