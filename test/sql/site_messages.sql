-- The wording of the notices and warnings about choosing among given sites.
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS staloc CASCADE;
RESET client_min_messages;
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

CREATE TEMP TABLE depots AS SELECT 1 AS id, ST_Point(0, 0) AS geom;
CREATE TEMP TABLE homes AS SELECT id, ST_Point(1000 * id, 0) AS geom FROM generate_series(1, 3) AS id;

SELECT covers FROM staloc.cover_points('depots', 'homes', 1500);
SELECT covers FROM staloc.cover_points('depots', 'homes', 1500, on_unreachable => 'ignore');
SELECT count(site_id) FROM staloc.assign('SELECT *, 1 AS capacity FROM depots', 'homes');
SELECT count(site_id) FROM staloc.assign('depots', 'homes', distances => 'SELECT 3 AS site_id, 1 AS demand_id, 5 AS distance');

-- A radius in the table's unit says nothing about the coordinates.
SELECT covers FROM staloc.cover_points('depots', 'SELECT 1 AS id, ST_Point(1, 1)', 500);
SELECT covers FROM staloc.cover_points('depots', 'SELECT 1 AS id, ST_Point(1, 1)', 500,
                                       distances => 'SELECT 1 AS site_id, 1 AS demand_id, 5 AS distance');

-- Sites beyond max_access, and then the hint.
CREATE TEMP TABLE lane AS SELECT 'LINESTRING(0 0, 3000 0)'::geometry AS geom;
CREATE TEMP TABLE yards AS SELECT id, ST_Point(1000, 100.1 * id) AS geom FROM generate_series(1, 3) AS id;
SELECT count(*) FROM staloc.p_median('yards', 'homes', 3, staloc.network('lane', max_access => 150));
SELECT count(*) FROM staloc.p_median('yards', 'homes', 3, staloc.network('lane', max_access => 301));

-- Bare edges move a point for free, and a description does not.
SELECT covers FROM staloc.cover_points('depots', 'SELECT * FROM yards WHERE id = 3', 1100, edges => 'SELECT 1 AS id, geom FROM lane');
SELECT covers FROM staloc.cover_points('SELECT * FROM homes WHERE id = 1', 'yards', 250, edges => 'SELECT 1 AS id, geom FROM lane');
SELECT covers FROM staloc.cover_points('SELECT * FROM homes WHERE id = 1', 'yards', 250, edges => staloc.network('lane'));
