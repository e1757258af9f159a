-- statement_timeout stops a call in any phase, and the session goes on.
\ir include/common.sql
\ir include/village.sql
\ir include/hard.sql
\ir include/routed.sql

CREATE FUNCTION is_cancelled(query text) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE query;
    RETURN false;
EXCEPTION WHEN query_canceled THEN
    RETURN true;
END
$$;
CREATE TABLE outcomes (phase text, cancelled boolean, solves_afterwards boolean);

-- None of these calls would end by itself. The timeout is armed per statement, hence \gexec.
SET staloc.time_limit = 3600;
SELECT format('SET statement_timeout = %s', milliseconds),
       format('INSERT INTO outcomes VALUES (%L, is_cancelled(%L))', phase, 'SELECT * FROM staloc.' || call),
       'RESET statement_timeout',
       $$UPDATE outcomes SET solves_afterwards = (SELECT count(*) = 5 FROM staloc.set_cover('cycle', method => 'mip'))
         WHERE solves_afterwards IS NULL$$
FROM (VALUES
    ('reading a source', 200, $$place_stops('tracks', 'SELECT towns.* FROM towns, pg_sleep(3600)', 5)$$),
    ('finding candidates', 200, $$place_stops('streets', 'crowd', 20)$$),
    ('placing stops', 500, $$place_stops('streets', 'homes', 8)$$),
    ('finding walks', 300, $$locate_stops('streets', 'crowd', 60, 'streets')$$),
    ('keeping stops apart', 300, $$locate_stops('streets', 'homes', 8, max_stops => 40, min_spacing => 15, method => 'mip')$$),
    ('placing intervals', 100, $$place_intervals('SELECT 0 AS lo, 1e9 AS hi', 1, 50000000, 2e9)$$),
    ('the search', 300, $$set_cover('steiner')$$),
    ('a limited search', 200, $$max_cover('steiner', max_sites => 100)$$),
    ('the search for a share', 300, $$place_stops('streets', 'homes', 8, coverage => 0.9)$$),
    ('an aggregate', 200, $$set_cover('SELECT 1 AS id, (staloc.set_cover_agg(id, covers)).chosen AS covers FROM steiner')$$),
    ('covering edges', 200, $$cover_edges(grid(40), 20)$$),
    ('covering edges from nodes', 200, $$cover_edges(grid(40), 20, 'nodes')$$),
    ('listing cycles', 200, $$edge_cycle_points(grid(40), 200, 70)$$),
    ('the program for edges', 200, $$cover_edges(grid(12), 15, method => 'mip')$$),
    ('placing chargers', 200, $$place_chargers('SELECT id, ARRAY[id, id + 500] AS stops, 15 AS range FROM homes LIMIT 300',
                                               'homes', stops => 'homes')$$),
    ('finding hops on roads', 200, $$place_chargers('SELECT id, ARRAY[id, id + 9000] AS stops, 9 AS range FROM crowd LIMIT 3000',
                                                    'SELECT * FROM homes LIMIT 200', 'streets', 'crowd')$$),
    ('the program for chargers', 200, $$place_chargers('SELECT id, ARRAY[id, id + 500] AS stops, 25 AS range FROM homes LIMIT 40',
                                                       'SELECT *, 50 AS cost FROM homes LIMIT 300', stops => 'homes', method => 'mip')$$),
    ('tracing flows', 200, $$place_refuelling('SELECT id, geom AS origin, ST_FlipCoordinates(geom) AS destination FROM crowd',
                                              'homes', 'streets', 30, 20)$$),
    ('refuelling flows', 400, $$place_refuelling('SELECT id, id AS origin, id * 71 % 1600 + 1 AS destination FROM generate_series(1, 1600) AS id',
                                                 'SELECT id, id AS node FROM generate_series(1, 1600) AS id', grid(40), 50, 40)$$),
    ('covering points', 200, $$cover_points('homes', 'homes', 8, times => 2)$$),
    ('covering the most points', 200, $$max_cover_points('homes', 'crowd', 8, 40)$$),
    ('the curve', 200, $$coverage_curve('homes', 'crowd', 8, 60)$$),
    ('finding catchments', 50, $$catchments('homes', 'SELECT id, ST_MakeLine(geom, ST_Point(50, 50)) AS geom FROM crowd')$$),
    ('checking a network', 100, $$network_report('SELECT row_number() OVER () AS id, ST_MakeLine(geom, ST_Translate(geom, step, 1)) AS geom
                                                 FROM crowd, generate_series(1, 20) AS step')$$),
    ('spreading demand', 200, $$spread_demand('SELECT 1 AS id, ST_MakeEnvelope(0, 0, 4000, 4000) AS geom', 1)$$),
    ('choosing medians', 200, $$p_median('crowd', 'crowd', 50)$$),
    ('choosing medians with capacities', 200, $$p_median('SELECT *, 1e3 AS capacity FROM homes', 'crowd', 500)$$),
    ('planning for cost', 200, $$locate('SELECT *, 900 AS cost, 99 AS capacity FROM homes', 'crowd', 'cost', split => true)$$),
    ('planning for coverage', 200, $$locate('homes', 'crowd', 'max_cover', 8, 40, min_spacing => 9)$$),
    ('planning for backup', 200, $$locate('homes', 'homes', 'backup', 8)$$),
    ('looking inside polygons', 200, $$locate('SELECT id, ST_Expand(geom, 50) AS geom FROM homes', 'crowd', 'cover')$$),
    ('allocating', 200, $$allocate('SELECT *, 40 AS capacity FROM homes', 'SELECT *, 1 + random() AS weight FROM crowd')$$),
    ('packing whole points', 200, $$allocate('SELECT *, 40 AS capacity FROM homes LIMIT 9', 'SELECT *, 1 + random() AS weight FROM homes')$$),
    ('choosing centres', 200, $$p_center('crowd', 'crowd', 200, 'streets')$$),
    ('dividing a market', 200, $$market_share('SELECT *, id % 9 = 0 AS competitor FROM homes', 'crowd', 50)$$),
    ('the search for market share', 400, $$market_share('SELECT *, id % 9 = 0 AS competitor FROM homes', 'homes', 200, radius => 9)$$),
    ('spreading a few sites', 300, $$p_dispersion('crowd', 30)$$),
    ('spreading many sites', 300, $$p_dispersion('SELECT * FROM crowd LIMIT 6000', 150, 'streets')$$),
    ('the search for forests', 200, $$airport_forest('SELECT *, 30 AS cost FROM homes', 20)$$),
    ('the search for paths', 200, $$airport_paths('SELECT *, 30 AS cost FROM homes', 20)$$),
    ('the program for airports', 200, $$airport_forest('SELECT *, 90 AS cost FROM homes LIMIT 120', 7, method => 'mip')$$),
    ('the portals', 100, $$airport_paths('SELECT *, 90 AS cost FROM homes LIMIT 200', epsilon => 0.1, method => 'portals')$$),
    ('the root LP', 200, $$set_cover('steiner', method => 'mip')$$),
    ('branch and bound', 500, $$set_cover('SELECT id, ARRAY(SELECT line FROM unnest(covers) AS line WHERE line % 8 = 0)
                                           AS covers FROM steiner', method => 'mip')$$)
) AS cases (phase, milliseconds, call) \gexec

SELECT ok(cancelled, 'cancelled during ' || phase) FROM outcomes;
SELECT ok(solves_afterwards, 'solves after a cancel during ' || phase) FROM outcomes;
SELECT is(served(), '{1,2} {3}', 'the session still places stops');

SELECT * FROM finish();
