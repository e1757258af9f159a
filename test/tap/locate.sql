-- locate on small cases whose answers are plain.
\ir include/common.sql

CREATE FUNCTION plan(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    sites text;
BEGIN
    EXECUTE format($q$SELECT string_agg(id || ':' || covers::text, ' ' ORDER BY seq) FROM staloc.%s$q$, call) INTO sites;
    RETURN (SELECT concat_ws(' ', sites, status, round(objective::numeric, 6)::float8) FROM staloc.last_run());
END
$$;

-- A source of points on the x axis, with ids from 1 and more columns such as 'weight', '{1,2}'.
CREATE FUNCTION along(x float8[], VARIADIC columns text[] = '{}') RETURNS text LANGUAGE sql
RETURN (SELECT quote_literal(format('SELECT id, ST_Point(x, 0) AS geom%s FROM unnest(%L::float8[]) WITH ORDINALITY AS place (x, id)',
                                    string_agg(format(', (%L::float8[])[id] AS %I', columns[i + 1], columns[i]), ''), x))
        FROM generate_series(1, cardinality(columns), 2) AS i);

CREATE TABLE given (name text, source text);
INSERT INTO given VALUES
    ('depots', along('{50,0,1000}', 'cost', '{100,90000,100}')),
    ('shops', along('{0,1000}', 'weight', '{10,12}')),
    ('four', along('{0,1000,2000,3000}')),
    ('homes', along('{10,1010,2010,3010}', 'weight', '{60,32,5,3}')),
    ('schools', along('{0,1000}', 'capacity', '{100,100}')),
    ('districts', along('{200,900}', 'weight', '{150,20}'));
CREATE FUNCTION the(name text) RETURNS text LANGUAGE sql RETURN (SELECT source FROM given WHERE given.name = the.name);

SELECT is(plan(format('locate(%s, %s, %s, method => %L)', sites, demand, rest, method)), wanted, label || ' by ' || method)
FROM (VALUES
    ('rent against haulage', the('depots'), the('shops'), $$'cost'$$, '1:{1} 3:{2} optimal 700'),
    ('cheap haulage needs one depot', the('depots'), the('shops'), $$'cost', cost_per_distance => 0.001$$, '3:{1,2} optimal 110'),
    ('a radius cuts off', the('depots'), the('shops'), $$'cost', 60, cost_per_distance => 0.001$$, '1:{1} 3:{2} optimal 200.5'),
    ('a budget', the('depots'), the('shops'), $$'cost', budget => 150$$, '3:{1,2} optimal 10100'),
    ('a penalty below the rent', the('depots'), along('{0,1000}', 'weight', '{10,12}', 'penalty', '{NULL,5}'), $$'cost'$$,
     '1:{1} optimal 660'),
    ('the penalty of unreachable demand', the('depots'), along('{0,5000}', 'penalty', '{NULL,7}'), $$'cost', 60$$, '1:{1} optimal 157'),
    ('no site is worth its rent', the('depots'), along('{0,1000}', 'penalty', '{1,2}'), $$'cost'$$, 'optimal 3'),
    ('a share beside penalties', the('depots'), along('{0,1000}', 'penalty', '{1,2}'), $$'cost', coverage => 0.5$$, '3:{2} optimal 101'),
    ('medians', the('four'), the('homes'), $$'cost', max_sites => 2$$, '1:{1} 2:{2,3,4} optimal 12000'),
    ('a share', the('four'), the('homes'), $$'cover', 100, coverage => 0.9$$, '1:{1} 2:{2} optimal 2'),
    ('a share with a required site', along('{0,1000,2000,3000}', 'required', '{0,0,1,0}'), the('homes'), $$'cover', 100, coverage => 0.65$$,
     '1:{1} 3:{3} optimal 2'),
    ('the shorter of two equal covers', along('{0,40,90}'), along('{30,45,50}'), $$'cover', 100$$, '2:{1,2,3} optimal 1'),
    ('the shorter of two equal partial covers', along('{0,40,90,900}'), along('{30,45,50,900}'), $$'max_cover', 100, 1$$, '2:{1,2,3} optimal 3'),
    ('own radii', along('{0,100}', 'radius', '{500,NULL}'), along('{90,300}'), $$'max_cover', 20$$, '1:{2} 2:{1} optimal 2'),
    ('too few places', along('{0,1000}', 'capacity', '{30,60}'), along('{50,20,-50,950,1050}', 'weight', '{30,30,30,25,25}'),
     $$'max_cover', 200, 1$$, '2:{4,5} optimal 50'),
    ('the nearest with room', along('{0,100}', 'capacity', '{2,2}'), along('{30,10,40,20}'), $$'cover', 200$$, '1:{2,4} 2:{1,3} optimal 2'),
    ('loads apart from weights', along('{0}', 'capacity', '{5}'), along('{1,2,3}', 'weight', '{9,5,5}', 'load', '{4,2,3}'),
     $$'max_cover', 10$$, '1:{2,3} optimal 10'),
    ('a least load', along('{0,100}', 'min_load', '{2,2}'), along('{0,10,20,100}'), $$'cost'$$, '1:{1,2} 2:{3,4} optimal 90'),
    ('a shared district', the('schools'), the('districts'), $$'cost', split => true$$, '1:{1} 2:{1,2} optimal 62000'),
    ('a spacing', along('{0,150,1000}'), along('{-80,75,230,1000}', 'weight', '{10,5,9,4}'), $$'max_cover', 100, 2, min_spacing => 200$$,
     '1:{1,2} 3:{4} optimal 19'),
    ('exactly the spacing', along('{0.1,0.3}'), along('{0.1,0.3}'), $$'cover', 0, min_spacing => 0.2$$, '1:{1} 2:{2} optimal 2'),
    ('existing sites need no spacing', along('{0,150}', 'existing', '{1,1}'), along('{0,150}'), $$'cover', 10, min_spacing => 200$$,
     '1:{1} 2:{2} optimal 2'),
    ('which should move', along('{0,1000,2000,3000}', 'existing', '{0,0,1,1}'), the('homes'), $$'max_cover', 100, 2, max_new => 1$$,
     '1:{1} 3:{3} optimal 65'),
    ('quotas', along('{0,1000,2000,3000}', 'kind', '{1,1,NULL,2}'), the('homes'),
     $$'max_cover', 100, 3, quotas => 'SELECT * FROM (VALUES (1, NULL, 1), (2, 1, NULL)) AS q (kind, min_sites, max_sites)'$$,
     '1:{1} 3:{3} 4:{4} optimal 68'),
    ('twin sites do not both open', along('{0,0,500}', 'existing', '{0,1,0}', 'required', '{0,1,0}'), along('{1,2}'), $$'cost'$$,
     '2:{1,2} optimal 3'),
    ('backup', along('{0,95,300,200}'), along('{-5,100,150,295}', 'weight', '{1,2,7,1}'), $$'backup', 100$$, '2:{1,2} 4:{3,4} optimal 9')
) AS cases (label, sites, demand, rest, wanted), unnest('{auto,mip}'::text[]) AS method;

SELECT results_eq(format($$SELECT seq, id, ST_AsText(geom), is_new, cost, capacity, round(load), round(weight), round(mean_distance),
                                  max_distance, ARRAY(SELECT round(share::numeric, 3) FROM unnest(shares) AS share)
                           FROM staloc.locate(%s, %s, 'cost', split => true)$$, the('schools'), the('districts')),
                  $$VALUES (1, 1::bigint, 'POINT(0 0)', true, 0::float8, 100::float8, 100::float8, 100::float8, 200::float8, 200::float8,
                            '{0.667}'::numeric[]),
                           (2, 2, 'POINT(1000 0)', true, 0, 100, 70, 70, 600, 800, '{0.333,1}')$$, 'the columns of a split plan');
SELECT results_eq(format($$SELECT is_new, cost, capacity, load, mean_distance, max_distance, covers, shares
                           FROM staloc.locate(%s, %s, 'cover', 10) WHERE id = 2$$, along('{0,500}', 'required', '{0,1}'), along('{1}')),
                  $$VALUES (false, 1::float8, NULL::float8, 0::float8, NULL::float8, NULL::float8, '{}'::bigint[], '{}'::float8[])$$,
                  'the columns of a required site that serves nobody');
SELECT results_eq(format($$SELECT load, weight, covers, shares FROM staloc.locate(%s,
                           'SELECT 7 AS id, 8 AS weight, 40 AS load, ''MULTIPOINT(0 0, 1 0, 2 0, 99 0)''::geometry AS geom', 'cover', 10)$$,
                         along('{0,100}')),
                  $$VALUES (30::float8, 6::float8, '{7}'::bigint[], '{0.75}'::float8[]), (10, 2, '{7}', '{0.25}')$$,
                  'a MultiPoint is listed once, with its parts as shares');
SELECT results_eq($$SELECT id, covers FROM staloc.locate_text('SELECT ''a'' AS id, ''x'' AS kind, ST_Point(0, 0) AS geom',
                        'SELECT ''b'' AS id, ST_Point(1, 0) AS geom', 'cost', quotas => 'SELECT ''x''::char(3) AS kind, 1 AS min_sites')$$,
                  $$VALUES ('a', '{b}'::text[])$$, 'the twin takes text');

-- Polygon sites.
CREATE TABLE areas (id integer, geom geometry);
INSERT INTO areas VALUES (1, ST_MakeEnvelope(0, 0, 1000, 100)), (2, ST_MakeEnvelope(900, 0, 1200, 100)), (3, ST_MakeEnvelope(0, 0, 100, 100));
SELECT is(plan(format($$locate('areas', %L, 'cover')$$, shapes('POINT(50 50)', 'POINT(500 100)', 'POINT(1150 80)'))),
          '1:{1,2} 2:{3} optimal 2', 'a polygon serves what is inside it or on its rim');
SELECT is(plan(format($$locate('SELECT *, CASE id WHEN 3 THEN 2000 END AS radius FROM areas', %L, 'cover')$$,
                      shapes('POINT(50 50)', 'POINT(1150 80)'))), '3:{1,2} optimal 1', 'unless it has a radius');
SELECT is(plan(format($$locate(%L, %L, 'max_cover')$$, shapes('POLYGON((0 0, 9 0, 9 9, 0 9, 0 0), (3 3, 6 3, 6 6, 3 6, 3 3))'),
                      shapes('POINT(1 1)', 'POINT(4 4)', 'POINT(10 1)'))), '1:{1} optimal 1', 'a hole is outside');
SELECT is(plan(format($$locate(%L, %L, 'max_cover')$$, with_geom(shapes('SRID=4326;POLYGON((-40 50, 40 50, 40 60, -40 60, -40 50))'), 'geom::' || type),
                      shapes('SRID=4326;POINT(0 52)', 'SRID=4326;POINT(0 63)'))), wanted, 'the edges of a polygon in ' || type)
FROM (VALUES ('geometry', '1:{1} optimal 1'), ('geography', '1:{2} optimal 1')) AS cases (type, wanted);

-- Questions without a rule are those of the classic calls.
SELECT FROM setseed(0.25);
CREATE TABLE town AS SELECT id, 1 + id % 7 AS weight, ST_Point(1000 * random(), 1000 * random()) AS geom FROM generate_series(1, 90) AS id;
SELECT is(plan(ours) ~ format(' optimal %s$', substring(plan(theirs) FROM '\S+$')), true, ours) FROM (VALUES
    ($$locate('town', 'town', 'cost', max_sites => 4)$$, $$p_median('town', 'town', 4)$$),
    ($$locate('town', 'town', 'cover', 250)$$, $$cover_points('town', 'town', 250)$$),
    ($$locate('town', 'town', 'max_cover', 200, max_new => 3)$$, $$max_cover_points('town', 'town', 200, 3)$$)
) AS cases (ours, theirs);
SELECT FROM staloc.locate('town', 'town', 'max_cover', 200, max_new => 3) LIMIT 1;
SELECT results_eq($$SELECT problem, details ->> 'goal', details ->> 'engine', (details -> 'served_weight')::float8 = objective FROM staloc.last_run()$$,
                  $$VALUES ('locate', 'max_cover', 'cover', true)$$, 'last_run() names the goal and the engine');
SELECT is(min(status), 'feasible', 'a backup is not optimal while its cost is unproven')
FROM staloc.locate('town', 'town', 'backup', 200, method => 'greedy');

-- Rules that conflict.
SELECT fails_naming(format('SELECT * FROM staloc.locate(%s, %s, %s)', sites, demand, rest), patterns::text[], label) FROM (VALUES
    ('an unknown goal', the('four'), the('homes'), $$'median'$$, '{goal,max_cover}'),
    ('no radius', the('four'), the('homes'), $$'cover'$$, '{needs a radius,id 1}'),
    ('backup with capacities', the('schools'), the('districts'), $$'backup', 900$$, '{backup,capacity}'),
    ('a share above 1', the('four'), the('homes'), $$'cover', 100, coverage => 90$$, '{coverage,0.9}'),
    ('too many required', along('{0,1}', 'required', '{1,1}'), the('homes'), $$'cost', max_sites => 1$$, '{2 sites are required,is 1}'),
    ('too dear required', along('{0}', 'required', '{1}', 'cost', '{8}'), the('homes'), $$'cost', budget => 5$$, '{cost 8,is 5}'),
    ('too few sites', the('four'), the('homes'), $$'cover', 100, 2$$, '{max_sites 2,max_sites => 4,weight of 100,at most 92}'),
    ('too few new sites', along('{0,1000,2000,3000}', 'existing', '{1,0,0,0}'), the('homes'), $$'cost', 100, max_new => 1$$,
     '{max_new 1,max_new => 3,penalty}'),
    ('too small a budget', the('depots'), the('shops'), $$'cost', 60, budget => 150$$, '{budget 150,budget => 200}'),
    ('too wide a spacing', the('four'), the('homes'), $$'cover', 100, min_spacing => 1500$$, '{min_spacing 1500,at most 65}'),
    ('too little room', the('schools'), along('{0,9,9}', 'weight', '{90,90,90}'), $$'cost'$$, '{load of 270,at most 200,at most 180}'),
    ('too large a district', the('schools'), the('districts'), $$'cost'$$, '{id 1,150,100,split => true,62000,penalty}'),
    ('loads that cannot be packed', the('schools'), along('{0,0,1000}', 'weight', '{60,60,60}'), $$'cost'$$,
     '{no plan,capacity,split => true,20000,at most 120}'),
    ('too high least loads', along('{0}', 'required', '{1}', 'min_load', '{500}'), the('homes'), $$'cost'$$, '{500,100}'),
    ('a least load above the capacity', along('{0}', 'required', '{1}', 'min_load', '{5}', 'capacity', '{4}'), the('homes'), $$'max_cover', 9$$,
     '{id 1,5,4}'),
    ('a spacing without geometry', $$'SELECT 1 AS id'$$, $$'SELECT 2 AS id'$$,
     $$'cost', min_spacing => 5, distances => 'SELECT 1 AS site_id, 2 AS demand_id, 3 AS distance'$$, '{min_spacing,geom}'),
    ('polygons without demand geometry', $$'areas'$$, $$'SELECT 2 AS id'$$,
     $$'cover', distances => 'SELECT 1 AS site_id, 2 AS demand_id, 3 AS distance'$$, '{polygon,geom}'),
    ('quotas without kinds', the('four'), the('homes'), $$'cost', quotas => 'SELECT 1 AS kind, 1 AS max_sites'$$, '{sites,kind}')
) AS cases (label, sites, demand, rest, patterns);
SELECT fails_naming(format($$SELECT * FROM staloc.locate(%s, %s, 'cost', quotas => %L%s)$$,
                           along('{0,1,2}', 'kind', '{7,7,7}', 'required', '{1,0,0}', 'cost', '{1,4,2}'), the('homes'),
                           format('SELECT * FROM (VALUES %s) AS q (kind, min_sites, max_sites)', quotas), rest), patterns::text[], quotas || rest)
FROM (VALUES
    ('(7, 3, 2)', '', '{min_sites 3,max_sites 2}'), ('(7, 4, 9)', '', '{min_sites 4,has 3}'), ('(7, 0, 0)', '', '{max_sites 0,1 of that kind}'),
    ('(7, 0.5, 9)', '', '{0.5,whole}'), ('(7, 0, 1), (7, 0, 2)', '', '{duplicate}'), ('(7, 3, 3)', ', max_sites => 2', '{least 3,is 2}'),
    ('(7, 3, 3)', ', max_new => 1', '{least 2,is 1}'), ('(7, 2, 3)', ', budget => 2', '{least 3,is 2}'),
    ('(7, 2, 3)', ', min_spacing => 5', '{"min_spacing 5, quotas",without min_spacing}')
) AS cases (quotas, rest, patterns);

SELECT * FROM finish();
