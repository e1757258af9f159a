-- Covering edges where decimal lengths tie with the radius, but carry the rounding of UTM coordinates.
\ir include/common.sql
\ir include/edges.sql

-- Each is 0.2 long, give or take 1e-9.
CREATE VIEW short_lines AS
SELECT id, ST_MakeLine(ST_Point(500000 + id, 5800000 + id / 10.0), ST_Point(500000 + id, 5800000.2 + id / 10.0)) AS geom
FROM generate_series(1, 10) AS id;
SELECT cmp_ok((SELECT max(ST_Length(geom)) FROM short_lines), '>', 0.2 + 1e-10::float8, 'rounding lengthens some lines');

SELECT is(outcome('short_lines', 0.1, method => method), 'optimal at 10', method || ': one facility per line')
FROM unnest('{auto,greedy,dominating_set,mip}'::text[]) AS method;
SELECT is(outcome('short_lines', 0.2, 'nodes'), 'optimal at 10', 'one end reaches the other');
SELECT is(outcome('short_lines', 0.1, 'nodes'), 'optimal at 20', 'the two ends reach the middle');
SELECT is((SELECT (staloc.cover_edges_agg(geom, 0.1)).objective FROM short_lines), 10::float8, 'the aggregate');
SELECT is(outcome('short_lines', 0.099999), 'optimal at 20', 'a real gap still costs a facility');

CREATE VIEW middles AS SELECT ST_Centroid(geom) AS geom FROM short_lines;
CREATE VIEW timed_lines AS SELECT id, geom, id AS source, -id AS target, 60 AS length FROM short_lines;
SELECT is(outcome('short_lines', 0.1, existing => 'middles'), 'optimal at 0', 'existing facilities leave no slivers');
SELECT is(outcome('timed_lines', 30, existing => 'middles'), 'optimal at 0', 'nor where lengths are in another unit');
SELECT is(outcome('timed_lines', 29.9999999), 'optimal at 20', 'coordinates excuse nothing where they are not used');
SELECT results_eq($$SELECT edge_id, covered FROM staloc.edge_coverage('timed_lines', 'middles', 30) ORDER BY 1$$,
                  'SELECT id::bigint, true FROM timed_lines ORDER BY 1', 'edge_coverage agrees');

SELECT is(outcome($$SELECT 1 AS id, 'LINESTRING(500000 5800000, 500000 5800000.0000001)'::geometry AS geom$$, 2e-8),
          'optimal at 3', 'the allowance never swamps the radius');

-- Four facilities suffice, with no length to spare.
CREATE TABLE rigid_lines AS
SELECT row_number() OVER () AS id, demand,
       ST_MakeLine(ST_Point(500000 + x1 / 10.0, 5800000 + y1 / 10.0), ST_Point(500000 + x2 / 10.0, 5800000 + y2 / 10.0)) AS geom
FROM (VALUES
    (2, 6, 2, 8, true), (11, 1, 11, 3, true), (8, 3, 11, 3, false), (5, 9, 5, 8, true),
    (7, 8, 7, 6, true), (7, 6, 5, 6, true), (5, 8, 2, 8, false), (5, 8, 7, 8, true),
    (8, 9, 8, 8, true), (7, 6, 7, 3, true), (2, 8, 2, 9, true), (11, 8, 11, 6, false),
    (8, 1, 11, 1, false), (2, 1, 5, 1, true), (5, 3, 5, 1, true), (5, 9, 7, 9, true)) AS lines (x1, y1, x2, y2, demand);
SELECT is(outcome('rigid_lines', 0.4, existing => 'SELECT ST_Point(500000.9, 5800000.1) AS geom', method => method),
          'optimal at 4', method || ': a node that rounding puts beyond the radius rules out no cover')
FROM unnest('{auto,mip}'::text[]) AS method;

-- A ring is one chain, along which offsets are far larger than any edge.
SELECT is(outcome('SELECT id, id AS source, (id + 1) % 50000 AS target, 0.7 AS length FROM generate_series(0, 49999) AS id',
                  0.35), 'optimal at 50000', 'the rounding of a long chain costs no facility');
SELECT is(outcome(graph(ARRAY[[1, 2, 100000 * radius]]), radius), 'optimal at 50000',
          'nor does that of a long edge, at radius ' || radius)
FROM unnest('{0.35,0.05,0.15}'::float8[]) AS radius;

SELECT * FROM finish();
