-- SRIDs, and metres on the ellipsoid anywhere on Earth.
\ir include/common.sql
\ir include/village.sql
\ir include/stops.sql

SELECT results_eq(
    format('SELECT DISTINCT ST_SRID(geom) FROM staloc.%s(%L, %L, 5)', function,
           with_geom('TABLE tracks', format('ST_SetSRID(geom, %s)', srid)),
           with_geom('TABLE towns', format('ST_SetSRID(geom, %s)', srid))),
    format('VALUES (%s)', srid), format('%s carries SRID %s', function, srid))
FROM unnest('{place_stops,stop_candidates}'::text[]) AS function, unnest('{0,25832,3857,2263}'::integer[]) AS srid;

SELECT is(served(shapes('SRID=2263;LINESTRING(0 0, 100 0)'), shapes('SRID=2263;POINT(20 4)', 'SRID=2263;POINT(80 6)')),
          '{1}', 'a system in feet takes its radius in feet');

SELECT fails_naming(format('SELECT served(%L, %L, 5, %L)', shapes('SRID=25832;LINESTRING(0 0, 9 0)'), demand, existing),
                    ARRAY['25832', other, 'SRID'] || hint::text[], description)
FROM (VALUES
    (shapes('SRID=4326;POINT(1 1)'), NULL, '4326', '{ST_Transform}', 'demand in another SRID'),
    (shapes('SRID=25832;POINT(1 1)'), shapes('SRID=3035;POINT(1 1)'), '3035', '{ST_Transform}',
     'existing stops in another SRID'),
    (shapes('SRID=25832;POINT(1 1)', 'SRID=3035;POINT(1 1)'), NULL, '3035', '{ST_Transform}', 'two SRIDs in one source'),
    (shapes('POINT(1 1)'), NULL, '\m0\M', '{}', 'demand without an SRID')
) AS cases (demand, existing, other, hint, description);

SELECT fails_naming(format('SELECT served(%L, %L)', shapes('SRID=4326;LINESTRING(0 0, 1 0)'),
                           'SELECT 42 AS id, ST_Point(50, 100, 4326) AS geom'),
                    '{demand,geom,42,latitude}', 'a latitude beyond 90 degrees');

CREATE TABLE places (name text, lon float8, lat float8);
INSERT INTO places VALUES ('the equator', 0, 0), ('Germany', 10, 50), ('Patagonia', -70, -52), ('Svalbard', 15, 79),
                          ('the date line', 180, -17), ('the North Pole', 30, 89.999), ('the South Pole', -60, -89.99);

-- The point `along` metres east of a place, on a geodesic, and then `aside` metres to the left of it.
CREATE FUNCTION near(place places, along float8, aside float8 = 0) RETURNS geometry LANGUAGE sql AS $$
    SELECT ST_Project(foot, aside, ST_Azimuth(foot, ST_Project(origin, 1e6, pi() / 2)) - pi() / 2)::geometry
    FROM CAST(ST_Point(place.lon, place.lat) AS geography) AS origin, ST_Project(origin, along, pi() / 2) AS foot
$$;

-- A sphere is out by several metres in 2,000, so these margins of half a metre need the ellipsoid.
SELECT stops_cost(
    with_geom(shapes(ST_AsEWKT(ST_MakeLine(ARRAY(
        SELECT near(places, along) FROM generate_series(-10005, 10005, 10) AS along)))), 'geom::' || type),
    with_geom(shapes(VARIADIC ARRAY(
        SELECT ST_AsEWKT(near(places, along, aside)) FROM unnest(alongs, asides) AS demand (along, aside))),
              'geom::' || type),
    2000, cost, format('%s at %s: %s', type, name, description))
FROM places, unnest('{geometry,geography}'::text[]) AS type, (VALUES
    ('{-1999.5,1999.5}'::float8[], '{0,0}'::float8[], 1, 'two points just share a stop'),
    ('{-2000.5,2000.5}', '{0,0}', 2, 'two points just do not'),
    ('{-6000,6000}', '{1999.5,-2000.5}', 1, 'one point is just in reach and one is not')
) AS cases (alongs, asides, cost, description);

SELECT stops_cost(with_geom(shapes('LINESTRING(179.9 0, -179.9 0)'), cast_to),
                  with_geom(shapes('POINT(179.99 0.005)', 'POINT(-179.99 0.005)', 'POINT(0 0)'), cast_to),
                  2000, 1, 'a segment across the date line takes the short way: ' || cast_to)
FROM unnest(ARRAY['geom::geography', 'ST_SetSRID(geom, 4326)']) AS cast_to;

SELECT is(served(with_geom(shapes('LINESTRING(179.9 0, -179.9 0)'), 'geom::geography'),
                 with_geom(shapes('POLYGON((179.99 0, -179.98 0, -179.98 0.01, 179.99 0.01, 179.99 0))'),
                           'geom::geography'), 2000), '{1}', 'a geography polygon across the date line');

SELECT stops_cost(with_geom(shapes('LINESTRING(0 89.9, 180 89.9)'), 'geom::geography'),
                  with_geom(shapes('POINT(0 90)', 'POINT(90 89.99)', 'POINT(-90 89.99)'), 'geom::geography'),
                  2000, 1, 'a geography segment over the pole');
SELECT stops_cost(with_geom(shapes('LINESTRING(-40 60, 40 60)'), 'geom::geography'),
                  with_geom(shapes('POINT(0 66.14)'), 'geom::geography'),
                  20000, 1, 'a long geography segment is a great circle');
SELECT stops_cost(shapes('SRID=4326;LINESTRING(10 50, 10.1 50)', 'SRID=4326;LINESTRING(-170 -50, -170.1 -50)'),
                  shapes('SRID=4326;POINT(10.05 50.01)', 'SRID=4326;POINT(-170.05 -50.01)'),
                  2000, 2, 'networks on opposite sides of the Earth');
SELECT stops_cost(shapes('SRID=4326;LINESTRING(0 0, 1 0)'), shapes('SRID=4326;POINT(0 8)', 'SRID=4326;POINT(179 -3)'),
                  3e7, 1, 'a radius that spans the Earth');
SELECT stops_cost(shapes('SRID=4258;LINESTRING(10 50, 10.1 50)'),
                  shapes('SRID=4258;POINT(10 50.01)', 'SRID=4258;POINT(10.1 50.01)'), 2000, 2, 'another lon/lat SRID');
SELECT stops_cost(shapes('SRID=4326;LINESTRING(10 50, 10.1 50)'),
                  shapes('SRID=4326;POINT(10 50.01)', 'SRID=4326;POINT(10.1 50.01)'), 2000, 1,
                  'existing stops serve in metres too', existing => shapes('SRID=4326;POINT(10 50)'));

\set bent 'SRID=4326;LINESTRING(10 60, 10.2 60, 10.2 60.1, 10.3 60.2)'
CREATE TEMP TABLE on_bent AS
SELECT * FROM staloc.place_stops(shapes(:'bent'),
                                 shapes('SRID=4326;POINT(10.1 60.01)', 'SRID=4326;POINT(10.25 60.16)'), 2000);
SELECT is(count(*), 2::bigint, 'a bent lon/lat line gets two stops') FROM on_bent;
SELECT cmp_ok(ST_Distance(geom, ST_LineInterpolatePoint(:'bent'::geometry, fraction)), '<=', 1e-9::float8,
              'fraction is measured in the coordinates of a lon/lat line')
FROM on_bent;

SELECT * FROM finish();
