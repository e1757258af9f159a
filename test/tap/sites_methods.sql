-- Choosing among given sites: every method on a random case, against enumeration over distances by PostGIS and pgRouting.
\ir include/common.sql

SELECT FROM setseed(0.3);
CREATE TABLE roads AS
SELECT row_number() OVER () AS id, 5 * x + y AS source, 5 * (x + dx) + y + 1 - dx AS target, 10 + 20 * random() AS length,
       ST_MakeLine(ST_Point(20 * x, 20 * y), ST_Point(20 * (x + dx), 20 * (y + 1 - dx))) AS geom
FROM generate_series(0, 4) AS x, generate_series(0, 4) AS y, generate_series(0, 1) AS dx WHERE x + dx < 5 AND y - dx < 4;
CREATE TABLE spots AS
SELECT pid, edge_id, fraction, ST_LineInterpolatePoint(geom, fraction) AS geom
FROM (SELECT pid, 1 + pid * 17 % 40 AS edge_id, random() AS fraction FROM generate_series(1, 28) AS pid) AS spot
JOIN roads ON id = edge_id;
CREATE TABLE sites AS SELECT pid AS id, geom, 1 + pid % 3 AS cost, pid = 2 AS required FROM spots WHERE pid <= 8;
CREATE TABLE demand AS SELECT pid AS id, geom, 1 + pid % 5 AS weight FROM spots WHERE pid > 8;

CREATE TABLE truth (metric, site_id, demand_id, distance) AS
SELECT '', sites.id, demand.id, ST_Distance(sites.geom, demand.geom) FROM sites, demand
UNION ALL
SELECT $$, edges => 'roads'$$, -start_pid, -end_pid, agg_cost
FROM pgr_withPointsCost('SELECT id, source, target, length AS cost, length AS reverse_cost FROM roads',
                        'SELECT pid, edge_id, fraction FROM spots',
                        ARRAY(SELECT -id FROM sites), ARRAY(SELECT -id FROM demand), directed => false)
UNION ALL
SELECT $$, distances => 'matrix'$$, sites.id, demand.id, round(100 * random()) FROM sites, demand;
CREATE VIEW matrix AS SELECT * FROM truth WHERE metric ~ 'matrix';

SELECT is((SELECT count(*) FROM truth WHERE metric ~ 'roads'), 160::bigint, 'pgRouting has every network distance');
SELECT is_empty($$SELECT site_id, demand_id, found.distance, routed.distance
                  FROM (SELECT assigned.* FROM sites, staloc.assign('SELECT * FROM sites WHERE id = ' || sites.id, 'demand',
                                                                    edges => 'roads') AS assigned) AS found
                  FULL JOIN (SELECT * FROM truth WHERE metric ~ 'roads') AS routed USING (site_id, demand_id)
                  WHERE (abs(found.distance - routed.distance) < 1e-9) IS NOT TRUE$$, 'all network distances agree with pgRouting');

-- Each set of sites that has the required one, as a bit mask, with what it is worth in each model at a radius of 45.
CREATE TABLE worth AS
WITH served AS (
    SELECT metric, mask, weight, min(distance) FILTER (WHERE is_open) AS nearest,
           count(*) FILTER (WHERE distance <= 45 AND is_open) AS open, count(*) FILTER (WHERE distance <= 45) AS in_reach
    FROM generate_series(0, 255) AS mask, truth JOIN demand ON id = demand_id, LATERAL (SELECT mask >> site_id::int - 1 & 1 = 1) AS bit (is_open)
    WHERE mask & 2 = 2 GROUP BY metric, mask, demand_id, weight)
SELECT metric, mask, bit_count(mask::bit(8)) AS size, (SELECT sum(cost) FROM sites WHERE mask >> id - 1 & 1 = 1) AS cost,
       bool_and(open >= 1 OR in_reach < 1) AS once, bool_and(open >= 2 OR in_reach < 2) AS twice,
       sum(weight * (open > 0)::int) AS covered, sum(weight * nearest) AS total, max(nearest) AS largest
FROM served GROUP BY metric, mask;

-- Per call: what it reports, what its rows are worth by enumeration, and the optimum. A sign of -1 maximises.
CREATE TABLE results (call text, method text, sign integer, status text, objective float8, bound float8, worth float8, optimum float8,
                      points bigint);
CREATE FUNCTION result_of(call text, metric text, method text, value text, sign integer) RETURNS results LANGUAGE plpgsql AS $$
DECLARE
    result results;
    mask bigint;
BEGIN
    SELECT call || metric || ')', method, sign INTO result.call, result.method, result.sign;
    EXECUTE format('SELECT sum(1 << id::int - 1), min(status), min(objective), min(bound) FROM staloc.%s%s, method => %L)', call, metric, method)
    INTO mask, result.status, result.objective, result.bound;
    EXECUTE format('SELECT min(%1$s) FILTER (WHERE mask = $2), $3 * min($3 * %1$s) FROM worth WHERE metric = $1', value)
    INTO result.worth, result.optimum USING metric, mask, sign;
    RETURN result;
END
$$;
INSERT INTO results SELECT result.* FROM (VALUES
    ($$cover_points('sites', 'demand', 45$$, 'CASE WHEN once THEN cost END', 1),
    ($$cover_points('sites', 'demand', 45, times => 2$$, 'CASE WHEN twice THEN cost END', 1),
    ($$max_cover_points('sites', 'demand', 45, max_sites => 2$$, 'CASE WHEN size <= 2 THEN covered END', -1),
    ($$max_cover_points('sites', 'demand', 45, budget => 5$$, 'CASE WHEN cost <= 5 THEN covered END', -1),
    ($$p_median('sites', 'demand', 3$$, 'CASE WHEN size = 3 THEN total END', 1),
    ($$p_center('sites', 'demand', 3$$, 'CASE WHEN size = 3 THEN largest END', 1)
) AS cases (call, value, sign), (SELECT DISTINCT metric FROM truth) AS metrics, unnest('{auto,greedy,local_search,mip}'::text[]) AS method,
  result_of(call, metric, method, value, sign) AS result;

-- Under capacities, every assignment of six points to four sites: a digit in base 4 per point.
CREATE VIEW small AS SELECT *, 4 + id AS capacity FROM sites WHERE id <= 4;
CREATE VIEW few AS SELECT * FROM demand WHERE id <= 14;
CREATE TABLE assignments AS
WITH loads AS (
    SELECT metric, code, site_id, sum(weight) AS load, sum(weight * distance) AS total, max(distance) AS largest
    FROM generate_series(0, 4095) AS code CROSS JOIN few
    JOIN truth ON demand_id = id AND site_id = 1 + (code >> 2 * (id - 9) & 3) GROUP BY metric, code, site_id)
SELECT metric, code, sum(total) AS total, max(largest) AS largest, 1 + count(*) FILTER (WHERE NOT required) AS size,
       3 + sum(cost * (NOT required)::int) AS cost
FROM loads JOIN small ON id = site_id GROUP BY metric, code HAVING bool_and(load <= capacity);
CREATE FUNCTION result_under_capacity(call text, metric text, method text, value text) RETURNS results LANGUAGE plpgsql AS $$
DECLARE
    result results;
    code numeric;
BEGIN
    SELECT call || metric || ')', method, 1 INTO result.call, result.method, result.sign;
    EXECUTE format('SELECT sum(id - 1 << 2 * (point::int - 9)), count(*), min(status), min(objective), min(bound)
                    FROM staloc.%s%s, method => %L), unnest(covers) AS point', call, metric, method)
    INTO code, result.points, result.status, result.objective, result.bound;
    EXECUTE format('SELECT min(%1$s) FILTER (WHERE code = $2), min(%1$s) FROM assignments WHERE metric = $1', value)
    INTO result.worth, result.optimum USING metric, code;
    RETURN result;
END
$$;
INSERT INTO results SELECT result.* FROM (VALUES
    ($$cover_points('small', 'few', 80$$, 'CASE WHEN largest <= 80 THEN cost END'),
    ($$p_median('small', 'few', 3$$, 'CASE WHEN size <= 3 THEN total END')
) AS cases (call, value), (SELECT DISTINCT metric FROM truth) AS metrics, unnest('{auto,greedy,local_search,mip}'::text[]) AS method,
  result_under_capacity(call, metric, method, value) AS result;

SELECT is(points, 6::bigint, format('%s by %s assigns every point', call, method)) FROM results WHERE points IS NOT NULL;
SELECT cmp_ok(abs(worth - objective), '<', 1e-6::float8, format('%s by %s: rows worth %s have the objective %s', call, method, worth, objective))
FROM results;
SELECT cmp_ok(sign * bound, '<=', sign * optimum + 1e-6, format('%s by %s has a valid bound', call, method)) FROM results;

CREATE VIEW exact_results AS SELECT * FROM results WHERE method IN ('auto', 'mip');
SELECT is(status, 'optimal', format('%s by %s claims the optimum', call, method)) FROM exact_results;
SELECT cmp_ok(sign * worth, '<=', sign * optimum + 1e-6, format('%s by %s finds the optimum', call, method)) FROM exact_results;
SELECT cmp_ok(sign * worth, '<=', sign * bound + 1e-6, format('%s by %s closes the gap', call, method)) FROM exact_results;

-- A hard case with next to no time.
CREATE TABLE crowd AS SELECT id, ST_Point(100 * random(), 100 * random()) AS geom FROM generate_series(1, 3000) AS id;
CREATE VIEW halls AS SELECT *, 100 AS capacity FROM crowd;
CREATE FUNCTION in_haste(call text, OUT status text, OUT served integer) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT min(status), count(DISTINCT point) FROM staloc.%s, time_limit => 0.001), unnest(covers) AS point', call)
    INTO status, served;
END
$$;
CREATE TABLE hasty AS SELECT *
FROM (VALUES ($$cover_points('crowd', 'crowd', 6$$, 3000), ($$cover_points('halls', 'crowd', 6$$, 3000),
             ($$max_cover_points('crowd', 'crowd', 6, 70$$, 1500), ($$p_median('crowd', 'crowd', 40$$, 3000),
             ($$p_median('halls', 'crowd', 40$$, 3000), ($$p_center('crowd', 'crowd', 40$$, 3000)) AS cases (call, fewest), in_haste(call);
SELECT is(status, 'feasible', call || ') out of time claims no optimum') FROM hasty;
SELECT cmp_ok(served, '>=', fewest, call || ') out of time serves its demand') FROM hasty;

SET staloc.memory_limit = '8MB';
SELECT fails_naming($$SELECT * FROM staloc.cover_points('crowd', 'crowd', 1000)$$, '{staloc.memory_limit}',
                    'a radius that covers everything meets the memory limit');
SELECT is((SELECT count(site_id) FROM staloc.assign('crowd', 'crowd', 1000)), 3000::bigint, 'assign needs no matrix');

SELECT * FROM finish();
