-- last_run() describes this session's latest solve.
\ir include/common.sql
\ir include/village.sql

SELECT is_empty('SELECT * FROM staloc.last_run()', 'no row before the first solve');

SELECT FROM served(demand => 'TABLE towns UNION ALL SELECT 1099511627776, ST_Point(50, 900)');
SELECT results_eq('SELECT problem, status, objective, bound, gap, unreachable FROM staloc.last_run()',
                  $$VALUES ('place_stops', 'optimal', 2::float8, 2::float8, 0::float8, '{1099511627776}'::bigint[])$$,
                  'the outcome of place_stops, with its unreachable demand');
SELECT cmp_ok(seconds, '>=', 0::float8, 'seconds is filled in') FROM staloc.last_run();
SELECT is(jsonb_typeof(details), 'object', 'details is an object') FROM staloc.last_run();
SELECT isnt(details, '{}', 'details is filled in') FROM staloc.last_run();
SELECT results_eq('SELECT * FROM staloc.last_run()', 'SELECT * FROM staloc.last_run()', 'reading does not change it');

SELECT count(*) AS greedy_sets FROM staloc.set_cover('sets', method => 'greedy') \gset
SELECT results_eq('SELECT problem, method, objective, unreachable FROM staloc.last_run()',
                  format($$VALUES ('set_cover', 'greedy', %s::float8, '{}'::bigint[])$$, :greedy_sets),
                  'the next solve replaces it');

SELECT throws_ok($$SELECT served(demand => 'SELECT 1 AS id')$$);
SELECT is(problem, 'set_cover', 'a failed call leaves it alone') FROM staloc.last_run();

BEGIN;
SELECT FROM served(demand => 'SELECT id, ST_Point(id, 900) AS geom FROM generate_series(1, 1000) AS id');
ROLLBACK;
SELECT results_eq('SELECT problem, objective, gap, cardinality(unreachable) FROM staloc.last_run()',
                  $$VALUES ('place_stops', 0::float8, 0::float8, 1000)$$,
                  'it outlives a rollback, and lists all unreachable demand of a solve without rows');

SELECT FROM served(demand => shapes('MULTIPOINT(0 900, 9 900)'));
SELECT is(unreachable, '{1}', 'an unreachable MultiPoint is listed once') FROM staloc.last_run();

SELECT FROM chosen($$SELECT seq AS id, covers FROM staloc.place_stops('tracks', 'towns', 5)$$);
SELECT is(problem, 'set_cover', 'of nested solves, the outer one is the latest') FROM staloc.last_run();

\set elsewhere `psql -XAt -d :'DBNAME' -c 'SELECT count(*) FROM staloc.last_run()'`
SELECT is(:elsewhere, 0, 'another session does not see it');

SELECT * FROM finish();
