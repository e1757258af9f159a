-- Every function in the catalog, with good and bad values in each argument.
\ir include/common.sql
\ir include/grid.sql

SELECT is_empty('SELECT name FROM functions WHERE NOT is_sampled', 'every function has a sample call');
SELECT is_empty('SELECT name FROM sampled EXCEPT SELECT name FROM functions', 'every sample call has a function');
SELECT is_empty('SELECT function::regprocedure, argument FROM arguments WHERE value IS NULL', 'every argument has a sample value');
SELECT is_empty($$
    SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
    WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'staloc') AND deptype = 'e'
      AND NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid, objsubid) = (classid, objid, 0))
      AND NOT EXISTS (SELECT FROM pg_type LEFT JOIN pg_class ON pg_class.oid = typrelid
                      WHERE pg_type.oid = objid AND (typcategory = 'A' OR relkind <> 'c'))$$,
    'every function, aggregate, view and type has a comment');

SELECT ok(usual > 0, format('%s has a result%s', function::regprocedure, ' with ' || extra)) FROM scenes;

CREATE VIEW slots AS
SELECT scenes AS s, name, aggregated, needs, argument, type::text, value, source, is_optional
FROM scenes JOIN arguments USING (function) WHERE extra IS NULL;

SELECT expect(s, argument || ' is given', jsonb_build_object(argument, value), 'solves') FROM slots WHERE is_optional;

SELECT expect(s, argument || ' is NULL', jsonb_build_object(argument, 'NULL'), CASE
    WHEN name IN ('consecutive_ones_order', 'matrix_profile') THEN 'solves'
    WHEN aggregated IS NOT NULL THEN CASE WHEN argument IN ('geom', 'capacity', 'demand_id', 'site_id') THEN 'solves' ELSE 'fails' END
    WHEN argument = ANY (needs) THEN 'either'
    WHEN is_optional THEN 'same'
    ELSE 'fails' END, ARRAY[argument])
FROM slots;

SELECT expect(s, argument || ' is ' || number, jsonb_build_object(argument, quote_literal(number)), CASE
    WHEN argument = 'seed' THEN 'same'
    WHEN number ~ '^(-|NaN)' THEN 'fails'
    WHEN number = 'Infinity' AND argument IN ('time_limit', 'budget', 'capacity') THEN 'solves'
    ELSE 'either' END, CASE WHEN number ~ '^(-|NaN|Inf|1e308)' THEN ARRAY[argument] ELSE '{}' END)
FROM slots JOIN (VALUES
    ('double precision', '{NaN, Infinity, -Infinity, -1, 0, 5e-324, 1e-300, 1e18, 1e100, 1e308}'::text[]),
    ('integer', '{-2147483648, -1, 0, 1, 2147483647}')
) AS numbers (type, numbers) USING (type), unnest(numbers) AS number;

SELECT expect(s, 'time_limit is 0.001', '{"time_limit": "0.001"}', 'solves') FROM slots WHERE argument = 'time_limit';

-- The error for an unknown choice lists the known ones. Only a method for special input may refuse, by naming another.
CREATE VIEW choices AS SELECT * FROM slots WHERE type = 'text' AND is_optional AND source IS NULL
                                     AND argument NOT IN ('cost', 'reverse_cost', 'geometry_column', 'unit', 'schema'); -- free text
SELECT expect(s, argument || ' is ' || choice, jsonb_build_object(argument, choice), 'fails', ARRAY[argument, value])
FROM choices, unnest(ARRAY[$$'unheard of'$$, $$''$$]) AS choice;
SELECT expect(scenes, argument || ' is ' || choice[1], jsonb_build_object(argument, choice[1]), CASE
    WHEN choice[1] ~ 'auto|warn|error|ignore' THEN 'same'
    WHEN choice[1] ~ 'consecutive|blocks|band|mst|chunks|portals|scheme|edges|nodes' THEN 'either'
    ELSE 'solves' END, CASE argument WHEN 'method' THEN '{"''\\w+''"}'::text[] ELSE '{}' END)
FROM choices JOIN scenes ON function = (s).function,
     attempt(s, call_of(s, jsonb_build_object(argument, $$'?'$$))), regexp_matches(error, $$'\w+'$$, 'g') AS choice;

SELECT expect(s, argument || ' is ' || odd, jsonb_build_object(argument, quote_literal(odd)), wanted, patterns::text[])
FROM slots JOIN (VALUES
    ('matrix', '{}', 'solves', '{}'), ('matrix', '{{0,0},{0,0}}', 'solves', '{}'), ('matrix', '{1,0}', 'fails', '{matrix}'),
    ('matrix', '{{{1}}}', 'fails', '{matrix}'), ('matrix', '{{1,NULL}}', 'fails', '{matrix,"NULL"}'),
    ('matrix', '[-3:-1][7:9]={{1,1,0},{0,1,1},{0,0,1}}', 'same', '{}'),
    ('costs', '{}', 'fails', '{costs}'), ('costs', '{1,2}', 'fails', '{costs}'), ('costs', '{1,NULL,3}', 'fails', '{costs}'),
    ('costs', '{1,NaN,3}', 'fails', '{costs}'), ('costs', '{1,-1,3}', 'fails', '{costs}'), ('costs', '{0,0,0}', 'nothing', '{}'),
    ('line', 'SRID=25832;LINESTRING EMPTY', 'nothing', '{}'), ('line', 'SRID=25832;POINT(0 0)', 'fails', '{line}'),
    ('line', 'SRID=25832;LINESTRING(1 1, 1 1)', 'solves', '{}'), ('line', 'SRID=25832;LINESTRING(1 1, NaN 1)', 'fails', '{line,finite}'),
    ('line', 'SRID=4326;LINESTRING(0 0, 1 1)', 'fails', '{4326,25832,ST_Transform}'),
    ('name', '', 'fails', '{}'), ('name', 'a.b.c.d', 'either', '{}'), ('name', '"', 'either', '{}'), ('name', 'sets', 'fails', '{sets}'),
    ('query', '', 'fails', '{query}'), ('query', 'DROP TABLE sets', 'fails', '{query}'), ('query', 'TABLE sets;', 'solves', '{}')
) AS cases (argument, odd, wanted, patterns) USING (argument);

-- Anyone may call the internal functions: with NULL in one argument, and in all of them (position 0).
SELECT is(fault, NULL, call) || CASE WHEN fault IS NULL THEN '' ELSE E'\n' || diag(error) END
FROM pg_proc, generate_series(0, pronargs) AS nulled, LATERAL (
    SELECT format('SELECT staloc.%I(%s)', proname, string_agg(CASE
        WHEN type::regtype::text IN ('internal', 'anyelement') THEN 'NULL'
        ELSE format('%L::%s', CASE WHEN nulled NOT IN (0, position) THEN sample END, type::regtype) END, ', ' ORDER BY position))
    FROM unnest(proargtypes::oid[]) WITH ORDINALITY AS types (type, position) LEFT JOIN (VALUES
        ('text'::regtype, 'published'), ('regclass', 'published'), ('regclass[]', '{published}'), ('bytea', ''), ('integer', '1'),
        ('bigint', '1'), ('float8', '1'), ('boolean', 'true'), ('timestamptz', 'now')) AS by_type (type, sample) USING (type)
) AS calls (call), attempt(NULL, call)
WHERE pronamespace = 'staloc'::regnamespace AND proname ~ '^_';

SELECT * FROM finish();
