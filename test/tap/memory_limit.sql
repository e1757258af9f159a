-- staloc.memory_limit bounds a call, GLPK included.
\ir include/common.sql
\ir include/village.sql
\ir include/hard.sql

SELECT is(served(), '{1,2} {3}', 'the library is loaded');
SELECT is(current_setting('staloc.memory_limit'), '4GB', 'staloc.memory_limit defaults to 4GB');

SET staloc.memory_limit = '2MB';
SELECT fails_naming('SELECT * FROM staloc.' || call, '{staloc.memory_limit}', description) FROM (VALUES
    ($$place_stops('streets', 'crowd', 20)$$, 'place_stops past the limit'),
    ($$locate_stops('streets', 'homes', 40, min_spacing => 9)$$, 'locate_stops past the limit'),
    ($$stop_candidates('streets', 'crowd', 20)$$, 'stop_candidates past the limit'),
    ($$place_chargers('SELECT 1 AS id, ARRAY[1, 2] AS stops, 1000 AS range', 'homes', stops => 'homes')$$,
     'place_chargers past the limit'),
    ($$place_refuelling('SELECT id, geom AS origin, ST_FlipCoordinates(geom) AS destination FROM homes', 'homes', 'streets', 30, 9)$$,
     'place_refuelling past the limit'),
    ($$locate('homes', 'homes', 'cover', 50, max_sites => 9)$$, 'locate past the limit'),
    ($$locate('homes', 'homes', 'cost', min_spacing => 50)$$, 'the spacing of locate past the limit'),
    ($$allocate('SELECT *, 40 AS capacity FROM homes', 'crowd')$$, 'allocate past the limit'),
    ($$network_report('SELECT id, ST_MakeLine(geom, ST_Point(50, 50)) AS geom FROM crowd')$$, 'network_report past the limit'),
    ($$market_share('homes', 'homes', 5)$$, 'market_share past the limit'),
    ($$coverage_curve('homes', 'homes', 1, 5000)$$, 'coverage_curve past the limit'),
    ($$catchments('crowd', 'streets')$$, 'catchments past the limit'),
    ($$spread_demand('SELECT 1 AS id, ST_MakeEnvelope(0, 0, 1000, 1000) AS geom', 1)$$, 'spread_demand past the limit'),
    ($$p_dispersion('crowd', 9)$$, 'p_dispersion past the limit'),
    ($$edge_cycle_points('SELECT row_number() OVER () AS id, node AS source, node + step AS target, 1 + abs(sin(node * step)) AS length
                          FROM generate_series(1, 400) AS node, unnest(ARRAY[1, 20]) AS step', 20, 15)$$,
     'edge_cycle_points past the limit'),
    ($$covering_sets('homes', 'crowd', 20)$$, 'covering_sets past the limit'),
    ($$max_cover('SELECT id, ARRAY[id, id + 1] AS covers FROM generate_series(1, 200000) AS id', max_sites => 9)$$,
     'max_cover past the limit'),
    ($$set_cover('SELECT id, ARRAY[id, id + 1] AS covers FROM generate_series(1, 200000) AS id')$$,
     'set_cover past the limit')
) AS cases (call, description);
SELECT is(served(), '{1,2} {3}', 'a small call fits in the same limit');

SET staloc.memory_limit = '4MB';
SELECT lives_ok($$SELECT * FROM staloc.set_cover('steiner', method => 'greedy')$$, 'these sets fit without GLPK');
SELECT fails_naming($$SELECT * FROM staloc.set_cover('steiner', method => 'mip')$$, '{staloc.memory_limit}',
                    'but not with it');

SET staloc.memory_limit = '256MB';
SELECT results_eq($$SELECT cardinality(covers) FROM staloc.place_stops(
                        'SELECT id, ST_Segmentize(geom, 1) AS geom FROM streets', 'SELECT * FROM crowd LIMIT 10000', 1000)$$,
                  'VALUES (10000)', 'a radius that covers everything needs no dense matrix');
RESET staloc.memory_limit;

SELECT * FROM finish();
