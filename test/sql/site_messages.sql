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

-- allocate, and its plans.
CREATE TEMP VIEW halls AS SELECT id, geom, 2 AS capacity FROM homes;
SELECT count(site_id) FROM staloc.assign('halls', 'SELECT id, ST_Point(0, 0) AS geom FROM homes');
SELECT count(site_id) FROM staloc.assign('SELECT id, geom, ARRAY[4 - id] AS covers FROM homes', 'homes');
SELECT count(site_id) FROM staloc.allocate('halls', 'SELECT *, id AS weight, 9 AS penalty FROM homes');
SELECT count(site_id) FROM staloc.allocate('SELECT *, ARRAY[1.0] AS shares FROM depots', 'homes', split => true);
SELECT count(site_id) FROM staloc.allocate('SELECT *, 1 AS capacity, ARRAY[1, 2, 3, 4] AS covers FROM depots', 'homes', 2500, true);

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

-- One-way spokes into a hub and out of it. Their nine million pairs would not fit into this memory.
CREATE TEMP TABLE spokes AS
SELECT spoke AS source, 0 AS target, 1 AS cost, -1 AS reverse_cost FROM generate_series(1, 3000) AS spoke
UNION ALL SELECT 0, -spoke, 1, -1 FROM generate_series(1, 3000) AS spoke;
SET staloc.memory_limit = '16MB';
SELECT objective FROM staloc.p_center('SELECT source AS id, source AS node FROM spokes WHERE source > 0',
                                      'SELECT target AS id, target AS node FROM spokes WHERE target < 0',
                                      1, staloc.network('spokes', cost => 'cost'), time_limit => 0);
RESET staloc.memory_limit;

-- No spoke into the hub reaches another.
CREATE TEMP VIEW tips AS SELECT id, id AS node FROM generate_series(1, 3) AS id;
SELECT count(*) FROM staloc.p_median('tips', 'tips', 2, staloc.network('spokes', cost => 'cost'));
SELECT count(*) FROM staloc.p_median('tips', 'tips', 3, staloc.network('spokes', cost => 'cost'));
