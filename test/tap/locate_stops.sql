-- locate_stops: walks, the corridor, prices and the spacing.
\ir include/common.sql
CREATE EXTENSION IF NOT EXISTS pgrouting;

CREATE TABLE banks AS SELECT * FROM (VALUES
    (1, 'LINESTRING(0 0, 1000 0)'::geometry), (2, 'LINESTRING(1000 0, 1000 100, 0 100)')) AS bank (id, geom);
CREATE VIEW road AS SELECT * FROM banks WHERE id = 1;
CREATE VIEW one_way AS SELECT *, 'yes' AS oneway FROM banks UNION ALL SELECT 3, 'LINESTRING(0 100, 0 0)', 'yes';

CREATE FUNCTION plan_of(arguments text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE format($q$SELECT string_agg(format('%%s %%s %%s', route_id, ST_AsText(geom, 2), covers), '; ')
                      FROM staloc.locate_stops(%s) WHERE status = 'optimal'$q$, arguments) INTO plan;
    RETURN plan;
END
$$;

SELECT is(plan_of(arguments), expected, description) FROM (VALUES
    ($$'road', shapes('POINT(0 100)'), 400, 'banks'$$, NULL, 'a home across the river is out of reach'),
    ($$'road', shapes('POINT(0 100)'), 1100, 'banks'$$, '1 POINT(1000 0) {1}', 'until the walk reaches the bridge exactly'),
    ($$'road', shapes('POINT(0 100)'), 260$$, '1 POINT(120 0) {1}', 'without edges the distance is straight'),
    ($$'road', shapes('POINT(0 100)'), 400, 'banks', corridor => 100$$, '1 POINT(200 100) {1}', 'a wide corridor takes in the other bank'),
    ($$'road', shapes('POINT(900 100)'), 185, 'banks'$$, '1 POINT(1000 15) {1}', 'a side street counts as far as the corridor'),
    ($$'road', shapes('POINT(900 100)'), 300, 'banks'$$, '1 POINT(950 0) {1}', 'but the route is preferred'),
    ($$'road', shapes('POINT(300 -80)'), 200, staloc.network(shapes('LINESTRING(0 0, 1000 0)', 'LINESTRING(300 -90, 300 90)'), min_part => 0)$$,
     '1 POINT(300 7.5) {1}', 'a stop on a bridge does not seem to stand on the street below'),
    ($$'road', shapes('POINT(100 -30)', 'POINT(840 -30)'), 400, 'banks'$$, '1 POINT(470 0) {1,2}', 'the way to the street counts'),
    ($$'road', shapes('POINT(100 0)', 'POINT(900 0)'), 50, 'banks', shapes('POINT(90 -30)')$$, '1 POINT(900 0) {2}',
     'an existing stop serves by foot'),
    ($$'road', shapes('POINT(100 0)'), 150, 'banks', shapes('POINT(100 100)')$$, '1 POINT(125 0) {1}', 'and not across the river'),
    ($$'road', shapes('POINT(500 0)'), 100, 'one_way'$$, '1 POINT(500 0) {1}', 'walkers ignore one-way rules'),
    ($$'road', shapes('POINT(500 0)'), 100, staloc.network('one_way', travel => 'to_site')$$, '1 POINT(550 0) {1}', 'a one-way trip to the stop'),
    ($$'road', shapes('POINT(500 0)'), 100, staloc.network('one_way')$$, '1 POINT(450 0) {1}', 'and from it'),
    ($$'road', 'SELECT 1 AS id, 8 AS node', 100, 'SELECT *, 7 AS source, 8 AS target FROM road'$$, '1 POINT(950 0) {1}', 'demand on a node'),
    ($$'SELECT 1 AS id, geom, 5 AS cost FROM road UNION ALL SELECT 2, ''LINESTRING(300 -50, 300 50)'', 1',
       shapes('POINT(350 0)'), 100, 'banks'$$, '2 POINT(300 0) {1}', 'a crossing has the cheaper price'),
    ($$'SELECT 1 AS id, geom, 5 AS cost FROM road UNION ALL SELECT 2, ST_Translate(geom, 0, 3), 1 FROM road',
       shapes('POINT(350 0)'), 100, 'banks'$$, '1 POINT(350 0) {1}', 'but a cheaper route that is further does not count'),
    ($$'road', shapes('POINT(100 0)', 'POINT(250 0)'), 50, 'banks', min_spacing => 250$$,
     '1 POINT(50 0) {1}; 1 POINT(300 0) {2}', 'two stops slide apart as far as they can'),
    ($$'road', shapes('POINT(100 30)', 'POINT(250 30)'), 50, min_spacing => 230$$,
     '1 POINT(60 0) {1}; 1 POINT(290 0) {2}', 'also without edges'),
    ($$'road', shapes('POINT(100 0)', 'POINT(250 0)'), 50, 'banks', shapes('POINT(0 0)'), min_spacing => 280$$,
     '1 POINT(290 0) {2}', 'a new stop keeps away from an existing one')
) AS cases (arguments, expected, description);
SELECT is((SELECT unreachable FROM staloc.last_run()), '{1}', 'which leaves a home unreachable');

SELECT fails_naming(format('SELECT * FROM staloc.locate_stops(%s)', arguments), patterns::text[], description) FROM (VALUES
    ($$'road', shapes('POINT(100 0)', 'POINT(250 0)'), 50, 'banks', min_spacing => 250.01$$,
     '{no plan serves all,min_spacing,id [12],"coverage => 0.5,"}', 'a spacing that rules out serving all'),
    ($$'road', shapes('POINT(100 0)', 'POINT(250 0)'), 50, 'banks', min_spacing => 251, coverage => 0.6$$,
     '{no plan serves a coverage of 0.6}', 'or a share'),
    ($$'road', shapes('POINT(100 0)', 'POINT(250 0)'), 50, 'banks', min_spacing => 251, method => 'greedy'$$,
     '{no plan was found}', 'a heuristic proves nothing'),
    ($$'road', shapes('POINT(100 0)'), 50, 'banks', min_spacing => 9, method => 'band'$$, '{band,min_spacing}', 'a method without a spacing'),
    ($$'road', 'SELECT 1 AS id, 8 AS node', 9, 'SELECT 7 AS source, 8 AS target, 1 AS length'$$, '{edges,geom}', 'edges without lines')
) AS cases (arguments, patterns, description);
SELECT is((SELECT objective FROM staloc.locate_stops('road', shapes('POINT(100 0)', 'POINT(250 0)'), 50, 'banks',
                                                     min_spacing => 251, coverage => 0.5)), 1::float8, 'a lower coverage has a plan');

CREATE VIEW unequal AS
SELECT * FROM (VALUES (1, ST_Point(100, 0), 0), (2, ST_Point(250, 0), 5), (3, ST_Point(400, 0), 0)) AS home (id, geom, weight);
SELECT fails_naming($$SELECT * FROM staloc.locate_stops('road', 'unequal', 50, 'banks', min_spacing => 2000)$$, '{"coverage => 1,"}',
                    'the coverage in the hint goes by weight');
SELECT fails_naming($$SELECT * FROM staloc.locate_stops('road', 'SELECT id, ST_Point(5 * id, 0) AS geom FROM generate_series(1, 160) AS id',
                                                        1, 'banks', min_spacing => 2000, method => 'greedy')$$, '{"coverage => 0.0062,"}',
                    'and is not rounded to nothing');

SELECT results_eq(format($$SELECT route_id, status, (SELECT (details->'candidates')::integer FROM staloc.last_run())
                           FROM staloc.locate_stops('SELECT id, geom, 3 - id AS cost FROM banks', 'unequal', 1e6, 'banks', min_spacing => %s)$$,
                         spacing),
                  $$VALUES (2::bigint, 'optimal', 2)$$, 'after a stop that serves all, only a cheaper one is a candidate')
FROM unnest('{0, 300}'::float8[]) AS spacing;
SELECT results_eq($$SELECT round(ST_X(geom)::numeric, 6), round(max_distance)
                    FROM staloc.locate_stops(shapes('SRID=4326;LINESTRING(10.02 60, 10.03 59.995)'), shapes('SRID=4326;POINT(10 60)'), 1200,
                        shapes('SRID=4326;LINESTRING(10 60, 10.02 60, 10.02 60.01)'), corridor => 0)$$,
                  'VALUES (10.02, 1116::float8)', 'a bent street on lon/lat is walked by metres');

-- A town of crooked blocks, replayed by pgRouting.
SELECT FROM setseed(0.3);
CREATE TABLE corners AS
SELECT 8 * y + x AS id, x, y, ST_Point(540000 + 120 * x + 50 * random(), 5220000 + 120 * y + 50 * random(), 25832) AS geom
FROM generate_series(0, 7) AS x, generate_series(0, 7) AS y;
CREATE TABLE streets AS
SELECT row_number() OVER () AS id, a.id AS source, b.id AS target, a.y = 2 AND b.y = 2 OR a.x = 5 AND b.x = 5 AS has_bus,
       ST_MakeLine(a.geom, b.geom) AS geom
FROM corners AS a JOIN corners AS b ON (b.x - a.x, b.y - a.y) IN ((1, 0), (0, 1)) AND (a.y <> 3 OR b.y <> 4 OR a.x % 5 = 0);
CREATE TABLE routes AS SELECT id, ST_Translate(geom, 3, 4) AS geom FROM streets WHERE has_bus;
CREATE TABLE homes AS
SELECT id, weight, street, share, ST_LineInterpolatePoint(geom, share) AS geom
FROM (SELECT id AS street, geom, random() AS share, 1 + floor(9 * random()) AS weight, row_number() OVER () AS id
      FROM streets, generate_series(1, 2)) AS drawn;
CREATE TABLE between AS
SELECT start_vid, end_vid, agg_cost FROM pgr_dijkstraCost('SELECT id, source, target, ST_Length(geom) AS cost FROM streets',
                                                          ARRAY(SELECT id FROM corners), ARRAY(SELECT id FROM corners), false)
UNION ALL SELECT id, id, 0 FROM corners;

CREATE TABLE plans AS
SELECT 'all' AS plan, * FROM staloc.locate_stops('routes', 'homes', 250, 'streets') UNION ALL
SELECT 'apart', * FROM staloc.locate_stops('routes', 'homes', 250, 'streets', max_stops => 4, min_spacing => 330);
CREATE TABLE walks AS
SELECT plan, seq, homes.id AS home, min(least(
    abs(own.share - stop_end.share) * ST_Length(own.geom) + agg_cost + abs(homes.share - home_end.share) * ST_Length(street.geom),
    CASE WHEN own.id = street.id THEN abs(own.share - homes.share) * ST_Length(own.geom) END)) AS walk
FROM plans,
     LATERAL (SELECT *, ST_LineLocatePoint(geom, plans.geom) AS share FROM streets WHERE ST_DWithin(geom, plans.geom, 1e-6)) AS own,
     LATERAL (VALUES (own.source, 0), (own.target, 1)) AS stop_end (node, share),
     homes JOIN streets AS street ON street.id = homes.street,
     LATERAL (VALUES (street.source, 0), (street.target, 1)) AS home_end (node, share), between
WHERE (start_vid, end_vid) = (stop_end.node, home_end.node) GROUP BY 1, 2, 3;

SELECT results_eq('SELECT plan, seq, covers, round(mean_distance::numeric, 4), round(max_distance::numeric, 4) FROM plans ORDER BY 1, 2',
                  $$SELECT plan, seq, array_agg(home ORDER BY home), round((sum(weight * walk) / sum(weight))::numeric, 4),
                           round(max(walk)::numeric, 4)
                    FROM walks JOIN homes ON id = home WHERE walk <= 250 GROUP BY 1, 2 ORDER BY 1, 2$$,
                  'pgRouting finds the same homes in reach, and the same walks');
SELECT is((SELECT count(*) FROM plans JOIN routes ON id = route_id
           WHERE ST_Distance(plans.geom, ST_LineInterpolatePoint(routes.geom, fraction))
                 > least(15, (SELECT min(ST_Distance(plans.geom, geom)) FROM routes)) + 1e-6),
          0::bigint, 'route_id and fraction name the nearest point of a route, within the corridor');
SELECT cmp_ok((SELECT min(ST_Distance(a.geom, b.geom)) FROM plans AS a JOIN plans AS b USING (plan) WHERE plan = 'apart' AND a.seq < b.seq),
              '>=', 330::float8, 'stops keep the spacing');
SELECT is((SELECT array_agg(DISTINCT status) FROM plans), '{optimal}', 'both plans are proven');
SELECT cmp_ok((SELECT min(objective) FROM staloc.locate_stops('routes', 'homes', 250, 'streets', method => method)), '>=',
              (SELECT min(objective) FROM plans WHERE plan = 'all'), method || ' serves all too')
FROM unnest('{greedy,blocks,band,mip}'::text[]) AS method;
SELECT cmp_ok((SELECT min(objective) FROM plans WHERE plan = 'apart'), '>=',
              (SELECT min(objective) FROM staloc.locate(
                  'SELECT row_number() OVER () AS id, ST_LineInterpolatePoint(geom, step / 4.0) AS geom
                   FROM streets, generate_series(0, 3) AS step WHERE has_bus', 'homes', 'max_cover', 250, 4,
                  min_spacing => 330, edges => 'streets')), 'and sampled stops serve no more');

SELECT results_eq(format($$SELECT DISTINCT objective, status FROM staloc.locate_stops(%L, %L, 250, %L, max_stops => 4, min_spacing => 330)$$,
                         with_geom('TABLE routes', lonlat), format('SELECT id, weight, %s AS geom FROM homes', lonlat),
                         with_geom('TABLE streets', lonlat)),
                  $$SELECT DISTINCT objective, status FROM plans WHERE plan = 'apart'$$, 'the same in metres for ' || lonlat)
FROM unnest('{"ST_Transform(geom, 4326)", "ST_Transform(geom, 4326)::geography"}'::text[]) AS lonlat;

SELECT * FROM finish();
