-- Input as users bring it, for every function that it can touch.
\ir include/common.sql
\ir include/grid.sql

-- Rewrites all sources of a scene alike. NULL if none has such a column.
CREATE FUNCTION everywhere(s scenes, columns text, template text) RETURNS jsonb LANGUAGE sql
RETURN (SELECT jsonb_object_agg(key, value) FROM scene_sources, jsonb_each(with_source(argument, rewritten(source, columns, template)))
        WHERE scene = s.scene AND EXISTS (SELECT FROM source_columns WHERE source = scene_sources.source AND col ~ columns));

-- The same for geometries, the argument `line` among them.
CREATE FUNCTION reshaped(s scenes, template text) RETURNS jsonb LANGUAGE sql
RETURN everywhere(s, '^geom$', template || ' AS geom') || jsonb_strip_nulls(jsonb_build_object('line', replace(template, '@', s.given ->> 'line')));

CREATE FUNCTION renumbered(id bigint) RETURNS bigint LANGUAGE sql RETURN (ARRAY[-7, 134860887, 1::bigint << 40, 9223372036854775807])[id];
CREATE FUNCTION renumbered(ids bigint[]) RETURNS bigint[] LANGUAGE sql RETURN ARRAY(SELECT renumbered(id) FROM unnest(ids) AS id);

SELECT expect(scenes, label, changes, 'same') FROM scenes, (VALUES
    ('odd ids', '^(id|.*_id|source|target|origin|destination|covers|stops)$', 'renumbered(@) AS @', true),
    ('numeric ids', '^(id|.*_id|source|target)$', '@::numeric(9, 2) AS @', true),
    ('real ids', '^(id|.*_id|source|target)$', '@::real AS @', true),
    ('smallint ids', '^(id|.*_id|source|target)$', '@::smallint AS @', true),
    ('numeric numbers', '^(cost|weight|length|range|load|lo|hi|pos|fraction|distance)$', '@::numeric AS @', true),
    ('gid', '^id$', 'id AS gid', false), ('fid', '^id$', 'id AS fid', false), ('ogc_fid', '^id$', 'id AS ogc_fid', false),
    ('"ID"', '^id$', 'id AS "ID"', false), ('"Cost"', '^cost$', 'cost AS "Cost"', false), ('"GEOM"', '^geom$', 'geom AS "GEOM"', false),
    ('the_geom', '^geom$', 'geom AS the_geom', false), ('wkb_geometry', '^geom$', 'geom AS wkb_geometry', false),
    ('other columns', '.', 'now() AS "@ since", @', true)
) AS cases (label, columns, template, suits_aggregates), everywhere(scenes, columns, template) AS changes
WHERE changes IS NOT NULL AND (suits_aggregates OR aggregated IS NULL);

SELECT expect(scenes, label, changes, wanted, patterns::text[]) FROM scenes, (VALUES
    ('Z', 'ST_Force3DZ(@, 500)', 'same', '{}'), ('M', 'ST_Force3DM(@, 500)', 'same', '{}'), ('Z and M', 'ST_Force4D(@, 1, 2)', 'same', '{}'),
    ('multi-geometries of one part', 'ST_Multi(@)', 'same', '{}'),
    ('lines in two parts', 'CASE ST_Dimension(@) WHEN 1 THEN ST_Collect(ST_LineSubstring(@, 0, 0.5), ST_LineSubstring(@, 0.5, 1)) ELSE @ END',
     'solves', '{}'),
    ('repeated vertices', 'CASE ST_Dimension(@) WHEN 1 THEN ST_AddPoint(@, ST_StartPoint(@), 0) ELSE @ END', 'same', '{}'),
    ('curves', 'ST_ForceCurve(@)', 'same', '{}'),
    ('polygons as points', 'CASE ST_Dimension(@) WHEN 0 THEN ST_Expand(@, 1) ELSE @ END', 'same', '{}'),
    ('lon/lat', 'ST_Transform(@, 4326)', 'near', '{}'),
    ('geography', 'ST_Transform(@, 4326)::geography', 'near', '{}'),
    ('latitude beyond 90', 'ST_Translate(ST_Transform(@, 4326), 0, 50)', 'fails', '{latitude}'),
    ('coincident points', $$CASE ST_Dimension(@) WHEN 0 THEN placed('POINT(100 0)') ELSE @ END$$, 'solves', '{}'),
    ('zero-length lines', 'CASE ST_Dimension(@) WHEN 1 THEN ST_MakeLine(ST_StartPoint(@), ST_StartPoint(@)) ELSE @ END', 'solves', '{}'),
    ('everything in one spot', 'ST_Scale(@, 0, 0)', 'solves', '{}')
) AS cases (label, template, wanted, patterns), reshaped(scenes, template) AS changes
-- PostGIS has no curves in geography, and its cast brings latitudes back into range.
WHERE changes IS NOT NULL AND NOT (label ~ 'curves|latitude|geography' AND given ->> 'geom' ~ 'ST_Transform')
  AND NOT (name = 'spread_demand' AND wanted = 'near'); -- on lon/lat its grid lies elsewhere

SELECT expect(s, argument || ' in another SRID', with_source(argument, rewritten(source, '^geom$', 'ST_Transform(geom, 25833) AS geom')),
              'fails', '{25832,25833,ST_Transform}')
FROM inputs JOIN source_columns USING (source)
WHERE col = 'geom' AND (name = 'place_along' OR 1 < (
    SELECT count(*) FROM scene_sources JOIN source_columns USING (source) WHERE scene = inputs.scene AND col = 'geom'));
SELECT expect(s, 'rows in two SRIDs', with_source('rows', format('TABLE %s UNION ALL %s', source,
              rewritten(source, '^geom$', 'ST_Transform(geom, 25833)'))), 'fails', '{25832,25833,ST_Transform}')
FROM inputs WHERE argument = 'rows' AND (s).given ->> 'geom' = 'geom';

CREATE SCHEMA "My Data";
SELECT DISTINCT format('CREATE VIEW "My Data".%I AS TABLE %s', source || ' 2024', source) FROM inputs \gexec
SELECT expect(s, format('%s as %L', argument, query), with_source(argument, replace(query, '@', source::text)), 'same')
FROM inputs, unnest(ARRAY['TABLE @;', E'SELECT * FROM @ ;\n', 'TABLE @ -- all', ' public.@ ', '"My Data"."@ 2024"',
                          'WITH every_row AS (TABLE @) SELECT * FROM every_row ORDER BY 1 DESC']) AS query
WHERE argument <> 'rows';

-- random() makes the inner call run for each row, while the outer one is reading.
SELECT expect(s, format('%s in %s', label, argument),
              with_source(argument, format('SELECT * FROM %s AS outer_row WHERE %s', source, condition)), 'same')
FROM inputs, LATERAL (VALUES
    ('the same call', format('(SELECT count(*) + random() FROM (%s) AS nested WHERE outer_row::text > '''' OFFSET 0) > 0', call_of(s))),
    ('a call of GLPK', $$(attempt(NULL, 'SELECT * FROM staloc.set_cover(''sets'', method => ''mip'')')).measure > 0$$),
    ('a call that fails', $$(attempt(NULL, 'SELECT * FROM staloc.set_cover(''TABLE sets UNION ALL TABLE sets'')')).error IS NOT NULL$$)
) AS cases (label, condition);

-- Demand out of reach.
CREATE VIEW reaching AS SELECT s FROM inputs WHERE source = 'demand'::regclass AND (s).is_solver AND (s).given ? 'radius' AND name <> 'place_along';
SELECT format($$SELECT expect(scenes, 'one point beyond reach', with_source('demand', 'with_remote'), 'same')
                FROM scenes WHERE scene = %s$$, (s).scene),
       $$SELECT is(unreachable, '{42}', 'last_run() lists it') FROM staloc.last_run()$$
FROM reaching \gexec
SELECT expect(s, 'or is an error', with_source('demand', 'with_remote') || $${"on_unreachable": "'error'"}$$, 'fails', '{42}') FROM reaching
WHERE (s).name <> 'coverage_curve'; -- it has no such option

-- Sites that exist already.
SELECT expect(s, 'every site is required', with_source(argument, rewritten(source, 'required', 'true AS @')),
              CASE WHEN (s).given ?| '{p,max_sites}' THEN 'fails' ELSE 'solves' END, '{required,4,2}')
FROM inputs JOIN source_columns USING (source) WHERE col = 'required' AND (s).is_solver;
SELECT expect(s, 'too little capacity', with_source(argument, rewritten(source, 'capacity', '1 AS @')), 'fails', '{capacit}')
FROM inputs WHERE argument = 'sites' AND name IN ('cover_points', 'p_median', 'p_center');

-- Networks.
SELECT expect(scenes, label, with_source('edges', query), wanted) FROM scenes, (VALUES
    ('edges without nodes', 'streets', 'same'),
    ('loops and parallel edges', 'TABLE edges UNION ALL SELECT id + 9, source, target, length, geom FROM edges
                                  UNION ALL SELECT 99, 1, 1, 0, ST_MakeLine(at, at) FROM placed(''POINT(0 0)'') AS at', 'solves'),
    ('unconnected parts', 'SELECT * FROM edges WHERE id <> 2', 'solves')
) AS cases (label, query, wanted) WHERE given ? 'edges' AND NOT (name = 'edge_coverage' AND label ~ 'unconnected')
                                  AND NOT (given ? 'flows' AND wanted = 'same') -- their sample names nodes
                                  AND NOT (name ~ 'network_report|cycle_points' AND wanted = 'same'); -- they have their own edges
SELECT expect(scenes, 'snap joins a near miss',
              with_source('edges', 'SELECT id, ST_Translate(geom, 0, (id = 2)::integer * 1e-9) AS geom FROM edges') || '{"snap": "1e-6"}', 'near')
FROM scenes WHERE given ? 'edges' AND name !~ 'refuelling|p_dispersion|network_report|catchments|cycle_points';
SELECT expect(scenes, 'a site on a node that no edge has', with_source('sites', 'SELECT 1 AS id, 4711 AS node'), 'fails', '{sites,4711}')
FROM scenes WHERE given ?& '{edges,sites}';

SET staloc.memory_limit = '8MB';
SET staloc.time_limit = 0.01;
SELECT expect(scenes, 'a radius that covers everything',
              everywhere(scenes, '^id$', 'id + 10 * generate_series(0, 499) AS id') || '{"radius": "1e6"}', 'either', '{staloc.memory_limit}')
FROM scenes WHERE given ?& '{radius,demand}' AND extra IS NULL;
RESET staloc.time_limit;

-- Under the smallest limit, small input may fit, and large input cannot.
SET staloc.memory_limit = '64kB';
SELECT expect(scenes, 'the smallest memory limit', '{}', 'either', '{staloc.memory_limit}') FROM scenes;
SELECT expect(s, argument || ' past the memory limit',
              with_source(argument, rewritten(source, '^id$', 'id + 10 * copy AS id') || ', generate_series(0, 9999) AS copy'),
              'fails', '{staloc.memory_limit}')
FROM inputs;
SELECT expect(scenes, 'a matrix past the memory limit', '{"matrix": "array_fill(1, ARRAY[300, 300])"}', 'fails', '{staloc.memory_limit}')
FROM scenes WHERE given ? 'matrix';
RESET staloc.memory_limit;
SELECT expect(scenes, 'works as before', '{}', 'same') FROM scenes WHERE name <> 'last_run';

SELECT * FROM finish();
