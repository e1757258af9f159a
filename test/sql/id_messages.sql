-- The wording of messages about ids and flags, each followed by its hint.
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS staloc CASCADE;
RESET client_min_messages;
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

CREATE TEMP TABLE stores AS SELECT 'Store_' || n AS id, n AS floors, ST_Point(100 * n, 0) AS geom FROM generate_series(1, 2) AS n;
CREATE TEMP TABLE tracts AS SELECT '0100' || n AS id, ST_Point(90 * n, 0) AS geom FROM generate_series(1, 3) AS n;

SELECT id, covers FROM staloc.cover_points('stores', 'tracts', 30);
SELECT id, covers FROM staloc.cover_points_text('stores', 'tracts', 30);

SELECT id FROM staloc.p_center_text('SELECT *, floors AS required FROM stores', 'tracts', 1);
SELECT id FROM staloc.p_center_text('SELECT *, floors = 1 AS required FROM stores', 'tracts', 1);

SELECT id FROM staloc.set_cover_text('SELECT id, floors AS covers FROM stores');
SELECT id FROM staloc.set_cover_text('SELECT id, ARRAY[covers] AS covers FROM (SELECT id, floors AS covers FROM stores) AS sets');

SELECT id FROM staloc.p_center_text('stores', staloc.network('tracts'), 1);
SELECT id FROM staloc.p_center_text('stores', 'tracts', 1, staloc.network(staloc.network('tracts')));
