-- The wording of the notices and errors of locate. Each hint is followed by the call that it suggests.
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS staloc CASCADE;
RESET client_min_messages;
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

CREATE TEMP TABLE lots AS SELECT id, ST_Point(1000 * id, 0) AS geom FROM generate_series(1, 2) AS id;
CREATE TEMP TABLE schools AS SELECT *, 100 AS capacity FROM lots;
CREATE TEMP TABLE districts AS SELECT id, 60 AS weight, ST_Point(900 + 100 * id, 0) AS geom FROM generate_series(1, 3) AS id;
CREATE TEMP TABLE town AS SELECT 1 AS id, 150 AS weight, ST_Point(1200, 0) AS geom;

-- What a goal ignores.
SELECT count(*) FROM staloc.locate('SELECT *, id AS cost FROM lots', 'SELECT *, 5 AS penalty, 2 AS load FROM districts', 'max_cover', 500,
                                   coverage => 0.5, cost_per_distance => 2, split => true);
SELECT count(*) FROM staloc.locate('lots', 'districts', 'cost', budget => 5, coverage => 0.5);
SELECT weight FROM staloc.locate('lots', 'SELECT *, 0 AS penalty FROM districts', 'cost', coverage => 0.5);
SELECT count(*) FROM staloc.locate('SELECT *, 1 AS kind FROM lots', 'districts', 'cost', quotas => 'SELECT ''one'' AS kind, 1 AS max_sites');

-- Polygons.
SELECT covers FROM staloc.locate('SELECT id, ST_Expand(geom, 150) AS geom FROM lots', 'districts', 'cost');
SELECT covers FROM staloc.locate('SELECT id, ST_Expand(geom, 150) AS geom FROM lots', 'districts', 'cost', 'Infinity');
SELECT covers FROM staloc.locate('SELECT id, ST_Expand(geom, 150) AS geom, 300 AS radius FROM lots', 'districts', 'cost');

-- Whole points that cannot be packed.
SELECT count(*) FROM staloc.locate('schools', 'districts', 'cost');
SELECT DISTINCT round(objective) FROM staloc.locate('schools', 'districts', 'cost', split => true);
SELECT sum(weight) FROM staloc.locate('schools', 'SELECT *, 1e4 AS penalty FROM districts', 'cost');
SELECT count(*) FROM staloc.locate('schools', 'town', 'cover', 900);
SELECT DISTINCT objective FROM staloc.locate('schools', 'town', 'cover', 900, split => true);
SELECT count(*) FROM staloc.locate('schools', 'town', 'max_cover', 900);
SELECT DISTINCT objective FROM staloc.locate('schools', 'town', 'max_cover', 900, split => true);

-- Limits that are too tight.
SELECT count(*) FROM staloc.locate('schools', 'districts', 'cover', 900, max_sites => 1, split => true);
SELECT objective FROM staloc.locate('schools', 'districts', 'max_cover', 900, max_sites => 1, split => true);
SELECT count(*) FROM staloc.locate('lots', 'lots', 'cover', 10, max_sites => 1);
SELECT count(*) FROM staloc.locate('lots', 'lots', 'cover', 10, max_sites => 2);
SELECT count(*) FROM staloc.locate('lots', 'lots', 'backup', 10, min_spacing => 1001);
SELECT count(*) FROM staloc.locate('lots', 'lots', 'cover');
