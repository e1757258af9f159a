-- Every function's layers have a type and an SRID, with rows or without, and later rows must fit them.
\ir include/common.sql

CREATE TABLE roads (id integer, geom geometry);
CREATE TABLE towns (id integer, cost float8, geom geometry);
INSERT INTO roads VALUES (1, 'SRID=25832;LINESTRING(0 0, 100 0)');
INSERT INTO towns SELECT id, 25, ST_Point(20 * id, 0, 25832) FROM generate_series(1, 4) AS id;
CREATE TABLE shown (shown boolean);
CREATE VIEW trips AS SELECT 1 AS id, ARRAY[1, 4] AS stops, 45 AS range;

CREATE FUNCTION layers(view regclass) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(postgis_typmod_type(atttypmod) || ' ' || postgis_typmod_srid(atttypmod), ', ' ORDER BY place)
    FROM staloc.publications, unnest(layers) WITH ORDINALITY AS layer (relation, place), pg_attribute
    WHERE publication = view AND attrelid = relation AND atttypid = 'geometry'::regtype
$$;

-- The solver runs either way, but its rows are kept only once `shown` has one.
CREATE FUNCTION check_layers(query text, expected text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM shown;
    RETURN NEXT is(layers(staloc.publish('empty', format(
        'SELECT * FROM (%s OFFSET 0) AS result WHERE result::text = '''' OR EXISTS (TABLE shown)', query))),
        expected, 'empty: ' || query);
    INSERT INTO shown VALUES (true);
    RETURN NEXT cmp_ok(staloc.refresh('empty'), '>', 0::bigint, 'its rows fit later');
    RETURN NEXT is(layers(staloc.publish('filled', query)), expected, 'with rows');
    PERFORM staloc.refresh('filled'), staloc.unpublish('empty'), staloc.unpublish('filled');
END
$$;

SELECT check_layers('SELECT * FROM staloc.' || call, expected) FROM (VALUES
    ($$place_stops('roads', 'towns', 5)$$, 'Point 25832'),
    ($$stop_candidates('roads', 'towns', 5)$$, 'Point 25832'),
    ($$place_along((SELECT geom FROM roads), 'towns', 5, 2)$$, 'Point 25832'),
    ($$cover_edges('roads', 20)$$, 'Point 25832'),
    ($$edge_cover_candidates('roads', 20)$$, 'Point 25832'),
    ($$network_report('SELECT id, geom FROM roads UNION ALL SELECT -id, ST_Reverse(geom) FROM roads')$$, 'LineString 25832'),
    ($$edge_coverage('roads', 'towns', 5)$$, 'LineString 25832'),
    ($$place_chargers('trips', 'towns', 'roads', 'towns')$$, 'Point 25832, LineString 25832'),
    ($$airport_forest('towns')$$, 'Point 25832, LineString 25832'),
    ($$airport_paths('towns')$$, 'Point 25832, LineString 25832'),
    ($$cover_points('towns', 'towns', 25)$$, 'Point 25832, MultiLineString 25832'),
    ($$max_cover_points('towns', 'towns', 25, 1)$$, 'Point 25832, MultiLineString 25832'),
    ($$p_median('towns', 'towns', 2)$$, 'Point 25832, MultiLineString 25832'),
    ($$p_center('towns', 'towns', 2)$$, 'Point 25832, MultiLineString 25832'),
    ($$assign('towns', 'towns')$$, 'LineString 25832'),
    ($$airport_forest('SELECT id, cost, ST_Point(id, 50)::geography AS geom FROM towns')$$, 'Point 4326, LineString 4326')
) AS cases (call, expected);

SELECT check_layers(query, expected) FROM (VALUES
    ('SELECT (staloc.place_stops_agg(geom, 5)).* FROM (SELECT geom FROM roads UNION SELECT geom FROM towns) AS both_',
     'MultiPoint 25832, MultiLineString 25832'),
    ('SELECT (staloc.cover_edges_agg(geom, 20)).* FROM roads', 'MultiPoint 25832, MultiLineString 25832'),
    ('SELECT (staloc.airport_paths_agg(geom, cost)).* FROM towns', 'MultiPoint 25832, MultiLineString 25832'),
    ('SELECT (staloc.airport_forest_agg(ST_Point(id, 50)::geography, cost)).* FROM towns',
     'MultiPoint 4326, MultiLineString 4326'),
    ('SELECT ST_Point(id, 50)::geography AS geom FROM towns', 'Point 4326'),
    ('SELECT ST_Point(id, 50, 4258)::geography(Point, 4258) AS geom FROM towns', 'Point 4258'),
    ('SELECT ST_Buffer(geom, 5)::geometry(Polygon, 25832) AS geom FROM towns', 'Polygon 25832'),
    ('SELECT ST_Force3D(geom)::geometry(PointZ, 25832) AS geom FROM towns', 'PointZ 25832')
) AS cases (query, expected);

SELECT check_layers(query, expected) FROM (VALUES
    ($$SELECT geom AS renamed FROM staloc.assign('towns', 'towns')$$, 'LineString 25832'),
    ($$SELECT geom AS renamed FROM staloc.p_median('towns', 'towns', 2)$$, 'Point 25832'),
    ($$SELECT links FROM staloc.p_median('towns', 'towns', 2) WHERE EXISTS (SELECT FROM staloc.assign('towns', 'towns'))$$,
     'MultiLineString 25832')
) AS cases (query, expected);
SELECT is(staloc._expected_shape(name, last_function), expected, format('%s after "%s"', name, last_function))
FROM (VALUES ('links', 'assign', 'MultiLineString'), ('hop', '', 'LineString'), ('sites', '', 'MultiPoint'),
             ('geom', '', 'Point'), ('other', '', 'Point')) AS cases (name, last_function, expected);

SELECT set_eq('SELECT declarer, name FROM staloc._declared_shapes()', $$
    SELECT proname::text, name FROM pg_proc, unnest(proargnames, proallargtypes, proargmodes) AS col (name, type, mode)
    WHERE pronamespace = 'staloc'::regnamespace AND type = 'geometry'::regtype AND mode IN ('o', 't')
    UNION SELECT relname::text, attname::text FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = 'staloc'::regnamespace AND relkind = 'c' AND atttypid = 'geometry'::regtype$$,
    'the geometry columns of results, and no others, have a declared type');

CREATE TABLE drawn AS SELECT 'SRID=25832;POINT(0 0)'::geometry AS geom;
SELECT staloc.publish('projected', 'TABLE drawn') AS view \gset
UPDATE drawn SET geom = 'POINT(0 0)';
SELECT staloc.publish('unknown', 'TABLE drawn') AS view \gset
SELECT fails_naming(format('UPDATE drawn SET geom = %L; SELECT staloc.refresh(%L)', wkt, name),
                    ARRAY['"geom" is published as Point', 'now gives ' || given, 'unpublish'], name || ' refuses ' || wkt)
FROM (VALUES ('projected', 'SRID=4326;POINT(0 0)', 'Point with SRID 4326'),
             ('projected', 'POINT(0 0)', 'Point with SRID 0'),
             ('projected', 'SRID=25832;POINT(0 0 0)', 'PointZ'),
             ('projected', 'SRID=25832;LINESTRING(0 0, 1 1)', 'LineString'),
             ('unknown', 'SRID=4326;POINT(0 0)', 'Point with SRID 4326')) AS cases (name, wkt, given);

INSERT INTO drawn VALUES ('MULTIPOINT(1 1, 2 2)'), (NULL);
SELECT is(layers(staloc.publish('several', 'TABLE drawn')), 'MultiPoint 0', 'single and multi-part shapes are multi-part');
SELECT is(staloc.refresh('several'), 3::bigint, 'also on refresh');
INSERT INTO drawn VALUES ('LINESTRING(0 0, 1 1)');
SELECT is(layers(staloc.publish('mixed', 'TABLE drawn')), 'Geometry 0', 'other mixtures have no type');
SELECT is(staloc.refresh('mixed'), 4::bigint, 'and refresh');

UPDATE roads SET geom = 'SRID=25832;MULTILINESTRING((0 0, 50 0), (50 0, 100 0))';
SELECT check_layers($$SELECT * FROM staloc.edge_coverage('roads', 'towns', 50)$$, 'LineString 25832');

SELECT * FROM finish();
