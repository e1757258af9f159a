-- cover_edges: placements, methods and their refusals, with every cover checked by pgRouting.
\ir include/common.sql
\ir include/edges.sql
\ir include/routed.sql

CREATE TABLE result AS SELECT * FROM staloc.cover_edges(shapes('LINESTRING(0 0, 20 0, 20 20)'), radius => 10);
SELECT is((SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
           FROM pg_attribute WHERE attrelid = 'result'::regclass AND attnum > 0),
          'seq integer, edge_id bigint, fraction double precision, node_id bigint, geom geometry, '
          'status text, objective double precision, bound double precision', 'the result columns');
SELECT results_eq('SELECT seq, fraction, node_id, ST_AsText(geom), bound FROM result',
                  $$VALUES (1, 0.25::float8, NULL::bigint, 'POINT(10 0)', 2::float8), (2, 0.75, NULL, 'POINT(20 10)', 2)$$,
                  'facilities come in order along their edge');
SELECT results_eq($$SELECT * FROM routed_gaps(graph('{{1,2,10},{2,3,10}}'), facility_at(1, 0.75), 5) ORDER BY 1$$,
                  'VALUES (1::bigint, 2.5::float8), (2, 7.5)', 'the check by pgRouting sees gaps');

CREATE TABLE cases (description text, edges text, radius float8, anywhere integer, at_nodes integer);
INSERT INTO cases VALUES
    ('a star', graph('{{1,2,5},{1,3,5},{1,4,5}}'), 5, 1, 1),
    ('a path with its centre off the nodes', graph('{{1,2,4},{2,3,6}}'), 5, 1, 2),
    ('a triangle', graph('{{1,2,4},{2,3,4},{3,1,4}}'), 3, 2, 3),
    ('a wheel, whose hub reaches every node', graph('{{1,2,1},{1,3,1},{1,4,1},{2,3,1},{3,4,1},{4,2,1}}'), 1, 2, 3),
    ('a long edge that two facilities share', graph('{{1,2,1},{2,3,8},{3,4,1}}'), 4, 2, 2),
    ('a loop and parallel edges', graph('{{1,1,6},{1,2,2},{1,2,4}}'), 3, 1, 1),
    ('separate parts, one of no length', graph('{{1,2,2},{3,4,0},{5,5,0}}'), 3, 3, 3),
    ('demand served from a street that is none', graph('{{1,2,1},{2,3,4},{3,4,4},{4,5,1},{5,6,90}}', '{1,4}'), 5, 1, 1),
    ('no demand', graph('{{1,2,9}}', '{}'), 1, 0, 0),
    ('a radius that covers everything', grid(3), 1e12, 1, 1);
SELECT is(routed_outcome(edges, radius, 'anywhere', method), 'optimal at ' || anywhere, description || ' by ' || method)
FROM cases, unnest('{auto,half_grid,dominating_set,mip}'::text[]) AS method;
SELECT is(routed_outcome(edges, radius, 'nodes', method), 'optimal at ' || at_nodes, description || ' at nodes by ' || method)
FROM cases, unnest('{auto,mip}'::text[]) AS method;
SELECT matches(routed_outcome(edges, radius, placement, 'greedy'), '^(optimal|feasible)', description || ', greedy ' || placement)
FROM cases, unnest('{anywhere,nodes}'::text[]) AS placement;
SELECT is(substring(routed_outcome(edges, radius, 'anywhere', 'nodal') FROM '^(?:optimal|feasible) at (\d+)$')::integer
              BETWEEN anywhere AND least(at_nodes, 2 * anywhere), true, description || ' by nodal')
FROM cases;
SELECT is(routed_outcome(graph('{{1,2,2},{2,3,2},{3,4,2}}'), 3, method => 'nodal'), 'feasible at 2',
          'nodal may need twice the optimum, and does not call that optimal');
SELECT results_eq($$SELECT bound, details -> 'nodal_bound' FROM staloc.last_run()$$, $$VALUES (1::float8, '2'::jsonb)$$,
                  'though it is the best at nodes');
SELECT matches(routed_outcome(graph('{{1,2,40}}'), 5, method => 'nodal'), ' at 4$', 'nodal splits an edge that its ends cannot cover');

SELECT is(routed_outcome(graph(rows::float8[]), radius), 'optimal at ' || count, description) FROM (VALUES
    ('{{1,2,1000}}', 1, 500, 'an edge far longer than the radius'),
    ('{{1,2,1000.001}}', 1, 501, 'and a little longer still'),
    ('{{1,1,700}}', 3.5, 100, 'a long loop'),
    ('{{1,2,202},{1,2,202},{1,2,202}}', 1, 302, 'long parallel edges'),
    ('{{1,2,0.1},{2,3,0.2},{3,4,0.3}}', 0.1, 3, 'rounding costs no facility'),
    ('{{1,2,2.0000001}}', 1, 2, 'a gap of 1e-7 radii does')
) AS long (rows, radius, count, description);

-- The best covers of complete graphs halve the edges of a matching, and no facility has any play.
SELECT is((SELECT format('%s at %s', min(status), count(*))
           FROM staloc.cover_edges(format('SELECT row_number() OVER () AS id, source, target, %s AS length
                                           FROM generate_series(1, %s) AS source, generate_series(source + 1, %2$s) AS target',
                                          unit, nodes), unit, seed => nodes)),
          'optimal at ' || (nodes + 1) / 2, format('a rigid cover of %s nodes, all %s apart', nodes, unit))
FROM generate_series(4, 8) AS nodes, unnest(ARRAY[1, pi()]) AS unit;

SELECT routed_outcome(edges, 12) AS best, edges
FROM format('SELECT id, source, target, length, id %% 5 > 0 AS demand FROM (%s) AS edge', grid(4)) AS edges \gset
SELECT matches(:'best'::text, '^optimal', 'a grid with a subset of demand');
SELECT is(routed_outcome(:'edges', 12, method => method), :'best', method || ' agrees')
FROM unnest('{half_grid,dominating_set}'::text[]) AS method;
SELECT is(routed_outcome(format('SELECT id, source, target, length * pi() AS length, demand FROM (%s) AS edge', :'edges'),
                         12 * pi()), :'best', 'so do irrational lengths');

SELECT is(routed_outcome(graph('{{1,2,4},{2,3,11},{3,4,1}}'), 5, 'nodes'), 'gaps on 2', 'nodes leave the middle of a long edge');
SELECT results_eq('SELECT unreachable, objective FROM staloc.last_run()', $$VALUES ('{2}'::bigint[], 2::float8)$$,
                  'last_run lists it');
SELECT set_eq('SELECT node_id FROM placed', ARRAY[2, 3], 'and all that nodes can reach is covered');
SELECT fails_naming($$SELECT * FROM staloc.cover_edges(graph('{{1,2,4},{2,3,11}}'), 5, 'nodes', on_unreachable => 'error')$$,
                    '{unreachable,id 2}', 'unreachable demand as an error');
SELECT is(outcome(shapes('LINESTRING(0 0, 5 0, 10 0)'), 5, 'nodes'), 'optimal at 2', 'a mere vertex is not a node');
SELECT is(outcome(shapes('LINESTRING(0 0, 10 0)', 'LINESTRING(5 0, 5 5)'), 5, 'nodes'), 'optimal at 1', 'a junction is');

SELECT is(outcome(shapes('LINESTRING(0 0, 100 0)'), 10, existing => shapes(point), method => method), 'optimal at ' || count,
          format('%s, by %s', description, method))
FROM (VALUES ('POINT(30 7)', 4, 'an existing facility saves one'), ('POINT(30.25 7)', 5, 'a badly placed one does not'),
             ('MULTIPOINT(10 0, 30 0, 50 0, 70 0, 90 0, 90 0)', 0, 'existing ones suffice')) AS given (point, count, description),
     unnest('{auto,half_grid,dominating_set,mip}'::text[]) AS method;
SELECT is(outcome(shapes('LINESTRING(0 0, 40 0)'), 10, 'nodes', shapes('POINT(20 0)')), 'optimal at 2', 'existing and nodes');
SELECT is((SELECT cardinality(unreachable) FROM staloc.last_run()), 0, 'what an existing facility covers is not unreachable');

SELECT fails_naming(format('SELECT * FROM staloc.cover_edges(%L, %s)', edges, arguments), patterns::text[], description)
FROM (VALUES
    (grid(2), $$5.5, method => 'half_grid'$$, '{half_grid,whole,auto}', 'half_grid needs a whole radius'),
    (graph('{{1,2,2.5}}'), $$5, method => 'half_grid'$$, '{half_grid,whole,auto}', 'and whole lengths'),
    (graph('{{1,2,20000}}'), $$500, method => 'half_grid'$$, '{30000 points,auto}', 'and few points'),
    (grid(6), $$9, method => 'dominating_set'$$, '{2000 simple cycles,auto}', 'dominating_set needs few cycles'),
    (grid(35), $$40, method => 'mip'$$, '{200000 variables,auto}', 'mip needs a small model'),
    (grid(2), $$5, 'nodes', method => 'half_grid'$$, '{half_grid,nodes,auto}', 'half_grid cannot keep to nodes'),
    (grid(2), $$5, 'nodes', method => 'dominating_set'$$, '{dominating_set,nodes,auto}', 'nor can dominating_set'),
    (grid(2), $$5, 'nodes', method => 'nodal'$$, '{nodal,nodes,auto}', 'nor nodal, which splits long edges'),
    (grid(2), $$5, method => 'best'$$, '{best,half_grid}', 'an unknown method'),
    (grid(2), $$5, 'edges'$$, '{placement,anywhere,nodes}', 'an unknown placement'),
    (grid(2), '0', '{radius,positive}', 'radius 0'),
    (grid(2), 'NULL', '{radius,"NULL"}', 'a NULL radius'),
    (grid(2), '1e-9', '{limit,radius,unit}', 'a radius in the wrong unit'),
    ('SELECT 7 AS id, 1 AS source, 2 AS target, 1 AS length, NULL::boolean AS demand', '5', '{demand,id 7,"NULL"}', 'NULL demand')
) AS refusals (edges, arguments, patterns, description);

SELECT matches(routed_outcome(grid(14), 15, placement, method, 0.000001), '^feasible',
               format('no time still gives a cover: %s, %s', placement, method))
FROM (VALUES ('anywhere', 'auto'), ('anywhere', 'greedy'), ('anywhere', 'half_grid'), ('anywhere', 'mip'), ('anywhere', 'nodal'),
             ('nodes', 'auto')) AS hurried (placement, method);
SELECT cmp_ok(max(objective - bound), '<=', 0.3 * min(objective), 'gap stops the search')
FROM staloc.cover_edges(grid(14), 15, gap => 0.3, time_limit => 'Infinity');
SELECT results_eq(query, query, 'a seed repeats its result')
FROM format('SELECT edge_id, fraction FROM staloc.cover_edges(%L, 12, seed => 3)', grid(5)) AS query;

SET staloc.memory_limit = '2MB';
SELECT fails_naming('SELECT outcome(grid(100), 30)', '{staloc.memory_limit}', 'a call past the memory limit');
SET staloc.memory_limit = '64MB';
SELECT is(outcome(grid(60), 1e6), 'optimal at 1', 'a radius that covers everything needs no dense matrix');

SELECT * FROM finish();
