-- The maps of the models' pages: a plan in the region, with the layers that explain it. The first layer is on
-- top, and names the picture.
CREATE TABLE pictures (layers) AS VALUES
    ('stops,radius'),
    ('cover,towns_covered'),
    ('stations,railway'),
    ('posts,nearest_post'),
    ('plan,metres_to_site'),
    ('schools,metres_to_school,metres_to_school_way'),
    ('shops,our_share_in_percent'),
    ('apart,half_the_distance'),
    ('filling_stations,flows'),
    ('fire_stations,catchments');

CREATE VIEW corridor AS SELECT 1 AS id, ST_MakeLine(geom ORDER BY id) AS geom FROM nodes WHERE id / 8 = 2;
CREATE VIEW corridor_towns AS SELECT towns.* FROM towns JOIN corridor ON ST_DWithin(towns.geom, corridor.geom, 4000);
CREATE VIEW lots AS SELECT *, id IN (11, 29) AS competitor FROM nodes;
CREATE VIEW traffic AS
SELECT trip.id, a.geom AS origin, b.geom AS destination, weight
FROM (VALUES (1, 0, 39, 5), (2, 40, 30, 4), (3, 2, 7, 1)) AS trip (id, a, b, weight)
JOIN nodes AS a ON a.id = trip.a JOIN nodes AS b ON b.id = trip.b;

SELECT staloc.publish(name, query) FROM (VALUES
    ('radius', $$SELECT ST_Boundary(ST_Buffer(geom, 3500, 16)) AS geom FROM stops$$),
    ('towns_covered', $$SELECT cover.id AS site_id, ST_MakeLine(cover.geom, towns.geom) AS geom
                        FROM cover JOIN towns ON ST_DWithin(cover.geom, towns.geom, 6000)$$),
    ('stations', $$SELECT * FROM staloc.place_along((SELECT geom FROM corridor), 'corridor_towns', 3000, 3)$$),
    ('railway', $$SELECT * FROM staloc.edge_coverage('corridor', 'SELECT geom FROM stations', 3000)$$),
    ('posts', $$SELECT * FROM staloc.cover_edges('roads', 13000, time_limit => 1)$$),
    ('nearest_post', $$SELECT * FROM staloc.catchments('SELECT seq AS id, geom FROM posts', 'roads')$$),
    ('metres_to_site', $$SELECT site_id, distance, geom FROM staloc.allocate('plan', 'towns', edges => staloc.network('roads'))$$),
    ('schools', $$SELECT *, false AS is_new, 20 AS capacity FROM nodes WHERE id IN (10, 21, 34)$$),
    ('metres_to_school', $$SELECT * FROM staloc.allocate('schools', 'towns')$$),
    ('shops', $$SELECT true AS is_new, geom FROM staloc.market_share('lots', 'towns', 2)
                UNION ALL SELECT false, geom FROM lots WHERE competitor$$),
    ('our_share_in_percent', $$SELECT towns.id AS area_id, towns.geom,
                                      100 * sum(utility) FILTER (WHERE is_new) / sum(utility) AS weight
                               FROM towns, shops, power(ST_Distance(towns.geom, shops.geom), -2) AS utility GROUP BY 1, 2$$),
    ('half_the_distance', $$SELECT ST_Boundary(ST_Buffer(geom, objective / 2, 16)) AS geom FROM apart$$),
    ('filling_stations', $$SELECT * FROM staloc.place_refuelling('traffic', 'nodes', 'roads', 30000, max_sites => 3)$$),
    ('flows', $$SELECT id IN (SELECT unnest(covers) FROM filling_stations) AS covered, way AS geom
                FROM traffic, staloc.allocate(format('SELECT 1 AS id, %L::geometry AS geom', destination),
                                              format('SELECT 1 AS id, %L::geometry AS geom', origin),
                                              edges => 'roads', routes => true)$$),
    ('fire_stations', $$SELECT *, false AS is_new FROM nodes WHERE id IN (10, 21, 34)$$)
) AS layers (name, query);
