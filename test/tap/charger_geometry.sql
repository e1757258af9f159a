-- place_chargers with geometry: straight hops, points attached to roads, and the lines of the hops.
\ir include/common.sql
\ir include/chargers.sql

CREATE FUNCTION drawn(column_name text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(coalesce(substring(ST_AsText(CASE column_name WHEN 'hop' THEN hop ELSE geom END, 6) FROM '\(.*'), '-'),
                      ' ' ORDER BY seq) FROM visits
$$;

-- Straight hops.
SELECT shapes('POINT(0 0)', 'POINT(8 0)') AS ends, shapes('POINT(4 3)', 'POINT(4 9)') AS sites \gset
SELECT is(routes(trip('{1,2}', 5), :'sites', stops => :'ends', method => method), '1 [1] 2 = 11', 'straight hops by ' || method)
FROM unnest('{auto,independent,iterative,local_search,mip}'::text[]) AS method;
SELECT is(drawn('geom'), '(0 0) (4 3) (8 0)', 'their points');
SELECT is(drawn('hop'), '- (0 0,4 3) (4 3,8 0)', 'their lines');
SELECT is(routes(trip('{1,2}', 10), :'sites', stops => :'ends', detour => 2), '1 [1] 2 = 21', 'detour stretches length and cost');
SELECT is(routes(trip('{1,2}', 9), :'sites', stops => :'ends', detour => 2), 'none = 0', 'beyond the range');
SELECT is(details#>'{unreachable_trips,0,least_range}', '10', 'the least range includes it') FROM staloc.last_run();
SELECT is(routes(trip('{1,2}', 5), shapes('POINT EMPTY', 'POINT Z(4 3 99)', 'POINT(4 3.5)'), stops => :'ends'), '1 [2] 2 = 11',
          'an empty site is skipped, and Z is ignored');

SELECT is(substring(routes(trip('{1,2}', 80000), with_geom(shapes('SRID=4326;POINT(180 60.2)', 'SRID=4326;POINT(0 60)'), type),
                           stops => with_geom(shapes('SRID=4326;POINT(179 60)', 'SRID=4326;POINT(-179 60)'), type)) FOR 8),
          '1 [1] 2 ', 'across the date line as ' || type)
FROM unnest('{geom,geom::geography}'::text[]) AS type;
SELECT cmp_ok(max(abs(length - ST_Length(hop::geography))), '<', 1e-6::float8, 'in metres on the ellipsoid') FROM visits;
SELECT results_eq('SELECT DISTINCT ST_SRID(hop) FROM visits WHERE path_seq > 1', 'VALUES (4326)', 'the hops keep the SRID');
SELECT results_eq('SELECT DISTINCT ST_SRID(geom) FROM visits', 'VALUES (4326)', 'and so do the points');

-- Bare lines. The second is drawn against the direction of travel.
SELECT shapes('LINESTRING(0 0, 10 0, 10 10)', 'LINESTRING(20 10, 10 10)') AS bends,
       shapes('POINT(2 -1)', 'POINT(18 11)') AS ends, shapes('POINT(11 5)') AS site \gset
SELECT is(routes(trip('{1,2}', 13), :'site', :'bends', :'ends'), '1 [1] 2 = 27', 'points attach inside edges');
SELECT is(drawn('geom'), '(2 -1) (11 5) (18 11)', 'and are returned as given');
SELECT is(drawn('hop'), '- (2 0,10 0,10 5) (10 5,10 10,18 10)', 'hops follow the roads in driving order');
SELECT is(routes(trip('{1,1}', 13), :'site', :'bends', :'ends'), '1 1 = 0', 'a hop that goes nowhere');
SELECT is(drawn('hop'), '- (2 0,2 0)', 'stays on the road');
SELECT is(routes(trip('{1,2}', 13), :'site', :'bends', :'ends', directed => true), 'none = 0', 'directed lines run as drawn');
SELECT is(routes(trip('{1,2}', 26), :'site', format('SELECT *, 40 AS length, 100 AS cost FROM (%s) AS line', :'bends'),
                 shapes('POINT(2 0)', 'POINT(10 2)')), '1 2 = 50', 'part of an edge has its share of length and cost');
SELECT is(routes(trip('{1,2}', 20), shapes('POINT(10 8)'), :'bends', :'ends', hops => 'edges'), '1 [1] 2 = 31',
          'for single edges, points move to the nearer end');
SELECT is(drawn('hop'), '- (0 0,10 0,10 10) (10 10,20 10)', 'and hops are whole edges');

SELECT is(routes(trip('{1,2}', 99), :'site', edges, shapes('POINT(0 0)', 'POINT(5 5)'), snap => snap), expected, description)
FROM (VALUES
    (shapes('LINESTRING(0 0, 10 0)', 'LINESTRING(5 1e-9, 5 5)'), 0, 'none = 0', 'a junction that misses'),
    (shapes('LINESTRING(0 0, 10 0)', 'LINESTRING(5 1e-9, 5 5)'), 1e-6, '1 2 = 10', 'snap joins it'),
    (shapes('MULTILINESTRING((5 5, 5 0), (0 0, 5 0))'), 0, '1 2 = 10', 'parts that touch'),
    (shapes('MULTILINESTRING((0 0, 5 0), (5 1, 5 5))'), 0, 'none = 0', 'no bridge between parts'),
    (shapes('LINESTRING(0 0, 0 0, 5 0, 5 0, 5 5)', 'LINESTRING(5 5, 5 5)'), 0, '1 2 = 10', 'repeated vertices')
) AS cases (edges, snap, expected, description);

-- A ferry uses no range, but has a price and a course.
CREATE TABLE crossing (id integer, source integer, target integer, length float8, cost float8, geom geometry);
INSERT INTO crossing VALUES (1, 1, 2, 0, 50, 'LINESTRING(0 0, 5 5, 10 0)'), (2, 2, 3, 4, 4, 'LINESTRING(10 0, 14 0)');
SELECT is(routes(trip('{1,2,3,1}', 8), sites_at('{{3,1}}'), 'crossing'), '1 2 3 1 = 108', 'a ferry between nodes');
SELECT is(drawn('geom'), '(0 0) (10 0) (14 0) (0 0)', 'nodes lie at the ends of the lines');
SELECT is(drawn('hop'), '- (0 0,5 5,10 0) (10 0,14 0) (14 0,10 0,5 5,0 0)', 'hops follow the ferry');
SELECT is(routes(trip('{1,2}', 8), :'site', 'crossing', shapes('POINT(1 1)', 'POINT(9 1)')), '1 2 = 50',
          'points on it move to the nearer end');
SELECT is(routes(trip('{1,2}', 8), :'site', format('SELECT *, 0 AS length, 50 AS cost FROM (%s) AS line',
                                                   shapes('LINESTRING(0 0, 10 0)', 'LINESTRING(5 0, 5 5)', 'LINESTRING(10 0, 20 0)')),
                 shapes('POINT(0 0)', 'POINT(20 0)')), '1 2 = 100', 'a junction on it does not double its price');
SELECT matches(routes(trip('{2,3,2}', 4), 'SELECT 1 AS id, 3 AS node, ST_Point(0, 0) AS geom', 'crossing'), ' = 9$',
               'node wins over geom');

SELECT fails_naming(format('SELECT routes(%L, %L, %s)', trip('{1,2}', 9), :'site', arguments), patterns::text[], description)
FROM (VALUES
    ('NULL', '{stops,"NULL"}', 'neither edges nor stops'),
    ($$stops => shapes('POINT(0 0)')$$, '{trips,id 1,2,not in stops}', 'a stop that is not listed'),
    ($$stops => shapes('SRID=4326;POINT(0 0)', 'SRID=4326;POINT(1 0)')$$, '{stops,sites,4326,ST_Transform|ST_SetSRID}', 'mixed SRIDs'),
    ($$stops => shapes('SRID=4326;POINT(0 91)')$$, '{stops,id 1,latitude}', 'a latitude beyond the pole'),
    (format('stops => %L, detour => 0', :'ends'), '{detour,positive}', 'no detour'),
    (format($$stops => %L, hops => 'edges'$$, :'ends'), '{hops,edges}', 'single edges without edges'),
    (format('%L, %L', :'bends' || ' LIMIT 0', :'ends'), '{stops,edges is empty}', 'points without roads')
) AS cases (arguments, patterns, description);

SELECT * FROM finish();
