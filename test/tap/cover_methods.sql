-- The named covering methods: their guarantees, details and refusals.
\ir include/common.sql
\ir include/village.sql
\ir include/exhaustive.sql
\ir include/stops.sql

SELECT FROM setseed(0.75);
CREATE TABLE random_sets AS
SELECT sample, id, 1 + floor(9 * random()) AS cost,
       ARRAY(SELECT element FROM generate_series(0, 8) AS element WHERE random() < 0.3 + 0 * id * sample) AS covers
FROM generate_series(1, 40) AS sample, generate_series(1, 12) AS id;
CREATE TABLE optima AS
SELECT sample, cheapest_cover(array_agg(mask), array_agg(cost)) AS optimum
FROM random_sets, LATERAL (SELECT coalesce(bit_or(1 << element), 0) AS mask FROM unnest(covers) AS element) AS bits
GROUP BY sample;

CREATE FUNCTION run_of(sets text, method text, OUT paid float8, OUT objective float8, OUT bound float8, OUT details jsonb)
LANGUAGE plpgsql AS $$
BEGIN
    SELECT sum(cost) INTO paid FROM staloc.set_cover(sets, method);
    SELECT run.objective, run.bound, run.details INTO objective, bound, details FROM staloc.last_run() AS run;
END
$$;
CREATE TABLE runs AS
SELECT sample, method, optimum, run.*
FROM optima, unnest('{auto,greedy,blocks,band,local_search,mip}'::text[]) AS method,
     run_of('SELECT * FROM random_sets WHERE sample = ' || sample, method) AS run;

SELECT is_empty(format('SELECT * FROM runs WHERE method = %L AND (%s) IS NOT TRUE', method, property),
                method || ': ' || property)
FROM (SELECT DISTINCT method FROM runs) AS tried,
     unnest('{paid = objective,bound <= optimum,optimum <= objective}'::text[]) AS property;
SELECT is_empty(format('SELECT * FROM runs WHERE method = %L AND bound IS DISTINCT FROM objective', method),
                method || ' is exact')
FROM unnest('{auto,band,mip}'::text[]) AS method;
SELECT is_empty(format($$SELECT sample, objective, bound, k, lp_bound
                         FROM runs, jsonb_to_record(details) AS detail (k integer, lp_bound float8)
                         WHERE method = 'blocks' AND (%s) IS NOT TRUE$$, property), description)
FROM (VALUES
    ('lp_bound <= bound + 1e-6', 'the bound of blocks is at least its LP bound'),
    ('objective <= k * lp_bound + 1e-6', 'blocks costs at most k times its LP bound')
) AS cases (property, description);

SELECT results_eq($$SELECT (details->'k')::integer, (details->'lp_bound')::float8, bound
                    FROM run_of('TABLE cycle ORDER BY id', 'blocks')$$,
                  'VALUES (2, 4.5::float8, 5::float8)', 'blocks reports k and the LP bound of an odd cycle');
SELECT results_eq($$SELECT (details->'k')::integer, (details->'lp_bound')::float8, objective
                    FROM run_of('SELECT id, ARRAY[id] AS covers, id = 1 AS required FROM generate_series(1, 3) AS id',
                                'blocks')$$,
                  'VALUES (1, 3::float8, 3::float8)', 'the LP bound includes required sets, as the objective does');

-- Set i covers i and i + 1; the order of the rows hides that.
\set path 'SELECT id, ARRAY[id, id + 1] AS covers FROM generate_series(1, 999) AS id ORDER BY md5(id::text)'
SELECT is(ARRAY[objective, bound], '{500,500}', method || ' solves a shuffled path')
FROM unnest('{consecutive,band}'::text[]) AS method, run_of(:'path', method);
SELECT is(details->>'bandwidth', '2', 'band finds its narrow order') FROM run_of(:'path', 'band');
SELECT is(ARRAY(SELECT id FROM staloc.set_cover(ARRAY[[1, 1, 0], [1, 0, 1]], '{2.5,1,1}', 'consecutive')), '{2,3}',
          'consecutive weighs costs');

SELECT throws_ok($$SELECT * FROM staloc.set_cover('cycle', 'consecutive')$$, '0A000');
SELECT fails_naming('SELECT * FROM staloc.' || call, patterns::text[], description) FROM (VALUES
    ($$set_cover('cycle', 'consecutive')$$, '{"consecutive ones property",auto}', 'consecutive refuses a cycle'),
    ($$set_cover(array_fill(1, '{65,1}'), method => 'band')$$, '{64,65,auto}', 'band refuses a bandwidth of 65')
) AS cases (call, patterns, description);
SELECT is(objective, 1::float8, 'band takes a bandwidth of 64') FROM staloc.set_cover(array_fill(1, '{64,1}'), method => 'band');

SELECT fails_naming(format('SELECT * FROM staloc.%s, method => %L)', call, method), ARRAY[method, 'auto'],
                    format('%s refuses %s)', method, call))
FROM unnest('{consecutive,blocks,band}'::text[]) AS method, unnest(ARRAY[
    $$max_cover('sets', max_sites => 1$$, $$place_stops('tracks', 'towns', 5, budget => 1$$,
    $$place_stops('tracks', 'towns', 5, coverage => 0.5$$]) AS call;

CREATE TABLE methods AS SELECT unnest('{auto,greedy,consecutive,blocks,band,local_search,mip}'::text[]) AS method;
SELECT is(stop_faults('TABLE tracks', 'TABLE towns', 5, method => method, time_limit => seconds), '{}',
          format('%s places valid stops in %s s', method, seconds))
FROM methods, unnest('{0,10}'::float8[]) AS seconds;
SELECT is_empty(format($$SELECT * FROM staloc.set_cover('TABLE sets LIMIT 0', %L)$$, method), method || ' on no sets')
FROM methods;
SELECT is(objective, 3::float8, method || ' when required sets cover everything')
FROM methods, run_of('SELECT *, true AS required FROM sets', method);

SELECT * FROM finish();
