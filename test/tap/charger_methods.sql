-- Every method of place_chargers on random cases, against pgRouting, PostGIS, enumeration and set_cover.
\ir include/common.sql
\ir include/chargers.sql

CREATE TABLE nodes (id integer, geom geometry);
CREATE TABLE ways (id integer, source integer, target integer, length float8, cost float8, reverse_cost float8, geom geometry);
CREATE TABLE sites (id integer, node integer, cost float8, geom geometry);
CREATE TABLE trips (id integer, stops integer[], range float8, weight float8);
CREATE TABLE known_hops (source integer, target integer, length float8, cost float8);

-- Seven nodes within about 10 km, on a ring of bent roads with chords. Site ids are their nodes.
CREATE FUNCTION draw_case(srid integer) RETURNS void LANGUAGE sql AS $$
    DELETE FROM nodes; DELETE FROM ways; DELETE FROM sites; DELETE FROM trips;
    INSERT INTO nodes SELECT id, ST_Transform(ST_Point(5e5 + 1e4 * random(), 6e6 + 1e4 * random(), 25832), srid)
    FROM generate_series(1, 7) AS id;
    INSERT INTO ways
    SELECT row_number() OVER (), a.id, b.id, NULL, 3000 + 6000 * random(),
           CASE WHEN random() < 0.25 THEN -1 ELSE 3000 + 6000 * random() END,
           ST_MakeLine(ARRAY[a.geom, ST_SetSRID(ST_Point(ST_X(a.geom), ST_Y(b.geom)), srid), b.geom])
    FROM nodes AS a JOIN nodes AS b ON b.id = a.id % 7 + 1 OR (a.id + 1 < b.id AND random() < 0.5);
    UPDATE ways SET length = CASE srid WHEN 4326 THEN ST_Length(ST_Segmentize(geom, 0.005)::geography) ELSE ST_Length(geom) END;
    INSERT INTO sites SELECT id, id, 3000 * floor(4 * random()), geom FROM nodes WHERE id > 3;
    INSERT INTO trips SELECT id, ARRAY(SELECT 1 + floor(6 * random()) FROM generate_series(0, 1 + id % 2)),
                             7000 + 7000 * random(), 0.5 + random()
    FROM generate_series(1, 3) AS id;
$$;

CREATE FUNCTION find_hops(model text, directed boolean) RETURNS void LANGUAGE sql AS $$
    DELETE FROM known_hops;
    INSERT INTO known_hops
    SELECT start_vid, end_vid, sum(ways.length), sum(step.cost)
    FROM pgr_dijkstra('SELECT id, source, target, cost, reverse_cost FROM ways',
                      ARRAY(SELECT id FROM nodes), ARRAY(SELECT id FROM nodes), directed) AS step
    JOIN ways ON ways.id = edge WHERE model = 'paths' GROUP BY start_vid, end_vid
    UNION ALL
    (SELECT DISTINCT ON (a, b) a, b, length, price
     FROM ways, LATERAL (VALUES (source, target, cost, true), (target, source, reverse_cost, true),
                                (target, source, cost, false), (source, target, reverse_cost, false)) AS arc (a, b, price, as_given)
     WHERE model = 'edges' AND price >= 0 AND (as_given OR NOT directed) ORDER BY a, b, price)
    UNION ALL
    SELECT a.id, b.id, 1.25 * distance, 1.25 * distance FROM nodes AS a, nodes AS b, LATERAL (
        SELECT CASE ST_SRID(a.geom) WHEN 4326 THEN ST_Distance(a.geom::geography, b.geom::geography)
               ELSE ST_Distance(a.geom, b.geom) END AS distance) AS measured
    WHERE model = 'straight' AND a.id <> b.id
    UNION ALL
    SELECT id, id, 0, 0 FROM nodes;
$$;

-- Lists every route that visits no site twice in a leg, then tries every set of sites. Sets are bit masks.
CREATE FUNCTION enumerate(OUT optimum float8, OUT served integer[]) LANGUAGE sql AS $$
    WITH RECURSIVE route (trip, reached, node, used, travel, visited, in_leg) AS (
        SELECT id, 1, stops[1], 0::float8, 0::float8, 0, 0 FROM trips
        UNION
        SELECT trip, reached + (bit = 0)::integer, target, CASE bit WHEN 0 THEN used + length ELSE 0 END,
               travel + weight * cost, visited | bit, CASE bit WHEN 0 THEN 0 ELSE in_leg | bit END
        FROM route JOIN trips ON id = trip JOIN known_hops ON source = node, LATERAL (VALUES (0), (1 << target)) AS next (bit)
        WHERE reached < cardinality(stops) AND used + length <= range
          AND CASE bit WHEN 0 THEN target = stops[reached + 1] ELSE target > 3 AND in_leg & bit = 0 END),
    whole AS (SELECT trip, visited, min(travel) AS travel FROM route JOIN trips ON id = trip
              WHERE reached = cardinality(stops) GROUP BY trip, visited),
    best AS (SELECT open, min(travel) AS travel FROM generate_series(0, 240, 16) AS open
             JOIN whole ON visited & open = visited GROUP BY open, trip)
    SELECT coalesce(min(total), 0), ARRAY(SELECT DISTINCT trip FROM whole ORDER BY trip) FROM (
        SELECT sum(travel) + (SELECT coalesce(sum(cost), 0) FROM sites WHERE open & (1 << id) > 0) AS total
        FROM best GROUP BY open HAVING count(*) = (SELECT count(DISTINCT trip) FROM whole)) AS choice
$$;

-- To a centimetre, as lon/lat lines are measured in pieces.
CREATE VIEW hop_faults AS
SELECT format('hop %s has the wrong %s: %s for %s', seq, property, (visit.length, visit.cost, ST_AsText(hop)), known) FROM (
    SELECT *, coalesce(stop_id, site_id) AS here, lag(coalesce(stop_id, site_id)) OVER (ORDER BY seq) AS before,
           lag(geom) OVER (ORDER BY seq) AS start,
           CASE ST_SRID(hop) WHEN 4326 THEN ST_Length(hop::geography) ELSE ST_Length(hop) END AS line_length
    FROM visits) AS visit
JOIN trips ON trips.id = trip_id JOIN nodes ON nodes.id = here
LEFT JOIN known_hops AS known ON (source, target) = (before, here)
CROSS JOIN LATERAL (VALUES
    ('length', abs(visit.length - known.length) < 0.01),
    ('cost', abs(visit.cost - weight * known.cost) < 0.01),
    ('point', ST_DWithin(visit.geom, nodes.geom, 1e-8)),
    ('start', ST_DWithin(ST_StartPoint(hop), start, 1e-8)),
    ('end', ST_DWithin(ST_EndPoint(hop), visit.geom, 1e-8)),
    ('length of line', abs(CASE ST_NPoints(hop) WHEN 2 THEN 1.25 ELSE 1 END * line_length - known.length) < 0.01),
    ('course', ST_NPoints(hop) = 2
               OR NOT EXISTS (SELECT FROM ST_DumpPoints(hop) AS vertex
                              WHERE NOT ST_DWithin(vertex.geom, (SELECT ST_Collect(geom) FROM ways), 1e-8)))
) AS checks (property, holds)
WHERE path_seq > 1 AND holds IS NOT TRUE;

CREATE FUNCTION case_faults(model text, directed boolean, srid integer) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    truth record;
    name text;
BEGIN
    PERFORM draw_case(srid);
    PERFORM find_hops(model, directed);
    truth := enumerate();
    FOREACH name IN ARRAY '{auto,independent,iterative,local_search,mip}'::text[] LOOP
        PERFORM CASE model WHEN 'straight' THEN routes('trips', 'sites', NULL, 'nodes', detour => 1.25, method => name)
                ELSE routes('trips', 'sites', 'SELECT id, source, target, cost, reverse_cost, geom FROM ways', NULL,
                            directed, model, method => name) END;
        RETURN QUERY
        SELECT name || ': ' || fault FROM (
            SELECT account_faults('TABLE trips', 'TABLE sites')
            UNION ALL TABLE hop_faults
            UNION ALL
            SELECT format('%s: %s at %s with bound %s, and the optimum is %s', fault, status, objective, bound, truth.optimum)
            FROM staloc.last_run(), LATERAL (VALUES
                ('a false bound', bound > truth.optimum + 0.01),
                ('below the optimum', objective < truth.optimum - 0.01),
                ('no proof', name IN ('auto', 'mip') AND status <> 'optimal'),
                ('beyond the guarantee', objective > 0.01 + truth.optimum * (SELECT sum(cardinality(stops) - 1) FROM trips))
            ) AS checks (fault, is_found)
            WHERE is_found
            UNION ALL
            SELECT format('the trips served are not %s', truth.served)
            WHERE truth.served <> ARRAY(SELECT DISTINCT trip_id::integer FROM visits ORDER BY 1)) AS faults (fault);
    END LOOP;
END
$$;

SET jit = off;
SELECT FROM setseed(0.25);
SELECT is(ARRAY(SELECT case_faults(model, directed, srid) FROM generate_series(1, 5)), '{}',
          format('%s, %s, in SRID %s', model, CASE WHEN directed THEN 'directed' ELSE 'undirected' END, srid))
FROM (VALUES ('paths', false), ('paths', true), ('edges', false), ('edges', true), ('straight', false)) AS models (model, directed),
     unnest('{25832,4326}'::integer[]) AS srid;

-- The reductions from set cover in Theorems 2 and 3 of the paper. Sites are the nodes from 101.
CREATE TABLE sets AS
SELECT round, 100 + id AS id, 100 + id AS node, 1 + floor(3 * random()) AS cost,
       ARRAY(SELECT element FROM generate_series(1, 12) AS element WHERE element = id OR random() < 0.2 + 0 * round) AS covers
FROM generate_series(1, 6) AS round, generate_series(1, 12) AS id;
CREATE VIEW reductions AS
SELECT round, sets, (SELECT min(objective) FROM staloc.set_cover(sets)) AS optimum,
       format('SELECT row_number() OVER () AS id, element + side AS source, node AS target, 1 AS length
               FROM (%s) AS sets, unnest(covers) AS element, unnest(ARRAY[0, 12]) AS side', sets) AS spokes,
       format('SELECT row_number() OVER () AS id, source, target, 1 AS length, 0 AS cost FROM (%s) AS sets, unnest(covers) AS element,
               LATERAL (VALUES (element, node), (node, element %% 12 + 1)) AS arc (source, target)', sets) AS arcs
FROM generate_series(1, 6) AS round, format('SELECT * FROM sets WHERE round = %s', round) AS sets;

SELECT is((SELECT min(objective) - 24 FROM staloc.place_chargers(
               'SELECT id, ARRAY[id, id + 12] AS stops, 1 AS range FROM generate_series(1, 12) AS id', sets, spokes,
               hops => 'edges', method => method) WHERE status = 'optimal'),
          optimum, format('cover %s as a trip per element, by %s', round, method))
FROM reductions, unnest('{auto,mip}'::text[]) AS method;
SELECT is((SELECT min(objective) FROM staloc.place_chargers(trip('{1,2,3,4,5,6,7,8,9,10,11,12,1}', 2), sets, arcs,
                                                            directed => true, hops => 'edges', method => method)
           WHERE status = 'optimal'),
          optimum, format('cover %s as one directed trip, by %s', round, method))
FROM reductions, unnest('{auto,mip}'::text[]) AS method;

-- A case that no method finishes in a millisecond.
CREATE TABLE towns AS SELECT id, ST_Point(1000 * random(), 1000 * random()) AS geom, 500 AS cost FROM generate_series(1, 400) AS id;
CREATE TABLE tours AS SELECT id, ARRAY[id, id + 100, id + 200] AS stops, 200 AS range FROM generate_series(1, 60) AS id;
CREATE FUNCTION hurried(method text) RETURNS text[] LANGUAGE plpgsql AS $$
BEGIN
    PERFORM routes('tours', 'towns', stops => 'towns', method => method, time_limit => 0.001);
    RETURN ARRAY(SELECT account_faults('TABLE tours', 'TABLE towns')) || (SELECT min(status) FROM visits);
END
$$;
SELECT is(hurried(method), '{feasible}', 'a valid solution without time, by ' || method)
FROM unnest('{auto,independent,iterative,local_search,mip}'::text[]) AS method;
SELECT is((SELECT count(DISTINCT result) FROM (
               SELECT routes('SELECT * FROM tours LIMIT 4', 'SELECT * FROM towns LIMIT 150', stops => 'towns', method => 'local_search')
               FROM generate_series(1, 2)) AS runs (result)), 1::bigint, 'the same input gives the same result');
SELECT cmp_ok(min(bound / objective), '>=', 0.5::float8, 'gap ends the search')
FROM staloc.place_chargers('tours', 'towns', stops => 'towns', gap => 0.5, time_limit => 'Infinity');

SELECT * FROM finish();
