-- Every source of every function, broken in each way, and each of its columns too.
\ir include/common.sql
\ir include/grid.sql

-- The rows that other sources refer to cannot be missing.
SELECT expect(s, argument || ' is empty', with_source(argument, format('TABLE %s LIMIT 0', source)), CASE
    WHEN argument = 'existing' OR name = 'covering_matrix_agg' THEN 'solves'
    WHEN argument IN ('rows', 'sets', 'intervals', 'cities', 'trips', 'flows', 'tracks', 'routes') THEN 'nothing'
    WHEN argument = 'demand' AND name <> 'covering_sets' THEN 'nothing'
    WHEN argument IN ('edges', 'stops') THEN 'either'
    ELSE 'solves' END, ARRAY[argument])
FROM inputs;

SELECT expect(s, format('%s is %L', argument, query), with_source(argument, replace(query, '@', source::text)), 'fails',
              ARRAY[coalesce(pattern, argument)])
FROM inputs, (VALUES
    ('no_such_table', 'no_such_table'), ('', NULL), (';', NULL), ('SELECT 1', NULL), ('TABLE @; TABLE @', NULL), ('DROP TABLE @', NULL),
    ('COMMIT WORK', NULL), ('DELETE FROM @ RETURNING *', '.'), ('SELECT * FORM @', 'syntax'),
    ('SELECT * FROM @ WHERE 1 / (random() * 0)::integer = 1', 'division by zero')
) AS cases (query, pattern)
WHERE argument <> 'rows';

CREATE VIEW cells AS
SELECT *, '^' || col || '$' AS only_it, col ~ '^(weight|load|required|capacity|attraction|competitor)$' OR (col = 'cost' AND name !~ 'airport') AS has_default
FROM inputs JOIN source_columns USING (source) WHERE argument <> 'rows';
-- Functions that share a source ignore the columns that mean nothing to them.
CREATE VIEW read_cells AS SELECT * FROM cells
WHERE NOT (col = 'weight' AND name ~ 'covering_sets|stop_candidates|assign'
           OR col IN ('required', 'capacity') AND name ~ 'covering_sets|assign|catchments'
           OR col = 'cost' AND name ~ 'assign|catchments'
           OR col = 'kind' AND argument = 'sites');

SELECT expect(s, format('%s has no %s', argument, col), with_source(argument, rewritten(source, only_it, NULL)), CASE
    WHEN has_default OR (argument, col) IN (('edges', 'length'), ('sites', 'kind')) THEN 'solves'
    WHEN name ~ 'network_report' AND col = 'id' THEN 'same'
    WHEN argument = 'edges' AND col = 'geom' THEN 'either'
    ELSE 'fails' END, ARRAY[argument, col])
FROM cells;

SELECT expect(s, format('%s has %s of type %s', argument, col, wrong), with_source(argument, rewritten(source, only_it, template)),
              CASE WHEN wrong = 'text' AND col_type IN ('bigint', 'boolean') THEN 'same' ELSE 'fails' END,
              ARRAY[argument, col, wrong] || CASE WHEN wrong = 'text' AND col_type ~ 'double' THEN '{cast}'::text[] END)
FROM read_cells, (VALUES ('text', '@::text AS @'), ('date', 'current_date AS @')) AS cases (wrong, template)
WHERE (col_type, wrong) <> ('bigint', 'date'); -- a date can be an id

SELECT expect(s, format('%s has NULL in %s', argument, col),
              with_source(argument, rewritten(source, only_it, format('NULL::%s AS @', col_type))),
              CASE WHEN col IN ('required', 'capacity', 'min_sites') THEN 'same' WHEN col = 'competitor' THEN 'solves'
                   WHEN col = 'geom' THEN 'either'
                   WHEN col = 'distance' THEN 'solves' ELSE 'fails' END,
              ARRAY[argument] || CASE WHEN col <> 'geom' THEN ARRAY[col, 'NULL'] END)
FROM read_cells;

SELECT expect(s, format('%s has %s in %s', argument, number, col),
              with_source(argument, rewritten(source, only_it, format('%L::float8 AS @', number))), CASE
    WHEN col_type = 'bigint' THEN CASE WHEN number ~ 'NaN|Infinity' THEN 'fails' ELSE 'either' END
    WHEN number IN ('NaN', '-Infinity', '1e308') THEN 'fails'
    WHEN number = '-1' AND col NOT IN ('lo', 'hi', 'pos') THEN 'fails'
    ELSE 'either' END,
    CASE WHEN number IN ('NaN', '-Infinity') OR (number = '1e308' AND col_type <> 'bigint') THEN ARRAY[argument, col] ELSE '{}' END)
FROM read_cells, unnest('{NaN, Infinity, -Infinity, -1, 0, 1e-300, 1e100, 1e308}'::text[]) AS number
WHERE col_type IN ('bigint', 'double precision');

SELECT expect(s, format('%s has %s in %s', argument, ids, col),
              with_source(argument, rewritten(source, only_it, format('%L::bigint[] AS @', ids))), wanted, ARRAY[argument, col])
FROM cells, (VALUES ('{1,NULL}', 'fails'), ('{}', 'either'), ('{1,1}', 'solves'), ('{{1,2},{3,4}}', 'either'),
                    ('{-9223372036854775808,9223372036854775807}', 'either')) AS cases (ids, wanted)
WHERE col_type = 'bigint[]';

SELECT expect(s, argument || ' has each row twice', with_source(argument, format('TABLE %1$s UNION ALL TABLE %1$s', source)),
              CASE WHEN has_id OR argument = 'quotas' THEN 'fails' ELSE 'solves' END, ARRAY['duplicate'] || nullif(argument, 'rows'::text))
FROM inputs, LATERAL (SELECT EXISTS (SELECT FROM source_columns WHERE source = inputs.source AND col = 'id')) AS ids (has_id)
WHERE argument <> 'rows';

SELECT expect(s, format('%s has %s', argument, shape),
              with_source(argument, rewritten(source, '^geom$', format('%L::geometry AS @', 'SRID=25832;' || shape))), wanted, ARRAY[argument])
FROM cells, (VALUES ('GEOMETRYCOLLECTION EMPTY', 'either'), ('POINT(NaN 1)', 'fails'), ('LINESTRING(0 0, 1 NaN)', 'fails'),
                    ('POINT(1e300 1)', 'fails'), ('POLYGON((0 0, 0 0, 0 0, 0 0))', 'either'),
                    ('GEOMETRYCOLLECTION(POINT(0 0), LINESTRING(0 0, 1 1))', 'either')) AS cases (shape, wanted)
WHERE col = 'geom';

SELECT * FROM finish();
