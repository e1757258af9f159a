-- Choosing among given sites: networks, tables of distances, lon/lat, and the forms that points come in.
\ir include/common.sql
\ir include/sites.sql

-- Networks.
CREATE TABLE bend AS SELECT 1 AS id, 'LINESTRING(0 0, 10 0, 10 2, 0 2)'::geometry AS geom;
SELECT is(assigned(format('%L, %L, edges => %L', shapes('POINT(0 2)', 'POINT(7 -5)'), shapes('POINT(0 -1)'), 'bend')), '1>2:7',
          'distance runs along the network, and the way to it is free');
SELECT is((SELECT ST_AsText(geom) || ST_AsText(links) FROM staloc.p_median(shapes('POINT(7 -5)'), shapes('POINT(0 -1)'), 1, 'bend')),
          'POINT(7 -5)MULTILINESTRING((7 -5,0 -1))', 'results keep the given points');
SELECT is(assigned(format('%L, %L, edges => %L, snap => %s', shapes('POINT(0 0)'), shapes('POINT(5 4)'), edges, snap)), expected, description)
FROM (VALUES
    (shapes('LINESTRING(0 0, 10 0)', 'LINESTRING(5 1e-9, 5 4)'), 0, '1>', 'a near miss does not join'),
    (shapes('LINESTRING(0 0, 10 0)', 'LINESTRING(5 1e-9, 5 4)'), 1e-6, '1>1:9', 'unless it is snapped'),
    (shapes('MULTILINESTRING((0 0, 5 0), (5 0, 5 0, 5 4))'), 0, '1>1:9', 'parts that touch'),
    (shapes('MULTILINESTRING((0 0, 5 0), (5 1, 5 4))'), 0, '1>', 'no bridge between parts'),
    ('SELECT id, geom, 90 AS length FROM (' || shapes('LINESTRING(0 0, 5 0, 5 4)') || ') AS line', 0, '1>1:90', 'given lengths')
) AS cases (edges, snap, expected, description);

-- Parts: a path with odd ids; two nodes joined by no length; a loop; a path with a link of no length.
CREATE TABLE links (id, source, target, length) AS VALUES
    (1, 134860887, 1099511627776, 0.1), (2, -7, 1099511627776, 0.2), (3, 1, 2, 0), (4, 3, 3, 5), (5, 4, 5, 0), (6, 5, 6, 2);
CREATE FUNCTION at_nodes(VARIADIC nodes bigint[]) RETURNS text LANGUAGE sql AS $$
    SELECT quote_literal(format('SELECT node AS id, node FROM unnest(%L::bigint[]) AS node', nodes))
$$;
SELECT is(assigned(format($$%s, %s, edges => 'links'$$, at_nodes(VARIADIC sites::bigint[]), at_nodes(VARIADIC demand::bigint[]))),
          expected, description)
FROM (VALUES ('{-7}', '{134860887,1099511627776,6}', '134860887>-7:0.3 1099511627776>-7:0.2 6>', 'nodes in place of points'),
             ('{1}', '{1,2,3,4}', '1>1:0 2>1:0 3> 4>', 'a part of no length'),
             ('{3}', '{2,3,4}', '2> 3>3:0 4>', 'a part that is a loop'),
             ('{4}', '{2,5,6}', '2> 5>4:0 6>4:2', 'a link of no length')) AS cases (sites, demand, expected, description);
SELECT is(chosen(format($$%s, edges => 'links')$$, call)), expected, description) FROM (VALUES
    (format('cover_points(%s, %s, 0.3', at_nodes(-7), at_nodes(134860887)), '-7{134860887} = 1', 'rounding leaves a point in reach'),
    (format('p_median(%s, %s, 1', at_nodes(4), at_nodes(3, 6)), '4{6} = 2', 'a part without sites is unreachable'),
    (format('p_center(%s, %s, 2', at_nodes(3, 4, -7), at_nodes(3, 6)), '3{3} 4{6} = 2', 'each part with demand gets a site')
) AS cases (call, expected, description);
SELECT fails_naming(format($$SELECT * FROM staloc.p_median(%s, %1$s, 1, 'links')$$, at_nodes(3, 4)), '{p is 1,2 parts}',
                    'more parts than p');
SELECT is((SELECT num_nulls(geom, links) FROM staloc.p_median('SELECT 1 AS id, 4 AS node', 'SELECT 1 AS id, 6 AS node', 1, 'links')), 2,
          'nodes without geometry');
CREATE VIEW routable AS SELECT *, 8 AS source, 9 AS target FROM bend;
SELECT is((SELECT ST_AsText(links) || objective FROM staloc.p_median('SELECT 1 AS id, 9 AS node', shapes('POINT(3 0)'), 1, 'routable')),
          'MULTILINESTRING((0 2,3 0))19', 'sites on nodes, demand at points');
SELECT is(assigned($$'SELECT *, 9 AS node FROM depots WHERE id = 10', 'SELECT 1 AS id, 8 AS node', edges => 'routable'$$), '1>10:22',
          'node wins over geom');

-- Tables.
SELECT is(chosen(format($$%s('SELECT id FROM depots', 'SELECT id FROM homes', %s, distances => %L)$$, solver, argument, distances)),
          expected, description)
FROM (VALUES
    ('p_median', 1, 'SELECT * FROM matrix WHERE (site_id, demand_id) <> (20, 1)', '10{1,2,3,4} = 20', 'a missing pair cannot be used'),
    ('p_center', 1, $$SELECT site_id, demand_id, CASE distance WHEN 7 THEN 'Infinity' ELSE distance::float8 END AS distance FROM matrix$$,
     '30{1,2,3,4} = 10', 'nor an infinite one'),
    ('p_center', 1, 'TABLE matrix UNION ALL VALUES (99, 1, 0), (20, 99, 50)', '20{1,2,3,4} = 7', 'unknown ids are ignored'),
    ('p_center', 1, 'TABLE matrix UNION ALL VALUES (20, 4, 6), (20, 4, 8)', '20{1,2,3,4} = 6', 'a repeated pair counts as the nearest'),
    ('cover_points', 1, 'SELECT * FROM matrix LIMIT 0', 'none = 0', 'an empty table')
) AS cases (solver, argument, distances, expected, description);
SELECT is(chosen($$p_center('depots', 'homes', 1, distances => 'SELECT site_id, demand_id, 20 - distance AS distance FROM matrix')$$),
          '30{1,2,3,4} = 18', 'the table wins over the geometry');
SELECT is(chosen($$cover_points('depots', 'homes', 1, 2, distances => 'TABLE matrix UNION ALL TABLE matrix')$$), 'none = 0',
          'a repeated pair is not a second site');
SELECT is((SELECT concat(ST_AsText(geom), '|', links) FROM staloc.p_center('depots', 'SELECT id FROM homes', 1, distances => 'matrix')),
          'POINT(5 0)|', 'links need geometry on both sides');

SELECT fails_naming('SELECT * FROM staloc.' || call, patterns::text[], call) FROM (VALUES
    ($$p_median('depots', 'homes', 1, 'street', 'matrix')$$, '{edges and distances}'),
    ($$p_median('depots', 'homes', 1, distances => 'SELECT * FROM matrix WHERE distance < 3')$$, '{p is 1,at least [23] sites}'),
    ($$assign('depots', 'homes', distances => 'SELECT site_id, demand_id FROM matrix')$$, '{distances,\"distance\"}'),
    ($$assign('depots', 'homes', distances => 'TABLE matrix UNION ALL VALUES (10, 1, -1)')$$, '{distances,negative,13}'),
    ($$assign('depots', 'homes', distances => 'TABLE matrix UNION ALL VALUES (NULL::int, 1, 1)')$$, '{distances,row 13 is NULL}'),
    ($$assign('SELECT 5 AS id, 77 AS node', 'homes', edges => 'routable')$$, '{sites,id 5,77}'),
    ($$assign('depots', 'SELECT 5 AS id, 77 AS node', edges => 'routable')$$, '{demand,id 5,77}'),
    ($$assign('SELECT id FROM depots', 'homes', edges => 'routable')$$, '{sites,geom,node}'),
    ($$assign('SELECT 5 AS id, 8 AS node', 'homes', edges => 'bend')$$, '{sites,geom}'),
    ($$assign('depots', 'homes', edges => 'links')$$, '{sites,edges,geom}'),
    ($$assign('depots', 'homes', edges => 'SELECT * FROM street LIMIT 0')$$, '{edges is empty}'),
    ($$assign('SELECT id, ST_SetSRID(geom, 25832) FROM depots', 'SELECT id, ST_SetSRID(geom, 4326) FROM homes')$$,
     '{25832,4326,ST_Transform}'),
    ($$assign('SELECT id, ST_SetSRID(geom, 25832) FROM depots', 'homes', edges => 'SELECT id, ST_SetSRID(geom, 4326) FROM street')$$,
     '{25832,4326,ST_Transform}'),
    ($$assign('SELECT 5 AS id, ST_Point(0, 91, 4326)', 'SELECT 1 AS id, ST_Point(0, 0, 4326)')$$, '{sites,id 5,latitude}')
) AS cases (call, patterns);

-- Lon/lat: the nearer site is across the date line.
CREATE TABLE ports (id, geom) AS VALUES (1, ST_Point(179, 60, 4326)), (2, ST_Point(-179.9, 60, 4326));
CREATE TABLE isles (id, geom) AS VALUES (1, ST_Point(179.9, 60, 4326));
CREATE TABLE ferry (id, geom) AS VALUES (1, 'SRID=4326;LINESTRING(179.9 59, 179.9 60)'::geometry);
SELECT ST_Distance(ports.geom::geography, isles.geom::geography) AS metres FROM ports, isles WHERE ports.id = 2 \gset
CREATE TABLE crossings AS SELECT solver || ' on ' || type AS call, id, objective, geom, links
FROM unnest('{geometry,geography}'::text[]) AS type, with_geom('TABLE ports', 'geom::' || type) AS sites,
     with_geom('TABLE isles', 'geom::' || type) AS demand,
     LATERAL (SELECT 'p_median' AS solver, * FROM staloc.p_median(sites, demand, 1)
              UNION ALL SELECT 'p_center', * FROM staloc.p_center(sites, demand, 1)) AS result;
SELECT is(id, 2::bigint, call || ' looks across the date line') FROM crossings;
SELECT cmp_ok(abs(objective - :metres), '<', 1e-3::float8, call || ' is in metres') FROM crossings;
SELECT is(ST_SRID(geom), 4326, call || ' keeps the SRID of the site') FROM crossings;
SELECT is(ST_SRID(links), 4326, call || ' keeps the SRID of the links') FROM crossings;
SELECT is(chosen(format($$%s('ports', 'isles', %s)$$, solver, :metres + margin)), expected, format('%s, %s m to spare', solver, margin))
FROM unnest('{cover_points,max_cover_points}'::text[]) AS solver, (VALUES (0.01, '2{1} = 1'), (-0.01, 'none = 0')) AS cases (margin, expected);
SELECT cmp_ok((SELECT abs(distance - ST_Length(ferry.geom::geography))
               FROM ferry, staloc.assign(shapes('SRID=4326;POINT(179.9 59)'), 'isles', edges => 'ferry')),
              '<', 1e-3::float8, 'a lon/lat network is in metres');

-- The forms of points.
SELECT is(chosen(format('p_median(%L, %L, 1)', sites, demand)), expected, description) FROM (VALUES
    ('SELECT id::numeric AS "ID", ST_Force4D(geom, id, id) AS the_geom FROM depots;', 'public."homes"', '30{1,2,3,4} = 40', 'other spellings'),
    (with_geom('TABLE depots', 'ST_Expand(geom, 1)'), 'homes', '30{1,2,3,4} = 40', 'polygons'),
    (with_geom('TABLE depots', 'CASE WHEN id < 30 THEN geom END'), 'homes', '20{1,2,3,4} = 77', 'a site without geometry is skipped'),
    ('depots', shapes('POINT EMPTY', 'POINT(1 0)', 'POINT(1 0)'), '10{2,3} = 0', 'empty and coincident demand'),
    ('depots', shapes('MULTIPOINT(4 0, 8 0)'), '20{1} = 2', 'a MultiPoint shares its weight, and is listed once')
) AS cases (sites, demand, expected, description);
SELECT is(assigned(format($$'depots', %L%s$$, shapes('MULTIPOINT(0 0, 12 0)', 'POINT(4 0)'), metric)), '1>10:1 1>30:2 2>20:1',
          'assign has a row per point of a MultiPoint' || metric)
FROM (VALUES (''), (', edges => ''street''')) AS metrics (metric);
SELECT chosen(format($$cover_points('depots', %L, 1)$$, shapes('MULTIPOINT(0 0, 50 0, 60 0)'))) \gset
SELECT is((SELECT unreachable FROM staloc.last_run()), '{1}', 'an unreachable MultiPoint is listed once');

SELECT * FROM finish();
