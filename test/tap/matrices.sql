-- Covering matrices as arrays: set_cover, consecutive_ones_order and matrix_profile.
\ir include/common.sql

SELECT results_eq(format($$SELECT * FROM staloc.set_cover('{{1,1,0},{1,1,0},{0,1,0},{1,0,1},{1,0,1},{0,0,1}}'::%s[])$$, type),
                  $$VALUES (1, 2::bigint, 1::float8, '{1,2,3}'::bigint[], 'optimal', 2::float8, 2::float8),
                           (2, 3, 1, '{4,5,6}', 'optimal', 2, 2)$$, 'the result columns for ' || type)
FROM unnest('{boolean,integer,smallint}'::text[]) AS type;

SELECT is(ARRAY(SELECT id FROM staloc.set_cover(matrix::integer[], costs::float8[])), ids::bigint[], description)
FROM (VALUES
    ('{{1,1,0},{1,0,1}}', NULL, '{1}', 'costs default to 1'),
    ('{{1,1,0},{1,0,1}}', '{2.5,1,1}', '{2,3}', 'costs decide'),
    ('{{0,0,1},{0,0,1}}', '{0,0,5}', '{3}', 'empty columns keep their numbers, and are not chosen'),
    ('[0:1][5:7]={{1,1,0},{1,0,1}}', '[-1:1]={2.5,1,1}', '{2,3}', 'numbering starts at 1 whatever the array bounds'),
    ('{}', '{}', '{}', 'an empty matrix'),
    ('{{0,0}}', NULL, '{}', 'a matrix of zeros')
) AS cases (matrix, costs, ids, description);

SELECT results_eq('SELECT id, covers FROM staloc.set_cover(ARRAY[[1, 0], [0, 0], [0, 1]])',
                  $$VALUES (1::bigint, '{1}'::bigint[]), (2, '{3}')$$, 'the rows around an empty one are covered');
SELECT is(unreachable, '{2}', 'and last_run lists it') FROM staloc.last_run();

SELECT fails_naming('SELECT * FROM staloc.set_cover(ARRAY[[1, 0], [0, 0]], ' || arguments || ')', patterns::text[], arguments)
FROM (VALUES
    ($$on_unreachable => 'error'$$, '{unreachable,"id 2"}'),
    ('ARRAY[1]', '{"costs has length 1","2 columns"}'),
    ('ARRAY[[1], [2]]', '{"costs must have 1 dimension","has 2"}'),
    ('ARRAY[1, NULL]', '{costs,"column 2","NULL"}'),
    ('ARRAY[1, -1]', '{costs,"column 2",negative}'),
    ($$'{NaN,1}'$$, '{costs,"column 1",NaN}'),
    ($$'{1,Infinity}'$$, '{costs,"column 2",infinite}')
) AS cases (arguments, patterns);

SELECT fails_naming(format('SELECT * FROM staloc.%s(%s)', function, matrix), patterns::text[], function || ' of ' || matrix)
FROM unnest('{set_cover,consecutive_ones_order,matrix_profile}'::text[]) AS function, (VALUES
    ('ARRAY[1, 0]', '{"2 dimensions","has 1"}'),
    ('ARRAY[[[true]]]', '{"2 dimensions","has 3"}'),
    ('ARRAY[[1, 0], [256, 1]]', '{"row 2, column 1",256,"0 or 1"}'),
    ('ARRAY[[true, NULL]]', '{"row 1, column 2","NULL"}')
) AS cases (matrix, patterns);
SELECT fails_naming('SELECT * FROM staloc.set_cover(NULL::boolean[])', '{matrix,"NULL"}', 'set_cover of NULL');
SELECT is(staloc.consecutive_ones_order(NULL::boolean[]), NULL, 'the order of NULL');
SELECT is(staloc.consecutive_ones_order('{}'::boolean[]), '{}', 'the order of an empty matrix');

SELECT is(staloc.matrix_profile(matrix::integer[])::text, profile, description) FROM (VALUES
    ('{{1,1,0},{0,1,1}}', '(2,3,4,t,1,2)', 'the profile of a staircase'),
    ('{{1,0,1},{0,1,0},{0,1,1}}', '(3,3,5,t,2,3)', 'blocks and bandwidth are those of the given order'),
    ('{{1,1,0},{0,1,1},{1,0,1}}', '(3,3,6,f,2,3)', 'a cycle lacks consecutive ones'),
    ('{{0,0}}', '(1,2,0,t,0,0)', 'the profile of zeros'),
    ('{}', '(0,0,0,t,0,0)', 'the profile of an empty matrix')
) AS cases (matrix, profile, description);

CREATE FUNCTION has_one_block_per_row(matrix boolean[], columns integer[]) RETURNS boolean LANGUAGE sql AS $$
    SELECT NOT EXISTS (
        SELECT FROM generate_subscripts(matrix, 1) AS demand, unnest(columns) WITH ORDINALITY AS placed (site, place)
        WHERE matrix[demand][site] GROUP BY demand HAVING max(place) - min(place) >= count(*))
$$;
CREATE TABLE orders AS
WITH RECURSIVE prefix (columns) AS (
    SELECT '{}'::integer[]
    UNION ALL SELECT columns || site FROM prefix, generate_series(1, 5) AS site WHERE site <> ALL (columns))
SELECT columns FROM prefix WHERE cardinality(columns) = 5;

SELECT FROM setseed(0.25);
CREATE TABLE samples AS
SELECT matrix, staloc.consecutive_ones_order(matrix) AS found
FROM (SELECT array_agg(cells) AS matrix FROM (
    SELECT sample, array_agg(random() < 0.5) AS cells
    FROM generate_series(1, 100) AS sample, generate_series(1, 5) AS demand, generate_series(1, 5) AS site
    GROUP BY sample, demand) AS rows GROUP BY sample) AS matrices;

SELECT isnt_empty('SELECT * FROM samples WHERE found IS NULL', 'some random matrices have no order');
SELECT isnt_empty('SELECT * FROM samples WHERE found IS NOT NULL', 'and some have one');
SELECT is_empty('SELECT * FROM samples WHERE found NOT IN (TABLE orders)', 'every order found is a permutation');
SELECT is_empty('SELECT * FROM samples WHERE NOT has_one_block_per_row(matrix, found)', 'with one block per row');
SELECT is_empty('SELECT * FROM samples, orders WHERE found IS NULL AND has_one_block_per_row(matrix, columns)',
                'where none is found, none exists');

SELECT * FROM finish();
