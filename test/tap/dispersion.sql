-- p_dispersion against every choice of sites, with distances from PostGIS and pgRouting.
\ir include/common.sql
CREATE EXTENSION IF NOT EXISTS pgrouting;

CREATE FUNCTION spread(arguments text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format($q$SELECT string_agg(id || ':' || nearest_distance, ' ' ORDER BY seq) || ' = ' || min(objective) || ' ' || min(status)
                      FROM staloc.p_dispersion(%s)$q$, arguments) INTO result;
    RETURN result;
END
$$;

CREATE TABLE posts AS SELECT id, ST_Point(x, 0) AS geom FROM unnest('{0, 1, 4, 6, 10}'::float8[]) WITH ORDINALITY AS post (x, id);
SELECT is(spread(arguments), expected, description) FROM (VALUES
    ($$'posts', 2$$, '1:10 5:10 = 10 optimal', 'two sites are the ends'),
    ($$'SELECT * FROM posts WHERE id <> 4', 3$$, '1:4 3:4 5:6 = 4 optimal', 'each has its nearest distance'),
    ($$'SELECT *, id = 2 AS required FROM posts', 3$$, '2:5 4:4 5:4 = 4 optimal', 'a required site counts'),
    ($$'SELECT *, id < 3 AS required FROM posts', 3$$, '1:1 2:1 5:9 = 1 optimal', 'so does the distance between two'),
    ($$'SELECT *, id < 3 AS required FROM posts', 2$$, '1:1 2:1 = 1 optimal', 'they may leave no choice'),
    ($$'posts', 9$$, '1:1 2:1 3:2 4:2 5:4 = 1 optimal', 'a larger p takes all'),
    ($$'SELECT * FROM posts WHERE id = 2', 1$$, '2:Infinity = Infinity optimal', 'one site has no neighbour'),
    ($$'SELECT id, ST_Point(0, 0) AS geom FROM posts WHERE id < 3', 2$$, '1:0 2:0 = 0 optimal', 'coincident sites'),
    ($$'TABLE posts LIMIT 0', 2$$, NULL, 'no sites give no rows')
) AS cases (arguments, expected, description);
SELECT is(count(*), 1::bigint, 'p of 1 gives one row') FROM staloc.p_dispersion('posts', 1);
SELECT is((status, objective, bound, gap)::text, '(optimal,Infinity,Infinity,0)', 'and last_run() agrees') FROM staloc.last_run();
SELECT is((count(DISTINCT id), min(objective), min(status))::text, '(3,0,optimal)', 'more sites than places')
FROM staloc.p_dispersion('SELECT id, ST_Point(id % 2, 0) AS geom FROM posts', 3);
SELECT fails_naming($$SELECT staloc.p_dispersion('SELECT *, true AS required FROM posts', 2)$$, '{5 sites are required,p is 2}',
                    'too many required sites');

-- Tables: 1-2 is given both ways, 2-3 one way, and 1-3 breaks the triangle inequality.
CREATE TABLE gaps (site_id, other_id, distance) AS
VALUES (1, 2, 50), (2, 1, 2), (3, 2, 3), (1, 3, 40), (1, 1, 0), (1, 77, 0), (4, 1, 5), (4, 2, 6), (4, 3, 7);
SELECT is(spread(format($$'SELECT generate_series(1, 4) AS id', %s, distances => %L$$, p, source)), expected, description) FROM (VALUES
    (2, 'gaps', '1:40 3:40 = 40 optimal', 'the shorter way of a pair counts'),
    (3, 'gaps', '1:5 3:7 4:5 = 5 optimal', 'a pair may be given either way'),
    (3, 'SELECT * FROM gaps WHERE distance <> 5', '1:40 3:7 4:7 = 7 optimal', 'a missing pair is infinitely far apart'),
    (2, 'SELECT site_id, other_id, nullif(distance, 6) AS distance FROM gaps', '2:Infinity 4:Infinity = Infinity optimal', 'so is NULL')
) AS cases (p, source, expected, description);
SELECT is(unreachable, '{2,4}', 'last_run() lists the sites without a way to any other') FROM staloc.last_run();
SELECT fails_naming($$SELECT staloc.p_dispersion('SELECT generate_series(1, 4) AS id', 3, distances => 'SELECT * FROM gaps WHERE distance <> 5',
                                                 on_unreachable => 'error')$$, '{distances,1 and 4,on_unreachable}', 'a missing pair may be an error');
SELECT lives_ok($$SELECT staloc.p_dispersion('SELECT generate_series(1, 4) AS id', 2, distances => 'gaps', on_unreachable => 'error')$$,
                'a full table is none');

-- A one-way ring of four sides that take 10, 20, 30 and 45, and a street apart from it.
CREATE TABLE ring AS SELECT id, source, target, seconds, reverse_seconds, wkt::geometry AS geom FROM (VALUES
    (1, 1, 2, 10, -1, 'LINESTRING(0 0, 100 0)'), (2, 2, 3, 20, -1, 'LINESTRING(100 0, 100 100)'),
    (3, 3, 4, 30, -1, 'LINESTRING(100 100, 0 100)'), (4, 4, 1, 45, -1, 'LINESTRING(0 100, 0 0)'),
    (5, 5, 6, 7, 7, 'LINESTRING(500 0, 600 0)')) AS road (id, source, target, seconds, reverse_seconds, wkt);
SELECT is(spread(format($$%L, %s, staloc.network('ring', cost => 'seconds'%s)$$, sites, p, arguments)), expected, description) FROM (VALUES
    ('SELECT n AS id, n AS node FROM generate_series(1, 4) AS n', 2, '', '2:50 4:50 = 50 optimal', 'the shorter way counts'),
    ('SELECT n AS id, n AS node FROM generate_series(1, 4) AS n', 2, $$, travel => 'to_site'$$, '2:50 4:50 = 50 optimal', 'either way round'),
    ('SELECT n AS id, n AS node FROM generate_series(1, 5) AS n', 3, '', '2:50 4:50 5:Infinity = 50 optimal', 'a separate part takes a site'),
    (shapes('POINT(0 -10)', 'POINT(50 -30)'), 2, ', access_cost => 2', '1:85 2:85 = 85 optimal', 'both ways to the road count'),
    (shapes('POINT(50 -90)', 'POINT(0 0)', 'POINT(50 0)'), 2, ', max_access => 50', '2:5 3:5 = 5 optimal', 'a site beyond max_access is left out')
) AS cases (sites, p, arguments, expected, description);
SELECT fails_naming($$SELECT staloc.p_dispersion('SELECT n AS id, n AS node FROM generate_series(4, 6) AS n', 2, 'ring', on_unreachable => 'error')$$,
                    '{edges,no way,network_report}', 'separate parts may be an error');

-- Seeded towns on a grid of streets, with other costs each way.
SELECT setseed(0.21);
CREATE TABLE streets AS
SELECT row_number() OVER () AS id, node AS source, node + step AS target, 1 + 9 * random() AS cost,
       CASE WHEN random() < 0.3 THEN -1 ELSE 1 + 9 * random() END AS reverse_cost
FROM generate_series(0, 63) AS node, unnest('{1, 8}'::integer[]) AS step WHERE node + step < 64;
CREATE TABLE towns AS
SELECT id, 3 * id AS node, ST_Point(random() * 40 - 20, random() * 30 + 40, 4326) AS geom, id = 7 AS required FROM generate_series(1, 20) AS id;
CREATE TABLE apart AS
SELECT 'plane' AS ground, a.id AS site_id, b.id AS other_id, ST_Distance(a.geom, b.geom) AS distance FROM towns AS a, towns AS b
UNION ALL SELECT 'globe', a.id, b.id, ST_Distance(a.geom::geography, b.geom::geography) FROM towns AS a, towns AS b
UNION ALL SELECT 'streets', start_vid / 3, end_vid / 3, agg_cost FROM pgr_dijkstraCostMatrix('TABLE streets', ARRAY(SELECT node FROM towns));
CREATE INDEX ON apart (ground, site_id, other_id);
CREATE FUNCTION least_among(ground text, ids bigint[]) RETURNS float8 LANGUAGE sql STABLE
RETURN (SELECT min(distance) FROM apart WHERE apart.ground = $1 AND site_id = ANY (ids) AND other_id = ANY (ids) AND site_id <> other_id);
CREATE TABLE optima AS
SELECT ground, max(least_among(ground, ARRAY[7, a.id, b.id, c.id])) AS optimum
FROM unnest('{plane, globe, streets}'::text[]) AS ground, towns AS a, towns AS b, towns AS c
WHERE a.id < b.id AND b.id < c.id AND 7 NOT IN (a.id, b.id, c.id) GROUP BY ground;

SELECT ok(cardinality(ids) = 4 AND 7 = ANY (ids) AND abs(objective / least_among(ground, ids) - 1) < 1e-9 AND bound > optimum * (1 - 1e-9)
          AND (method IN ('greedy', 'local_search') OR status = 'optimal' AND abs(objective / optimum - 1) < 1e-9),
          format('%s by %s', label, method))
FROM (VALUES
    ('plane', 'plane', 'SELECT id, ST_SetSRID(geom, 0) AS geom, required FROM towns', NULL, NULL),
    ('lon/lat', 'globe', 'towns', NULL, NULL),
    ('one-way streets', 'streets', 'towns', staloc.network('streets', cost => 'cost'), NULL),
    ('their matrix', 'streets', 'towns', NULL, $$SELECT * FROM apart WHERE ground = 'streets'$$)
) AS cases (label, ground, sites, edges, distances) JOIN optima USING (ground), unnest('{auto, greedy, local_search, mip}'::text[]) AS method,
LATERAL (SELECT array_agg(id) AS ids, min(objective) AS objective, min(bound) AS bound, min(status) AS status
         FROM staloc.p_dispersion(sites, 4, edges, distances, method)) AS result;

SELECT is_empty($$SELECT FROM staloc.p_dispersion('towns', 5) AS result JOIN towns USING (id) WHERE NOT result.geom = towns.geom$$,
                'each row has the point of its site');
SELECT is(spread($$'towns', 9, seed => 3$$), spread($$'towns', 9, seed => 3$$), 'a call repeats');
SELECT is(array_agg(id), '{p1,p5}', 'the twin returns names') FROM staloc.p_dispersion_text($$SELECT 'p' || id AS id, geom FROM posts$$, 2);
SELECT FROM staloc.publish('outposts', $$SELECT * FROM staloc.p_dispersion('towns', 1)$$);
SELECT is((count(*), min(status), min(GeometryType(geom)))::text, '(1,optimal,POINT)', 'publish takes it') FROM outposts;

SELECT * FROM finish();
