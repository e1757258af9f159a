-- Choosing among given sites on described networks: direction, access, max_access and scraps.
\ir include/common.sql
\ir include/sites.sql

-- A square of side 100, one-way anticlockwise. Its bottom takes 10 s and the other sides 20 s. A scrap lies inside.
CREATE TABLE ring AS SELECT id, source, target, seconds, reverse_seconds, wkt::geometry AS geom FROM (VALUES
    (1, 1, 2, 10, -1, 'LINESTRING(0 0, 100 0)'), (2, 2, 3, 20, -1, 'LINESTRING(100 0, 100 100)'),
    (3, 3, 4, 20, -1, 'LINESTRING(100 100, 0 100)'), (4, 4, 1, 20, -1, 'LINESTRING(0 100, 0 0)'),
    (5, 5, 6, 1, 1, 'LINESTRING(45 30, 55 30)')) AS road (id, source, target, seconds, reverse_seconds, wkt);
CREATE FUNCTION on_ring(arguments text = NULL) RETURNS text LANGUAGE sql
RETURN format($$edges => staloc.network('ring', cost => 'seconds'%s)$$, ', ' || arguments);

SELECT is(assigned(format('%L, %L, %s', shapes(site), shapes(home), on_ring(arguments))), expected, description) FROM (VALUES
    ('POINT(20 0)', 'POINT(70 0)', NULL, '1>1:5', 'a cost is split in proportion'),
    ('POINT(70 0)', 'POINT(20 0)', NULL, '1>1:65', 'a one-way street leads round the block'),
    ('POINT(20 0)', 'POINT(70 0)', $$travel => 'to_site'$$, '1>1:65', 'also on the way to the site'),
    ('POINT(70 0)', 'POINT(20 0)', $$travel => 'two_way'$$, '1>1:5', 'but not on foot'),
    ('POINT(20 -10)', 'POINT(130 50)', NULL, '1>1:25', 'each access costs as much as its edge'),
    ('POINT(20 -10)', 'POINT(130 50)', 'access_cost => 2', '1>1:98', 'or as much as access_cost says'),
    ('POINT(20 -10)', 'POINT(130 50)', 'access_cost => 0', '1>1:18', 'which may be nothing'),
    ('POINT(20 -10)', 'POINT(130 50)', 'max_access => 30', '1>1:25', 'max_access is inclusive'),
    ('POINT(20 -10)', 'POINT(130 50)', 'max_access => 29', '1>', 'demand beyond it has no site'),
    ('POINT(130 50)', 'POINT(20 -10)', 'max_access => 29', '1>', 'and a site beyond it no demand'),
    ('POINT(20 0)', 'POINT(50 29)', NULL, '1>1:5.9', 'a point passes over a scrap'),
    ('POINT(20 0)', 'POINT(50 29)', 'min_part => 0', '1>', 'unless there are none')
) AS cases (site, home, arguments, expected, description);

SELECT is(assigned(format($$'SELECT 1 AS id, 1 AS node', %L, %s$$, shapes('POINT(70 -10)'), on_ring())), '1>1:8', 'a node has no access');
SELECT is(assigned(format($$'SELECT 1 AS id, 1 AS node', 'SELECT 1 AS id, 5 AS node', %s$$, on_ring())), '1>', 'and stays on a scrap');

-- Site 1 is too far for max_access => 50, and so is home 3.
CREATE TABLE yards AS SELECT id, cost, ST_Point(x, y) AS geom
FROM (VALUES (1, 1, 10, -60), (2, 5, 20, -40), (3, 7, 80, 0)) AS yard (id, cost, x, y);
CREATE TABLE houses AS SELECT id, ST_Point(x, y) AS geom FROM (VALUES (1, 30, 0), (2, 100, 50), (3, 50, 160)) AS house (id, x, y);

SELECT is(chosen(format('%s, %s)', call, on_ring(arguments))), expected, format('%s) with %s', call, arguments)) FROM (VALUES
    ($$cover_points('yards', 'houses', 25$$, 'max_access => 60', '1{1,2} = 1'),
    ($$cover_points('yards', 'houses', 25$$, 'max_access => 50', '2{1,2} = 5'),
    ($$cover_points('yards', 'houses', 21$$, 'max_access => 50', '2{1} 3{2} = 12'),
    ($$cover_points('yards', 'houses', 10$$, $$travel => 'to_site'$$, '3{1} = 7'),
    ($$max_cover_points('yards', 'houses', 22, 1$$, 'max_access => 50', '2{1,2} = 2'),
    ($$p_median('yards', 'houses', 1$$, 'max_access => 50', '2{1,2} = 27'),
    ($$p_median('yards', 'houses', 3$$, 'max_access => 50', '2{1} 3{2} = 17'),
    ($$p_center('yards', 'houses', 1$$, 'max_access => 50', '2{1,2} = 22'),
    ($$p_center('yards', 'houses', 1$$, $$travel => 'to_site'$$, '3{1,2,3} = 58'),
    ($$p_center('SELECT * FROM yards WHERE id = 1', 'houses', 1$$, 'max_access => 50', 'none = 0')
) AS cases (call, arguments, expected);

SELECT chosen(format($$p_median('yards', 'houses', 1, %s)$$, on_ring('max_access => 50'))) \gset
SELECT is(unreachable, '{3}', 'demand beyond max_access is listed as unreachable') FROM staloc.last_run();
SELECT is(chosen(format($$p_median('SELECT *, id = 3 AS required FROM yards', 'houses', 1, %s)$$, on_ring('max_access => 50'))),
          '3{1,2} = 77', 'the sites that stay keep their columns');
SELECT fails_naming(format($$SELECT staloc.p_median('SELECT *, id = 1 AS required FROM yards', 'houses', 1, %s)$$, on_ring('max_access => 50')),
                    '{sites,id 1,required,60,max_access}', 'a required site must not be left out');

-- Both streets lead into node 2.
CREATE TABLE funnel (source, target, seconds, reverse_seconds) AS VALUES (1, 2, 1, -1), (3, 2, 1, -1);
CREATE VIEW junctions AS SELECT id, id AS node FROM generate_series(1, 3) AS id;
SELECT fails_naming($$SELECT staloc.p_median('junctions', 'junctions', 1, staloc.network('funnel', cost => 'seconds'))$$,
                    '{p is 1,one-way,at least 2}', 'one-way streets can need more sites than parts');
SELECT is(chosen($$p_median('junctions', 'junctions', 1, staloc.network('funnel', cost => 'seconds', travel => 'to_site'))$$),
          '2{1,2,3} = 2', 'while one serves all who come to it');

SELECT is(assigned(format($$%L, %L, %s, staloc.network(%L, cost => 'seconds')$$, shapes('POINT(500000.1 5800000.1)'),
                          shapes('POINT(499999.9 5800000.3)'), radius,
                          $$SELECT 'LINESTRING(500000 5800000, 500000 5800100)'::geometry AS geom, 10 AS seconds$$)),
          expected, description)
FROM (VALUES (0.04, '1>1:0.04', 'a radius in seconds allows for rounded coordinates'), (0.039999, '1>', 'and no more')) AS cases (radius, expected, description);

SELECT * FROM finish();
