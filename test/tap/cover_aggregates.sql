-- set_cover_agg, covering_matrix_agg and place_stops_agg.
\ir include/common.sql
\ir include/village.sql

CREATE TABLE features AS SELECT geom FROM tracks UNION ALL SELECT geom FROM towns;

SELECT is(staloc.set_cover_agg(id, covers)::text, '("{2,3}",optimal,2,2)', 'set_cover_agg') FROM sets;
SELECT is(staloc.set_cover_agg(id, covers, id / 2.0)::text, '("{2,3}",optimal,2.5,2.5)', 'with costs') FROM sets;
SELECT is(staloc.set_cover_agg(1, '{}')::text, '({},optimal,0,0)', 'with nothing to cover');

SELECT is(staloc.covering_matrix_agg(demand, site), ('{{f,t,f},{t,t,f},{f,f,f}}', '{-7,3,9}', '{10,20,30}')::staloc.covering_matrix,
          'covering_matrix_agg sorts ids, merges repeats, and lists the other side of a NULL')
FROM (VALUES (3, 20), (-7, 20), (3, 10), (3, 10), (9, NULL), (NULL, 30), (NULL, NULL)) AS pairs (demand, site);
SELECT is(staloc.covering_matrix_agg(1, NULL), ('{}', '{1}', '{}')::staloc.covering_matrix, 'without sites');
SELECT is(ARRAY(SELECT site_ids[id] FROM staloc.set_cover(matrix)), '{20,30}', 'set_cover takes its matrix')
FROM (SELECT (staloc.covering_matrix_agg(element, 10 * id)).* FROM sets, unnest(covers) AS element) AS built;

CREATE TABLE layout AS SELECT (staloc.place_stops_agg(geom, 5)).* FROM features;
SELECT results_eq('SELECT GeometryType(sites), ST_NumGeometries(sites), GeometryType(links), status, objective, bound FROM layout',
                  $$VALUES ('MULTIPOINT', 2, 'MULTILINESTRING', 'optimal', 2::float8, 2::float8)$$, 'place_stops_agg');
SELECT bag_eq($$SELECT id FROM layout, ST_Dump(links) AS link JOIN towns ON ST_Equals(towns.geom, ST_EndPoint(link.geom))
                WHERE ST_Length(link.geom) <= 5 AND ST_Intersects(sites, ST_StartPoint(link.geom))$$,
              'SELECT id FROM towns', 'one link leads from a stop to each town');
SELECT is((staloc.place_stops_agg(geom, 3.5)).objective, 1::float8, 'unreachable points are left out') FROM features;
SELECT is((staloc.place_stops_agg(ST_Collect(tracks.geom, towns.geom), 5)).objective, 2::float8, 'collections are split')
FROM tracks, towns;
SELECT is(ST_NPoints((staloc.place_stops_agg(geom, 5)).sites), 0, 'no stops for ' || kind)
FROM (SELECT GeometryType(geom), geom FROM features UNION ALL SELECT 'NULL', NULL) AS alone (kind, geom) GROUP BY kind;
SELECT results_eq(format($$SELECT ST_SRID(sites), objective FROM (
                               SELECT (staloc.place_stops_agg(ST_SetSRID(ST_Scale(geom, 0.01, 0.01), 4326)::%s, 5500)).*
                               FROM features) AS solved$$, type),
                  'VALUES (4326, 2::float8)', 'metres on lon/lat ' || type)
FROM unnest('{geometry,geography}'::text[]) AS type;

SELECT is(staloc.set_cover_agg(1, '{1}')::text, NULL, 'set_cover_agg of no rows') FROM features WHERE false;
SELECT is(staloc.covering_matrix_agg(1, 1)::text, NULL, 'covering_matrix_agg of no rows') FROM features WHERE false;
SELECT is(staloc.place_stops_agg(geom, 5)::text, NULL, 'place_stops_agg of no rows') FROM features WHERE false;

SELECT results_eq($$SELECT (staloc.place_stops_agg(geom, radius)).objective
                    FROM features, unnest('{1,5,50}'::float8[]) AS radius GROUP BY radius ORDER BY radius$$,
                  'VALUES (0::float8), (2), (1)', 'each group has its own radius');
SELECT results_eq('SELECT (staloc.set_cover_agg(id, covers) OVER (ORDER BY id)).chosen::text FROM sets',
                  $$VALUES ('{1}'), ('{1,2}'), ('{2,3}')$$, 'a growing window');
SELECT results_eq('SELECT (staloc.covering_matrix_agg(id, 1) OVER (ORDER BY id ROWS 1 PRECEDING)).demand_ids::text FROM sets',
                  $$VALUES ('{1}'), ('{1,2}'), ('{2,3}')$$, 'a moving window');
SELECT results_eq('SELECT (staloc.place_stops_agg(geom, 5) OVER (ORDER BY ST_XMin(geom))).objective FROM features',
                  'VALUES (0::float8), (1), (1), (2)', 'a window of stops');

SELECT fails_naming('SELECT staloc.' || call, patterns::text[], call) FROM (VALUES
    ('set_cover_agg(1, covers) FROM sets', '{set_cover_agg,"duplicate id 1"}'),
    ('set_cover_agg(NULL, covers) FROM sets', '{id,"NULL"}'),
    ('set_cover_agg(4, NULL)', '{covers,"id 4","NULL"}'),
    ($$set_cover_agg(4, '{1}', -1)$$, '{cost,"id 4",negative}'),
    ('covering_matrix_agg(id, id) FROM generate_series(1, 12000) AS id', '{"12000 by 12000",limit}'),
    ('place_stops_agg(geom, ST_XMin(geom)) FROM features', '{radius,same}'),
    ('place_stops_agg(geom, NULL) FROM features', '{radius,"NULL"}'),
    ('place_stops_agg(ST_SetSRID(geom, 25831 + id), 5) FROM towns', '{25832|25833,ST_Transform}')
) AS cases (call, patterns);

SET staloc.memory_limit = '1MB';
SELECT fails_naming('SELECT staloc.set_cover_agg(id, ARRAY[id]) FROM generate_series(1, 100000) AS id',
                    '{staloc.memory_limit}', 'a group past the memory limit');
RESET staloc.memory_limit;

-- Each group has many optima, so the result would show a dependence on the order of the rows.
CREATE TABLE spread WITH (parallel_workers = 2, fillfactor = 10) AS
SELECT id % 3 AS part, id, ARRAY[id, (id + 3) % 999] AS covers,
       ST_SetSRID(CASE WHEN id < 6 THEN 'LINESTRING(0 0, 1 0)' ELSE ST_Point(id / 1000.0, 0.001) END, 4326) AS geom
FROM generate_series(0, 998) AS id;
ANALYZE spread;
CREATE VIEW solved AS
SELECT part, staloc.set_cover_agg(id, covers)::text AS cover, staloc.covering_matrix_agg(id, id / 50)::text AS matrix,
       staloc.place_stops_agg(geom, 1000)::text AS layout
FROM spread GROUP BY part;
SET max_parallel_workers_per_gather = 0;
CREATE TABLE serial AS TABLE solved;

CREATE FUNCTION plan_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT YAML) ' || query INTO plan;
    RETURN plan;
END
$$;
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET parallel_leader_participation = off;
SELECT matches(plan_of('CREATE TABLE parallel AS TABLE solved'), 'Workers Launched: 2.*Partial Mode: "Partial"',
               'workers collect the rows');
SELECT set_eq('TABLE parallel', 'TABLE serial', 'with the same results as one process');

SELECT * FROM finish();
