-- max_cover: the most weight within a number of sets and a budget.
\ir include/common.sql
\ir include/village.sql
\ir include/hard.sql

SELECT results_eq($$SELECT * FROM staloc.max_cover('sets', max_sites => 1)$$,
                  $$VALUES (1, 1::bigint, 1::float8, '{1,2,4,5}'::bigint[], 'optimal', 4::float8, 4::float8)$$,
                  'the result columns');

CREATE TABLE heavy AS SELECT * FROM (VALUES (1, 1), (4, 1), (6, 2.5), (99, 7)) AS demand (id, weight);
CREATE TABLE priced AS SELECT *, (ARRAY[0.3, 0.1, 0.2])[id] AS cost FROM sets;
CREATE TABLE kept AS SELECT *, id = 2 AS required FROM priced;

SELECT results_eq(format('SELECT array_agg(id), min(objective), min(status) FROM staloc.max_cover(%s)', arguments),
                  format($$VALUES (%L::bigint[], %s::float8, 'optimal')$$, ids, weight), description)
FROM (VALUES
    ($$'sets', max_sites => 2$$, '{2,3}', 6, 'the best pair lacks the best single set'),
    ($$'sets'$$, '{2,3}', 6, 'without limits everything is covered, and no set is needless'),
    ($$'sets', max_sites => 2147483647, budget => 'Infinity'$$, '{2,3}', 6, 'limits that never bind'),
    ($$'sets', 'heavy', 1$$, '{3}', 3.5, 'one heavy demand beats two light ones'),
    ($$'sets', 'SELECT 3 AS id', 1$$, '{2}', 1, 'elements that are not demand weigh nothing'),
    ($$'priced', budget => 0.3$$, '{2,3}', 6, 'a budget met exactly, despite rounding'),
    ($$'priced', max_sites => 1, budget => 0.15$$, '{2}', 3, 'both limits'),
    ($$'kept', max_sites => 1$$, '{2}', 3, 'a required set counts toward max_sites'),
    ($$'kept', budget => 0.3$$, '{2,3}', 6, 'and toward the budget'),
    ($$'SELECT *, sign(3 - id) AS cost FROM sets', budget => 0$$, '{3}', 3, 'a free set fits a budget of 0')
) AS cases (arguments, ids, weight, description);

SELECT results_eq($$SELECT count(*), min(objective), min(status) FROM staloc.max_cover(
                        'SELECT id, ARRAY[id] AS covers, (ARRAY[730000.3, 0.1, 0.11])[id] AS cost, id = 1 AS required
                         FROM generate_series(1, 3) AS id', budget => 730000.4)$$,
                  $$VALUES (2::bigint, 2::float8, 'optimal')$$, 'a cheap set fits exactly beside a dear required one');

SELECT is_empty(format('SELECT * FROM staloc.max_cover(%s)', arguments), 'no rows for ' || arguments)
FROM unnest(ARRAY[$$'sets', max_sites => 0$$, $$'sets', budget => 0.5$$, $$'TABLE sets LIMIT 0', 'heavy', 1$$,
                  $$'sets', 'TABLE heavy LIMIT 0', 1$$, $$'sets', 'SELECT 1 AS id, 0 AS weight', 1$$]) AS arguments;

SELECT FROM staloc.max_cover('sets', 'heavy', 1);
SELECT results_eq('SELECT problem, unreachable FROM staloc.last_run()', $$VALUES ('max_cover', '{99}'::bigint[])$$,
                  'demand in no set is unreachable');

SELECT fails_naming(format('SELECT * FROM staloc.max_cover(%s)', arguments), patterns::text[], arguments) FROM (VALUES
    ($$'SELECT *, true AS required FROM sets', max_sites => 2$$, '{"3 sites are required","max_sites is 2"}'),
    ($$'kept', budget => 0.05$$, '{"cost 0.1","budget is 0.05"}'),
    ($$'sets', max_sites => -1$$, '{max_sites}'),
    ($$'sets', budget => 'NaN'$$, '{budget,NaN}'),
    ($$'sets', 'heavy', 1, on_unreachable => 'error'$$, '{unreachable,99}'),
    ($$'sets', 'SELECT 4 AS id, -1 AS weight'$$, '{demand,weight,"id 4",negative}'),
    ($$'sets', 'TABLE heavy UNION ALL TABLE heavy'$$, '{demand,duplicate}')
) AS cases (arguments, patterns);

SELECT FROM setseed(0.125);
CREATE TABLE random_sets AS
SELECT sample, id, floor(6 * random()) AS cost,
       ARRAY(SELECT element FROM generate_series(1, 14) AS element WHERE random() < 0.25 + 0 * id * sample) AS covers
FROM generate_series(1, 20) AS sample, generate_series(0, 7) AS id;
CREATE TABLE weights AS SELECT id, 1 + floor(20 * random()) AS weight FROM generate_series(1, 14) AS id;
CREATE TABLE subsets AS
SELECT sample, subset, count(*) AS sites, sum(cost) AS cost,
       (SELECT sum(weight) FROM weights WHERE id = ANY (string_to_array(string_agg(listed, ','), ',')::integer[])) AS weight
FROM random_sets, generate_series(1, 255) AS subset, nullif(array_to_string(covers, ','), '') AS listed
WHERE subset >> id & 1 = 1 GROUP BY sample, subset;

CREATE TABLE runs AS
SELECT method, number, max_sites, budget, run.*, taken.sites, taken.cost, taken.weight,
       (SELECT max(weight) FROM subsets WHERE sample = number AND sites <= max_sites AND cost <= budget) AS optimum
FROM generate_series(1, 20) AS number, unnest('{auto,greedy,local_search,mip}'::text[]) AS method,
     (VALUES (3, 'Infinity'::float8), (8, 6), (2, 5)) AS limits (max_sites, budget),
     LATERAL (SELECT bit_or(1 << id::integer) AS subset, min(objective) AS objective, min(bound) AS bound
              FROM staloc.max_cover('SELECT * FROM random_sets WHERE sample = ' || number, 'weights', max_sites, budget,
                                    method)) AS run
     LEFT JOIN LATERAL (SELECT * FROM subsets WHERE sample = number AND subset = run.subset) AS taken ON true;
SELECT is_empty(format('SELECT * FROM runs WHERE method = %L AND (%s) IS NOT TRUE', method, property),
                method || ' ' || description)
FROM unnest('{auto,greedy,local_search,mip}'::text[]) AS method, (VALUES
    ('sites <= max_sites', 'keeps to max_sites'),
    ('cost <= budget', 'keeps to the budget'),
    ('weight = objective', 'reports the weight that its sets cover'),
    ('objective <= optimum', 'does not pass the optimum'),
    ('optimum <= bound', 'bounds the optimum')
) AS properties (property, description);
SELECT is_empty(format('SELECT * FROM runs WHERE method = %L AND (objective = bound) IS NOT TRUE', method),
                method || ' is exact')
FROM unnest('{auto,mip}'::text[]) AS method;

CREATE TABLE hurried AS
SELECT method, run.*
FROM unnest('{auto,greedy,local_search,mip}'::text[]) AS method,
     LATERAL (SELECT count(DISTINCT id) AS sites, count(DISTINCT line) AS lines, min(objective) AS objective,
                     min(status) AS status
              FROM staloc.max_cover('steiner', NULL, 100, NULL, method, 0.001), unnest(covers) AS line) AS run;
SELECT cmp_ok(sites, '<=', 100::bigint, method || ' keeps to max_sites when time runs out') FROM hurried;
SELECT is(objective, lines::float8, method || ' reports what it covers when time runs out') FROM hurried;
SELECT is(status, 'feasible', method || ' claims no proof when time runs out') FROM hurried;

SELECT * FROM finish();
