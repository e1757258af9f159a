-- coverage_curve, against PostGIS and separate solves.
\ir include/common.sql

SELECT FROM setseed(0.2);
CREATE TABLE sites AS
SELECT id, ST_Point(1000 * random(), 1000 * random()) AS geom, id <= 2 AS required FROM generate_series(1, 60) AS id;
CREATE TABLE homes AS
SELECT id, ST_Point(1000 * random(), 1000 * random()) AS geom, ceil(9 * random()) AS weight FROM generate_series(1, 500) AS id;

CREATE TABLE curve AS SELECT * FROM staloc.coverage_curve('sites', 'homes', 170, 12, time_limit => 'Infinity');
SELECT results_eq($$SELECT problem, status, objective, bound FROM staloc.last_run()$$,
                  $$SELECT 'coverage_curve', status, objective, bound FROM curve WHERE new_sites = 12$$, 'last_run() has the last row');
SELECT results_eq('SELECT new_sites, status, objective, bound FROM curve',
                  $$SELECT count, status, objective, bound FROM generate_series(0, 12) AS count, LATERAL (
                        SELECT * FROM staloc.max_cover_points('sites', 'homes', 170, count + 2, time_limit => 'Infinity') LIMIT 1) AS solved$$,
                  'each row has the optimum of its own solve');

-- The rows that PostGIS, the optimum or their neighbours contradict.
CREATE FUNCTION faults(time_limit float8, gap float8) RETURNS SETOF integer LANGUAGE sql AS $$
    SELECT new_sites FROM (
        SELECT *, lag(objective) OVER () AS before, lag(bound) OVER () AS bound_before
        FROM staloc.coverage_curve('sites', 'homes', 170, 12, time_limit => time_limit, gap => gap)) AS found
    FULL JOIN curve USING (new_sites), LATERAL (
        SELECT sum(weight) AS covered FROM homes
        WHERE EXISTS (SELECT FROM sites WHERE sites.id = ANY (found.chosen) AND ST_DWithin(sites.geom, homes.geom, 170))) AS replay
    WHERE (found.objective = covered AND found.share = covered / (SELECT sum(weight) FROM homes)
           AND found.chosen @> '{1,2}' AND cardinality(found.chosen) <= new_sites + 2
           AND curve.objective BETWEEN found.objective AND found.bound AND (found.status = 'optimal') = (found.bound = found.objective)
           AND (new_sites = 0 OR found.objective >= before AND found.bound >= bound_before)
           AND (time_limit = 0 OR found.bound <= found.objective * (1 + gap))) IS NOT TRUE
$$;
SELECT is_empty($$SELECT faults('Infinity', 0)$$, 'the rows are right');
SELECT is_empty($$SELECT faults('Infinity', 0.05)$$, 'each row keeps to the gap');
SELECT is_empty('SELECT faults(0, 0)', 'with no time, every row has a plan and a valid bound');
SELECT results_eq($$SELECT status, details->>'stopped', (details->>'widest_gap')::float8 > 0 FROM staloc.last_run()$$,
                  $$VALUES ('feasible', 'time_limit', true)$$, 'last_run() then says so');

CREATE FUNCTION told(sites text, demand text, radius float8, max_new integer, edges text = NULL, distances text = NULL)
RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(format('%s %s', chosen, share::real), ', ')
        FROM staloc.coverage_curve(sites, demand, radius, max_new, edges, distances));

SELECT shapes('POINT(1 0)', 'POINT(3 0)', 'POINT(5 0)') AS three \gset
SELECT 'SELECT id, ST_Point(2 * id, 0) AS geom, weight FROM (VALUES (0, 2), (1, 3), (2, 3), (3, 2)) AS home (id, weight)' AS four \gset
SELECT is(told(:'three', :'four', 1, 4), '{} 0, {2} 0.6, {1,3} 1, {1,3} 1, {1,3} 1',
          'a plan need not hold the one before, and the curve ends flat, with the fewest sites');
SELECT is(told(:'three', :'four', 1, 0), '{} 0', 'no new sites');
SELECT is(told(:'three' || ' WHERE id = 1', :'four', 1, 1), '{} 0, {1} 0.5', 'the share counts unreachable demand');
SELECT is(unreachable, '{2,3}', 'which last_run() lists') FROM staloc.last_run();
SELECT is(told(:'three' || ' WHERE id = 1', :'four', 1, 1,
               staloc.network($$SELECT 'LINESTRING(0 0, 9 0)'::geometry AS geom, 'yes' AS oneway$$, travel => 'to_site')),
          '{} 0, {1} 0.2', 'one-way streets count');
SELECT is(told(:'three', :'four', 1, 1, distances => 'SELECT 3 AS site_id, 0 AS demand_id, 1 AS distance'), '{} 0, {3} 0.2', 'so does a table');
SELECT fails_naming($$SELECT told('SELECT *, 9 AS capacity FROM sites', 'homes', 1, 1)$$, '{capacity,max_cover_points}', 'capacities are refused');
SELECT fails_naming($$SELECT told('sites', 'homes', 1, 10001)$$, '{max_new,10000}', 'so is a curve without end');

SELECT * FROM finish();
