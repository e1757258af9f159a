-- airport_forest and airport_paths on cases that can be solved by hand, their aggregates, and their errors.
\ir include/common.sql
\ir include/airports.sql

SELECT results_eq($$SELECT seq, id::integer, component, is_airport, next_id::integer, airport_cost::integer,
                           railway_cost::integer, ST_AsText(railway), status, objective::integer, bound::integer
                    FROM staloc.airport_forest('valley')$$,
    $$VALUES (1, 2, 1, true, NULL, 10, 0, NULL, 'optimal', 34, 34),
             (2, 3, 1, false, 2, 0, 4, 'LINESTRING(7 0,3 0)', 'optimal', 34, 34),
             (3, 1, 1, false, 2, 0, 3, 'LINESTRING(0 0,3 0)', 'optimal', 34, 34),
             (4, 5, 2, true, NULL, 12, 0, NULL, 'optimal', 34, 34),
             (5, 4, 2, false, 5, 0, 5, 'LINESTRING(100 0,105 0)', 'optimal', 34, 34)$$,
    'a tree is listed from its airport outward');
SELECT results_eq($$SELECT id::integer, component, is_airport, next_id::integer, airport_cost::integer, railway_cost::integer
                    FROM staloc.airport_paths('valley')$$,
    $$VALUES (1, 1, true, 3, 20, 7), (3, 1, false, 2, 0, 4), (2, 1, true, NULL, 10, 0),
             (4, 2, true, 5, 15, 5), (5, 2, true, NULL, 12, 0)$$,
    'a path doubles back to end at cheaper airports');

SELECT is(price(shape, cities, options), expected, shape || ': ' || description) FROM (VALUES
    ('valley', 'capacity => 3', '51', '109', 'loads count against the capacity'),
    ('SELECT id, cost, geom FROM valley', 'capacity => 3', '34', '73', 'a load is 1 by default'),
    ('valley', $$capacity => 'Infinity'$$, '34', '73', 'an infinite capacity'),
    ('valley', 'components => 1', '115', '130', 'one component'),
    ('valley', 'components => 5', '87', '174', 'a component per city'),
    ('valley', 'capacity => 3, components => 2', '131', '181', 'capacity and components together'),
    ('valley', 'cost_per_length => 2', '46', '89', 'dearer railways'),
    ('valley', 'cost_per_length => 0', '10', '22', 'free railways'),
    ('valley', 'cost_per_length => 0, capacity => 3', '22', '67', 'free railways under a capacity'),
    ('SELECT id, 0 AS cost, geom FROM valley', '', '0', '0', 'free airports'),
    ('SELECT id, 0 AS cost, geom FROM valley', 'components => 2', '12', '12', 'free airports, but only two components'),
    ('SELECT id, 0 AS cost, geom FROM valley', 'cost_per_length => 0, capacity => 2, components => 3', '0', '0', 'all is free'),
    ($$SELECT id, CASE WHEN id IN (1, 3) THEN cost ELSE 'Infinity' END AS cost, geom FROM valley$$, '', '125', '253', 'forbidden airports'),
    ('SELECT id, cost, geom, 0 AS load FROM valley', 'capacity => 0', '34', '73', 'no load needs no capacity'),
    ('SELECT id, cost, geom, 0.1::float8 AS load FROM valley', 'capacity => 0.3', '34', '73', 'loads that fit but for rounding'),
    ('SELECT * FROM valley WHERE id = 1', '', '20', '40', 'one city pays twice for a path'),
    ('SELECT id, cost, ST_Point(1, 1) AS geom FROM valley', '', '10', '22', 'coincident cities'),
    ('SELECT id, 7 AS cost, ST_Point(1, 1) AS geom FROM generate_series(1, 40) AS id', 'capacity => 6', '49', '98', 'many coincident cities'),
    ('SELECT id, 50 AS cost, ST_Point(3 * id, 4 * id) AS geom FROM generate_series(1, 12) AS id', 'capacity => 4', '195', '345', 'evenly spaced on a line'),
    ('SELECT (ARRAY[134860887, 2 ^ 40, -7, 0, -(2 ^ 40)])[id]::bigint AS id, cost, load, geom FROM valley', 'capacity => 3', '51', '109', 'large and negative ids'),
    ('SELECT id::numeric AS "ID", cost::real, ST_Force4D(ST_Multi(geom), id, id) AS the_geom FROM valley;', '', '34', '73', 'other names and types, with Z and M'),
    ('SELECT id, cost, ST_Expand(geom, 1) AS geom FROM valley', '', '34', '73', 'polygons'),
    ($$TABLE valley UNION ALL VALUES (6, 1, 1, NULL), (7, 1, 1, 'SRID=25832;POINT EMPTY'::geometry)$$, '', '34', '73', 'cities without a place are skipped')
) AS cases (cities, options, forest, paths, description),
  LATERAL (VALUES ('forest', forest), ('paths', paths)) AS shapes (shape, expected);

SELECT is_empty(airport_call(shape, 'SELECT * FROM valley LIMIT 0'), shape || ' of no cities') FROM unnest('{forest,paths}'::text[]) AS shape;
SELECT results_eq('SELECT problem, status, objective FROM staloc.last_run()', $$VALUES ('airport_paths', 'optimal', 0::float8)$$, 'no cities cost nothing');

CREATE TABLE fiji AS SELECT id, 1e6 AS cost, ST_Point(x, -17, 4326) AS geom FROM (VALUES (1, 179.9), (2, -179.9)) AS city (id, x);
SELECT agrees(price('forest', cities)::float8, 1e6 + (SELECT apart(a.geom, b.geom) FROM fiji AS a, fiji AS b WHERE a.id < b.id),
              'metres across the date line: ' || cities)
FROM unnest(ARRAY['fiji', 'SELECT id, cost, geom::geography FROM fiji']) AS cities;

-- Listed railways: a star around 2, with a dearer parallel line, a loop and a closed line. City 5 has none.
CREATE TABLE star (source integer, target integer, cost float8);
INSERT INTO star VALUES (1, 2, 9), (2, 1, 1), (2, 3, 2), (4, 2, 3), (3, 3, 0), (4, 5, 'Infinity');
SELECT is(price(shape, cities, options), expected, shape || ': ' || description) FROM (VALUES
    ('valley', $$railways => 'star'$$, '28', '107', 'only listed railways are built, the cheapest of parallel ones'),
    ('valley', $$railways => 'star', cost_per_length => 9$$, '28', '107', 'listed costs are not scaled'),
    ('SELECT id, cost FROM valley', $$railways => 'star'$$, '28', '107', 'listed railways need no geometry'),
    ('valley', $$railways => 'SELECT * FROM star LIMIT 0'$$, '87', '174', 'an empty list allows no railway')
) AS cases (cities, options, forest, paths, description),
  LATERAL (VALUES ('forest', forest), ('paths', paths)) AS shapes (shape, expected);
SELECT results_eq($$SELECT count(geom), count(railway) FROM staloc.airport_paths('SELECT id, cost FROM valley', railways => 'star')$$,
                  'VALUES (0::bigint, 0::bigint)', 'no geometry in, none out');
SELECT is(faults(shape, 'TABLE valley', 3, NULL, 'TABLE star'), '', shape || ': listed railways are drawn straight')
FROM unnest('{forest,paths}'::text[]) AS shape;

SELECT results_eq($$SELECT ST_AsEWKT(sites), ST_Length(links), ST_NumGeometries(links), status, objective, bound
                    FROM (SELECT (staloc.airport_forest_agg(geom, cost)).* FROM valley) AS plan$$,
    $$VALUES ('SRID=25832;MULTIPOINT(3 0,105 0)', 12::float8, 3, 'optimal', 34::float8, 34::float8)$$, 'the forest aggregate');
SELECT results_eq($$SELECT ST_NumGeometries(sites), ST_Length(links), objective
                    FROM (SELECT id < 4 AS west, (staloc.airport_paths_agg(geom, cost, 2)).* FROM valley GROUP BY 1) AS plan ORDER BY west$$,
    $$VALUES (2, 5::float8, 32::float8), (3, 7, 77)$$, 'the paths aggregate by group, where a lone city is one site');
SELECT is((staloc.airport_paths_agg(geom, cost, NULL)).objective, 73::float8, 'a NULL capacity is none') FROM valley;
SELECT ok(ST_IsEmpty((staloc.airport_forest_agg(geom, cost, 1)).links), 'an aggregate without railways') FROM valley;
SELECT ok(staloc.airport_forest_agg(geom, cost) IS NULL, 'no rows give NULL') FROM valley WHERE false;
SELECT is((staloc.airport_forest_agg(NULL::geometry, cost)).objective, 0::float8, 'no places cost nothing') FROM valley;
SELECT agrees((staloc.airport_paths_agg(geom::geography, cost, 2)).objective, price('paths', 'fiji')::float8, 'an aggregate of geography') FROM fiji;
SELECT is((SELECT staloc.airport_paths_agg(geom, 9, 2 ORDER BY id DESC)::text FROM valley),
          (SELECT staloc.airport_paths_agg(geom, 9, 2 ORDER BY id)::text FROM valley), 'the order of the rows does not matter');
SELECT fails_naming('SELECT staloc.airport_forest_agg(geom, cost, id) FROM valley', '{capacity}', 'a capacity that varies in a group');
SELECT fails_naming('SELECT staloc.airport_forest_agg(geom, cost, 0.5) FROM valley', ARRAY['capacity of 0.5', '^(?!.*(cities:|"load"| id ))'],
                    'an aggregate''s error speaks of no source, column or id');
SELECT fails_naming($$SELECT staloc.airport_paths_agg(geom, 'Infinity') FROM valley$$, ARRAY['5 .*cities', '0 are allowed', '^(?!.* id )'],
                    'nor does that for forbidden airports');

SELECT fails_naming(airport_call(shape, cities, options), patterns, shape || ': ' || description)
FROM unnest('{forest,paths}'::text[]) AS shape, (VALUES
    ('valley', 'capacity => 1.5', ARRAY['cities', '"load" of id 3 is 2', 'capacity of 1.5'], 'a city heavier than the capacity'),
    ('valley', 'capacity => 2, components => 2', '{"components is 2","load of 6","capacity 2","at least 3"}', 'too few components'),
    ('valley', 'components => 6', '{"components is 6","5 cities"}', 'more components than cities'),
    ('valley', $$railways => 'star', components => 1$$, '{"components is 1","2 unconnected parts"}', 'fewer components than parts'),
    ($$SELECT id, CASE id WHEN 5 THEN 'Infinity' ELSE cost END AS cost FROM valley$$, $$railways => 'star'$$,
     '{"id 5","0 are allowed"}', 'a part without an allowed airport'),
    ($$SELECT id, CASE WHEN id > 2 THEN 'Infinity' ELSE cost END AS cost, geom FROM valley$$, 'capacity => 2',
     '{"load of 5","at least [34] airports","2 are allowed"}', 'too few airports for the load'),
    ('SELECT id, cost, 2 AS load, geom FROM valley', 'capacity => 3, components => 4',
     '{"components is 4","load of 10","capacity 3","at least 5"}', 'a capacity that the loads cannot fill'),
    ('SELECT id, cost, 2 + id / 5 AS load, geom FROM valley', 'capacity => 3, components => 4',
     '{"there is no solution","5 cities","load of 11","capacity 3","4 components"}', 'loads that cannot be packed'),
    ('SELECT id, cost, 2 + id / 5 AS load, geom FROM valley', $$capacity => 3, components => 4, method => 'local_search'$$,
     '{"no solution","4 components"}', 'the same in a local search'),
    ('valley', $$railways => 'SELECT 1 AS source, 99 AS target, 1 AS cost'$$, '{railways,target,99}', 'a railway to no city'),
    ('SELECT id, cost, CASE WHEN id > 1 THEN geom END AS geom FROM valley', $$railways => 'star'$$,
     '{railways,source,skipped}', 'a railway to a city without a place'),
    ('valley', $$railways => 'SELECT 1 AS source, 2 AS target, -1 AS cost'$$, '{railways,cost}', 'a negative railway cost'),
    ('valley', $$railways => 'SELECT source, target FROM star'$$, '{railways,cost}', 'railways without costs'),
    ('SELECT id, geom FROM valley', '', '{cities,cost}', 'cities without costs'),
    ('SELECT id, cost FROM valley', '', '{cities,geom}', 'neither geometry nor railways'),
    ('SELECT id, cost::text, geom FROM valley', '', '{cities,cost,cast}', 'costs as text'),
    ('SELECT id, nullif(cost, 30) AS cost, geom FROM valley', '', '{cities,cost,"id 3"}', 'a NULL cost'),
    ($$SELECT id, 'NaN'::float8 AS cost, geom FROM valley$$, '', '{cities,cost,NaN}', 'a NaN cost'),
    ('SELECT id, cost, -load AS load, geom FROM valley', '', '{cities,load,"id 1"}', 'a negative load'),
    ('SELECT 4 AS id, cost, geom FROM valley', '', '{cities,4}', 'a duplicate id'),
    ('SELECT id, cost, ST_Point(0, 91, 4326) AS geom FROM valley', '', '{cities,latitude}', 'beyond the pole'),
    ($$SELECT id, cost, ST_Point('Infinity', 0) AS geom FROM valley$$, '', '{cities,geom}', 'an infinite coordinate'),
    ('valley', 'capacity => -1', '{capacity}', 'a negative capacity'),
    ('valley', 'components => 0', '{components}', 'no components'),
    ('valley', $$cost_per_length => 'Infinity'$$, '{cost_per_length}', 'an infinite cost per length'),
    ('valley', 'epsilon => 0', '{epsilon,"above 0"}', 'epsilon 0'),
    ('valley', 'epsilon => 1.5', '{epsilon,"at most 1"}', 'epsilon above 1'),
    ('valley', $$method => 'fly'$$, '{fly,portals}', 'an unknown method')
) AS cases (cities, options, patterns, description);
SELECT fails_naming(airport_call('paths', 'valley', $$railways => 'star', components => 2$$), '{"there is no solution"}', 'a star is no path');

SELECT * FROM finish();
