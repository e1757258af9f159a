-- The wording of the notices and warnings of locate_stops and of the functions that read a plan.
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS staloc CASCADE;
RESET client_min_messages;
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never

-- The tram runs 20 beside the street.
CREATE TEMP TABLE lines AS SELECT * FROM (VALUES
    ('bus', 'LINESTRING(0 0, 1000 0)'::geometry), ('tram', 'LINESTRING(0 20, 1000 20)')) AS line (id, geom);
CREATE TEMP VIEW street AS SELECT geom FROM lines WHERE id = 'bus';
CREATE TEMP VIEW home AS SELECT 1 AS id, ST_Point(500, 0) AS geom;
SELECT route_id FROM staloc.locate_stops_text('lines', 'home', 100, 'street');
SELECT route_id FROM staloc.locate_stops_text('lines', 'home', 100, 'street', corridor => 20);

-- A radius in metres beside a corridor in degrees.
CREATE TEMP VIEW lane AS SELECT 1 AS id, 'LINESTRING(9.5 47, 9.6 47)'::geometry AS geom;
SELECT covers FROM staloc.locate_stops('lane', 'SELECT 1 AS id, ST_Point(9.55, 47) AS geom', 400, 'lane', corridor => 0.0001);

CREATE TEMP VIEW island AS SELECT 7 AS id, 'SRID=4326;POLYGON((179 -17, -179 -17, -179 -16, 179 -16, 179 -17))'::geometry AS geom;
SELECT min(abs(ST_X(geom))) > 179 FROM staloc.spread_demand('island', 1e5);
SELECT min(abs(ST_X(geom))) > 179 FROM staloc.spread_demand('SELECT id, geom::geography FROM island', 1e5);
SELECT round(sum(weight)) FROM staloc.spread_demand('SELECT 1 AS id, ST_MakeEnvelope(-180, -90, 180, -60, 4326) AS geom', 1e6);
SELECT FROM staloc.spread_demand('SELECT 1 AS id, ST_MakeEnvelope(0, 0, 1000, 1000) AS geom', 1e-300);
