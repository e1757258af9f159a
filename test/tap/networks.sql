-- How the edges source is read: lengths, connections, parts and attached points.
\ir include/common.sql
\ir include/edges.sql

CREATE TABLE edge_table (id bigint, dir varchar, source bigint, target bigint, cost float8, reverse_cost float8,
                         x1 float8, the_geom geometry);
INSERT INTO edge_table VALUES (1, 'B', 1, 2, 1, 1, 0, 'LINESTRING(0 0, 100 0)'),
                              (2, 'TF', 2, 3, -1, 3, 100, 'LINESTRING(100 0, 100 100)');
SELECT is(stretches('edge_table', facility_at(1, 1), 25), '1:0-0.75 1:0.75-1+ 2:0-0.25+ 2:0.25-1',
          'a pgRouting table is measured by its geometry, and one-way streets go both ways');
SELECT is(stretches('SELECT id, source, target, cost, reverse_cost FROM edge_table', facility_at(1, 1), 1.5),
          '1:0-1+ 2:0-0.5+ 2:0.5-1', 'without geometry cost is the length, or reverse_cost where it is negative');

CREATE TABLE ways AS
SELECT 5::bigint AS gid, 77::bigint AS osm_id, 0.01::float8 AS length, 716::float8 AS length_m, 'Main' AS name,
       8::bigint AS source, 9::bigint AS target, 101::bigint AS source_osm, 0.01 AS cost, -0.01 AS reverse_cost,
       51.5 AS cost_s, 'SRID=4326;LINESTRING(10 50, 10.01 50)'::geometry AS the_geom;
SELECT results_eq($$SELECT edge_id, fraction, ST_AsEWKT(geom, 6) FROM staloc.cover_edges('ways', 358)$$,
                  $$VALUES (5::bigint, 0.5::float8, 'SRID=4326;POINT(10.005 50)')$$, 'an osm2pgrouting table');

SELECT is(outcome(format($$SELECT 1 AS id, 1 AS source, 2 AS target, %s$$, columns), 1), 'optimal at ' || count, description)
FROM (VALUES
    ($$2 AS length_m, 4 AS length, 'LINESTRING(0 0, 6 0)'::geometry AS geom, 8 AS cost$$, 1, 'length_m comes first'),
    ($$4 AS length, 'LINESTRING(0 0, 6 0)'::geometry AS geom, 8 AS cost$$, 2, 'then length'),
    ($$'LINESTRING(0 0, 6 0)'::geometry AS geom, 8 AS cost$$, 3, 'then the geometry'),
    ($$8 AS cost$$, 4, 'then cost'),
    ($$2 AS length_m, 'far'::text AS length, NULL::float8 AS cost$$, 1, 'lengths that are not used may be unfit')
) AS cases (columns, count, description);
SELECT is((SELECT ST_AsText(geom) FROM staloc.cover_edges(
              $$SELECT 1 AS id, 2 AS length, 'LINESTRING(0 0, 10 0, 10 30)'::geometry AS geom$$, 1)),
          'POINT(10 10)', 'a given length is spread evenly over the line');

SELECT is(stretches(shapes(VARIADIC lines), facility_at(1, 0), 75, snap), expected, description) FROM (VALUES
    (ARRAY['LINESTRING(0 0, 50 0)', 'LINESTRING(50 100, 50 0)'], 0, '1:0-1+ 2:0-0.75 2:0.75-1+', 'bare lines join at ends'),
    (ARRAY['LINESTRING(0 0, 50 0, 100 0)', 'LINESTRING(50 -50, 50 0, 50 50)'], 0,
     '1:0-0.75+ 1:0.75-1 2:0-0.25 2:0.25-0.75+ 2:0.75-1', 'and at shared inner vertices'),
    (ARRAY['LINESTRING(0 0, 100 0)', 'LINESTRING(50 -50, 50 50)'], 1, '1:0-0.75+ 1:0.75-1 2:0-1', 'but not at a bridge'),
    (ARRAY['LINESTRING(0 0, 100 0)', 'LINESTRING(50 0, 50 50)'], 0, '1:0-0.75+ 1:0.75-1 2:0-0.5+ 2:0.5-1',
     'a T-junction needs no vertex'),
    (ARRAY['LINESTRING(0 0, 100 0)', 'LINESTRING(50 1e-9, 50 50)'], 0, '1:0-0.75+ 1:0.75-1 2:0-1',
     'one that misses by 1e-9 stays apart'),
    (ARRAY['LINESTRING(0 0, 100 0)', 'LINESTRING(50 1e-9, 50 50)'], 1e-6, '1:0-0.75+ 1:0.75-1 2:0-0.5+ 2:0.5-1',
     'unless it is snapped'),
    (ARRAY['LINESTRING(0 0, 50 0)', 'LINESTRING(52 0, 152 0)'], 2, '1:0-1+ 2:0-0.25+ 2:0.25-1', 'a snapped gap has no length'),
    (ARRAY['LINESTRING(0 0, 50 0)', 'LINESTRING(52 0, 152 0)'], 1.9, '1:0-1+ 2:0-1', 'a wider gap stays open'),
    (ARRAY['LINESTRING(0 0, 75 0, 75 75, 0 75, 0 0)'], 0, '1:0-0.25+ 1:0.25-0.75 1:0.75-1+', 'a closed line is a loop'),
    (ARRAY['LINESTRING ZM(0 0 5 1, 0 0 9 2, 50 0 900 3, 50 0 0 4, 100 0 0 5)', 'LINESTRING(50 0, 50 0)'], 0,
     '1:0-0.75+ 1:0.75-1 2:0-1+', 'Z, M, repeated vertices and a line of no length'),
    (ARRAY['MULTILINESTRING((0 0, 100 0))'], 0, '1:0-0.75+ 1:0.75-1', 'a MultiLineString of one part'),
    (ARRAY['MULTILINESTRING((0 0, 50 0), (51 0, 101 0))'], 0, '1:0-0.5+ 1:0.5-1', 'no bridge between parts'),
    (ARRAY['MULTILINESTRING((0 0, 50 0), (100 0, 50 0))'], 0, '1:0-0.5+ 1:0.5-0.75 1:0.75-1+', 'parts join where they touch')
) AS cases (lines, snap, expected, description);

SELECT is(outcome(shapes('LINESTRING(0 0, 100 0)', 'LINESTRING(50 1e-9, 50 50)'), 51, snap => snap), expected,
          'the T-junction with snap ' || snap)
FROM (VALUES (0, 'optimal at 2'), (1e-6, 'optimal at 1')) AS cases (snap, expected);
SELECT is(outcome(shapes('MULTILINESTRING((0 0, 10 0), (11 0, 21 0))'), 50), 'optimal at 2', 'each part needs its facility');

-- The middle part can only be served from its ends, whose fractions it shares with its neighbours.
CREATE TABLE parted AS
SELECT id, ST_Translate(ST_Scale('MULTILINESTRING((0 0, 1 0), (0 5, 7 5), (0 9, 3 9))', id / 7.0, 1), 0, 20 * id) AS geom
FROM generate_series(1, 20) AS id;
SELECT is_empty(format($$SELECT FROM staloc.edge_coverage(%1$L, %2$L, 50) WHERE NOT covered$$, edges,
                       format($$SELECT * FROM staloc.cover_edges(%L, 50, %L)$$, edges, placement)),
                format('fractions lead back to the right part: %s, %s', placement, edges))
FROM unnest('{TABLE parted, "SELECT *, 3.3 AS length FROM parted"}'::text[]) AS edges,
     unnest('{anywhere, nodes}'::text[]) AS placement;

SELECT is(stretches($$SELECT id, 2 * id AS source, 2 * id + 1 AS target, the_geom FROM edge_table$$, facility_at(1, 1), 100, 5),
          '1:0-1+ 2:0-1', 'source and target overrule the geometry and snap');
SELECT is(stretches(graph('{{1,1,8},{1,2,2},{1,2,10},{2,3,0},{3,4,4},{5,6,0}}'), facility_at(2, 0), 3),
          '1:0-0.375+ 1:0.375-0.625 1:0.625-1+ 2:0-1+ 3:0-0.3+ 3:0.3-0.9 3:0.9-1+ 4:0-1+ 5:0-0.25+ 5:0.25-1 6:0-1',
          'loops, parallel edges, zero lengths and separate parts');
SELECT results_eq($$SELECT edge_id IN (-7, 2 ^ 40), node_id, geom IS NULL FROM staloc.cover_edges(
                        'SELECT * FROM (VALUES (-7, 0, 9223372036854775807, 5), (2 ^ 40, 9223372036854775807, -134860887, 5))
                         AS edge ("ID", source, target, length);', 5)$$,
                  'VALUES (true, 9223372036854775807, true)', 'odd ids come back, and no geometry gives NULL');

CREATE TABLE lonlat AS SELECT * FROM (VALUES
    ('in Europe', 'SRID=4326;LINESTRING(10 50, 10.1 50.1)'::geometry::geography),
    ('across the date line', 'SRID=4326;LINESTRING(179.95 -17, -179.95 -17)'),
    ('over the pole', 'SRID=4326;LINESTRING(0 89.95, 180 89.95)')) AS lines (place, geom);
SELECT is(outcome(format('SELECT 1 AS id, geom FROM lonlat WHERE place = %L', place), ST_Length(geom) / 6 * share),
          'optimal at ' || count, format('metres %s, %s facilities', place, count))
FROM lonlat, (VALUES (1.0001, 3), (0.9999, 4)) AS cases (share, count);
SELECT cmp_ok(ST_Distance(placed.geom::geography, ST_LineInterpolatePoint(lonlat.geom::geometry, fraction)::geography),
              '<=', 1e-3::float8, 'fraction gives the point in EPSG:4326')
FROM lonlat, staloc.cover_edges($$SELECT 1 AS id, geom::geometry FROM lonlat WHERE place = 'in Europe'$$, 7000) AS placed
WHERE place = 'in Europe';
-- Its two legs are about as long, but the first has twice the degrees.
CREATE TABLE bent AS
SELECT 1 AS id, 300 AS length_m, geom, ST_PointN(geom, 1) AS start, ST_PointN(geom, 2) AS bend
FROM CAST('SRID=4326;LINESTRING(10 60, 10.02 60, 10.02 60.01)' AS geometry) AS geom;
SELECT is(round(distance), wanted::float8, 'a given length on ' || type || ' is spread by its fractions')
FROM (VALUES ('geometry', 200), ('geography', 150)) AS types (type, wanted),
     staloc.assign('SELECT id, start AS geom FROM bent', 'SELECT id, bend AS geom FROM bent',
                   edges => format('SELECT id, length_m, geom::%s FROM bent', type));
SELECT is(outcome(shapes('SRID=4326;LINESTRING(179.99 0, 180 0)', 'SRID=4326;LINESTRING(-180 0, -179.99 0)'), 1114),
          'optimal at 1', 'lines that were cut at the date line join there');
SELECT is(outcome(shapes('SRID=4326;LINESTRING(0 0, 0.01 0)', 'SRID=4326;LINESTRING(0.005 0.00001, 0.005 0.005)'), 600,
                  snap => snap), expected, format('snap %s is in metres', snap))
FROM (VALUES (1, 'optimal at 2'), (1.2, 'optimal at 1')) AS cases (snap, expected);

SELECT is(stretches('edge_table', shapes(point), 10), expected, description) FROM (VALUES
    ('POINT(50 -900)', '1:0-0.4 1:0.4-0.6+ 1:0.6-1 2:0-1', 'a point attaches to the nearest spot, however far'),
    ('POINT(100 200)', '1:0-1 2:0-0.9 2:0.9-1+', 'which may be an end'),
    ('MULTIPOINT(0 0, 99 50)', '1:0-0.1+ 1:0.1-1 2:0-0.4 2:0.4-0.6+ 2:0.6-1', 'each point of a MultiPoint attaches')
) AS cases (point, expected, description);
SELECT is(stretches(shapes('MULTILINESTRING((0 0, 50 0), (0 9, 50 9))'), shapes('POINT(-1 9)'), 10),
          '1:0-0.5 1:0.5-0.6+ 1:0.6-1', 'a point attaches to the start of a later part');

SELECT is(outcome('TABLE edge_table LIMIT 0', 5, existing => shapes('POINT(0 0)')), 'optimal at 0', 'an empty table');
SELECT is(outcome(shapes(NULL, 'LINESTRING EMPTY', 'LINESTRING(0 0, 4 0)'), 1), 'optimal at 2', 'rows without a line are skipped');

SELECT fails_naming(format('SELECT * FROM staloc.cover_edges(%L, 5)', 'SELECT 7 AS id, ' || columns), patterns::text[], description)
FROM (VALUES
    ('1 AS source, 2 AS length', '{edges,target}', 'source without target'),
    ('2 AS length', '{edges,geom,source}', 'no connections'),
    ('1 AS source, 2 AS target', '{edges,length,geom,cost}', 'no lengths'),
    ('1 AS source, NULL::integer AS target, 2 AS length', '{target,id 7,"NULL"}', 'a NULL node'),
    ('1.5 AS source, 2 AS target, 2 AS length', '{source,id 7,cover_edges_text}', 'a fractional node'),
    ('1 AS source, 2 AS target, NULL::real AS length', '{length,id 7,"NULL"}', 'a NULL length'),
    ('1 AS source, 2 AS target, -1 AS length', '{length,id 7,negative}', 'a negative length'),
    ($$1 AS source, 2 AS target, 'NaN'::real AS length$$, '{length,id 7,NaN}', 'a NaN length'),
    ($$1 AS source, 2 AS target, 'Infinity'::real AS length_m$$, '{length_m,id 7,infinite}', 'an infinite length'),
    ($$1 AS source, 2 AS target, '2'::text AS length$$, '{length,text,cast}', 'a length as text'),
    ('1 AS source, 2 AS target, -1 AS cost', '{cost,id 7,negative}', 'a negative cost with nothing to stand in'),
    ('generate_series(1, 2) AS source, 2 AS target, 2 AS length', '{duplicate id 7}', 'a duplicate id'),
    ('ST_Point(0, 0) AS geom', '{id 7,line}', 'a point as an edge'),
    ($$'SRID=4326;LINESTRING(0 0, 0 91)'::geometry AS geom$$, '{id 7,latitude}', 'a latitude beyond 90')
) AS cases (columns, patterns, description);
SELECT fails_naming($$SELECT outcome('ways', 5, existing => shapes('SRID=25832;POINT(0 0)'))$$,
                    '{4326,25832,ST_Transform}', 'layers in different SRIDs');
SELECT fails_naming($$SELECT outcome(graph('{{1,2,3}}'), 5, existing => shapes('POINT(0 0)'))$$,
                    '{existing,geom}', 'points need lines to attach to');
SELECT fails_naming($$SELECT outcome('edge_table', 5, snap => -1)$$, '{snap,negative}', 'a negative snap');

SELECT * FROM finish();
