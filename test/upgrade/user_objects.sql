-- What a user of the released version has built on it.
GRANT CREATE ON SCHEMA public TO upgrade_owner;
SET ROLE upgrade_owner;
CREATE TABLE tracks AS SELECT 1 AS id, 'LINESTRING(0 0, 100 0)'::geometry AS geom;
CREATE TABLE towns AS SELECT id, ST_Point(id, 3) AS geom FROM unnest('{10,12,80}'::integer[]) AS id;
CREATE TABLE sets (id, covers) AS VALUES (1, '{1,2}'::integer[]), (2, '{2}'), (3, '{3}');
CREATE VIEW chosen AS SELECT * FROM staloc.set_cover('sets');
CREATE VIEW listed AS SELECT * FROM staloc.runs;
CREATE VIEW refreshing AS SELECT staloc.refresh('public.stops');
CREATE MATERIALIZED VIEW medians AS SELECT * FROM staloc.p_median('public.towns', 'public.towns', 1);
SELECT FROM staloc.publish('stops', $$SELECT * FROM staloc.place_stops('tracks', 'towns', 5)$$);
SELECT FROM staloc.refresh('stops');
GRANT SELECT ON sets, chosen, listed, medians TO upgrade_job;
GRANT SELECT, UPDATE ON stops TO upgrade_job;
