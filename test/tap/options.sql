-- Arguments and search options: defaults, NULLs, bad values and their effect.
\ir include/common.sql
\ir include/village.sql
\ir include/stops.sql
\ir include/hard.sql

CREATE TABLE solvers (name text, call text);
INSERT INTO solvers VALUES
    ('place_stops', $$SELECT DISTINCT objective FROM staloc.place_stops('tracks', 'towns', 5, %s)$$),
    ('set_cover', $$SELECT DISTINCT objective FROM staloc.set_cover('sets', %s)$$);

SELECT results_eq(format(call, option), 'VALUES (2::float8)', name || ': ' || option)
FROM solvers, unnest(ARRAY[
    'method => NULL', 'time_limit => NULL', 'gap => NULL', 'seed => NULL', 'seed => -1', $$method => 'mip'$$,
    $$time_limit => 'Infinity'$$
]) AS option;

SELECT fails_naming(format(call, option), patterns::text[], name || ': ' || option) FROM solvers, (VALUES
    ($$method => 'simplex'$$, '{method,simplex,greedy,mip}'),
    ('time_limit => -1', '{time_limit}'),
    ($$time_limit => 'NaN'$$, '{time_limit}'),
    ('gap => -0.1', '{gap}'),
    ($$gap => 'NaN'$$, '{gap}')
) AS cases (option, patterns);

SELECT fails_naming(format('SELECT * FROM staloc.%s(%s)', function, arguments), ARRAY[named],
                    format('%s(%s)', function, arguments))
FROM unnest('{place_stops,stop_candidates}'::text[]) AS function, (VALUES
    ($$NULL, 'towns', 5$$, 'tracks'),
    ($$'tracks', NULL, 5$$, 'demand'),
    ($$'tracks', 'towns', NULL$$, 'radius'),
    ($$'tracks', 'towns', -1$$, 'radius'),
    ($$'tracks', 'towns', 'NaN'$$, 'radius')
) AS cases (arguments, named);
SELECT fails_naming('SELECT * FROM staloc.set_cover(NULL::text)', '{sets,"NULL"}', 'set_cover(NULL)');

\set with_remote_town 'TABLE towns UNION ALL SELECT 42, ST_Point(50, 900)'
SELECT is((SELECT count(*) FROM staloc.place_stops('tracks', :'with_remote_town', 5, on_unreachable => choice)), 2::bigint,
          format('on_unreachable => %L solves for the rest', choice))
FROM unnest('{warn,ignore,NULL}'::text[]) AS choice;
SELECT fails_naming(format($$SELECT * FROM staloc.place_stops('tracks', %L, 5, on_unreachable => %L)$$,
                           :'with_remote_town', choice), patterns::text[], format('on_unreachable => %L', choice))
FROM (VALUES ('error', '{42}'), ('skip', '{on_unreachable,skip,warn,error,ignore}')) AS cases (choice, patterns);
SELECT lives_ok(format($$SELECT * FROM staloc.place_stops('tracks', %L, 5, %L, on_unreachable => 'error')$$,
                       :'with_remote_town', shapes('POINT(50 901)')), 'demand that is already served is not unreachable');

CREATE FUNCTION steiner_outcome(options text, OUT covered bigint, OUT status text, OUT gap float8)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT count(DISTINCT line), min(status), min(1 - bound / objective)
                    FROM staloc.set_cover(''steiner'', %s), unnest(covers) AS line', options)
    INTO covered, status, gap;
END
$$;

SELECT unnest(ARRAY[is(covered, 9801::bigint, 'a complete cover: ' || options),
                    is(status, 'feasible', 'marked feasible: ' || options),
                    cmp_ok(gap, '>', 0::float8, 'with a gap: ' || options)])
FROM unnest(ARRAY['time_limit => 0.001', 'time_limit => 0.2', $$time_limit => 0.001, method => 'mip'$$,
                  $$method => 'greedy'$$]) AS options, steiner_outcome(options);
SELECT unnest(ARRAY[is(covered, 9801::bigint, 'gap leaves a complete cover'),
                    is(status, 'feasible', 'gap ends a search that has no time limit'),
                    cmp_ok(gap, '<=', 0.7::float8, 'once it is reached')])
FROM steiner_outcome($$gap => 0.7, time_limit => 'Infinity'$$);

SELECT is(current_setting('staloc.time_limit'), '10s', 'staloc.time_limit defaults to 10');
SET staloc.time_limit = 0.001;
SELECT is(status, 'feasible', 'the setting limits a call without time_limit') FROM steiner_outcome('seed => 0');
RESET staloc.time_limit;

SELECT is(stop_faults('TABLE streets', 'SELECT * FROM homes WHERE id <= 700', 8, time_limit => 0.001), '{}',
          'stops are valid when time runs out');
SELECT is(status, 'feasible', 'and are marked feasible') FROM staloc.last_run();

SELECT results_eq(query, query, 'the same seed gives the same stops')
FROM CAST($$SELECT track_id, fraction, covers
            FROM staloc.place_stops('streets', 'SELECT * FROM homes WHERE id <= 150', 6, seed => 5)$$ AS text) AS query;

SELECT * FROM finish();
