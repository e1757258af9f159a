-- catchments, replayed with pgRouting.
\ir include/common.sql

CREATE FUNCTION told(sites text, edges text, radius float8 = NULL) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(format('%s on %s %s-%s: %s-%s', site_id, edge_id, from_fraction::real, to_fraction::real,
                                 from_distance::real, to_distance::real), ', ')
        FROM staloc.catchments(sites, edges, radius));

SELECT shapes('LINESTRING(0 0, 100 0)') AS street \gset
SELECT is(told(shapes('POINT(20 0)', 'POINT(80 0)'), :'street'),
          '1 on 1 0-0.2: 20-0, 1 on 1 0.2-0.5: 0-30, 2 on 1 0.5-0.8: 30-0, 2 on 1 0.8-1: 0-20', 'two sites share a street');
SELECT is(told(shapes('POINT(20 0)'), :'street', 10), '1 on 1 0.1-0.2: 10-0, 1 on 1 0.2-0.3: 0-10', 'the radius cuts it');
SELECT is(told(shapes('POINT(20 0)'), :'street', 0), NULL, 'a radius of 0 leaves nothing');
SELECT is(told(shapes('POINT(0 0)', 'POINT(0 0)'), :'street'), '1 on 1 0-1: 0-100', 'the first of two sites in one spot wins');
SELECT is(told(shapes('POINT(0 0)', 'POINT(50 90)'), staloc.network(:'street')), '1 on 1 0-0.5: 0-50, 1 on 1 0.5-1: 50-100',
          'a site far from the road loses even its own spot');
SELECT is(told(shapes('POINT(0 30)', 'POINT(100 5)'), staloc.network(:'street', max_access => 10)), '2 on 1 0-1: 105-5',
          'a site beyond max_access is left out');
SELECT is(told('SELECT 5 AS seq, ST_Point(0, 0) AS geom', :'street'), '5 on 1 0-1: 0-100', 'seq stands in for id');
SELECT is(told(shapes('POINT(0 0)'), shapes('LINESTRING(0 0, 100 0)', 'LINESTRING(100 0, 0 0)', 'LINESTRING(0 9, 9 9)')),
          '1 on 1 0-1: 0-100', 'twin rows are one street, and one that no site reaches has no row');
SELECT is(told(shapes('POINT(0 0)'), shapes('LINESTRING(0 0, 9 0, 9 9, 0 9, 0 0)')), '1 on 1 0-0.5: 0-18, 1 on 1 0.5-1: 18-0',
          'a loop is entered from both ends');
SELECT is(told(shapes('POINT(500000.1 0)'), shapes('LINESTRING(500000.1 0, 500000.4 0)', 'LINESTRING(500000.4 0, 500001 0)'), 0.3),
          '1 on 1 0-1: 0-0.3', 'a radius that ends at a junction leaves no sliver');
SELECT is(told('SELECT 1 AS id, 7 AS node', staloc.network(
              'SELECT * FROM (VALUES (1, 7, 8, 0), (2, 9, 8, 4)) AS edge (id, source, target, cost)', 'cost')),
          '1 on 1 0-1: 0-0, 1 on 2 0-1: 4-0', 'edges need no geometry, and may be free');

CREATE FUNCTION drawn(columns text) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(format('%s-%s: %s-%s %s', from_fraction, to_fraction, from_distance, to_distance, ST_AsText(geom)), ', ')
        FROM staloc.catchments('SELECT 1 AS id, 1 AS node', 'SELECT 1 AS id, 1 AS source, 2 AS target, ' || columns));
SELECT is(drawn($$'MULTILINESTRING((0 0, 10 0), (50 0, 60 0, 80 0))'::geometry AS geom$$),
          '0-0.25: 0-10 LINESTRING(0 0,10 0), 0.25-1: 10-40 LINESTRING(50 0,60 0,80 0)', 'no line bridges the parts of an edge');
SELECT is(drawn($$0 AS length, 'LINESTRING(0 0, 5 5, 10 0)'::geometry AS geom$$), '0-1: 0-0 LINESTRING(0 0,5 5,10 0)',
          'an edge that is given no length keeps its line');
SELECT is((SELECT site_id || edge_id FROM staloc.catchments_text($$SELECT 'a' AS id, ST_Point(0, 0) AS geom$$,
               staloc.network($$SELECT 'b' AS id, 'LINESTRING(0 0, 1 0)'::geometry AS geom$$))), 'ab', 'the twin returns both ids');
SELECT fails_naming(format('SELECT * FROM staloc.catchments(%L, %L)', shapes('POINT(0 0)'),
                           staloc.network($$SELECT 'LINESTRING(0 0, 1 0)'::geometry AS geom$$)), '{edges,id}', 'edges need ids');
SELECT results_eq($$SELECT round(to_distance), round(ST_Length(geom::geography)) FROM staloc.catchments(
                        shapes('SRID=4326;POINT(179.999 60)'), shapes('SRID=4326;LINESTRING(179.999 60, -179.99 60.01)'), 500)$$,
                  'VALUES (500::float8, 500::float8)', 'lon/lat is in metres, across the date line too');

-- A grid of blocks of 100. Whole costs make ties; some directions are closed, and some are free.
CREATE TABLE roads (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, geom geometry);
CREATE TABLE sites (id bigint, edge_id bigint, fraction float8, access float8, geom geometry);
CREATE PROCEDURE draw_town(seed integer) LANGUAGE sql AS $$
    SELECT setseed(seed / 100.0);
    TRUNCATE roads, sites;
    INSERT INTO roads
    SELECT row_number() OVER (), node, node + step, 8 * floor(random() * 4),
           CASE WHEN random() < 0.3 THEN -1 ELSE 8 * floor(1 + random() * 3) END,
           ST_MakeLine(ST_Point(node % 5 * 100, node / 5 * 100), ST_Point((node + step) % 5 * 100, (node + step) / 5 * 100))
    FROM generate_series(0, 24) AS node, unnest('{1,5}'::integer[]) AS step
    WHERE CASE step WHEN 1 THEN node % 5 ELSE node / 5 END < 4;
    -- Only streets that are open both ways surely take the points beside them.
    INSERT INTO sites
    SELECT row_number() OVER (), id, fraction, access,
           ST_Translate(ST_LineInterpolatePoint(geom, fraction), access * (target - source = 5)::integer,
                        access * (target - source = 1)::integer)
    FROM (SELECT *, floor(1 + random() * 3) / 4 AS fraction, 4 * floor(random() * 2) AS access
          FROM roads, generate_series(1, 2) WHERE reverse_cost > 0 ORDER BY random() LIMIT 6) AS drawn;
$$;

-- Probes lie at fixed places, and in the middle and just inside the ends of each stretch. Gives the first fault, or NULL.
CREATE FUNCTION replayed(travel text, radius float8) RETURNS text LANGUAGE plpgsql AS $function$
DECLARE
    fault text;
BEGIN
    CREATE TEMP TABLE stretches AS
    SELECT * FROM staloc.catchments('SELECT id, geom FROM sites ORDER BY id',
                                    staloc.network('roads', 'cost', travel => travel, access_cost => 1, min_part => 0), radius);
    CREATE TEMP TABLE spots AS
    SELECT 100 + row_number() OVER () AS node, *, (edge_id, fraction) NOT IN (SELECT edge_id, fraction FROM sites) AS is_probe FROM (
        SELECT edge_id, fraction FROM sites
        UNION SELECT id, (step + 0.37) / 4 FROM roads, generate_series(0, 3) AS step
        UNION SELECT edge_id, from_fraction + share * (to_fraction - from_fraction) + shift
              FROM stretches, (VALUES (0, 1e-5), (0.47, 0), (1, -1e-5)) AS inside (share, shift)
        UNION SELECT edge_id, beyond FROM stretches, unnest(ARRAY[from_fraction - 1e-5, to_fraction + 1e-5]) AS beyond
              WHERE beyond BETWEEN 0 AND 1) AS spot;
    CREATE TEMP TABLE arcs AS
    SELECT row_number() OVER () AS id, node AS source, next AS target, cost * share AS cost,
           CASE WHEN reverse_cost < 0 THEN -1 ELSE reverse_cost * share END AS reverse_cost
    FROM (SELECT edge_id, node, lead(node) OVER along AS next, lead(fraction) OVER along - fraction AS share
          FROM (SELECT edge_id, node, fraction FROM spots UNION ALL SELECT id, source, 0 FROM roads
                UNION ALL SELECT id, target, 1 FROM roads) AS stop
          WINDOW along AS (PARTITION BY edge_id ORDER BY fraction)) AS piece JOIN roads ON id = edge_id
    WHERE next IS NOT NULL;
    WITH ways AS (
        SELECT end_vid AS node, sites.id AS site, agg_cost + access AS distance
        FROM pgr_dijkstraCost(CASE travel WHEN 'to_site' THEN 'SELECT id, source, target, reverse_cost AS cost, cost AS reverse_cost FROM arcs'
                                          ELSE 'TABLE arcs' END,
                              ARRAY(SELECT node FROM spots WHERE NOT is_probe), ARRAY(SELECT node FROM spots WHERE is_probe),
                              directed => travel <> 'two_way')
        JOIN spots ON node = start_vid JOIN sites USING (edge_id, fraction)),
    nearest AS (
        SELECT DISTINCT ON (node) * FROM ways WHERE distance <= coalesce(radius, 'Infinity')
        ORDER BY node, round(distance::numeric, 8), site)
    SELECT format('edge %s at %s: %s at %s, but pgRouting has %s at %s', spots.edge_id, fraction, site_id, claimed, site, distance)
    INTO fault
    FROM spots LEFT JOIN nearest USING (node)
    LEFT JOIN stretches ON stretches.edge_id = spots.edge_id AND fraction BETWEEN from_fraction AND to_fraction,
    LATERAL (SELECT from_distance + (to_distance - from_distance) * (fraction - from_fraction) / (to_fraction - from_fraction))
        AS along (claimed)
    WHERE is_probe AND (site_id IS DISTINCT FROM site OR abs(claimed - distance) > 1e-8);
    fault := coalesce(fault,
        (SELECT 'no stretches' FROM stretches HAVING count(*) = 0),
        (SELECT min('stretches overlap on edge ' || edge_id) FROM (
            SELECT *, lag(to_fraction) OVER (PARTITION BY edge_id ORDER BY from_fraction) AS before FROM stretches) AS ordered
         WHERE before > from_fraction OR from_fraction >= to_fraction),
        (SELECT min('a wrong line on edge ' || edge_id) FROM stretches JOIN roads ON id = edge_id
         WHERE ST_FrechetDistance(stretches.geom, ST_LineSubstring(roads.geom, from_fraction, to_fraction)) > 1e-9));
    DROP TABLE stretches, spots, arcs;
    RETURN fault;
END
$function$;

SELECT format('CALL draw_town(%s)', seed),
       format($$SELECT is(replayed(travel, radius), NULL, format('town %s, %%s, radius %%s', travel, radius))
                FROM unnest('{from_site,to_site,two_way}'::text[]) AS travel, unnest('{NULL,13}'::float8[]) AS radius$$, seed)
FROM generate_series(1, 4) AS seed \gexec

SELECT is_empty($$
    SELECT FROM (SELECT *, ST_LineInterpolatePoint(geom, 0.5) AS middle FROM staloc.catchments('sites', 'SELECT id, geom FROM roads')) AS stretch,
         staloc.assign('sites', format('SELECT 1 AS id, %L::geometry AS geom', middle), edges => 'SELECT id, geom FROM roads')
    WHERE abs(distance - (from_distance + to_distance) / 2) > 1e-9$$, 'on bare lines, assign finds the same distances');

SELECT * FROM finish();
