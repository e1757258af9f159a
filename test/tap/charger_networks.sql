-- place_chargers on described networks, and on twin and closed rows.
\ir include/common.sql
\ir include/chargers.sql

CREATE FUNCTION hop_lines() RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(ST_AsText(hop, 6), ' ' ORDER BY seq) FROM visits);

-- A one-way ring.
CREATE TABLE ring (source integer, target integer, length_m float8, cost_s float8, oneway text);
INSERT INTO ring VALUES (1, 2, 100, 7, 'yes'), (2, 3, 100, 20, 'yes'), (3, 1, 100, 30, 'yes');
SELECT is(routes(trip('{2,1}', 150), sites_at('{{3,5}}'), staloc.network('ring', 'cost_s', travel => travel)), expected, description)
FROM (VALUES ('from_site', '2 [3] 1 = 55', 'length uses range, cost is paid, and travel is directed'),
             ('to_site', '2 [3] 1 = 55', 'a trip runs in the order of its stops'),
             ('two_way', '2 1 = 7', 'two_way opens one-way streets')) AS cases (travel, expected, description);
SELECT is(routes(trip('{2,1}', 150), sites_at('{{3,5}}'), staloc.network('ring')), '2 [3] 1 = 205', 'without a cost, the length is paid');
SELECT FROM routes(trip('{2,1}', 150), sites_at('{{3,5}}'), staloc.network('ring', 'cost_s'));
SELECT ok(details @> '{"cost_column": "cost_s", "cost_unit": "seconds", "length_column": "length_m", "length_unit": "metres",
                       "travel": "directed", "direction_column": "oneway"}', 'the details say how the edges were read')
FROM staloc.last_run();
SELECT fails_naming($$SELECT routes(trip('{2,1}', 150), sites_at('{{3,5}}'), staloc.network('ring', travel => 'two_way'), directed => true)$$,
                    '{directed,two_way}', 'directed must not contradict the description');

-- Twin and closed rows.
CREATE TABLE twins (id integer, source integer, target integer, cost float8, reverse_cost float8, geom geometry);
INSERT INTO twins VALUES (1, 1, 2, 10, -1, 'LINESTRING(0 0, 100 0)'), (2, 2, 1, 30, -1, 'LINESTRING(100 0, 0 0)'),
                         (3, 2, 3, -1, -1, 'LINESTRING(100 0, 100 50)');
SELECT is(routes(trip('{1,2,1}', 100), shapes('POINT(50 0)'), edges, directed => true), '1 [1] 2 [1] 1 = 41',
          'a site on twin rows serves both directions: ' || kind)
FROM (VALUES ('twins', 'bare'), (staloc.network('twins', 'cost'), 'described')) AS cases (edges, kind);
SELECT is(routes(all_of(trip('{1,3}', 999), trip('{3,3}', 9, id => 2)), sites_at('{{3,1}}'), 'twins'), '3 3 = 0',
          'a node of closed rows reaches only itself');
SELECT is(hop_lines(), 'LINESTRING(100 50,100 50)', 'and has its place');
SELECT is(routes(trip('{3,3}', 9), sites_at('{{2,1}}'), 'SELECT * FROM twins WHERE id = 3'), '3 3 = 0', 'all rows may be closed');

-- The way to the network. Lengths are in km, and a metre of road takes 0.1 s.
CREATE TABLE road (id integer, length float8, s float8, geom geometry);
INSERT INTO road VALUES (1, 1, 100, 'LINESTRING(0 0, 1000 0)'), (2, 0.02, 2, 'LINESTRING(490 45, 510 45)');
SELECT shapes('POINT(0 10)', 'POINT(1000 -20)') AS ends \gset
SELECT is(routes(trip('{1,2}', 0.6), shapes('POINT(500 50)'), staloc.network('road', 's'), :'ends'), '1 [1] 2 = 114',
          'a site is reached from the road, not from a scrap, in and out');
SELECT is(array_agg(round(length::numeric, 9) ORDER BY seq), '{0,0.56,0.57}', 'the way uses range, in the unit of the lengths') FROM visits;
SELECT is(hop_lines(), 'LINESTRING(0 10,0 0,500 0,500 50) LINESTRING(500 50,500 0,1000 0,1000 -20)', 'and is drawn');
SELECT is(routes(trip('{1,2}', 0.565), shapes('POINT(500 50)'), staloc.network('road', 's'), :'ends'), 'none = 0',
          'it can put a stop out of range');
SELECT is(routes(trip('{1,2}', 0.6), shapes('POINT(500 50)'), staloc.network('road', 's', access_cost => 1), :'ends'), '1 [1] 2 = 231',
          'access_cost prices it');
SELECT is(routes(trip('{1,2,1}', 1.03), shapes('POINT(1000 -20)'), staloc.network('road', 's'), :'ends'), '1 [1] 2 1 = 207',
          'charging at a stop needs no way to the road');
SELECT is(routes(trip('{1,2}', 2), shapes('POINT(0 0)'), staloc.network('road', 's'), shapes('POINT(30 40)', 'POINT(1000 0)'), hops => 'edges'),
          '1 2 = 105', 'with single edges, the way leads straight to the node');
SELECT is(routes(trip('{1,2}', 0.7), 'SELECT *, id * id * 100 AS cost FROM (' || shapes('POINT(500 -50)', 'POINT(600 0)') || ') AS sites',
                 staloc.network('road', 's', max_access => 20), :'ends'), '1 [2] 2 = 503', 'a site beyond max_access is left out');
SELECT is(routes(trip('{1,2}', 'Infinity', 0), shapes('POINT(500 0)'), staloc.network('road', 's', max_access => 15), :'ends'), 'none = 0',
          'a stop beyond it is unreachable');
SELECT is(details #> '{unreachable_trips,0,least_range}', 'null', 'with any range') FROM staloc.last_run();

-- pgRouting replays each hop on a grid with one-way streets and unequal costs.
CREATE EXTENSION IF NOT EXISTS pgrouting;
SELECT FROM setseed(0.3);
CREATE TABLE grid AS
SELECT row_number() OVER () AS id, node AS source, node + step AS target, 10 + 5 * random() AS s,
       CASE WHEN random() < 0.25 THEN -1 ELSE 10 + 5 * random() END AS reverse_s,
       ST_MakeLine(ST_Point(node % 7 * 100, node / 7 * 100), ST_Point((node + step) % 7 * 100, (node + step) / 7 * 100)) AS geom
FROM generate_series(0, 48) AS node, unnest('{1,7}'::integer[]) AS step
WHERE node + step < 49 AND (step = 7 OR node % 7 < 6);
CREATE TABLE grid_sites AS SELECT id, id AS node, 20 AS cost FROM generate_series(0, 48, 2) AS id;
CREATE TABLE grid_trips AS SELECT id, ARRAY[id, 48 - id, id + 7] AS stops, 400 AS range, 1 AS weight FROM generate_series(1, 6) AS id;
SELECT FROM routes('grid_trips', 'grid_sites', staloc.network('grid', 's'), method => 'iterative');
SELECT is_empty($$SELECT account_faults('TABLE grid_trips', 'TABLE grid_sites')$$, 'the rows add up');
CREATE TABLE replayed AS
SELECT cost, length, hop, driven.*
FROM (SELECT *, coalesce(stop_id, site_id) AS node, lag(coalesce(stop_id, site_id)) OVER (PARTITION BY trip_id ORDER BY seq) AS before
      FROM visits) AS visit,
     LATERAL (SELECT sum(path.cost) AS seconds, 100 * count(*) FILTER (WHERE edge > 0) AS metres
              FROM pgr_dijkstra('SELECT id, source, target, s AS cost, reverse_s AS reverse_cost FROM grid', before, visit.node) AS path) AS driven
WHERE before <> node;
SELECT cmp_ok(count(*), '>', 20::bigint, 'there are hops to replay') FROM replayed;
SELECT is_empty('SELECT * FROM replayed WHERE (abs(cost - seconds) < 1e-9 AND length = metres AND ST_Length(hop) = metres) IS NOT TRUE',
                'pgRouting confirms the cost and length of every hop');

SELECT * FROM finish();
