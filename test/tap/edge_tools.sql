-- edge_coverage, edge_cover_candidates, edge_cycle_points and cover_edges_agg.
\ir include/common.sql
\ir include/edges.sql
\ir include/routed.sql

CREATE TABLE bend AS SELECT 7 AS id, 'SRID=25832;LINESTRING(0 0, 50 0, 50 50)'::geometry AS geom;
SELECT results_eq($$SELECT edge_id, from_fraction, to_fraction, covered, ST_AsEWKT(geom)
                    FROM staloc.edge_coverage('bend', facility_at(7, 0.5), 25)$$,
                  $$VALUES (7::bigint, 0::float8, 0.25::float8, false, 'SRID=25832;LINESTRING(0 0,25 0)'),
                           (7, 0.25, 0.75, true, 'SRID=25832;LINESTRING(25 0,50 0,50 25)'),
                           (7, 0.75, 1, false, 'SRID=25832;LINESTRING(50 25,50 50)')$$, 'stretches follow the line');
SELECT is(stretches('bend', facility_at(7, 0.25) || ' UNION ALL ' || facility_at(7, 0.75), 25), '7:0-1+', 'reaches that touch merge');
SELECT is(stretches('bend', facility_at(7, 0) || ' WHERE false', 25), '7:0-1', 'no facilities');
SELECT is(stretches('bend', facility_at(7, 0) || ', ST_Point(50, 50) AS geom', 25), '7:0-0.25+ 7:0.25-1', 'fraction wins over geom');
SELECT is(stretches('SELECT *, false AS demand FROM bend', facility_at(7, 0), 25), '7:0-0.25+ 7:0.25-1', 'demand plays no part');
SELECT is(stretches(graph('{{1,2,5},{2,3,5}}'), facility_at(1, 0), 5), '1:0-1+ 2:0-1', 'a single covered point makes no row');
SELECT is(stretches(graph('{{1,2,9}}'), $$SELECT * FROM staloc.cover_edges(graph('{{1,2,9}}'), 1)$$, 1), '1:0-1+',
          'a result without geometry serves as facilities');

CREATE TABLE scattered AS SELECT id AS edge_id, id % 11 / 10.0 AS fraction FROM generate_series(1, 90, 14) AS id WHERE id % 16 <> 15;
SELECT set_eq(format($$SELECT edge_id, round(sum((to_fraction - from_fraction) * length)::numeric, 6)
                       FROM staloc.edge_coverage(%1$L, 'scattered', 11.5) JOIN (%1$s) AS edge ON id = edge_id
                       WHERE NOT covered GROUP BY edge_id$$, grid(8)),
              $$SELECT edge_id, round(missing::numeric, 6) FROM routed_gaps(grid(8), 'TABLE scattered', 11.5)$$,
              'pgRouting finds the same gaps');

SELECT fails_naming(format($$SELECT stretches('bend', %L, 5)$$, facilities), patterns::text[], description) FROM (VALUES
    (facility_at(8, 0), '{facilities,edge_id,8}', 'a facility on an unknown edge'),
    (facility_at(7, 1.5) || ', 3 AS id', '{fraction,id 3,1.5}', 'a fraction above 1'),
    (facility_at(7, -1), '{fraction,negative}', 'a negative fraction'),
    ('SELECT 0.5 AS fraction', '{edge_id}', 'a fraction without an edge'),
    ('SELECT 7 AS edge_id', '{geom,fraction}', 'an edge without a fraction')
) AS cases (facilities, patterns, description);

SELECT results_eq($$SELECT kind, fraction, ST_AsText(geom) FROM staloc.edge_cover_candidates('bend', 25)$$,
                  $$VALUES ('node', 0::float8, 'POINT(0 0)'), ('node', 1, 'POINT(50 50)'),
                           ('intersection', 0.25, 'POINT(25 0)'), ('intersection', 0.75, 'POINT(50 25)')$$,
                  'nodes, and the points a radius from them');
SELECT set_eq($$SELECT edge_id, fraction FROM staloc.edge_cover_candidates(graph('{{1,2,2},{2,3,2},{3,1,2},{1,4,4}}'), 4)
                WHERE kind = 'exact_cover'$$, 'VALUES (4, 0.25)', 'the point that only just covers a triangle from its tail');
SELECT is_empty($$SELECT FROM staloc.edge_cover_candidates(graph('{{1,2,2},{2,3,2},{3,1,2},{1,4,4}}', '{1,3,4}'), 4)
                  WHERE kind = 'exact_cover'$$, 'which is none if the far side is not demand');
SELECT is_empty($$SELECT FROM staloc.edge_cover_candidates('TABLE bend LIMIT 0', 4)$$, 'no edges, no candidates');

-- A triangle of length 6, with a tail of length 4.
SELECT graph('{{1,2,2},{2,3,2},{3,1,2},{1,4,4}}') AS kite \gset
SELECT is((SELECT string_agg(concat_ws(':', kind, edge_id, fraction), ' ') FROM staloc.edge_cycle_points(:'kite', radius, max_length)),
          expected, description)
FROM (VALUES (4, NULL, 'cycle:4:0.25', 'one facility covers a triangle from its tail'),
             (2, NULL, 'cycle:4:0.25', 'one of two does so as well, and no point of the triangle counts'),
             (3, NULL, NULL, 'a whole number of reaches leaves no play'),
             (4, 6, 'cycle:4:0.25', 'a cycle of max_length counts'),
             (4, 5.9, NULL, 'a longer one does not')) AS cases (radius, max_length, expected, description);
SELECT is(stretches(:'kite', 'SELECT * FROM (VALUES (4, 0.25), (2, 0.5)) AS facility (edge_id, fraction)', 2),
          '1:0-1+ 2:0-1+ 3:0-1+ 4:0-0.75+ 4:0.75-1', 'two facilities cover the triangle from the cycle point');
SELECT matches(stretches(:'kite', 'SELECT * FROM (VALUES (4, 0.3), (2, 0.5)) AS facility (edge_id, fraction)', 2),
               '^1:0-0.4\+ 1:0.4-0.5 ', 'but not from beyond it');
SELECT is_empty(format($$SELECT edge_id, round(fraction::numeric, 9) FROM staloc.edge_cover_candidates(%1$L, 30.3) WHERE kind = 'exact_cover'
                         EXCEPT SELECT edge_id, round(fraction::numeric, 9) FROM staloc.edge_cycle_points(%1$L, 30.3, 60.6)$$, grid(8)),
                'exact cover points are cycle points');
SELECT results_eq($$SELECT ST_AsText(geom, 3) FROM staloc.edge_cycle_points(
                        shapes('LINESTRING(0 0, 0 2, -2 2, -2 0, -1e-9 0)', 'LINESTRING(0 0, 9 0)'), 5, snap => 1e-6)$$,
                  $$VALUES ('POINT(1 0)')$$, 'snap closes a cycle of lines');
SELECT is_empty($$SELECT FROM staloc.edge_cycle_points('bend', 25)$$, 'a tree has none');
SELECT fails_naming(format('SELECT staloc.edge_cycle_points(%L, 5)', complete), '{limit,cycles,max_length}', 'too many cycles')
FROM format('SELECT row_number() OVER () AS id, source, target, 1 AS length
             FROM generate_series(1, 12) AS source, generate_series(source + 1, 12) AS target') AS complete;

CREATE TABLE lanes (town text, geom geometry);
INSERT INTO lanes VALUES ('a', 'LINESTRING(0 0, 20 0)'), ('a', 'LINESTRING(10 0, 10 10)'), ('a', NULL),
                         ('b', 'LINESTRING(0 0, 40 0)');
SELECT results_eq($$SELECT town, ST_AsText((layout).sites), ST_IsEmpty((layout).links), (layout).status, (layout).bound
                    FROM (SELECT town, staloc.cover_edges_agg(geom, 10) AS layout FROM lanes GROUP BY town) AS towns
                    ORDER BY town$$,
                  $$VALUES ('a', ST_AsText('MULTIPOINT(10 0)'::geometry), true, 'optimal', 1::float8),
                           ('b', ST_AsText('MULTIPOINT(10 0, 30 0)'::geometry), true, 'optimal', 2)$$, 'one layout per group');
SELECT is(staloc.cover_edges_agg(geom, 7 ORDER BY ST_Length(geom))::text,
          staloc.cover_edges_agg(geom, 7 ORDER BY ST_Length(geom) DESC)::text, 'the order of rows does not matter') FROM lanes;
SELECT is((staloc.cover_edges_agg('LINESTRING(179.99 0, -179.99 0)'::geography, 500)).objective, 3::float8,
          'geography is in metres');
SELECT is(staloc.cover_edges_agg(geom, 10)::text, NULL, 'no rows give NULL') FROM lanes WHERE false;
SELECT is((staloc.cover_edges_agg(geom, 10)).objective, 0::float8, 'no lines need no facility') FROM lanes WHERE geom IS NULL;
SELECT fails_naming('SELECT staloc.cover_edges_agg(geom, ST_Length(geom)) FROM lanes', '{radius}', 'a radius that varies');
SELECT fails_naming('SELECT staloc.cover_edges_agg(geom, 0) FROM lanes', '{radius,positive}', 'radius 0');

SELECT * FROM finish();
