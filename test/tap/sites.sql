-- Choosing among given sites, on cases small enough to solve in the head: the models, the rows and conflicting limits.
\ir include/common.sql
\ir include/sites.sql

CREATE TABLE metrics (metric) AS VALUES (''), (', edges => ''street'''), (', distances => ''matrix''');

SELECT is(chosen(call || metric || format(', method => %L)', method)), expected, format('%s%s by %s', description, metric, method))
FROM (VALUES
    ($$cover_points('depots', 'homes', 7$$, '20{1,2,3,4} = 1', 'the radius is inclusive'),
    ($$cover_points('dear_20', 'homes', 7$$, '10{1,2} 30{3,4} = 4', 'costs decide'),
    ($$cover_points('required_10', 'homes', 2$$, '10{1} 20{2,3} 30{4} = 3', 'a required site is paid for'),
    ($$cover_points('all_required', 'homes', 7$$, '10{1} 20{2,3} 30{4} = 3', 'and chosen without need'),
    ($$cover_points('depots', 'homes', 7, 2$$, '10{1,2} 20{1,2,3,4} 30{3,4} = 3', 'each point is listed by its two nearest'),
    ($$cover_points('depots', 'homes', 4, 2$$, '10{2} 20{2,3} 30{3} = 3', 'points with one site in reach are left out'),
    ($$cover_points('small_20', 'homes', 5$$, '10{1,2,3} 30{4} = 2', 'capacity sends a point past a nearer site'),
    ($$cover_points('depots', 'homes', 1$$, '10{1} 20{2,3} = 2', 'an unreachable point'),
    ($$max_cover_points('depots', 'homes', 2, 1$$, '30{4} = 10', 'one heavy point against two light ones'),
    ($$max_cover_points('depots', 'unweighted', 2, 1$$, '20{2,3} = 2', 'weight defaults to 1'),
    ($$max_cover_points('required_10', 'homes', 2, 2$$, '10{1} 30{4} = 11', 'a required site counts toward max_sites'),
    ($$max_cover_points('dear_20', 'homes', 2, budget => 8$$, '10{1} 30{4} = 11', 'a budget'),
    ($$max_cover_points('dear_20', 'homes', 2, 1, 8$$, '30{4} = 10', 'both limits'),
    ($$max_cover_points('depots', 'homes', 2$$, '10{1} 20{2,3} 30{4} = 13', 'no limit'),
    ($$max_cover_points('small_20', 'unweighted', 3, 1$$, '10{1,2} = 2', 'a full site covers no more'),
    ($$max_cover_points('depots', 'homes', 2, 0$$, 'none = 0', 'no sites allowed'),
    ($$p_median('depots', 'homes', 1$$, '30{1,2,3,4} = 40', 'the median follows the weight'),
    ($$p_median('depots', 'unweighted', 1$$, '20{1,2,3,4} = 14', 'the median without weights'),
    ($$p_median('dear_20', 'unweighted', 1$$, '20{1,2,3,4} = 14', 'the median ignores costs'),
    ($$p_median('depots', 'homes', 2$$, '20{1,2,3} 30{4} = 27', 'two medians'),
    ($$p_median('required_10', 'homes', 2$$, '10{1,2} 30{3,4} = 28', 'a required site counts toward p'),
    ($$p_median('small_20', 'homes', 2$$, '10{1,2,3} 30{4} = 29', 'medians with capacities'),
    ($$p_median('depots', 'homes', 9$$, '10{1} 20{2,3} 30{4} = 23', 'more medians than sites'),
    ($$p_center('depots', 'homes', 1$$, '20{1,2,3,4} = 7', 'the centre ignores weight'),
    ($$p_center('depots', 'homes', 2$$, '10{1,2} 30{3,4} = 4', 'two centres'),
    ($$p_center('required_10', 'homes', 1$$, '10{1,2,3,4} = 11', 'a required centre counts toward p'),
    ($$p_center('depots', 'homes', 9$$, '10{1} 20{2,3} 30{4} = 2', 'more centres than sites')
) AS cases (call, expected, description), metrics, unnest('{auto,mip}'::text[]) AS method;

SELECT is(chosen(format('%s(%s, 2%s)', solver, sources, metric)), 'none = 0', format('%s(%s%s)', solver, sources, metric))
FROM unnest('{cover_points,max_cover_points,p_median,p_center}'::text[]) AS solver, metrics,
     unnest(ARRAY[$$'no_depots', 'homes'$$, $$'depots', 'no_homes'$$, $$'no_depots', 'no_homes'$$]) AS sources;

SELECT is(assigned(arguments || metric), expected, 'assign ' || description || metric) FROM (VALUES
    ($$'depots', 'homes'$$, '1>10:1 2>20:1 3>20:1 4>30:2', 'takes the nearest site'),
    ($$'depots', 'homes', 1$$, '1>10:1 2>20:1 3>20:1 4>', 'within the radius'),
    ($$'small_20', 'homes'$$, '1>10:1 2>20:1 3>20:1 4>30:2', 'whatever its capacity'),
    ($$'no_depots', 'homes'$$, '1> 2> 3> 4>', 'without sites'),
    ($$'depots', 'no_homes'$$, 'none', 'without demand')
) AS cases (arguments, expected, description), metrics;

-- The rows.
SELECT is(ARRAY(SELECT concat_ws('|', seq, id, ST_AsText(geom), cost, covers, weight, ST_AsText(links), status, objective, bound)
                FROM staloc.p_median('dear_20', 'homes', 2)),
          ARRAY['1|20|POINT(5 0)|7|{1,2,3}|3|MULTILINESTRING((5 0,0 0),(5 0,4 0),(5 0,6 0))|optimal|27|27',
                '2|30|POINT(10 0)|2|{4}|10|MULTILINESTRING((10 0,12 0))|optimal|27|27'], 'the result columns');
SELECT is((SELECT concat_ws(' ', problem, method, details->'sites', details->'demand') FROM staloc.last_run()),
          'p_median auto 3 4', 'last_run');
SELECT is((SELECT concat_ws('|', covers, weight, ST_AsText(links)) FROM staloc.cover_points('all_required', demand, 1) WHERE id = 10),
          '{}|0|MULTILINESTRING EMPTY', 'a site that serves nobody of ' || demand)
FROM unnest('{no_homes,SELECT * FROM homes WHERE id = 2,SELECT * FROM homes WHERE id = 4}'::text[]) AS demand;
SELECT is(ARRAY(SELECT ST_AsText(geom) FROM staloc.assign('depots', 'SELECT * FROM homes WHERE id > 2', 1)),
          ARRAY['LINESTRING(6 0,5 0)', NULL], 'assign draws the line to the site');
SELECT is(ARRAY(SELECT concat_ws('|', covers, weight, ST_AsText(links))
                FROM staloc.cover_points('depots', 'SELECT * FROM homes ORDER BY id DESC', 1) WHERE id = 10),
          ARRAY['{1}|1|MULTILINESTRING((1 0,0 0))'], 'ids, weights and links stay together when demand is dropped');

-- Unreachable demand.
SELECT is((SELECT unreachable FROM staloc.last_run()), '{4}', 'last_run lists unreachable demand');
SELECT chosen($$cover_points('depots', 'homes', 4, times => 2)$$) \gset
SELECT is((SELECT unreachable FROM staloc.last_run()), '{1,4}', 'and that with too few sites in reach');
\set gappy '''SELECT * FROM matrix WHERE demand_id <> 4'''
SELECT fails_naming(format($$SELECT * FROM staloc.%s('depots', 'homes', 9, distances => %L, on_unreachable => 'error')$$, solver, :gappy),
                    '{unreachable,id 4}', solver || ' can refuse unreachable demand')
FROM unnest('{cover_points,max_cover_points,p_median,p_center}'::text[]) AS solver;

-- Conflicts and bad input.
CREATE VIEW tight AS SELECT *, 1.5 AS capacity FROM depots;
CREATE VIEW threes AS SELECT *, 3 AS capacity FROM depots;
CREATE VIEW bulky AS SELECT id, geom, 2 + id / 4 AS weight FROM homes;
CREATE VIEW large_afar AS SELECT *, CASE id WHEN 10 THEN 99 ELSE 5 END AS capacity FROM depots;
CREATE VIEW unlimited AS SELECT *, nullif('Infinity'::float8, CASE id WHEN 10 THEN 'Infinity'::float8 END) AS capacity FROM depots;
SELECT is(chosen($$p_center('unlimited', 'homes', 1)$$), '20{1,2,3,4} = 7', 'NULL and infinite capacities are no limit');
SELECT fails_naming('SELECT * FROM staloc.' || call, patterns::text[], call) FROM (VALUES
    ($$p_median('all_required', 'homes', 2)$$, '{3 sites are required,p is 2}'),
    ($$p_center('all_required', 'homes', 2)$$, '{3 sites are required,p is 2}'),
    ($$max_cover_points('all_required', 'homes', 2, 2)$$, '{required,3,2}'),
    ($$max_cover_points('all_required', 'homes', 2, budget => 2.5)$$, '{required,3,2.5}'),
    ($$p_median('tight', 'unweighted', 2)$$, '{weighs 4,at most 2}'),
    ($$cover_points('tight', 'unweighted', 20)$$, '{weighs 4,at most 3}'),
    ($$p_median('threes', 'bulky', 3)$$, '{there is no assignment,weight of 9}'),
    ($$cover_points('threes', 'bulky', 20)$$, '{there is no assignment,weight of 9}'),
    ($$cover_points('threes', 'bulky', 20, method => 'greedy')$$, '{this method found no assignment,auto}'),
    ($$p_median('threes', 'bulky', 3, method => 'local_search')$$, '{this method found no assignment,auto}'),
    ($$cover_points('large_afar', 'homes', 7)$$, '{id 4 is 10,reach is 5}'),
    ($$max_cover_points('small_20', 'homes', 5, 1, method => 'band')$$, '{band,capacities,auto}'),
    ($$p_center('small_20', 'homes', 2)$$, '{p_center cannot,capacity}'),
    ($$cover_points('small_20', 'homes', 7, 2)$$, '{capacit,times}'),
    ($$cover_points('small_20', 'homes', 7, method => 'band')$$, '{band,capacities,auto}'),
    ($$cover_points('depots', 'homes', 7, 2, method => 'blocks')$$, '{blocks,times,auto}'),
    ($$cover_points('depots', 'homes', 7, 0)$$, '{times}'),
    ($$cover_points('depots', 'homes', -1)$$, '{radius}'),
    ($$max_cover_points('depots', 'homes', NULL)$$, '{radius}'),
    ($$max_cover_points('depots', 'homes', 1, -1)$$, '{max_sites}'),
    ($$assign('depots', 'homes', 'NaN')$$, '{radius}'),
    ($$p_median('depots', 'homes', 0)$$, '{p. is 0}'),
    ($$p_center('depots', 'homes', NULL)$$, '{\\mp\\M}'),
    ($$p_median('depots', 'homes', 1, method => 'band')$$, '{band,local_search}'),
    ($$p_median(NULL, 'homes', 1)$$, '{sites}'),
    ($$p_median('SELECT id FROM depots', 'homes', 1)$$, '{sites,geom}'),
    ($$p_median('depots', 'SELECT 7 AS id, geom FROM homes', 1)$$, '{demand,7}'),
    ($$p_median('depots', 'SELECT id, geom, 2 - id AS weight FROM homes', 1)$$, '{demand,weight,id 3,negative}'),
    ($$p_median('SELECT *, 15 - id AS capacity FROM depots', 'homes', 1)$$, '{sites,capacity,id 20,negative}'),
    ($$p_median('SELECT *, id::text AS capacity FROM depots', 'homes', 1)$$, '{sites,capacity,cast}'),
    ($$cover_points('SELECT *, nullif(id, 30) AS cost FROM depots', 'homes', 1)$$, '{sites,cost,id 30,is NULL}')
) AS cases (call, patterns);

CREATE TABLE throng AS
SELECT id, ST_Point(500000.1 + id * cos(id), 5500000.1 + id * sin(id), 25832) AS geom FROM generate_series(1, 300) AS id;
SELECT is((ST_AsEWKB(links), Box2D(links)::text, ST_MemSize(links), links ~= expected),
          (ST_AsEWKB(expected), Box2D(expected)::text, ST_MemSize(expected), true), 'many links are stored as PostGIS would')
FROM staloc.max_cover_points('SELECT * FROM throng WHERE id = 7', 'throng', 250, on_unreachable => 'ignore') AS site,
     LATERAL (SELECT ST_Collect(ST_MakeLine(site.geom, throng.geom) ORDER BY throng.id) AS expected
              FROM throng WHERE ST_DWithin(site.geom, throng.geom, 250)) AS lines;

SELECT * FROM finish();
