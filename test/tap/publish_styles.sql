-- The QGIS styles: which a layer gets, when they are renewed, and who learns what from them.
\ir include/common.sql

CREATE TABLE sites AS SELECT id, ST_Point(1000 * id, 0) AS geom, id = 1 AS required FROM generate_series(1, 2) AS id;
CREATE TABLE homes AS SELECT id, ST_Point(1000 + 10 * id, 0) AS geom FROM generate_series(1, 100) AS id;
CREATE TABLE roads AS SELECT 1 AS id, 'LINESTRING(0 0, 3000 0)'::geometry AS geom;

CREATE FUNCTION rules(style xml, attribute text = 'label') RETURNS text[] LANGUAGE sql
RETURN xpath('//rule/@' || attribute, style)::text[];

CREATE FUNCTION style_of(query text, geometry_column text = NULL, unit text = NULL) RETURNS xml LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS result;
    EXECUTE 'CREATE TABLE result AS SELECT ' || query;
    RETURN staloc.qgis_style('result'::text::regclass, geometry_column, unit);
END $$;

SELECT is(rules(style_of('* FROM staloc.' || call, geometry_column)), legend::text[], concat_ws(': ', call, geometry_column))
FROM (VALUES
    ($$locate('sites', 'homes', 'cost')$$, NULL, '{New, Existing}'),
    ($$allocate('sites', 'homes', 300)$$, NULL, '{Unserved, Up to 60, 60 to 120, 120 to 180, 180 to 240, Over 240}'),
    ($$allocate('sites', 'homes', 300)$$, 'way', '{Site 1, Site 2, Other}'),
    ($$assign('homes', 'homes')$$, NULL, '{A colour per site}'),
    ($$p_median('sites', 'homes', 2)$$, NULL, '{""}'),
    ($$p_median('sites', 'homes', 2)$$, 'links', '{Site 1, Site 2, Other}'),
    ($$stop_candidates('roads', 'homes', 300)$$, NULL, '{Candidate}'),
    ($$edge_coverage('roads', 'sites', 300)$$, NULL, '{Not covered, Covered}'),
    ($$airport_forest('SELECT *, 5000 AS cost FROM sites')$$, NULL, '{Hub, Linked place}'),
    ($$airport_forest('SELECT *, 5000 AS cost FROM sites')$$, 'railway', '{Network 1, Other}'),
    ($$place_chargers('SELECT 7 AS id, ARRAY[1, 2] AS stops, 600 AS range', 'homes', stops => 'sites')$$, NULL, '{Charger, Stop}'),
    ($$place_chargers('SELECT 7 AS id, ARRAY[1, 2] AS stops, 600 AS range', 'homes', stops => 'sites')$$, 'hop', '{Trip 7, Other}')
) AS cases (call, geometry_column, legend);

SELECT is(rules(style_of('id AS site_id, id / 1000.0 AS distance, geom FROM homes', unit => 'h')),
          '{Unserved, Up to 0.02 h, 0.02 to 0.04 h, 0.04 to 0.06 h, 0.06 to 0.08 h, Over 0.08 h}', 'classes take a unit');
SELECT is((rules(style_of('id AS site_id, CASE id WHEN 1 THEN 1e9 ELSE id END AS distance, geom FROM homes')))[2],
          'Up to 20', 'one remote row does not widen the classes');
SELECT is(count(*) FILTER (WHERE matched::text ~ '>1<'), 1::bigint, format('a distance of %s is in one class', distance))
FROM unnest('{0, 1e-12, 1e-9, 0.999, 1, 5, 5.01, 50, 99.9, 1e15, 1e100, Infinity}'::float8[]) AS distance,
     unnest(rules(style_of(format('1 AS site_id, %L::float8 AS distance, geom FROM sites', distance)), 'filter')) AS filter,
     query_to_xml(format('SELECT count(*) FROM (SELECT 1 AS site_id, %L::float8 AS distance) AS row WHERE %s',
                         distance, replace(replace(filter, '&lt;', '<'), '&gt;', '>')), false, true, '') AS matched
GROUP BY distance;
SELECT is(rules(style_of($$id AS site_id, 'far' AS distance, 'yes' AS is_new, geom FROM homes$$)), '{""}',
          'columns of other types mean something else');
SELECT is((rules(style_of($$E'O''Neil\\ "<&>"' AS site_id, geom FROM roads$$), 'filter'))[1],
          $$"site_id" = 'O''Neil\\ "&lt;&amp;&gt;"'$$, 'an id stays text, in QGIS and in XML');
SELECT is(xpath('//symbol/@type', style_of('id AS site_id, 1 AS distance, ST_Buffer(geom, 1) FROM sites'))::text[],
          '{fill, fill, fill, fill, fill, fill}', 'demand may be areas');
SELECT is(rules(style_of($$* FROM staloc.allocate('sites', 'homes', 0) WHERE site_id IS NULL$$, 'way')), '{A colour per site}',
          'a column without values has its declared type');
SELECT fails_naming($$SELECT style_of('1 AS id')$$, '{result, geometry}', 'a layer needs a geometry');
SELECT fails_naming($$SELECT staloc.qgis_style('sites', 'id')$$, '{sites, geometry_column, id}', 'and only that can be named');

CREATE ROLE styles_planner;
CREATE ROLE styles_reader;
CREATE SCHEMA "Plan's" AUTHORIZATION styles_planner;
GRANT SELECT ON sites, homes TO styles_planner;
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
SELECT FROM staloc.publish('others', 'TABLE sites');
SET ROLE styles_planner;
SET search_path = "Plan's", public;
SELECT FROM staloc.publish('plan', $$SELECT * FROM staloc.allocate('sites', 'homes')$$);

SELECT fails_naming('SELECT staloc.create_layer_styles()', '{permission, public.layer_styles}', 'it takes the caller''s rights');
SELECT fails_naming($$SELECT staloc.create_layer_styles('nowhere')$$, '{nowhere}', 'and a schema');
SELECT fails_naming('SELECT staloc.create_layer_styles(pg_my_temp_schema()::regnamespace::text)', '{permanent}', 'that lasts');
SELECT is(staloc.create_layer_styles('Plan''s')::text, 'layer_styles', 'it returns the table');
SELECT results_eq($$SELECT relowner::regrole::text COLLATE "default", relacl IS NULL FROM pg_class WHERE oid = 'layer_styles'::regclass$$,
                  $$VALUES ('styles_planner', true)$$, 'which is the caller''s alone');
SELECT is(array_agg(f_table_name::text ORDER BY f_table_name), '{plan, plan_way}', 'with styles for the caller''s publications')
FROM layer_styles;
RESET ROLE;
SELECT FROM staloc.unpublish('others');
DELETE FROM layer_styles;
SELECT FROM staloc.create_layer_styles('Plan''s');
SELECT is_empty('TABLE layer_styles', 'a second call keeps the table, and a superuser reads no other role''s layers');

CREATE FUNCTION refreshed(layer text) RETURNS text[] LANGUAGE sql AS $$
    SELECT staloc.refresh('plan');
    SELECT rules(styleqml) FROM layer_styles WHERE f_table_name = layer
$$;
SELECT is((refreshed('plan'))[2], 'Up to 100', 'a refresh adds the styles');
UPDATE homes SET geom = ST_Translate(geom, 0, 5000);
SELECT is((refreshed('plan'))[2], 'Up to 2000', 'and renews their classes');
UPDATE layer_styles SET styleqml = '<qgis version="3"><rule label="mine"/></qgis>' WHERE f_table_name = 'plan';
SELECT is(refreshed('plan'), '{mine}', 'but not a style that was saved over one');

SELECT is(refreshed('plan_way'), '{Site 1, Site 2, Other}', 'a legend names sites');
GRANT SELECT ON layer_styles TO styles_reader;
SELECT is(refreshed('plan_way'), '{A colour per site}', 'unless a role could learn them from it');
GRANT SELECT ON plan_way TO styles_reader;
SELECT is(refreshed('plan_way'), '{Site 1, Site 2, Other}', 'and not from the layer');

RESET search_path;
DROP OWNED BY styles_planner, styles_reader CASCADE;
DROP ROLE styles_planner, styles_reader;
SELECT * FROM finish();
