-- cover_points and locate on so many points that only the hardest are kept. Method 'mip' still gets them all.
\ir include/common.sql

CREATE TABLE homes AS
SELECT 72 * x + y AS id, 72 * x + y AS node, ST_Point(x, y) AS geom
FROM generate_series(0, 71) AS x, generate_series(0, 71) AS y;
CREATE TABLE depots AS
SELECT id, node, geom, id = 97 AS required FROM homes WHERE id % 97 = 0 AND ST_X(geom) < 50;
CREATE TABLE streets AS
SELECT row_number() OVER () AS id, a.id AS source, b.id AS target, 1 AS length
FROM homes AS a CROSS JOIN unnest('{1,72}'::int[]) AS step JOIN homes AS b ON b.id = a.id + step
WHERE step = 72 OR b.id % 72 > 0;

CREATE TABLE plans AS
SELECT way, times, method, plan.*
FROM (VALUES ('straight', 'depots', NULL), ('priced', 'SELECT *, 1 + id % 3 AS cost FROM depots', NULL),
             ('roads', 'SELECT id, node, required FROM depots', 'streets'),
             ('wide', 'SELECT id, node FROM homes WHERE id % 17 = 0 AND id < 3000', 'streets')) AS ways (way, sites, edges),
     generate_series(1, 2) AS times, unnest('{auto,mip}'::text[]) AS method,
     staloc.cover_points(sites, CASE WHEN edges IS NULL THEN 'homes' ELSE 'SELECT id, node FROM homes' END,
                         CASE way WHEN 'wide' THEN 70 ELSE 20 END, times => times, edges => edges, method => method,
                         on_unreachable => 'ignore') AS plan;

SELECT results_eq($$SELECT DISTINCT way, times, status, objective FROM plans WHERE method = 'auto' ORDER BY 1, 2$$,
                  $$SELECT DISTINCT way, times, 'optimal', objective FROM plans WHERE method = 'mip' ORDER BY 1, 2$$,
                  'the hardest points have the optimum of all');

SELECT set_eq($$SELECT times, home, count(*) FROM plans, unnest(covers) AS home JOIN homes ON homes.id = home
                WHERE way = 'straight' AND method = 'auto' AND ST_DWithin(plans.geom, homes.geom, 20) GROUP BY 1, 2$$,
              $$SELECT times, homes.id, times::bigint AS count FROM generate_series(1, 2) AS times, homes
                WHERE (SELECT count(*) FROM depots WHERE ST_DWithin(depots.geom, homes.geom, 20)) >= times$$,
              'each point with enough sites in reach is served so often, and no other');

SELECT results_eq($$SELECT DISTINCT status, objective FROM staloc.cover_points('depots', 'homes', 35, method => 'mip')$$,
                  $$SELECT DISTINCT status, objective FROM staloc.locate('depots', 'homes', 'cover', 35)$$,
                  'locate has the optimum of all too');
SELECT ok((details -> 'rows')::integer < 1000, 'and keeps few of the points') FROM staloc.last_run();

-- Over ten million pairs, which would not fit. The disc is nowhere fuller than in the middle.
SET staloc.memory_limit = '32MB';
SELECT results_eq($$SELECT status, objective, cardinality(covers)::float8 FROM staloc.locate('homes', 'homes', 'max_cover', 33, 1)$$,
                  $$SELECT 'optimal', count(*)::float8, count(*)::float8 FROM homes WHERE ST_DWithin(geom, ST_Point(35, 35), 33)$$,
                  'locate finds the most weight without listing the pairs');

SELECT * FROM finish();
