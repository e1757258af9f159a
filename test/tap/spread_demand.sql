-- spread_demand, against the areas that PostGIS measures.
\ir include/common.sql

CREATE FUNCTION spread(shape geometry, spacing float8, type text = 'geometry')
RETURNS TABLE (id bigint, area_id bigint, weight float8, geom geometry) LANGUAGE sql
AS $$ SELECT * FROM staloc.spread_demand(format('SELECT 7 AS id, %L::%s AS geom, 1000 AS weight', shape, type), spacing) $$;

CREATE FUNCTION told(shape geometry, spacing float8) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(format('%s %s: %s', ST_X(geom)::real, ST_Y(geom)::real, weight::real), ', ' ORDER BY id) FROM spread(shape, spacing));

SELECT is(told(ST_MakeEnvelope(0, 0, 20, 20), 10), '5 5: 250, 15 5: 250, 5 15: 250, 15 15: 250', 'whole cells have their centres');
SELECT is(told(ST_MakeEnvelope(0, 0, 12.5, 10), 10), '5 5: 800, 11.25 5: 200', 'a part of a cell has a point inside');
SELECT is(told(ST_MakeEnvelope(0, 0, 10, 5), 10), '5 2.5: 1000', 'a centre on the rim is not inside');
SELECT is(told(ST_MakeEnvelope(-3, -3, -1, -1), 1e100), '-2 -2: 1000', 'a polygon smaller than a cell');
SELECT is((SELECT count(*) FROM spread(ST_MakeEnvelope(500000.1, 0.3, 500000.7, 0.9), 0.1)), 36::bigint, 'rounding makes no cells');
SELECT is(told('POLYGON((1 1, 5 5, 9 9, 1 1))', 2), '1 1: 1000', 'a polygon without area keeps its weight');
SELECT is(told('MULTIPOINT(1 1, 2 3)', 10), '1 1: 500, 2 3: 500', 'points stay');
SELECT is(told('GEOMETRYCOLLECTION(POINT(50 50), LINESTRING(0 0, 90 0), POLYGON((0 0, 2 0, 2 2, 0 2, 0 0)))', 10), '1 1: 1000',
          'in a collection only the polygons count');
SELECT is((SELECT count(*) FROM spread(ST_Collect(ST_MakeEnvelope(0, 0, 1, 1), ST_MakeEnvelope(1e9, 0, 1e9 + 1, 1)), 0.25)), 32::bigint,
          'the sea between islands costs nothing');

-- `meant` is the valid form.
CREATE TABLE cases (name text, shape geometry, meant geometry);
INSERT INTO cases VALUES
    ('a hole', 'POLYGON((1 2, 97 5, 88 91, -13 77, 1 2), (20 20, 61 22, 58 63, 20 20))', NULL),
    ('islands', 'MULTIPOLYGON(((0 0, 50 3, 20 60, 0 0)), ((71 71, 72 71, 72 72, 71 71)), ((73 71, 74 71, 74 73, 73 71)))', NULL),
    ('a sliver', 'POLYGON((0 0, 300 41, 300 41.001, 0 0))', NULL),
    ('a ring around a centre', ST_Difference(ST_Buffer(ST_Point(5, 5), 4), ST_Buffer(ST_Point(5, 5), 3)), NULL),
    ('a curve', 'CURVEPOLYGON(CIRCULARSTRING(0 0, 41 0, 0 0))', ST_CurveToLine('CURVEPOLYGON(CIRCULARSTRING(0 0, 41 0, 0 0))')),
    ('a bow tie', 'POLYGON((0 0, 47 43, 47 0, 0 43, 0 0))', NULL),
    ('a spike', 'POLYGON((0 0, 33 0, 33 33, 71 52, 33 33, 0 33, 0 0))', 'POLYGON((0 0, 33 0, 33 33, 0 33, 0 0))'),
    ('a hole outside', 'POLYGON((0 0, 25 0, 25 25, 0 0), (40 0, 55 0, 55 25, 40 0))', NULL),
    ('parts that overlap', 'MULTIPOLYGON(((0 1, 45 0, 45 44, 0 1)), ((11 1, 66 7, 20 38, 11 1)))',
     ST_Union('POLYGON((0 1, 45 0, 45 44, 0 1))'::geometry, 'POLYGON((11 1, 66 7, 20 38, 11 1))'));
SELECT FROM setseed(0.3);
INSERT INTO cases
SELECT 'scribble ' || number, ST_MakePolygon(ST_AddPoint(line, ST_StartPoint(line))) FROM (
    SELECT number, ST_MakeLine(ST_Point(500000 + 60 * random(), 5500000 + 60 * random())) AS line
    FROM generate_series(1, 12) AS number, generate_series(0, 2 + number) GROUP BY number) AS scribbles;
UPDATE cases SET meant = ST_CollectionExtract(ST_MakeValid(shape), 3) WHERE meant IS NULL;

SELECT is_empty(format($$
    WITH area AS (SELECT * FROM cases WHERE name = %L),
    point AS (SELECT spread.*, floor(ST_X(geom) / 10) AS i, floor(ST_Y(geom) / 10) AS j FROM area, spread(shape, 10)),
    cell AS (SELECT i, j, ST_Centroid(geom) AS centre, 1000 * ST_Area(ST_Intersection(geom, meant)) / ST_Area(meant) AS due
             FROM area, ST_SquareGrid(10, meant))
    SELECT i, j, weight, due FROM point FULL JOIN cell USING (i, j), area
    WHERE abs(coalesce(weight, 0) - coalesce(due, 0)) > 1e-5 OR NOT ST_Contains(meant, geom)
       OR ST_Contains(meant, centre) AND NOT ST_Equals(geom, centre)$$, name), name || ': each cell has its share, on a point inside')
FROM cases ORDER BY name;

SELECT results_eq($$SELECT area_id, sum(weight)::real, count(DISTINCT id) = count(*), min(ST_SRID(geom)) FROM staloc.spread_demand_text(
                        'SELECT ''0'' || n AS id, ST_Buffer(ST_Point(n, 0, 25832), 40) AS geom, n - 1 AS weight FROM generate_series(1, 3) AS n', 7)
                    GROUP BY 1 ORDER BY 1$$,
                  $$VALUES ('01', 0::real, true, 25832), ('02', 1, true, 25832), ('03', 2, true, 25832)$$, 'each area keeps its weight');

-- Longitude and latitude.
SELECT ok(abs(count(*) FILTER (WHERE weight > 0.999 * most) * 1e4 / ST_Area(disc::geography) - 0.94) < 0.04
          AND abs(max(weight) / 1000 * ST_Area(disc::geography) / 1e4 - 1) < 1e-4 AND bool_and(ST_Contains(disc, geom)),
          format('cells are 100 m square at latitude %s', latitude))
FROM unnest('{0,47,-78}'::float8[]) AS latitude, CAST(ST_Buffer(ST_Point(120, latitude, 4326)::geography, 2500) AS geometry) AS disc,
     LATERAL (SELECT *, max(weight) OVER () AS most FROM spread(disc, 100)) AS point GROUP BY latitude, disc;
SELECT ok(abs(sum(weight) FILTER (WHERE ST_Y(geom) > 35) / 1000 - north / (north + south)) < 1e-4, 'weights follow true area')
FROM spread(ST_Collect(ST_MakeEnvelope(0, 0, 1, 1, 4326), ST_MakeEnvelope(0, 70, 1, 71, 4326)), 1e6),
     ST_Area(ST_MakeEnvelope(0, 0, 1, 1, 4326)::geography) AS south, ST_Area(ST_MakeEnvelope(0, 70, 1, 71, 4326)::geography) AS north
GROUP BY north, south;
SELECT ok(bool_and(ST_DWithin(shape::geography, geom::geography, 0.05) AND abs(ST_X(geom)) <= 180)
          AND abs(percentile_disc(0.75) WITHIN GROUP (ORDER BY weight) / 1000 * ST_Area(shape::geography) / 1e8 - 1) < 1e-3, 'geography ' || name)
FROM (VALUES ('across the date line', 'SRID=4326;POLYGON((179 60, -179 60, -179 61, 179 61, 179 60), (179.9 60.4, -179.9 60.4, 179.9 60.6, 179.9 60.4))'::geometry),
             ('around a pole', 'SRID=4326;POLYGON((10 -88, 100 -88, -170 -88, -80 -88, 10 -88))')) AS areas (name, shape),
     spread(shape, 10000, 'geography') GROUP BY name, shape;
SELECT ok(abs(count(*) * 25e10 / 5.1e14 - 1) < 0.1, 'the whole Earth as geometry')
FROM spread(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 5e5);

SELECT fails_naming($$SELECT spread(ST_MakeEnvelope(0, 0, 1e4, 1e4), 0.01)$$, '{"about 1e.12 points","spacing => 5 or more"}', 'too many points');
SELECT fails_naming($$SELECT spread(ST_MakeEnvelope(8, 50, 9, 51, 4326), 0.01)$$, '{points,metres}', 'a spacing in degrees');
SELECT fails_naming($$SELECT spread('POLYGON((0 0, 1e9 1e9, 0 0, 0 0))', 1)$$, '{points}', 'a long outline counts too');
SELECT fails_naming($$SELECT spread(ST_MakeEnvelope(1e15, 1e15, 1e15 + 1, 1e15 + 1), 0.01)$$, '{finer}', 'a spacing below rounding');
SELECT fails_naming($$SELECT spread('LINESTRING(0 0, 1 1)', 1)$$, '{areas,geom,"id 7",line}', 'a line');

SELECT * FROM finish();
