-- place_refuelling: the rule for range, tied and one-way paths, points beside roads, and a replay with pgRouting.
\ir include/common.sql
CREATE EXTENSION IF NOT EXISTS pgrouting;

CREATE FUNCTION links(rows text, columns text = 'source, target, length') RETURNS text LANGUAGE sql
RETURN format('SELECT row_number() OVER () AS id, * FROM (VALUES %s) AS edge (%s)', rows, columns);
CREATE FUNCTION on_nodes(VARIADIC nodes integer[]) RETURNS text LANGUAGE sql
RETURN format('SELECT node AS id, node FROM unnest(%L::integer[]) AS node', nodes);
CREATE FUNCTION flow(origin integer, destination integer) RETURNS text LANGUAGE sql
RETURN format('SELECT 1 AS id, %s AS origin, %s AS destination', origin, destination);
-- The fewest stations for all flows, or NULL if none can be served.
CREATE FUNCTION stations(flows text, sites text, edges text, range float8) RETURNS bigint[] LANGUAGE sql
RETURN (SELECT array_agg(id ORDER BY id) FROM staloc.place_refuelling(flows, sites, edges, range));

\set line 'links(''(1, 2, 50), (2, 3, 100), (3, 4, 30), (4, 5, 20)'')'
SELECT is(stations(flow(1, 5), on_nodes(2, 3), :line, 100), '{2,3}', 'half the range at each end, and all of it between, will do');
SELECT is(stations(flow(1, 5), on_nodes(2, 3), :line, 99.999), NULL, 'and no less');
SELECT is(unreachable, '{1}', 'last_run() lists the flow that no plan serves') FROM staloc.last_run();
SELECT is(stations(flow(1, 3), on_nodes(2), :line, 199), NULL, 'a vehicle must get back from its destination to the last station');
SELECT is(stations(flow(2, 3), on_nodes(2), :line, 200), '{2}', 'it starts full at a station');
SELECT is(stations(flow(4, 5), on_nodes(3), :line, 1000), NULL, 'it takes no detour, and needs a station however short its way');
SELECT is(stations(flow(3, 3), on_nodes(2, 3), :line, 0), '{3}', 'a flow that goes nowhere needs a station at its place');
SELECT is(stations(flow(1, 5), on_nodes(4), :line, 'Infinity'), '{4}', 'with an infinite range any station on the way serves');
SELECT is(stations(flow(1, 4), on_nodes(1, 4), links('(1, 2, 0.1), (2, 3, 0.1), (3, 4, 0.1)'), 0.3), '{1,4}',
          'decimals that add up to the range are within it');

-- Two ways from 1 to 4, through 2 and 3.
SELECT is(stations(flow(1, 4), on_nodes(site), links('(1, 2, 0.1), (2, 4, 0.2), (1, 3, 0.15), (3, 4, 0.15)'), 1),
          ARRAY[site::bigint], 'either of two tied paths will do: ' || site) FROM generate_series(2, 3) AS site;
SELECT is(stations(flow(1, 4), on_nodes(3), links('(1, 2, 1), (2, 4, 1), (1, 3, 1), (3, 4, 1.000000001)'), 9), NULL,
          'a path that is a billionth longer will not');
SELECT is(stations(flow(1, 4), on_nodes(2, 3), links('(1, 2, 1), (2, 4, 3), (1, 3, 3), (3, 4, 1)'), 2), NULL,
          'stations on different tied paths do not add up');
SELECT is(stations(flow(1, 3), on_nodes(4), links('(1, 2, 5), (2, 3, 5), (2, 4, 0)'), 10), '{4}',
          'a site at the end of an edge of no length is on the way');

\set timed 'links(''(1, 2, 60, 10), (2, 4, 60, 10), (1, 3, 10, 15), (3, 4, 10, 15)'', ''source, target, length, cost'')'
SELECT is(stations(flow(1, 4), on_nodes(2, 3), edges, 120), '{2}', 'cost chooses the path: ' || kind)
FROM (VALUES (:timed, 'bare'), (staloc.network(:timed, cost => 'cost'), 'described')) AS cases (edges, kind);
SELECT is(stations(flow(1, 4), on_nodes(2, 3), :timed, 119), NULL, 'and length uses the range');
SELECT is(stations(flow(1, 2), on_nodes(1), links('(1, 2, 90, 7), (1, 2, 40, 7)', 'source, target, length, cost'), 80), '{1}',
          'of two roads that cost the same, the shorter will do');

\set ring 'links(''(1, 2, 10, true), (2, 3, 10, true), (3, 4, 10, true), (4, 1, 10, true)'', ''source, target, length, oneway'')'
SELECT is(stations(flow(1, 3), on_nodes(2, 4), staloc.network(:ring), 20), '{2,4}', 'on one-way roads the way back needs its own station');
SELECT is(stations(flow(1, 3), on_nodes(2), staloc.network(:ring), 1000), NULL, 'whatever the range');
SELECT is(stations(flow(1, 3), on_nodes(2), staloc.network(:ring, travel => 'two_way'), 20), '{2}', 'unless travel is two-way');
SELECT is(stations(flow(1, 2), on_nodes(1, 2), staloc.network(links('(1, 2, 1, true)', 'source, target, length, oneway')), 9), NULL,
          'a flow without a way back is unreachable');

\set road 'shapes(''LINESTRING(0 0, 100 0)'')'
\set across '''SELECT 1 AS id, ST_Point(0, 0) AS origin, ST_Point(100, 0) AS destination'''
SELECT is(stations(:across, shapes('POINT(50 7)'), :road, 100), '{1}', 'on bare edges a site stands where it attaches');
SELECT is(stations(:across, shapes('POINT(50 7)'), staloc.network(:road), 114), '{1}', 'on described ones its driveway uses range');
SELECT is(stations(:across, shapes('POINT(50 7)'), staloc.network(:road), 113.9), NULL, 'both in and out');
SELECT is(stations('SELECT 1 AS id, ST_Point(0, 30) AS origin, ST_Point(100, 30) AS destination', shapes('POINT(0 30)', 'POINT(100 30)'),
                   staloc.network(:road), range), wanted::bigint[], format('a site at a flow''s own point needs no driveway: range %s', range))
FROM (VALUES (160, '{1,2}'), (159, NULL)) AS cases (range, wanted);
SELECT is(ST_AsText(geom), 'POINT(50 7)', 'geom is the site as given')
FROM staloc.place_refuelling(:across, shapes('POINT(50 7)'), :road, 100);
SELECT is(stations(:across, shapes('POINT(50 7)', 'POINT(50 1)'), staloc.network(:road, max_access => 5), 200), '{2}',
          'a site beyond max_access is left out');
SELECT fails_naming(format('SELECT stations(%L, %L, %L, 200)', :across, 'SELECT 8 AS id, ST_Point(50, 7) AS geom, true AS required',
                           staloc.network(:road, max_access => 5)), '{id 8,required,max_access => 7}', 'or is an error if required');
SELECT is(stations('SELECT 1 AS id, ST_Point(0, 0) AS origin, ST_Point(100, 9) AS destination', shapes('POINT(50 0)'),
                   staloc.network(:road, max_access => 5), 999), NULL, 'a flow with an end beyond it is unreachable');
SELECT is(stations('SELECT 1 AS id, 7 AS origin, ST_Point(60, 0) AS destination', shapes('POINT(30 0)'),
                   $$SELECT 1 AS id, 7 AS source, 8 AS target, 'LINESTRING(0 0, 100 0)'::geometry AS geom$$, 60), '{1}',
          'one end may be a node and the other a point');
SELECT is(array_agg(covers::text), '{"{2}"}', 'a flow with a NULL or empty end is skipped') FROM staloc.place_refuelling(
    $$SELECT * FROM (VALUES (1, NULL, ST_Point(9, 0)), (2, ST_Point(0, 0), ST_Point(9, 0)), (3, ST_Point(0, 0), 'POINT EMPTY'))
      AS flow (id, origin, destination)$$, shapes('POINT(5 0)'), :road, 100);

SELECT is(stations($$SELECT 1 AS id, 'POINT(10 50)'::geography AS origin, ST_Point(10, 52, 4326) AS destination$$,
                   shapes('SRID=4326;POINT(10 51)'), shapes('SRID=4326;LINESTRING(10 50, 10 51, 10 52)'),
                   2 * ST_Distance('POINT(10 51)'::geography, 'POINT(10 52)') + more), wanted::bigint[], 'lon/lat is in metres: ' || more)
FROM (VALUES (0.01, '{1}'), (-0.01, NULL)) AS cases (more, wanted);

-- A slanted block in UTM, whose two ways round differ by the rounding of its corners.
CREATE FUNCTION corner(x float8, y float8) RETURNS geometry LANGUAGE sql
RETURN ST_Point(500000.1 + 0.6 * x - 0.8 * y, 5500000.7 + 0.8 * x + 0.6 * y, 25832);
SELECT is(stations('SELECT 1 AS id, corner(0, 0) AS origin, corner(50.3, 70.7) AS destination', format('SELECT 1 AS id, %s AS geom', site),
                   'SELECT row_number() OVER () AS id, ST_MakeLine(a, b) AS geom
                    FROM unnest(ARRAY[corner(0, 0), corner(50.3, 70.7)]) AS a, unnest(ARRAY[corner(50.3, 0), corner(0, 70.7)]) AS b', 141.4),
          '{1}', 'coordinates do not break a tie: ' || site)
FROM unnest(ARRAY['corner(50.3, 0)', 'corner(0, 70.7)']) AS site;

SELECT fails_naming(format('SELECT * FROM staloc.place_refuelling(%L, %L, %L, 100%s)', flows, sites, edges, more), patterns::text[], description)
FROM (VALUES
    (flow(1, 9), on_nodes(2), :line, '', '{flows,destination,id 1,9}', 'an end on a node that no edge has'),
    (flow(1, 2), shapes('POINT(5 0)'), :road, '', '{flows,origin,source}', 'node ids on edges that have none'),
    (:across, on_nodes(2), :line, '', '{flows,geom}', 'points on edges without geometry'),
    ($$SELECT 4 AS id, ST_Point(0, 0) AS origin, ST_Point(1, 1, 4326) AS destination$$, shapes('POINT(5 0)'), :road, '',
     '{flows,destination,id 4,4326,ST_Transform}', 'an end in another SRID'),
    ($$SELECT 4 AS id, 'LINESTRING(0 0, 1 1)'::geometry AS origin, ST_Point(1, 1) AS destination$$, shapes('POINT(5 0)'), :road, '',
     '{flows,origin,id 4,line}', 'a line as an end'),
    (flow(1, 2), on_nodes(2), :line, ', max_sites => 1, coverage => 1', '{coverage,max_sites}', 'a share with a limit'),
    (flow(1, 2), on_nodes(2), :line, ', coverage => 90', '{coverage,0.9}', 'a share above 1'),
    (flow(1, 2), 'SELECT 1 AS id, 2 AS node, 7 AS cost, true AS required', :line, ', budget => 5', '{required,7,5}', 'required sites past the budget'),
    (flow(1, 2), 'SELECT 1 AS id, 2 AS node, true AS required', :line, ', max_sites => 0', '{required,max_sites}', 'or past max_sites')
) AS cases (flows, sites, edges, more, patterns, description);

-- A grid with ties, and every set of its 8 sites judged on every shortest path that pgRouting lists.
CREATE TABLE roads AS
SELECT row_number() OVER () AS id, node AS source, node + step AS target, (2 + (node * 7 + step) % 3 / 2)::float8 AS length
FROM generate_series(0, 11) AS node, unnest('{1,4}'::integer[]) AS step WHERE node + step < 12 AND (step = 4 OR node % 4 < 3);
CREATE TABLE sites AS SELECT node AS id, node, 1 + node % 3 AS cost, 1 << (row_number() OVER ())::integer - 1 AS bit
FROM unnest('{0,1,3,5,6,8,10,11}'::integer[]) AS node;
CREATE TABLE flows AS SELECT 12 * origin + destination AS id, origin, destination, (origin * 5 + destination * 3) % 7 AS weight
FROM generate_series(0, 11) AS origin, generate_series(0, 11) AS destination WHERE origin <> destination AND (origin + 2 * destination) % 3 = 1;
CREATE TABLE paths AS
SELECT * FROM (SELECT *, min(total) OVER (PARTITION BY flow) AS least FROM (
    SELECT id AS flow, path_id, node, agg_cost, max(agg_cost) OVER (PARTITION BY id, path_id) AS total
    FROM flows, pgr_ksp('SELECT id, source, target, length AS cost FROM roads', origin, destination, 12, directed => false)) AS steps) AS ranked
WHERE total = least;
CREATE TABLE served AS
SELECT open, flow, array_agg(DISTINCT site) AS stations FROM (
    SELECT open, flow, array_agg(id) AS sites FROM (
        SELECT open, flow, path_id, id, agg_cost, total, agg_cost - lag(agg_cost) OVER (PARTITION BY open, flow, path_id ORDER BY agg_cost) AS hop
        FROM generate_series(0, 255) AS open JOIN sites ON open & bit > 0 JOIN paths USING (node)) AS visits
    GROUP BY open, flow, path_id HAVING min(agg_cost) <= 2.5 AND min(total - agg_cost) <= 2.5 AND coalesce(max(hop), 0) <= 5) AS working,
    unnest(sites) AS site
GROUP BY open, flow;
CREATE TABLE plans AS
SELECT open, (SELECT count(*) FROM sites WHERE open & bit > 0) AS size, (SELECT coalesce(sum(cost), 0) FROM sites WHERE open & bit > 0) AS cost,
       coalesce(sum(weight), 0) AS weight
FROM generate_series(0, 255) AS open LEFT JOIN served USING (open) LEFT JOIN flows ON id = flow GROUP BY open;
SELECT cmp_ok(count(DISTINCT flow), '>', 5::bigint, 'the grid has flows with tied paths') FROM paths WHERE path_id > 1;

CREATE FUNCTION is_best(max_sites integer, budget float8, coverage float8, required integer, method text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    wanted float8 := (
        SELECT CASE WHEN coverage IS NULL THEN max(weight) ELSE min(cost) END FROM plans
        WHERE open & required = required AND size <= coalesce(max_sites, 8) AND cost <= coalesce(budget, 99)
          AND weight >= coalesce(coverage, 0) * (SELECT max(weight) FROM plans));
    chosen plans;
BEGIN
    CREATE TEMP TABLE result AS SELECT * FROM staloc.place_refuelling(
        'flows', format('SELECT *, bit & %s > 0 AS required FROM sites', required), 'roads', 5, max_sites, budget, coverage, method);
    SELECT * INTO chosen FROM plans WHERE open = (SELECT coalesce(sum(bit), 0) FROM result JOIN sites USING (id));
    RETURN ok(
        (SELECT (status, objective) = ('optimal', wanted) FROM staloc.last_run())
        AND wanted = CASE WHEN coverage IS NULL THEN chosen.weight ELSE chosen.cost END AND chosen.open & required = required
        AND chosen.size <= coalesce(max_sites, 8) AND chosen.cost <= coalesce(budget, 99)
        AND (SELECT (details->>'served_weight')::float8 = chosen.weight FROM staloc.last_run())
        AND NOT EXISTS (
            SELECT FROM result WHERE (covers, weight) IS DISTINCT FROM (
                SELECT (coalesce(array_agg(flow::bigint ORDER BY flow), '{}'), coalesce(sum(flows.weight), 0)::float8)
                FROM served JOIN flows ON flows.id = flow WHERE open = chosen.open AND result.id = ANY (stations))),
        format('%s with max_sites %s, budget %s, coverage %s and required %s', method, max_sites, budget, coverage, required));
END
$$;
SELECT format('SELECT is_best(%L, %L, %L, %s, %L)', max_sites, budget, coverage, required, method), 'DROP TABLE result'
FROM (VALUES (0, NULL, NULL, 0), (1, NULL, NULL, 0), (3, NULL, NULL, 0), (3, NULL, NULL, 4), (NULL, 6, NULL, 0), (4, 6, NULL, 128),
             (8, NULL, NULL, 0), (NULL, NULL, 0, 0), (NULL, NULL, 0.5, 0), (NULL, NULL, 0.8, 1), (NULL, NULL, 1, 0))
     AS cases (max_sites, budget, coverage, required), unnest('{auto,mip}'::text[]) AS method \gexec
SELECT set_eq('SELECT unnest(unreachable) FROM staloc.last_run()', 'SELECT id FROM flows EXCEPT SELECT flow FROM served',
              'the unreachable flows are those that no set of sites serves');

SELECT is(array_agg(id), '{2}', 'a site that serves nothing more is not opened')
FROM staloc.place_refuelling(flow(1, 3), on_nodes(2, 4, 5), :line, 200, max_sites => 3);
SELECT results_eq($$SELECT id, covers FROM staloc.place_refuelling_text(
                        'SELECT ''A7'' AS id, ''Kiel'' AS origin, ''Ulm'' AS destination', 'SELECT ''Rast'' AS id, ''Ulm'' AS node',
                        'SELECT 1 AS id, ''Kiel'' AS source, ''Ulm'' AS target, 700 AS length', 1400)$$,
                  $$VALUES ('Rast', '{A7}'::text[])$$, 'the twin takes names');

SELECT * FROM finish();
