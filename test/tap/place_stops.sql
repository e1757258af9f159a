-- What place_stops returns: optimal stops, costs, existing stops and ties.
\ir include/common.sql
\ir include/village.sql
\ir include/stops.sql

CREATE TABLE result AS SELECT * FROM staloc.place_stops('tracks', 'towns', radius => 5);
SELECT is((SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
           FROM pg_attribute WHERE attrelid = 'result'::regclass AND attnum > 0),
          'seq integer, track_id bigint, fraction double precision, geom geometry, cost double precision, '
          'covers bigint[], weight double precision, status text, objective double precision, bound double precision',
          'the result columns');
SELECT results_eq('SELECT seq, track_id, status, objective, bound FROM result',
                  $$VALUES (1, 7::bigint, 'optimal', 2::float8, 2::float8), (2, 7, 'optimal', 2, 2)$$,
                  'rows are numbered from 1 and repeat the outcome');
SELECT cmp_ok(max(ST_Distance(result.geom, ST_LineInterpolatePoint(tracks.geom, fraction))), '<=', 1e-9::float8,
              'fraction gives the point') FROM result, tracks;
SELECT cmp_ok(max(ST_Distance(result.geom, towns.geom)), '<', 4.99::float8, 'stops sit inside their stretch, not on its rim')
FROM result JOIN towns ON towns.id = ANY (covers);

SELECT stops_cost('TABLE tracks', shapes(VARIADIC demand::text[]), radius, cost, description) FROM (VALUES
    ('{POINT(45 0),POINT(55 0)}', 5, 1, 'two circles that touch on the track share a stop'),
    ('{POINT(46 3),POINT(54 -3)}', 5, 1, 'so do two that touch it from either side'),
    ('{POINT(46 3),POINT(54 3)}', 5, 1, 'and two that cross on it'),
    ('{POINT(45 0),POINT(55.000001 0)}', 5, 2, 'two that miss by a millionth do not'),
    ('{POINT(50 5)}', 5, 1, 'a circle tangent to the track'),
    ('{POINT(50 5),POINT(50 -5),POINT(45 0),POINT(55 0)}', 5, 1, 'four circles through one point'),
    ('{POINT(50 5.000001),POINT(10 0)}', 5, 1, 'a circle that misses the track by a millionth'),
    ('{POINT(-3 4),POINT(105 0)}', 5, 2, 'circles that reach only the ends'),
    ('{POINT(25 0),POINT(25 0),POINT(50 0),POINT(60 1)}', 0, 2, 'radius 0 serves points on the track'),
    ('{POINT(0 70),POINT(100 -70)}', 1e12, 1, 'a huge radius'),
    ('{POINT(10 0),POINT(18 0),POINT(19 0),POINT(21 0),POINT(22 0),POINT(30 0)}', 5, 2,
     'the busiest spot is not always part of the optimum')
) AS cases (demand, radius, cost, description);

SELECT stops_cost(shapes('LINESTRING(0 0, 50 0, 50 50)'), shapes('POINT(45 0)', 'POINT(50 5)', 'POINT(53 -4)'), 5, 1,
                  'circles that meet at a vertex');
SELECT stops_cost(shapes('LINESTRING(0 0, 100 0, 100 8, 0 8)'), shapes('POINT(50 4)', 'POINT(50 12)'), 5, 1,
                  'a track that passes a point twice');
SELECT stops_cost(with_geom('TABLE tracks', 'ST_Translate(geom, 32500000, 5800000)'),
                  with_geom('TABLE towns', 'ST_Translate(geom, 32500000, 5800000)'), 5, 2, 'large coordinates');
SELECT stops_cost(with_geom('TABLE tracks', 'ST_Scale(geom, 1e-6, 1e-6)'),
                  with_geom('TABLE towns', 'ST_Scale(geom, 1e-6, 1e-6)'), 5e-6, 2, 'tiny coordinates');

-- One stop on the middle track serves both points. An outer track serves one.
SELECT stops_cost(format('SELECT *, (%L::float8[])[id] AS cost FROM (%s) AS track', costs,
                         shapes('LINESTRING(0 8, 9 8)', 'LINESTRING(0 0, 9 0)', 'LINESTRING(0 -8, 9 -8)')),
                  shapes('POINT(4 4)', 'POINT(4 -4)'), 5, cost, description)
FROM (VALUES
    ('{1,1.5,1}', 1.5, 'one dear stop beats two cheap ones'),
    ('{1,2.5,1}', 2, 'two cheap stops beat one dearer one'),
    ('{0,1,0}', 0, 'free tracks')
) AS cases (costs, cost, description);

SELECT is(served(existing => 'SELECT ST_Point(80, 8) AS geom'), '{1,2}', 'an existing stop needs no id and no track');
SELECT is(served(existing => shapes('POINT(20 8)')), '{2} {3}', 'demand exactly at its radius is served, and not listed');
SELECT is(served(existing => 'towns'), NULL, 'no rows when all demand is served');
SELECT is((SELECT sum(weight) FROM staloc.place_stops('tracks', 'SELECT *, 10 ^ id AS weight FROM towns', 5,
                                                      shapes('POINT(20 8)'))), 1100::float8, 'weight omits served demand');
SELECT is(served(demand => 'SELECT *, 0 AS weight FROM towns'), '{1,2} {3}', 'demand of weight 0 is still covered');
SELECT is(served(demand => shapes('POINT(10 4.9)', 'POINT(13 0)', 'POINT(16 4.9)')), '{1,2} {2,3}',
          'demand in reach of two stops is listed by both');

SELECT * FROM finish();
