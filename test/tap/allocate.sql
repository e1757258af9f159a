-- allocate: nearest sites, capacities, plans and routes.
\ir include/common.sql
\ir include/sites.sql

-- "demand>site*share ... = objective status", without a share of 1.
CREATE FUNCTION allocated(arguments text, function text = 'allocate') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    visits text;
BEGIN
    EXECUTE format($q$SELECT string_agg(concat(demand_id, '>', site_id, '*' || nullif(round(share::numeric, 6)::float8, 1)), ' '
                                        ORDER BY demand_id, site_id) FROM staloc.%s(%s)$q$, function, arguments) INTO visits;
    RETURN coalesce(visits, 'none') || (SELECT format(' = %s %s', round(objective::numeric, 6)::float8, status) FROM staloc.last_run());
END
$$;

CREATE VIEW fives AS SELECT *, 5 AS capacity FROM depots;
CREATE VIEW twos AS SELECT *, 2 AS capacity FROM depots WHERE id = 20;
CREATE VIEW short_20 AS SELECT *, CASE id WHEN 20 THEN 0.5 END AS radius FROM depots;
CREATE VIEW light AS SELECT *, 1 AS load FROM homes;
CREATE VIEW weightless AS SELECT id, geom, (id = 1)::integer AS weight, 1 AS load FROM homes;
-- Serving the nearest, heaviest point first would leave room unused.
CREATE VIEW one_hall AS SELECT *, 6 AS capacity FROM depots WHERE id = 10;
CREATE VIEW parcels AS SELECT id, geom, CASE id WHEN 1 THEN 4 ELSE 3 END AS weight FROM homes;

SELECT is(allocated(arguments || metric || ', method => ' || quote_literal(method)), wanted, label || metric || ' by ' || method)
FROM (VALUES
    ($$'depots', 'homes'$$, '1>10 2>20 3>20 4>30 = 23 optimal', 'the nearest'),
    ($$'depots', 'homes', 1$$, '1>10 2>20 3>20 4> = 3 optimal', 'a point beyond the radius has a row'),
    ($$'short_20', 'homes', 3$$, '1>10 2>10 3> 4>30 = 24 optimal', 'a site''s own radius'),
    ($$'small_20', 'homes'$$, '1>10 2>10 3>20 4>30 = 25 optimal', 'the shortest detour makes room'),
    ($$'fives', 'homes'$$, '1>10 2>20 3>20 4> = 3 optimal', 'a point that fits nowhere'),
    ($$'fives', 'SELECT * FROM homes WHERE id <> 3', split => true$$, '1>10 2>10 4>20*0.5 4>30*0.5 = 49 optimal', 'is shared'),
    ($$'fives', 'homes', 2, true$$, '1>10 2>20 3>20 4>30*0.5 4>*0.5 = 13 optimal', 'or served in part'),
    ($$'twos', 'unweighted'$$, '1> 2>20 3>20 4> = 2 optimal', 'too few places go to the nearest'),
    ($$'twos', 'SELECT * FROM light WHERE id <> 3'$$, '1> 2>20 4>20 = 71 optimal', 'weight goes before distance'),
    ($$'twos', 'SELECT * FROM weightless WHERE id < 3'$$, '1>20 2>20 = 5 optimal', 'a point without weight gets what is left'),
    ($$'one_hall', 'parcels'$$, '1> 2>10 3>10 4> = 24 optimal', 'whole points are packed'),
    ($$'no_depots', 'homes'$$, '1> 2> 3> 4> = 0 optimal', 'no sites'),
    ($$'fives', 'no_homes'$$, 'none = 0 optimal', 'no demand')
) AS cases (arguments, wanted, label), unnest(ARRAY['', $$, edges => 'street'$$, $$, distances => 'matrix'$$]) AS metric,
  unnest('{auto,mip}'::text[]) AS method;

SELECT results_eq($$SELECT seq, demand_id, site_id, share, weight, distance, ST_AsText(geom), ST_AsText(way)
                    FROM staloc.allocate('fives', 'SELECT * FROM homes WHERE id = 4', 2, true)$$,
                  $$VALUES (1, 4::bigint, 30::bigint, 0.5::float8, 5::float8, 2::float8, 'POINT(12 0)', 'LINESTRING(12 0,10 0)'),
                           (2, 4, NULL, 0.5, 5, NULL, 'POINT(12 0)', NULL)$$, 'the columns');
SELECT allocated($$'twos', 'unweighted', 5$$) AS ignored \gset
SELECT results_eq($$SELECT unreachable, details->>'served_weight', details->>'served_weight_bound', details->>'total_weight'
                    FROM staloc.last_run()$$, $$VALUES ('{4}'::bigint[], '2', '2', '4')$$, 'last_run() has the weights');

-- Every distance is 0, so only the weight can be wrong. Sevens and fives cannot fill 13.
SELECT results_eq($$SELECT DISTINCT status, objective, bound FROM staloc.allocate(
                        'SELECT 1 AS id, ST_Point(0, 0) AS geom, 13 AS capacity',
                        'SELECT id, ST_Point(0, 0) AS geom, 5 + id % 2 * 2 AS weight FROM generate_series(1, 6) AS id',
                        method => 'greedy')$$,
                  $$VALUES ('feasible', 0::float8, 0::float8)$$, 'an unproven weight is not optimal');

-- Plans.
CREATE FUNCTION plan_of(rows text) RETURNS text LANGUAGE sql
RETURN quote_literal(format('SELECT id, geom, covers::int[], shares::float8[] FROM depots
                             JOIN (VALUES %s) AS plan (id, covers, shares) USING (id)', rows));
SELECT is(allocated(plan_of(rows) || ', ' || rest), wanted, label) FROM (VALUES
    ($$(10, '{4}', NULL), (30, '{1,2}', NULL)$$, $$'homes'$$, '1>30 2>30 3> 4>10 = 126 optimal', 'a plan goes before the nearest'),
    ($$(10, '{2,3}', NULL), (30, '{2,3}', NULL)$$, $$'homes'$$, '1> 2>10 3>30 4> = 7 optimal', 'the nearest of those that list a point'),
    ($$(10, '{2}', '{0.25}'), (20, '{2}', '{0.5}')$$, $$'homes'$$, '1> 2>10*0.25 2>20*0.5 2>*0.25 3> 4> = 1.25 optimal', 'shares'),
    ($$(10, '{2}', '{1}'), (20, '{2}', '{0.5}')$$, $$'homes'$$, '1> 2>10*0.5 2>20*0.5 3> 4> = 2 optimal', 'shares beyond the whole'),
    ($$(10, '{1,1,99}', '{0.5,0.5,1}'), (20, NULL, NULL)$$, $$'homes'$$, '1>10 2> 3> 4> = 1 optimal', 'repeated, unknown and no ids'),
    ($$(10, '{1,4}', NULL)$$, $$'homes', 5$$, '1>10 2> 3> 4> = 1 optimal', 'the radius cuts a plan off'),
    ($$(10, '{7}', '{0.5}'), (30, '{7}', '{0.5}')$$, $$'SELECT 7 AS id, ST_Collect(geom) AS geom FROM homes'$$,
     '7>10 7>10 7>30 7>30 = 2.5 optimal', 'the parts of a MultiPoint stay whole')
) AS cases (rows, rest, wanted, label);

CREATE VIEW bare_depots AS SELECT id, capacity FROM small_20;
CREATE VIEW named_depots AS SELECT 'depot ' || id AS id, geom, capacity FROM fives;
CREATE VIEW named_homes AS SELECT '0' || id AS id, geom, weight FROM homes WHERE id <> 3;
CREATE TABLE by_table AS SELECT * FROM staloc.p_median('bare_depots', 'homes', 2, distances => 'matrix');
CREATE TABLE by_name AS SELECT * FROM staloc.locate_text('named_depots', 'named_homes', 'cost', split => true);
CREATE TABLE stops AS SELECT * FROM staloc.place_stops('street', 'homes', 1);
SELECT is(allocated($$'by_table', 'homes', distances => 'matrix'$$), '1>10 2>10 3>10 4>30 = 29 optimal', 'a plan without geometry');
SELECT is(allocated($$'by_name', 'named_homes'$$, 'allocate_text'),
          '01>depot 10 02>depot 10 04>depot 20*0.5 04>depot 30*0.5 = 49 optimal', 'a split plan with text ids');
SELECT set_eq($$SELECT site_id, demand_id FROM staloc.allocate('stops', 'homes')$$, 'SELECT seq, unnest(covers) FROM stops',
              'seq stands in for id');

SELECT fails_naming('SELECT * FROM staloc.allocate(' || arguments || ')', patterns::text[], label) FROM (VALUES
    (plan_of($$(10, '{1,2}', '{1}')$$) || $$, 'homes'$$, '{shares,id 10,length of 1,has 2}', 'too few shares'),
    (plan_of($$(10, '{1}', '{50}')$$) || $$, 'homes'$$, '{shares,id 10,holds 50}', 'a share in per cent'),
    (plan_of($$(10, '{1}', '{-1}')$$) || $$, 'homes'$$, '{shares,id 10,negative}', 'a negative share'),
    (plan_of($$(10, '{1}', '{NULL}')$$) || $$, 'homes'$$, '{shares,id 10,"NULL"}', 'a NULL share'),
    ($$'SELECT *, ARRAY[1] AS covers, ARRAY[true] AS shares FROM depots', 'homes'$$, '{shares,array of numbers}', 'shares of another type'),
    ($$'SELECT *, 1 AS covers FROM depots', 'homes'$$, '{covers,array}', 'covers that is no array'),
    ($$'by_name', 'named_homes'$$, '{allocate_text}', 'text ids need the twin'),
    ($$'depots', 'homes', routes => true$$, '{routes,edges}', 'routes without edges'),
    ($$'SELECT 1 AS id, 1 AS node', 'SELECT 1 AS id, 2 AS node', routes => true,
       edges => 'SELECT 1 AS id, 1 AS source, 2 AS target, 5 AS length'$$, '{routes,geom}', 'routes without geometry')
) AS cases (arguments, patterns, label);

-- Routes on a grid of bent streets, some of them one-way, against pgRouting.
CREATE TABLE junctions AS SELECT id, ST_Point(id % 8 * 100, id / 8 * 100) AS geom FROM generate_series(0, 63) AS id;
CREATE TABLE roads AS
SELECT id, source, target, geom, ST_Length(geom) AS cost, CASE WHEN id % 5 = 0 THEN -1 ELSE ST_Length(geom) END AS reverse_cost
FROM (SELECT row_number() OVER (ORDER BY a.id, b.id) AS id, a.id AS source, b.id AS target,
             ST_MakeLine(ARRAY[a.geom, ST_Translate(ST_Centroid(ST_Collect(a.geom, b.geom)), bend, bend), b.geom]) AS geom
      FROM junctions AS a JOIN junctions AS b ON a.id < b.id AND ST_DWithin(a.geom, b.geom, 100),
           LATERAL (SELECT 30 * sin(7 * a.id + b.id) AS bend) AS bends) AS road;
CREATE VIEW clinics AS SELECT id, geom, 22 AS capacity FROM junctions WHERE id IN (9, 11, 53);
CREATE TABLE routed AS
SELECT travel, allocation.* FROM unnest('{from_site,to_site}'::text[]) AS travel,
    staloc.allocate('clinics', 'junctions', edges => staloc.network('roads', cost => 'cost', travel => travel), routes => true) AS allocation;
CREATE TABLE paths AS
SELECT start_vid, end_vid, sum(step.cost) AS cost, ST_Collect(roads.geom) AS geom
FROM pgr_dijkstra('TABLE roads', ARRAY(SELECT id FROM junctions), ARRAY(SELECT id FROM junctions)) AS step JOIN roads ON roads.id = edge
WHERE start_vid IN (9, 11, 53) OR end_vid IN (9, 11, 53) GROUP BY start_vid, end_vid;
SELECT is(count(*), 122::bigint, 'distance, length and course of each route are those of pgRouting')
FROM routed JOIN paths ON (start_vid, end_vid) = CASE travel WHEN 'to_site' THEN (demand_id, site_id) ELSE (site_id, demand_id) END
WHERE abs(distance - cost) < 1e-9 AND abs(ST_Length(way) - cost) < 1e-9 AND ST_HausdorffDistance(way, paths.geom) < 1e-9;
SELECT is(count(*), 128::bigint, 'each way runs from its point to its site') FROM routed JOIN clinics ON id = site_id
WHERE ST_StartPoint(way) = routed.geom AND ST_EndPoint(way) = clinics.geom;
SELECT is(max(load), 22::float8, 'and the capacities bind') FROM (SELECT sum(weight) AS load FROM routed GROUP BY travel, site_id) AS loads;
SELECT is((SELECT ST_AsText(way) FROM staloc.allocate(shapes('POLYGON((0 -5, 20 -5, 20 5, 0 5, 0 -5))'), shapes('POINT(2 3)'),
                                                      edges => staloc.network('street'), routes => true)),
          'LINESTRING(2 3,2 0,10 0)', 'a point off the road, to a polygon');

-- A transportation problem whose optimum is known from its linear program.
CREATE TABLE pupils AS SELECT id, ST_Point(round(2.5 * id * cos(id * 2.39996::float8)), round(2.5 * id * sin(id * 2.39996::float8))) AS geom
FROM generate_series(1, 2000) AS id;
CREATE TABLE schools AS SELECT id, 130 AS capacity, ST_Point(id % 4 * 2666 - 4000, id / 4 * 2666 - 4000) AS geom
FROM generate_series(0, 15) AS id;
SELECT results_eq(format('SELECT DISTINCT status, round(objective) FROM staloc.%s', call), $$VALUES ('optimal', 3284462::float8)$$, call)
FROM unnest(ARRAY[$$allocate('schools', 'pupils')$$, $$p_median('schools', 'pupils', 16)$$]) AS call;

SET staloc.memory_limit = '512kB';
SELECT fails_naming($$SELECT * FROM staloc.allocate('schools', 'pupils')$$, '{staloc.memory_limit}', 'the flow counts toward the memory limit');

SELECT * FROM finish();
