-- A made-up town on a river with two bridges, for the QGIS plugin. The planner may only read it.
CREATE EXTENSION staloc CASCADE;
SELECT FROM setseed(0.2);

CREATE TABLE corners AS
SELECT x, y, ST_Point(500000 + 150 * (x + 0.5 * random()), 5500000 + 150 * (y + 0.5 * random()) + 100 * (y / 7), 25832) AS geom
FROM generate_series(0, 17) AS x, generate_series(0, 11) AS y;
CREATE TABLE streets (id serial PRIMARY KEY, name text, kmh integer, minutes float8, oneway text,
                      geom geometry(LineString, 25832));
INSERT INTO streets (name, kmh, oneway, geom)
SELECT CASE WHEN a.y = b.y THEN 'Row ' || a.y ELSE 'Lane ' || a.x END, CASE WHEN a.y IN (3, 9) THEN 50 ELSE 20 END,
       CASE WHEN a.y = 2 AND b.y = 2 THEN 'yes' END, ST_MakeLine(a.geom, b.geom)
FROM corners AS a JOIN corners AS b ON b.y = a.y AND b.x = a.x + 1
  OR b.x = a.x AND b.y = a.y + 1 AND CASE a.y WHEN 6 THEN a.x IN (4, 13) ELSE (a.x + a.y) % 3 > 0 END
ORDER BY a.y, a.x, b.y;
UPDATE streets SET minutes = 0.06 * ST_Length(geom) / kmh;

CREATE TABLE homes (id serial PRIMARY KEY, people integer, geom geometry(Point, 25832));
INSERT INTO homes (people, geom)
SELECT 1 + 20 * random(), ST_Translate(ST_LineInterpolatePoint(geom, random()), 30 * random() - 15, 30 * random() - 15)
FROM (SELECT * FROM streets ORDER BY id) AS streets, generate_series(1, 2) WHERE ST_Length(geom) < 230;

CREATE TABLE plots (id serial PRIMARY KEY, name text, cost integer, places integer, geom geometry(Point, 25832));
INSERT INTO plots (name, cost, places, geom)
SELECT format('Plot %s/%s', x, y), 5 + (x + y) % 4, 1500, geom FROM corners WHERE x % 2 = 1 AND y % 2 = 0 ORDER BY y, x;
CREATE TABLE stations (id serial PRIMARY KEY, name text, places integer, geom geometry(Point, 25832));
INSERT INTO stations (name, places, geom)
SELECT name, places, geom
FROM corners JOIN (VALUES (4, 3, 'Mill', 2000), (12, 9, 'Castle', 1000), (14, 1, 'Gate', 900)) AS built (x, y, name, places)
USING (x, y) ORDER BY x;
CREATE TABLE rivals (id serial PRIMARY KEY, geom geometry(Point, 25832));
INSERT INTO rivals (geom) SELECT geom FROM corners WHERE (x, y) IN ((2, 9), (8, 5));

CREATE TABLE buses (id integer PRIMARY KEY, name text, geom geometry(LineString, 25832));
INSERT INTO buses SELECT y, 'Line ' || y, ST_MakeLine(geom ORDER BY x) FROM corners WHERE y IN (3, 9) GROUP BY y;
CREATE TABLE calls (id serial PRIMARY KEY, van text, turn integer, geom geometry(Point, 25832));
INSERT INTO calls (van, turn, geom)
SELECT van, turn, geom FROM corners JOIN (VALUES ('north', 2, 17, 11), ('north', 1, 0, 0), ('south', 1, 0, 10),
                                                 ('south', 3, 16, 0), ('south', 2, 8, 1)) AS calls (van, turn, x, y) USING (x, y);
CREATE TABLE wards (id integer PRIMARY KEY, people integer, geom geometry(Polygon, 25832));
INSERT INTO wards SELECT x / 6 + 3 * (y / 7), 300 * (1 + x / 6 + 3 * (y / 7)), ST_ConvexHull(ST_Collect(geom))
FROM corners GROUP BY x / 6, y / 7;

CREATE TABLE faulty_streets (LIKE streets INCLUDING INDEXES);
INSERT INTO faulty_streets SELECT * FROM streets UNION ALL
SELECT 1001, 'Island', 20, 1, NULL, 'SRID=25832;LINESTRING(501100 5501060, 501500 5501060)' UNION ALL
SELECT 1002, 'No return', 20, 1, 'yes', ST_MakeLine(geom, ST_Translate(geom, 120, 60)) FROM corners WHERE (x, y) = (17, 4) UNION ALL
SELECT 1003, name, kmh, minutes, NULL, ST_Reverse(geom) FROM streets WHERE id = 5;

CREATE ROLE planner LOGIN;
CREATE SCHEMA planner AUTHORIZATION planner;
GRANT SELECT ON ALL TABLES IN SCHEMA public TO planner;
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO planner;
ALTER DEFAULT PRIVILEGES GRANT USAGE ON SCHEMAS TO planner;
