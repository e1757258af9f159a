-- Ids of any type, the columns that stand in for `id`, and flags. grid_ids.sql tries the twin of every function.
\ir include/common.sql

CREATE TABLE depots (id text, geom geometry);
INSERT INTO depots VALUES ('Ashby', 'POINT(0 0)'), ('Brill', 'POINT(900 0)');
CREATE TABLE homes (id text, weight integer, geom geometry);
INSERT INTO homes VALUES ('North Farm', 5, 'POINT(100 0)'), ('Mill End', 9, 'POINT(800 0)');
CREATE VIEW numbered AS SELECT weight AS id, weight, geom FROM homes;

SELECT results_eq($$SELECT id, covers, objective FROM staloc.p_median_text('depots', 'homes', 1)$$,
                  $$VALUES ('Brill', '{North Farm,Mill End}'::text[], 4900::float8)$$, 'names come back as written');
SELECT is((SELECT problem FROM staloc.last_run()), 'p_median', 'last_run names the problem, not the twin');
SELECT results_eq($$SELECT id, covers FROM staloc.p_median_text('depots', 'numbered', 1)$$,
                  $$VALUES ('Brill', '{5,9}'::text[])$$, 'sources may differ in the type of their ids');

-- One set that covers an element of its own name.
CREATE FUNCTION own_set(expression text) RETURNS text LANGUAGE sql
RETURN format('SELECT %s AS id, ARRAY[%1$s] AS covers', expression);
CREATE DOMAIN code AS varchar(20);
CREATE TYPE colour AS ENUM ('red');

SELECT is((SELECT ARRAY[id] || covers FROM staloc.set_cover_text(own_set(expression))), ARRAY[printed, printed], expression)
FROM (VALUES
    ($$'01001020100'$$, '01001020100'), ($$''$$, ''), ($$'NULL'$$, 'NULL'), ($$' 7'$$, ' 7'), ($$'+7'$$, '+7'), ($$'-0'$$, '-0'),
    ($$'-'$$, '-'), ($$'x'::code$$, 'x'), ($$'ab'::char(5)$$, 'ab'), ($$'red'::colour$$, 'red'), ('11.0', '11.0'),
    ('1.5::real', '1.5'), ('1e20::float8', '1e+20'), ('9223372036854775808', '9223372036854775808'),
    ('18446744073709551617', '18446744073709551617'), ($$'-9223372036854775808'::bigint$$, '-9223372036854775808'),
    ($$'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid$$, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'), ($$ROW(1, 'a')$$, '(1,a)'),
    ($$repeat('é', 50000)$$, repeat('é', 50000))
) AS cases (expression, printed);

SELECT is((SELECT ARRAY[id] || covers FROM staloc.set_cover(own_set(quote_literal(number)))), ARRAY[number, number],
          'the plain function takes the text ' || number)
FROM unnest('{0, 4711, -7, 9223372036854775807, -9223372036854775808, -9223372034707292161, -9223372034707292160}'::bigint[]) AS number;
SELECT fails_naming(format('SELECT staloc.set_cover(%L)', own_set(expression)), '{sets,\"id\",set_cover_text}',
                    'the plain function refuses ' || expression)
FROM unnest(ARRAY[$$'04711'$$, $$'+7'$$, $$'-0'$$, $$''$$, $$'7 '$$, $$'11.0'$$, '1.5', '9223372036854775808',
                  $$'-9223372036854775809'$$, 'gen_random_uuid()']) AS expression;

SELECT is((SELECT count(*) FROM staloc.set_cover_text($$
               SELECT id, ARRAY[id] AS covers FROM unnest('{a,A,7,07,-9223372036854775808,-9223372036854775807}'::text[]) AS id$$)),
          6::bigint, 'ids that print differently stay apart');
SELECT is((SELECT count(*) FROM staloc.set_cover_text('SELECT md5(n::text) AS id, ARRAY[md5(n::text)] AS covers
                                                       FROM generate_series(1, 5000) AS n') WHERE covers = ARRAY[id]),
          5000::bigint, 'thousands of texts');
SELECT is((SELECT objective FROM staloc.max_cover_text($$SELECT 'a' AS id, '{7,x}'::text[] AS covers$$, 'SELECT 7 AS id, 3 AS weight', 1)),
          3::float8, 'the text 7 is the number 7');
SELECT is((SELECT (staloc.covering_matrix_agg(id, 1)).demand_ids
           FROM unnest('{5, -9223372036854775806, -9223372036854775808, -9223372036854775807}'::bigint[]) AS id),
          '{-9223372036854775808, -9223372036854775807, -9223372036854775806, 5}', 'the lowest numbers keep their order');
SELECT results_eq($$SELECT trip_id FROM staloc.place_chargers_text(
                        'SELECT id, ''{Ashby}''::text[] AS stops, 1 AS range FROM unnest(''{b,10,a,9}''::text[]) AS id',
                        'depots', stops => 'depots')$$,
                  ARRAY['9', '10', 'a', 'b'], 'trips are ordered by number, then by text');
SELECT results_eq($$SELECT id, covers FROM staloc.cover_points_text(
                        'SELECT id, geom FROM staloc.p_median_text(''depots'', ''homes'', 1)', 'homes', 800)$$,
                  $$VALUES ('Brill', '{North Farm,Mill End}'::text[])$$, 'a twin as the source of a twin');

-- Ids that are not returned.
CREATE TABLE lanes AS
SELECT 'lane' AS id, 'west' AS source, 'east' AS target, 'LINESTRING(0 0, 900 0)'::geometry AS geom;
SELECT is((SELECT objective FROM staloc.p_center($$SELECT 1 AS id, 'west' AS node$$, $$SELECT 2 AS id, 'east' AS node$$, 1, 'lanes')),
          900::float8, 'edges and nodes may have names where the result has neither');
SELECT is((SELECT covers FROM staloc.max_cover('SELECT 1 AS id, ARRAY[7] AS covers', $$SELECT unnest('{7,x}'::text[]) AS id$$, 1)),
          '{7}', 'so may demand that no set covers');
SELECT fails_naming($$SELECT staloc.cover_edges('SELECT 1 AS id, source, target, geom FROM lanes', 500)$$,
                    '{edges,source,west,cover_edges_text}', 'but not nodes that are returned');

-- What is unreachable.
CREATE VIEW unreachable AS SELECT unreachable, details->'unreachable_ids' AS listed FROM staloc.last_run();
SELECT FROM staloc.cover_points_text('depots', $$SELECT id || ' "1"' AS id, geom FROM homes$$, 50);
SELECT results_eq('TABLE unreachable', $$VALUES (NULL::bigint[], '["North Farm \"1\"", "Mill End \"1\""]'::jsonb)$$,
                  'the details list unreachable names');
SELECT FROM staloc.cover_points('numbered', $$SELECT '-9223372036854775808'::bigint AS id, ST_Point(5000, 0)$$, 50);
SELECT results_eq('TABLE unreachable', $$VALUES ('{-9223372036854775808}'::bigint[], '["-9223372036854775808"]'::jsonb)$$,
                  'and numbers, as text');
SELECT FROM staloc.cover_points_text('depots', 'homes', 500);
SELECT results_eq('TABLE unreachable', $$VALUES ('{}'::bigint[], '[]'::jsonb)$$, 'or nothing');
SELECT FROM staloc.place_chargers_text($$SELECT 12 AS id, '{Ashby,Brill}'::text[] AS stops, 1 AS range$$, 'depots', stops => 'depots');
SELECT ok(details->'unreachable_trips' @> '[{"trip_id": "12", "from_stop": "Ashby", "to_stop": "Brill"}]', 'unreachable trips by name')
FROM staloc.last_run();

-- Messages from each layer.
SELECT fails_naming(query, ARRAY[pattern], pattern) FROM (VALUES
    ($$SELECT staloc.p_median_text('TABLE depots UNION ALL TABLE depots', 'homes', 1)$$, 'duplicate id Ashby'),
    ($$SELECT staloc.p_median_text('depots', 'SELECT id, -weight AS weight, geom FROM homes', 1)$$, 'of id North Farm is negative'),
    ($$SELECT staloc.p_median_text('SELECT *, 8 AS capacity FROM depots', 'homes', 2)$$, 'of id Mill End is 9'),
    ($$SELECT staloc.p_median_text('SELECT id, id AS node FROM depots', 'homes', 1, 'lanes')$$, 'of id Ashby is Ashby, a node'),
    ($$SELECT staloc.cover_points_text('depots', 'homes', 1, on_unreachable => 'error')$$, 'ids North Farm, Mill End'),
    ($$SELECT staloc.airport_forest_text('SELECT id, geom, 1 AS cost, weight AS load FROM homes', 6)$$, 'of id Mill End is 9'),
    ($$SELECT staloc.airport_forest_text('SELECT *, 1 AS cost FROM depots', railways => 'SELECT *, 1 AS cost FROM lanes')$$,
     'of id lane is west'),
    ($$SELECT staloc.edge_coverage_text('lanes', 'SELECT id, id AS edge_id, 0 AS fraction FROM depots', 1)$$, 'of id Ashby is Ashby'),
    ($$SELECT staloc.place_chargers_text('SELECT id, ARRAY[id] AS stops, 1 AS range FROM homes', 'depots', stops => 'depots')$$,
     'of id Mill End holds Mill End'),
    ($$SELECT staloc.line_centers('SELECT id, NULL::float8 AS pos FROM homes', 1)$$, 'of id North Farm is NULL'),
    ($$SELECT staloc.set_cover_text('SELECT repeat(''é'', 999) AS id, NULL::text[] AS covers')$$, 'of id é+\.\.\. is NULL'),
    ($$SELECT staloc.p_median_text(staloc.network('lanes'), 'homes', 1)$$, 'sites: the result of staloc.network')
) AS cases (query, pattern);

-- Columns that stand in for id.
CREATE TABLE "Keyed" (dropped integer, "Code" text PRIMARY KEY, objectid integer, osm_id bigint, geom geometry);
ALTER TABLE "Keyed" DROP dropped;
INSERT INTO "Keyed" VALUES ('key', 2, 3, 'POINT(0 0)');
CREATE TABLE paired (LIKE "Keyed", PRIMARY KEY ("Code", osm_id));
CREATE TABLE with_fid (LIKE "Keyed" INCLUDING INDEXES, fid integer DEFAULT 4);
INSERT INTO paired TABLE "Keyed";
INSERT INTO with_fid TABLE "Keyed";
SELECT is((SELECT id FROM staloc.p_median_text(source, 'homes', 1)), wanted, 'the id of ' || source) FROM (VALUES
    ('Keyed', 'key'), ('public."Keyed";', 'key'), ('with_fid', '4'), ('paired', '2'), ('TABLE "Keyed"', '2'),
    ('SELECT osm_id, geom AS way FROM "Keyed"', '3'), ('SELECT osm_id, objectid AS "OBJECTID", geom FROM paired', '2')
) AS cases (source, wanted);
SELECT lives_ok($$SELECT staloc.line_centers('SELECT osm_id, osm_id, 1 AS pos FROM paired', 1)$$,
                'a source that needs no id may have osm_id twice');

-- Flags. Brill is the better site, so Ashby is chosen only if it is required.
CREATE FUNCTION chosen_with(flag text) RETURNS text LANGUAGE sql RETURN (
    SELECT id FROM staloc.p_median_text(format($$SELECT *, CASE id WHEN 'Ashby' THEN %s END AS required FROM depots$$, flag), 'homes', 1));
SELECT is(chosen_with(flag), 'Ashby', flag || ' is true')
FROM unnest(ARRAY['1', '1::smallint', '1.0', '1::real', $$'yes'$$, $$' T '$$, $$'on'::char(4)$$, $$'1'::code$$]) AS flag;
SELECT is(chosen_with(flag), 'Brill', flag || ' is false') FROM unnest(ARRAY['0', '0.0', $$'No'$$, $$'off'$$, $$'0'$$]) AS flag;
SELECT fails_naming(format('SELECT chosen_with(%L)', flag), '{sites,required,Ashby}', flag || ' is no flag')
FROM unnest(ARRAY['2', '-1', '0.5', $$'NaN'::float8$$, $$'maybe'$$, $$''$$, $$'o'$$]) AS flag;

-- Publications.
SELECT FROM staloc.publish('plan', $$SELECT * FROM staloc.p_median_text('depots', 'homes', 1)$$);
UPDATE homes SET weight = 50 WHERE id = 'North Farm';
SELECT FROM staloc.refresh('plan');
SELECT results_eq('SELECT id, covers FROM plan', $$VALUES ('Ashby', '{Mill End,North Farm}'::text[])$$, 'a twin is published and refreshed');
SELECT FROM staloc.publish('nobody', $$SELECT * FROM staloc.assign_text('depots', 'TABLE homes LIMIT 0')$$);
SELECT FROM staloc.publish('nobody_numbered', $$SELECT * FROM staloc.assign('numbered', 'TABLE numbered LIMIT 0')$$);
SELECT results_eq($$SELECT type FROM geometry_columns WHERE f_table_name = 'nobody'$$,
                  $$SELECT type FROM geometry_columns WHERE f_table_name = 'nobody_numbered'$$, 'an empty layer has the type of the plain function''s');

SELECT * FROM finish();
