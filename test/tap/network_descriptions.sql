-- staloc.network: its text, and how the edges that it describes are read.
\ir include/common.sql
\ir include/edges.sql

-- The cost from node 1 to node 2 and back, as '5 -' where there is no way back.
CREATE FUNCTION both_ways(edges text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(coalesce(round(distance::numeric, 3)::float8::text, '-'), ' ' ORDER BY start)
    FROM generate_series(1, 2) AS start,
         staloc.assign(format('SELECT 1 AS id, %s AS node', start), format('SELECT 1 AS id, %s AS node', 3 - start), edges => edges)
$$;
CREATE FUNCTION link(columns text) RETURNS text LANGUAGE sql RETURN 'SELECT 7 AS id, 1 AS source, 2 AS target, ' || columns;
CREATE FUNCTION between_points(edges text, site text, home text) RETURNS float8 LANGUAGE sql
RETURN (SELECT round(distance::numeric, 6) FROM staloc.assign(shapes(site), shapes(home), edges => edges));
CREATE FUNCTION noted() RETURNS text LANGUAGE sql
RETURN (SELECT concat_ws(', ', details->>'cost_column', details->>'cost_unit', details->>'travel', details->>'direction_column')
        FROM staloc.last_run());

-- The text.
SELECT is((SELECT provolatile::text FROM pg_proc WHERE oid = 'staloc.network'::regproc), 'i', 'it is immutable');
SELECT lives_ok($$SELECT staloc.network('SELECT 1 / 0 FROM nowhere')$$, 'it runs nothing');
CREATE TABLE precise AS SELECT staloc.network('t', access_cost => 0.1::float8 + 0.2::float8) AS description;
SET extra_float_digits = -10;
SELECT is(staloc.network('t', access_cost => 0.1::float8 + 0.2::float8), (TABLE precise), 'no setting changes it');
RESET extra_float_digits;
SELECT is(both_ways(staloc.network(link(format('5 AS %I, 9 AS %I -- it''s a \', name, 'reverse_' || name)), cost => name)), '5 9',
          format('a column may be named %s', name))
FROM unnest(ARRAY['NULL', $$a', snap => 1)$$, '"; DROP TABLE precise; --', '\', '%s', 'Größe', 'id ']) AS name;
SELECT is(both_ways($$staloc.network('SELECT 1 AS u, 2 AS v, 5 AS s', cost => 's')$$), '5 5', 'a stored text may lack arguments');
CREATE TABLE "staloc.network('precise')" AS SELECT 1 AS id, 1 AS source, 2 AS target, 4 AS length;
SELECT is(both_ways($$staloc.network('precise')$$), '4 4', 'a table keeps a name that starts like a description');
SELECT fails_naming(format('SELECT both_ways(%L)', broken), '{edges,malformed,staloc.network}', 'malformed: ' || broken)
FROM unnest(ARRAY['staloc.network(', $$staloc.network('t$$, $$staloc.network('t'$$, $$staloc.network('t') x$$,
                  $$staloc.network('t', travel => 'up')$$, $$staloc.network('t', snap => -1)$$, $$staloc.network('t', snap => nan)$$,
                  $$staloc.network('t', min_part => 1e10)$$, $$staloc.network('t', speed => 1)$$]) AS broken;
SELECT fails_naming($$SELECT staloc.network(staloc.network('t'))$$, '{edges,already}', 'descriptions do not nest');
SELECT fails_naming($$SELECT staloc.network('t', cost => '')$$, '{cost,empty}', 'an empty name');

CREATE TABLE street AS SELECT 1 AS id, 10 AS minutes, 'LINESTRING(0 0, 1000 0)'::geometry AS geom;
CREATE VIEW hydrants AS SELECT * FROM staloc.cover_edges(staloc.network('street', cost => 'minutes'), 2.5);
SELECT pg_get_viewdef('hydrants') AS definition \gset
CREATE VIEW restored AS :definition
SELECT is((SELECT count(*) FROM restored), 2::bigint, 'a view is restored from its definition');
SELECT FROM staloc.publish('layer', $$SELECT * FROM staloc.cover_edges(staloc.network('street', cost => 'minutes'), 2.5)$$);
UPDATE street SET minutes = 15;
SELECT FROM staloc.refresh('layer');
SELECT is((SELECT count(*) FROM layer), 3::bigint, 'a publication is refreshed');

-- Costs and directions.
SELECT is(both_ways(staloc.network(link(columns), cost, reverse, travel)), expected, description)
FROM (VALUES
    ('5 AS s, 9 AS reverse_s, 100 AS length', 's', NULL, 'from_site', '5 9', 'the reverse column is found by its name'),
    ('5 AS s, 9 AS reverse_s', 'S', NULL, 'to_site', '9 5', 'to_site turns the journey round'),
    ('9 AS s, 5 AS reverse_s', 's', NULL, 'two_way', '5 5', 'two_way takes the cheaper direction'),
    ('5 AS s, 9 AS reverse_s, 3 AS back', 's', 'back', NULL, '5 3', 'a reverse column that is named'),
    ('5 AS s', 's', NULL, NULL, '5 5', 'without one, both directions cost the same'),
    ('-5 AS s, 9 AS reverse_s', 's', NULL, NULL, '- 9', 'a negative cost closes its direction'),
    ($$5 AS s, 'Infinity'::real AS reverse_s$$, 's', NULL, NULL, '5 -', 'so does an infinite one'),
    ('0 AS s, -1 AS reverse_s', 's', NULL, NULL, '0 -', 'a cost of 0 is open'),
    ('-5 AS s, -9 AS reverse_s', 's', NULL, 'two_way', '- -', 'a row closed both ways is closed to walkers too'),
    ('100 AS length, 5 AS cost, -1 AS reverse_cost', NULL, NULL, NULL, '100 -', 'signs close directions of travel by length'),
    ('100 AS length, -1 AS cost, 5 AS reverse_cost', NULL, NULL, NULL, '- 100', 'and forwards'),
    ('100 AS length, -1 AS cost', NULL, NULL, NULL, '100 100', 'but only if both columns are there'),
    ('5 AS s, 1 AS cost, -1 AS reverse_cost', 's', NULL, NULL, '5 -', 'they stand in for a missing oneway'),
    ('5 AS cost, 9 AS reverse_cost', NULL, NULL, NULL, '5 9', 'with nothing to measure, cost is the length'),
    ($$5 AS s, 9 AS reverse_s, 'yes' AS oneway$$, 's', NULL, NULL, '5 9', 'a reverse column beats oneway'),
    ($$5 AS s, 'T' AS oneway$$, 's', NULL, 'two_way', '5 5', 'two_way does not read oneway'),
    ($$5 AS s, 'dear' AS cost, 'NaN'::real AS reverse_cost$$, 's', NULL, NULL, '5 5', 'costs that are not used may be unfit'),
    ($$0.01 AS length, 'SRID=4326;LINESTRING(0 0, 0.01 0)'::geometry AS geom$$, NULL, NULL, NULL, '1113.195 1113.195',
     'a length in degrees gives way to the metres')
) AS cases (columns, cost, reverse, travel, expected, description);
SELECT fails_naming(format('SELECT both_ways(staloc.network(%L, %L))', link(columns), cost), patterns::text[], description)
FROM (VALUES
    ('5 AS s', 's / 60', '{"s / 60","bare name","numbers are"}', 'a cost that is no column'),
    ('NULL::real AS s', 's', '{"column .s.","id 7","NULL"}', 'a NULL cost'),
    ($$5 AS s, 'NaN'::real AS reverse_s$$, 's', '{reverse_s,"id 7",NaN}', 'a NaN cost'),
    ($$'5' AS s$$, 's', '{text,cast}', 'a cost as text'),
    ($$5 AS s, 'F' AS oneway$$, 's', '{oneway,false,forwards}', 'F alone can be read in two ways'),
    ($$5 AS s, 't' AS oneway$$, 's', '{oneway,true,backwards}', 'and so can t')
) AS cases (columns, cost, patterns, description);

SELECT is(both_ways(staloc.network(link('5 AS length, ' || rule))), expected, rule)
FROM (VALUES
    ('5 -', $${"'yes' AS oneway", "'YES' AS oneway", "'True' AS oneway", "true AS oneway", "1 AS oneway", "1.0 AS oneway",
               "'1' AS oneway", "'yes'::char(8) AS oneway", "NULL AS oneway, 'roundabout' AS junction",
               "'UNKNOWN' AS oneway, 'motorway' AS highway"}$$::text[]),
    ('- 5', $${"'-1' AS oneway", "-1 AS oneway", "'REVERSED' AS oneway", "'reverse' AS oneway",
               "'-1' AS oneway, 'roundabout' AS junction"}$$),
    ('5 5', $${"'no' AS oneway", "'NO' AS oneway", "false AS oneway", "'False' AS oneway", "0 AS oneway", "NULL AS oneway",
               "'UNKNOWN' AS oneway", "'reversible' AS oneway", "'[False, True]' AS oneway", "'B' AS oneway",
               "'no' AS oneway, 'motorway' AS highway", "'motorway' AS highway"}$$)
) AS cases (expected, rules), unnest(rules) AS rule;
SELECT is(both_ways(staloc.network(link(format($$5 AS length, %L AS oneway UNION ALL SELECT 8, 3, 4, 5, 'B'$$, letter)))), expected,
          'Geofabrik''s ' || letter)
FROM (VALUES ('F', '5 -'), ('T', '- 5')) AS cases (letter, expected);
SELECT is(both_ways(staloc.network(link(format('5 AS length, %L AS other_tags', tags)))), expected, 'other_tags ' || tags)
FROM (VALUES
    ('"lanes"=>"2","oneway"=>"yes"', '5 -'), ('"oneway"=>"-1"', '- 5'), ('"junction"=>"roundabout"', '5 -'),
    ('"junction"=>"roundabout","oneway"=>"no"', '5 5'), ('"oneway:bicycle"=>"yes"', '5 5'),
    ('"note"=>"not \"oneway\"=>\"yes\""', '5 5'), ('"note"=>"\\","oneway"=>"yes"', '5 -'), ('"a"=>"oneway","yes"=>"b"', '5 5'),
    ('"a"=>NULL, "oneway"=>"yes"', '5 -'), ('{"lanes": 2, "oneway": "yes"}', '5 -'), ('"oneway"=>"ye', '5 5')
) AS cases (tags, expected);

-- Ids and nodes.
SELECT is(both_ways(staloc.network('SELECT 1 AS u, 2 AS v, 5 AS length')), '5 5', 'u and v, and no id');
SELECT is(both_ways(staloc.network('SELECT 9 AS osm_id, * FROM (VALUES (1, 3, 2), (3, 2, 3)) AS e (source, target, length)')), '5 5',
          'osm_id may repeat');
SELECT is(both_ways('SELECT 1 AS id, 1 AS u, 2 AS v, 5 AS length'), '5 5', 'bare edges without geometry take u and v');
SELECT is(outcome($$SELECT id, 0.5 AS u, id AS v, geom FROM ($$ || shapes('LINESTRING(0 0, 1 0)', 'LINESTRING(1 0, 2 0)') || ') AS s', 1),
          'optimal at 1', 'bare lines ignore them');
SELECT fails_naming($$SELECT * FROM staloc.cover_edges(staloc.network('SELECT 1 AS u, 2 AS v, 5 AS length'), 1)$$, '{edges,"column .id."}',
                    'a result that names edges needs ids');

-- Closed rows and twins, bare and described.
CREATE TABLE barred (id integer, source integer, target integer, cost float8, reverse_cost float8, geom geometry);
INSERT INTO barred VALUES (1, 1, 2, -1, -1, 'LINESTRING(0 0, 60 0)'), (2, 1, 3, 50, 50, 'LINESTRING(0 0, 30 40)'),
                          (3, 3, 2, 50, 50, 'LINESTRING(30 40, 60 0)');
SELECT is(both_ways(edges), '100 100', 'a closed row is no road: ' || edges)
FROM unnest(ARRAY['barred', staloc.network('barred'), 'SELECT id, source, target, cost, reverse_cost FROM barred']) AS edges;
SELECT is(between_points('SELECT id, cost, reverse_cost, geom FROM barred', 'POINT(0 0)', 'POINT(10 0)'), 6::float8, 'no point attaches to it');
SELECT is(outcome('barred', 50), 'optimal at 1', 'and it needs no cover');
SELECT is(outcome('SELECT id, cost, reverse_cost, geom FROM barred WHERE id = 1', 50), outcome('SELECT * FROM barred WHERE false', 50),
          'closed rows alone are an empty network');

CREATE TABLE twins (id integer, source integer, target integer, s float8, oneway boolean, geom geometry);
INSERT INTO twins VALUES (1, 1, 2, 10, false, 'LINESTRING(0 0, 30.1 40.7, 90 0.3)'), (2, 2, 1, 30, false, 'LINESTRING(90 0.3, 30.1 40.7, 0 0)');
SELECT is(outcome(edges, 62), 'optimal at 1', 'twins are one street: ' || edges)
FROM unnest(ARRAY['twins', 'SELECT id, geom FROM twins', staloc.network('SELECT id, geom, true AS oneway FROM twins')]) AS edges;
SELECT is(both_ways(staloc.network('twins', 's')), '10 30', 'each twin gives the cost of its own direction');
SELECT is(both_ways(staloc.network('twins', 's', travel => 'two_way')), '10 10', 'a walker takes the cheaper');
SELECT is(both_ways('SELECT *, 40 - s AS length FROM twins'), '10 10', 'and so do bare edges');
SELECT is(outcome('SELECT id, 2 * id AS source, 2 * id + 1 AS target, geom FROM twins', 62), 'optimal at 2',
          'rows between other nodes are no twins');

-- Attaching: a street of 1,000 with a path of 40 beside it, and a one-way spur.
CREATE TABLE town (id integer, s float8, oneway text, geom geometry);
INSERT INTO town VALUES (1, 100, 'no', 'LINESTRING(0 0, 1000 0)'), (2, 4, 'no', 'LINESTRING(480 20, 520 20)'),
                        (3, 20, 'yes', 'LINESTRING(1000 0, 1000 200)');
SELECT is(between_points(edges, 'POINT(0 0)', home), expected, description)
FROM (VALUES
    (staloc.network('town'), 'POINT(490 22)', 512::float8, 'a point passes a scrap by, and its way counts'),
    (staloc.network('town', 's'), 'POINT(490 22)', 51.2, 'at the rate of its edge'),
    (staloc.network('town', 's', access_cost => 1), 'POINT(490 22)', 71, 'or at access_cost'),
    (staloc.network('town', access_cost => 0), 'POINT(490 22)', 490, 'which may be 0'),
    (staloc.network('town', max_access => 22), 'POINT(490 22)', 512, 'max_access includes its rim'),
    (staloc.network('town', max_access => 21.9), 'POINT(490 22)', NULL, 'and nothing beyond'),
    (staloc.network('town', min_part => 0), 'POINT(490 22)', NULL, 'min_part 0 knows no scraps'),
    (staloc.network('town', min_part => 1), 'POINT(490 22)', NULL, 'a part of min_part edges is none'),
    (staloc.network('town', min_part => 2), 'POINT(490 22)', 512, 'a part with fewer is'),
    (staloc.network('SELECT geom FROM town UNION ALL SELECT ''LINESTRING(520 20, 600 20)'''), 'POINT(490 22)', NULL,
     'a tenth of the longest part is none'),
    ('town', 'POINT(490 22)', NULL, 'on bare edges a point takes the nearest'),
    (staloc.network('town'), 'POINT(970 40)', 1010, 'a point passes a one-way trap by'),
    (staloc.network('SELECT geom, true AS oneway FROM town WHERE id <> 2'), 'POINT(970 40)', 1070, 'unless all edges are traps'),
    (staloc.network(shapes('LINESTRING(0 0, 100 0)', 'LINESTRING(50 1, 50 101)'), snap => 2), 'POINT(50 101)', 150, 'snap joins lines')
) AS cases (edges, home, expected, description);
SELECT fails_naming($$SELECT * FROM staloc.cover_edges(staloc.network('street', snap => 1), 5, snap => 2)$$, '{snap,network}',
                    'two snaps that differ');

-- The details.
CREATE TABLE ways AS
SELECT 1 AS gid, 1 AS source, 2 AS target, 0.01 AS length, 1113.2 AS length_m, 0.01 AS cost, -0.01 AS reverse_cost, 80 AS cost_s,
       -80 AS reverse_cost_s, 'SRID=4326;LINESTRING(0 0, 0.01 0)'::geometry AS the_geom;
CREATE FUNCTION details_of(edges text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM FROM staloc.p_median('SELECT 1 AS id, 1 AS node', 'SELECT 1 AS id, 1 AS node', 1, edges => edges);
    RETURN noted();
END
$$;
SELECT is(details_of(edges), expected, 'details: ' || expected)
FROM (VALUES
    ('ways', 'length_m, metres, two_way'),
    ('SELECT gid, source, target, the_geom FROM ways', 'the_geom, metres, two_way'),
    ('SELECT gid, source, target, length, the_geom FROM ways', 'length, degrees, two_way'),
    (staloc.network('ways', 'cost_s'), 'cost_s, seconds, from_site, reverse_cost_s'),
    (staloc.network('ways', travel => 'to_site'), 'length_m, metres, to_site, reverse_cost'),
    (staloc.network('twins'), 'geom, that of SRID 0, from_site, oneway'),
    (staloc.network('twins', 's', travel => 'two_way'), 's, that of the column, two_way')
) AS cases (edges, expected);

SELECT * FROM finish();
