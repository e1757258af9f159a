-- place_along, checked with PostGIS.
\ir include/common.sql

\set road 'LINESTRING(0 0, 100 0, 100 100)'
\set ring 'LINESTRING(0 0, 100 0, 100 100, 0 100, 0 0)'

-- Each centre to the nearest unit with its demand, then the objective.
CREATE FUNCTION centres(line geometry, demand text, radius float8, k integer) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(format('(%s %s)%s', round(ST_X(geom)) + 0, round(ST_Y(geom)) + 0, covers), ' ' ORDER BY seq)
           || ' = ' || min(objective)
    FROM staloc.place_along(line, demand, radius, k)
$$;

SELECT is(centres(line::geometry, shapes(VARIADIC demand::text[]), radius, k), expected, description) FROM (VALUES
    (:'road', '{POINT(90 -5),POINT(105 10),POINT(10 1)}', 10, 1, '(100 0){1,2} = 2', 'a radius met exactly, round a corner'),
    (:'road', '{POINT(90 0),POINT(100 10)}', 9, 2, '(90 0){1} (100 10){2} = 2', 'distance is along the line'),
    (:'road', '{POINT(20 -9000),POINT(-50 0)}', 10, 1, '(10 0){1,2} = 2', 'distance from the line plays no part'),
    (:'road', '{POINT(0 0),POINT(100 100)}', 1e9, 5, '(100 0){1,2} = 2', 'a radius that covers everything'),
    (:'road', '{POINT(5 1),POINT(5 1),POINT(6 1)}', 0, 1, '(5 0){1,2} = 2', 'radius 0 and coincident points'),
    (:'road', '{"MULTIPOINT(10 1, 80 1)",POINT(12 1)}', 5, 1, '(11 0){1,2} = 1.5', 'a MultiPoint shares its weight'),
    (:'road', '{POINT EMPTY,NULL,POINT(5 1)}', 5, 2, '(5 0){3} = 1', 'empty and NULL demand is skipped'),
    (:'road', '{"POLYGON((4 1, 6 1, 6 3, 4 3, 4 1))"}', 5, 1, '(5 0){1} = 1', 'a polygon as demand'),
    (:'road', '{POINT(5 1)}', 5, 0, NULL, 'k = 0'),
    (:'road', '{}', 5, 1, NULL, 'no demand'),
    ('LINESTRING EMPTY', '{POINT(5 1)}', 5, 1, NULL, 'an empty line'),
    ('LINESTRING(3 3, 3 3)', '{POINT(5 1),POINT(9 9)}', 5, 2, '(3 3){1,2} = 2', 'a line without length'),
    ('LINESTRING ZM (0 0 0 0, 5 0 900 1, 5 0 0 2, 10 0 0 3)', '{POINT Z (0 0 7),POINT Z (10 0 7)}', 5, 1, '(5 0){1,2} = 2',
     'Z, M and repeated vertices'),
    ('CIRCULARSTRING(-10 0, 0 10, 10 0)', '{POINT(-10 0),POINT(10 0)}', 16, 1, '(0 10){1,2} = 2', 'a curve'),
    (:'ring', '{POINT(-1 4),POINT(10 -1),POINT(50 99)}', 7, 1, '(3 0){1,2} = 2', 'a closed line is a ring'),
    (:'ring', '{POINT(-1 10),POINT(4 -1)}', 7, 1, '(0 3){1,2} = 2', 'a centre just before the end of a ring'),
    ('MULTILINESTRING((0 0, 100 0, 100 100), (100 100, 0 100, 0 0))', '{POINT(-1 4),POINT(10 -1)}', 7, 1, '(3 0){1,2} = 2',
     'parts that form a ring'),
    ('MULTILINESTRING((0 0, 20 0))', '{POINT(8 1),POINT(12 1)}', 5, 2, '(10 0){1,2} = 2', 'a single part'),
    ('MULTILINESTRING((0 0, 10 0), (10 0, 20 0))', '{POINT(8 1),POINT(14 1)}', 5, 2, '(11 0){1,2} = 2', 'parts that continue'),
    ('MULTILINESTRING((0 0, 10 0), (11 0, 20 0))', '{POINT(10 1),POINT(11 1)}', 1e9, 2, '(10 0){1} (11 0){2} = 2',
     'no bridge between parts')
) AS cases (line, demand, radius, k, expected, description);

SELECT is(centres(:'road', $$SELECT * FROM (VALUES (1, ST_Point(10, 1), 1), (2, ST_Point(12, 1), 1),
                                                   (1099511627776, ST_Point(80, 1), 3)) AS towns (gid, the_geom, weight)$$,
                  5, 1), '(80 0){1099511627776} = 3', 'one heavy point beats two light ones');
SELECT is(fraction, 0.75::float8, 'fraction runs over the parts in order')
FROM staloc.place_along('MULTILINESTRING((0 0, 10 0), (50 0, 60 0))', shapes('POINT(55 1)'), 1, 1);

-- Metres along a LineString up to a fraction of it.
CREATE FUNCTION metres_to(line geometry, fraction float8) RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE ST_SRID(line) WHEN 4326 THEN ST_Length(ST_LineSubstring(line, 0, fraction)::geography)
                              ELSE ST_Length(ST_LineSubstring(line, 0, fraction)) END
$$;

CREATE TABLE routes (name text, line geometry, radius float8);
INSERT INTO routes
SELECT format('%s %s', place, shape), ST_SetSRID(ST_Affine(line, scale, 0, 0, scale, x, y), srid), radius
FROM (VALUES ('line', 'LINESTRING(0 0, 4 1, 5 6, 9 7)'::geometry), ('ring', 'LINESTRING(0 0, 6 1, 5 6, -1 4, 0 0)'))
         AS outlines (shape, line),
     (VALUES ('projected', 25832, 1000, 5e5, 55e5, 900), ('lon/lat', 4326, 0.01, 10, 60, 700),
             ('date line', 4326, 0.01, 179.97, -17, 900)) AS places (place, srid, scale, x, y, radius);

-- Longitudes as users hold them, from -180 to 180.
CREATE FUNCTION wrapped(geom geometry) RETURNS geometry LANGUAGE sql AS $$
    SELECT CASE ST_SRID(geom) WHEN 4326 THEN geom::geography::geometry ELSE geom END
$$;

SELECT FROM setseed(0.5);
CREATE TABLE homes AS
SELECT name, id, wrapped(ST_LineInterpolatePoint(line, fraction)) AS geom, metres_to(line, fraction) AS pos, weight
FROM (SELECT *, random() AS fraction, ceil(9 * random()) AS weight FROM routes, generate_series(1, 60) AS id) AS drawn;
CREATE TABLE placed AS
SELECT name, centre.*, metres_to(line, fraction) AS pos
FROM routes, staloc.place_along(wrapped(line), format('SELECT * FROM homes WHERE name = %L', name), radius, 4) AS centre;

SELECT cmp_ok(max(ST_Distance(geom, wrapped(ST_LineInterpolatePoint(line, fraction)))), '<=', 1e-7::float8,
              name || ': geom is at its fraction')
FROM placed JOIN routes USING (name) GROUP BY name;
SELECT is(array_agg(DISTINCT ST_SRID(geom)), ARRAY[min(ST_SRID(line))], name || ': geom has the SRID of the line')
FROM placed JOIN routes USING (name) GROUP BY name;
SELECT bag_eq(format('SELECT unnest(covers) FROM placed WHERE name = %L', name),
              format($$SELECT DISTINCT id FROM homes JOIN placed USING (name), abs(homes.pos - placed.pos) AS apart
                       WHERE name = %L AND least(apart, %L - apart) <= %s$$,
                     name, CASE WHEN ST_IsClosed(line) THEN metres_to(line, 1) ELSE 'Infinity' END, radius),
              name || ': covers lists the demand in reach, once')
FROM routes;
SELECT results_eq(format('SELECT sum(weight), min(objective) FROM placed WHERE name = %L', name),
                  format('SELECT DISTINCT objective, bound FROM staloc.place_intervals(%L, %s, 4, %L)',
                         format('SELECT * FROM homes WHERE name = %L', name), 2 * radius,
                         CASE WHEN ST_IsClosed(line) THEN metres_to(line, 1) END),
                  name || ': the optimum over the positions that PostGIS measures')
FROM routes;

-- The points are 1,434 m apart along the parallel; a sphere is out by 4 m.
SELECT is((SELECT objective FROM staloc.place_along(
               'SRID=4326;LINESTRING(179.9 50, -179.9 50)',
               with_geom(shapes('SRID=4326;POINT(179.99 50.01)', 'SRID=4326;POINT(-179.99 49.99)'), 'geom::' || type),
               radius, 1)), weight::float8, format('%s beside a line across the date line, radius %s', type, radius))
FROM unnest('{geometry,geography}'::text[]) AS type, (VALUES (716.5, 1), (717.5, 2)) AS cases (radius, weight);

SELECT fails_naming(format('SELECT * FROM staloc.place_along(%L, %L, %s, 1)', line, demand, radius), patterns::text[],
                    description)
FROM (VALUES
    ('SRID=25832;' || :'road', shapes('SRID=4326;POINT(1 1)'), 5, '{25832,4326,ST_Transform}', 'two SRIDs'),
    ('POLYGON((0 0, 1 0, 1 1, 0 0))', shapes('POINT(1 1)'), 5, '{line,polygon,ST_Boundary}', 'a polygon as the line'),
    ('MULTILINESTRING((0 0, 1 0, 1 1, 0 0), (5 5, 6 6))', shapes('POINT(1 1)'), 5, '{ring,ST_Dump}', 'a ring among parts'),
    (NULL, shapes('POINT(1 1)'), 5, '{line,"NULL"}', 'no line'),
    (:'road', shapes('POINT(1 1)'), -5, '{radius,negative}', 'a negative radius'),
    (:'road', 'SELECT 42 AS id, ST_Point(1, 1), -1 AS weight', 5, '{demand,weight,"id 42",negative}', 'a negative weight'),
    (:'road', $$SELECT 42 AS id, ST_Point(1, 1), 'NaN'::real AS weight$$, 5, '{demand,weight,"id 42",NaN}', 'a NaN weight'),
    (:'road', $$SELECT 42 AS id, ST_Point(1, 'Infinity') AS geom$$, 5, '{demand,geom,"id 42"}', 'an infinite coordinate'),
    ('SRID=4326;LINESTRING(0 0, 1 0)', 'SELECT 42 AS id, ST_Point(0, 91, 4326)', 5, '{demand,"id 42",latitude}',
     'a latitude beyond 90 degrees')
) AS cases (line, demand, radius, patterns, description);

SELECT is((SELECT objective FROM staloc.place_along(ST_MakeLine(ST_Point(east, 7), ST_Point(east + 50, 7)),
               shapes(format('POINT(%s 7)', east + 1.1), format('POINT(%s 8)', east + 1.7)), radius, 1)),
          weight::float8, format('radius %s between decimals at easting %s', radius, east))
FROM unnest('{0,400000,5600000}'::numeric[]) AS east, (VALUES (0.3, 2), (0.299999, 1)) AS cases (radius, weight);

SELECT * FROM finish();
