-- The functions that cover edges, on described networks and on twin and closed rows; and network_report.
\ir include/common.sql
\ir include/edges.sql

CREATE TABLE town (id integer, minutes float8, geom geometry);
INSERT INTO town VALUES (1, 10, 'LINESTRING(0 0, 1000 0)'), (2, 1, 'LINESTRING(480 20, 520 20)');
SELECT staloc.network('town', 'minutes') AS timed \gset

-- Costs and scraps.
SELECT is(outcome(:'timed', 2.5), 'optimal at 2', 'the radius is in the cost, and a scrap needs no cover');
SELECT ok(details @> '{"cost_column": "minutes", "travel": "from_site", "scrap_rows": 1}', 'the details say so') FROM staloc.last_run();
SELECT is(outcome(staloc.network('town', 'minutes', min_part => 0), 2.5), 'optimal at 3', 'unless min_part is 0');
SELECT is(outcome('town', 250), 'optimal at 3', 'or the edges are bare');
SELECT is(outcome(:'timed', 5, 'nodes'), 'optimal at 2', 'no facility stands on the nodes of a scrap');
SELECT is(array_agg(DISTINCT edge_id), '{1}', 'it has no candidates') FROM staloc.edge_cover_candidates(:'timed', 2.5);
SELECT is(stretches(:'timed', facility_at(1, 0.5), 2), '1:0-0.3 1:0.3-0.7+ 1:0.7-1', 'and no stretches');
SELECT fails_naming(format('SELECT %s', format(call, staloc.network($$SELECT *, 'yes' AS oneway FROM town$$))), '{two-way,two_way}',
                    'one-way travel is refused: ' || call)
FROM unnest(ARRAY['staloc.cover_edges(%L, 5)', 'staloc.edge_cover_candidates(%L, 5)', 'staloc.edge_coverage(%L, facility_at(1, 0), 5)']) AS call;

-- The way to the network: 100 m take a minute.
SELECT is(stretches(:'timed', shapes('POINT(500 100)'), 2), '1:0-0.4 1:0.4-0.6+ 1:0.6-1', 'the way from a facility uses up its radius');
SELECT is(stretches(:'timed', shapes('POINT(500 300)'), 2), '1:0-1', 'or all of it');
SELECT is(stretches(:'timed', shapes('POINT(500 0)', 'POINT(450 -190)', 'POINT(900 -150)'), 2),
          '1:0-0.3 1:0.3-0.7+ 1:0.7-0.85 1:0.85-0.95+ 1:0.95-1', 'reaches may nest');
SELECT is(stretches(:'timed', shapes('POINT(500 9000)'), 100), '1:0-1+', 'a radius may far exceed the network');
SELECT is(stretches(:'timed', shapes('POINT(500 9900)'), 100), '1:0-0.4 1:0.4-0.6+ 1:0.6-1', 'and the way still counts');
SELECT is(stretches(staloc.network('town', 'minutes', max_access => 99), shapes('POINT(500 100)'), 2), '1:0-1', 'max_access leaves it out');
SELECT is(outcome(:'timed', 5, existing => shapes('POINT(500 -100)')), 'optimal at 1', 'an existing facility falls short by its way');
SELECT is(outcome(staloc.network('town', 'minutes', access_cost => 0), 5, existing => shapes('POINT(500 -100)')), 'optimal at 0',
          'unless that is free');

-- Twin and closed rows.
CREATE TABLE twins (id integer, source integer, target integer, cost float8, reverse_cost float8, geom geometry);
INSERT INTO twins VALUES (1, 1, 2, 600, -1, 'LINESTRING(0 0, 600 0)'), (2, 2, 1, 600, -1, 'LINESTRING(600 0, 0 0)'),
                         (3, 2, 3, 400, -1, 'LINESTRING(600 0, 1000 0)'), (4, 3, 2, 400, -1, 'LINESTRING(1000 0, 600 0)'),
                         (5, 3, 4, -1, -1, 'LINESTRING(1000 0, 1000 900)');
SELECT is(outcome(edges, 260), 'optimal at 2', 'twins are one two-way street, and a closed row is none: ' || left(edges, 14))
FROM unnest(ARRAY['twins', staloc.network('twins', 'cost'), 'SELECT id, geom FROM twins WHERE id < 5']) AS edges;
SELECT is((staloc.cover_edges_agg(geom, 260)).objective, 2::float8, 'in the aggregate too') FROM twins WHERE id < 5;
SELECT ok(details @> '{"cost_column": "geom", "travel": "two_way"}' AND details ? 'cost_unit', 'which says what it measured') FROM staloc.last_run();
SELECT is(outcome('SELECT *, id = 2 AS demand FROM twins', 260), 'optimal at 2', 'a street is demand if its second row is');
SELECT is(stretches('twins', facility_at(4, 0.25), 100), '1:0-1 3:0-0.5 3:0.5-1+', 'a fraction of a twin counts from its own start');
SELECT is(stretches('twins', facility_at(5, 0.5), 900), '1:0-1 3:0-1', 'a facility on a closed row covers nothing');
SELECT is(stretches('SELECT * FROM twins WHERE id = 5', facility_at(5, 0.5), 900), NULL, 'all rows may be closed');

-- pgRouting replays a cover of a grid, from the facilities to nine points on each edge.
CREATE EXTENSION IF NOT EXISTS pgrouting;
SELECT FROM setseed(0.7);
CREATE TABLE grid AS
SELECT row_number() OVER () AS id, node AS source, node + step AS target, 100 AS length, 10 + 9 * random() AS s,
       CASE WHEN random() < 0.3 THEN -1 ELSE 10 + 9 * random() END AS reverse_s
FROM generate_series(1, 16) AS node, unnest('{1,4}'::integer[]) AS step WHERE node + step <= 16 AND (step = 4 OR node % 4 > 0);
CREATE TABLE walked AS SELECT id, source, target, least(s, nullif(reverse_s, -1)) AS cost FROM grid;
CREATE TABLE plan AS SELECT * FROM staloc.cover_edges(staloc.network('grid', 's', travel => 'two_way'), 25, method => 'greedy');
CREATE TABLE between_nodes AS
SELECT * FROM pgr_floydWarshall('TABLE walked', directed => false) UNION ALL SELECT node, node, 0 FROM generate_series(1, 16) AS node;
CREATE FUNCTION ways_out(edge bigint, fraction float8) RETURNS TABLE (node bigint, cost float8) LANGUAGE sql AS $$
    SELECT source, fraction * cost FROM walked WHERE id = edge UNION ALL SELECT target, (1 - fraction) * cost FROM walked WHERE id = edge
$$;
SELECT ok(count(*) = 24 * 9 AND max(seconds) BETWEEN 20 AND 25.000001, 'every point is within the radius, and some only just') FROM (
    SELECT min(least(out.cost + agg_cost + back.cost, CASE WHEN edge_id = walked.id THEN abs(fraction - eighth / 8.0) * walked.cost END)) AS seconds
    FROM walked, generate_series(0, 8) AS eighth, plan, ways_out(edge_id, fraction) AS out, ways_out(walked.id, eighth / 8.0) AS back, between_nodes
    WHERE (start_vid, end_vid) = (out.node, back.node) GROUP BY walked.id, eighth) AS points;

-- The report.
CREATE TABLE faulty (id integer, oneway text, geom geometry);
INSERT INTO faulty VALUES (1, 'no', 'LINESTRING(0 0, 1000 0)'), (2, 'no', 'LINESTRING(1000 0, 0 0)'),
                          (3, 'yes', 'LINESTRING(1000 0, 1000 10, 1000 90)'), (4, 'no', 'LINESTRING(500 0.01, 500 40)'),
                          (5, 'no', 'LINESTRING(500 20, 510 20)');
CREATE FUNCTION faults(edges text) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(concat_ws(' ', kind, edge_id, ST_AsText(geom)), '; ') FROM staloc.network_report(edges));
SELECT is(faults('faulty'), 'scrap 4 LINESTRING(500 0.01,500 20,500 40); scrap 5 LINESTRING(500 20,510 20); '
          'one_way_trap 3 LINESTRING(1000 0,1000 10,1000 90); near_miss 4 LINESTRING(500 0.01,500 40); twin 2 LINESTRING(1000 0,0 0)',
          'each kind of fault has its line');
SELECT matches(string_agg(note, '; '), '3 edges.*one-way.*POINT\(500 0.01\).* by 0.01;.*as id 1', 'and a note') FROM staloc.network_report('faulty');
SELECT is(faults(staloc.network('faulty', travel => 'two_way', snap => 0.02)), 'twin 2 LINESTRING(1000 0,0 0)', 'the description counts');
SELECT results_eq($$SELECT edge_id, note ~ 'way_1' FROM staloc.network_report_text('SELECT ''way_'' || id AS id, geom FROM faulty WHERE id < 3')$$,
                  $$VALUES ('way_2', true)$$, 'ids may be text');
SELECT is(faults('SELECT * FROM faulty WHERE id = 1'), NULL, 'a sound network has none');
SELECT is(faults('SELECT * FROM faulty WHERE false'), NULL, 'nor has an empty one');
SELECT results_eq($$SELECT edge_id, geom IS NULL, left(note, 5) FROM staloc.network_report('SELECT 1 AS u, 2 AS v, 5 AS cost, -1 AS reverse_cost')$$,
                  $$VALUES (NULL::bigint, true, 'row 1')$$, 'it needs neither ids nor geometry');
CREATE TABLE sparse AS SELECT id, source, target, s AS cost, CASE WHEN id % 5 = 0 THEN s ELSE -1 END AS reverse_cost FROM grid;
SELECT set_eq($$SELECT edge_id FROM staloc.network_report('sparse') WHERE kind = 'one_way_trap'$$,
              $$WITH part AS (SELECT * FROM pgr_strongComponents('TABLE sparse'))
                SELECT id FROM sparse JOIN part AS a ON a.node = source JOIN part AS b ON b.node = target WHERE a.component <> b.component$$,
              'the traps are the edges between the strong components of pgRouting');

SELECT * FROM finish();
