-- The wording of the main errors, warnings and notices.
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS staloc CASCADE;
RESET client_min_messages;
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

CREATE TEMP TABLE tracks AS SELECT 7 AS id, 'LINESTRING(0 0, 1000 0)'::geometry AS geom;
CREATE TEMP TABLE towns (id integer, geom geometry);
INSERT INTO towns VALUES (1, 'POINT(200 30)'), (2, 'POINT(230 -30)'), (3, 'POINT(800 40)');

-- Clean input gives no message.
SELECT seq, track_id, covers, status, objective, bound FROM staloc.place_stops('tracks', 'towns', 50);

-- Unreachable demand: one warning, however many points.
SELECT covers FROM staloc.place_stops('tracks', 'towns', 35);
SELECT problem, status, unreachable FROM staloc.last_run();
SELECT covers FROM staloc.place_stops('tracks', 'SELECT id, ST_Point(id, 500) FROM generate_series(1, 99) id', 35);
SELECT covers FROM staloc.place_stops('tracks', 'towns', 35, on_unreachable => 'ignore');
SELECT covers FROM staloc.place_stops('tracks', 'towns', 35, on_unreachable => 'error');

-- Geometry that is skipped or replaced.
SELECT covers FROM staloc.place_stops('tracks', $$TABLE towns UNION ALL VALUES (4, NULL), (5, 'POINT EMPTY'::geometry)$$, 50);
SELECT covers FROM staloc.place_stops('tracks', 'SELECT id, ST_Expand(geom, 5) FROM towns', 50);

-- Doubtful and conflicting units.
SELECT covers FROM staloc.place_stops('SELECT id, ST_SetSRID(geom, 3857) FROM tracks',
                                      'SELECT id, ST_SetSRID(geom, 3857) FROM towns', 50);
SELECT covers FROM staloc.place_stops('SELECT id, ST_Scale(geom, 0.001, 0.001) FROM tracks',
                                      'SELECT id, ST_Scale(geom, 0.001, 0.001) FROM towns', 2000);
SELECT covers FROM staloc.place_stops('SELECT id, ST_Scale(geom, 0.001, 0.001) FROM tracks',
                                      'SELECT id, ST_Scale(geom, 0.001, 0.001) FROM towns', 0.05);
SELECT covers FROM staloc.place_stops('SELECT id, ST_SetSRID(geom, 25832) FROM tracks',
                                      'SELECT id, ST_SetSRID(geom, 4326) FROM towns', 50);
SELECT covers FROM staloc.place_stops('SELECT 1 AS id, ST_MakeLine(ST_Point(35, 139, 4326), ST_Point(36, 140, 4326))',
                                      'TABLE towns LIMIT 0', 50);
SELECT count(*) FROM staloc.place_chargers(
    $$SELECT * FROM (VALUES (1, ARRAY[1, 2], 'Infinity'::float8), (2, ARRAY[1, 2], 200000)) AS trip (id, stops, range)$$,
    'SELECT 1 AS id, ST_Point(10, 50)', stops => 'SELECT id, ST_Point(9 + id, 51) FROM generate_series(1, 2) AS id');

-- Columns and values.
SELECT covers FROM staloc.place_stops('tracks', 'no_such_table', 50);
SELECT covers FROM staloc.place_stops('tracks', 'SELECT geom FROM towns', 50);
SELECT covers FROM staloc.place_stops('tracks', 'SELECT *, id::text AS weight FROM towns', 50);
SELECT covers FROM staloc.place_stops('tracks', 'SELECT 1 AS id, geom FROM towns', 50);
SELECT covers FROM staloc.place_stops('SELECT *, -1 AS cost FROM tracks', 'towns', 50);
SELECT covers FROM staloc.place_stops('towns', 'tracks', 50);
SELECT covers FROM staloc.set_cover('SELECT 1 AS id, ARRAY[1, NULL] AS covers');

-- Arguments and limits.
SELECT covers FROM staloc.place_stops('tracks', 'towns', NULL);
SELECT covers FROM staloc.place_along('POINT(0 0)', 'towns', 50, 1);
SELECT covers FROM staloc.place_along('LINESTRING EMPTY', 'towns', 50, 1);
SELECT covers FROM staloc.place_stops('tracks', 'towns', -1);
SELECT covers FROM staloc.place_stops('tracks', 'towns', 50, on_unreachable => 'skip');
SET staloc.memory_limit = '2MB';
SELECT covers FROM staloc.set_cover('SELECT id, ARRAY[id] AS covers FROM generate_series(1, 200000) id');
