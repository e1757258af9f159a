-- A made-up region, and a publication of each problem family on it.
CREATE EXTENSION staloc CASCADE;
SELECT FROM setseed(0.3);

CREATE TABLE nodes AS
SELECT 8 * y + x AS id, ST_Point(400000 + 5000 * (x + 0.6 * random()), 5700000 + 5000 * (y + 0.6 * random()), 25832) AS geom
FROM generate_series(0, 7) AS x, generate_series(0, 5) AS y;
CREATE TABLE roads AS
SELECT row_number() OVER (ORDER BY a.id, b.id)::integer AS id, ST_MakeLine(a.geom, b.geom)::geometry(LineString, 25832) AS geom
FROM nodes AS a JOIN nodes AS b ON b.id = a.id + 8 AND a.id % 3 <> 1 OR b.id = a.id + 1 AND b.id % 8 > 0;
CREATE TABLE towns AS
SELECT id, ST_Point(402000 + 34000 * random(), 5702000 + 24000 * random(), 25832)::geometry(Point, 25832) AS geom
FROM generate_series(1, 70) AS id;

SELECT staloc.publish(name, 'SELECT * FROM staloc.' || call) FROM (VALUES
    ('stops', $$place_stops('roads', 'towns', 3500)$$),
    ('line', $$place_along((SELECT ST_MakeLine(geom ORDER BY id) FROM nodes WHERE id / 8 = 2), 'towns', 3000, 4)$$),
    ('edges', $$cover_edges('roads', 9000, time_limit => 1)$$),
    ('chargers', $$place_chargers('SELECT id, ARRAY[a, b] AS stops, 16000 AS range
                                   FROM (VALUES (1, 0, 47), (2, 40, 7)) AS trip (id, a, b)',
                                  'SELECT *, 5000 AS cost FROM nodes', 'roads', 'nodes', time_limit => 1)$$),
    ('airports', $$airport_forest('SELECT *, 6000 AS cost FROM towns', 12, time_limit => 1)$$),
    ('sites', $$p_median('nodes', 'towns', 6)$$),
    ('plan', $$locate('SELECT *, id IN (10, 37) AS required FROM nodes', 'towns', 'max_cover', 10000, max_new => 2,
                      edges => staloc.network('roads'))$$),
    ('allocation', $$allocate('SELECT * FROM nodes WHERE id IN (10, 21, 34)', 'towns', 14000, routes => true,
                              edges => staloc.network('roads'))$$),
    ('catchments', $$catchments('SELECT * FROM nodes WHERE id IN (10, 21, 34)', staloc.network('roads'), 16000)$$),
    ('many_catchments', $$catchments('SELECT * FROM nodes WHERE id % 3 = 0', staloc.network('roads'))$$),
    ('coverage', $$edge_coverage('roads', 'SELECT geom FROM nodes WHERE id IN (10, 21, 34)', 12000)$$),
    ('faults', $$network_report('SELECT id, geom FROM roads WHERE id NOT IN (1, 10) UNION ALL
                                 SELECT -id, ST_Reverse(geom) FROM roads WHERE id = 30')$$),
    ('spread', $$spread_demand('SELECT id, id AS weight, ST_Buffer(geom, 4000) AS geom FROM nodes WHERE id IN (10, 37)', 1500)$$),
    ('walk', $$locate_stops('SELECT * FROM roads WHERE id % 3 = 0', 'towns', 5000, staloc.network('roads'), max_stops => 5)$$),
    ('market', $$market_share('SELECT *, id = 10 AS required, id = 29 AS competitor FROM nodes', 'towns', 2)$$),
    ('fuel', $$place_refuelling('SELECT a.id, a.geom AS origin, b.geom AS destination
                                 FROM nodes AS a JOIN nodes AS b ON a.id + b.id = 47 AND a.id < 8',
                                'nodes', staloc.network('roads'), 30000, max_sites => 4, time_limit => 1)$$),
    ('apart', $$p_dispersion('nodes', 7)$$)
) AS families (name, call);
SELECT staloc.publish('cover', $$
    SELECT id, geom FROM nodes
    JOIN staloc.set_cover('SELECT * FROM staloc.covering_sets(''nodes'', ''towns'', 6000)') USING (id)$$);
SELECT staloc.publish('nothing', $$SELECT * FROM staloc.place_stops('roads', 'towns', 3500, existing => 'towns')$$);
