-- Every function in the catalog and its twin, with ids of other types than bigint.
\ir include/common.sql
\ir include/grid.sql

CREATE TABLE twins AS
SELECT function, twin.oid AS twin, proname::text AS twin_name
FROM functions JOIN pg_proc AS twin ON proname = name || '_text' AND pronamespace = 'staloc'::regnamespace
 AND pg_get_function_arguments(twin.oid) = pg_get_function_arguments(function);

SELECT set_eq('SELECT function FROM twins', $$
    SELECT function FROM functions JOIN arguments USING (function)
    WHERE aggregated IS NULL AND source IS NOT NULL AND pg_get_function_result(function) ~ 'bigint'$$,
    'the functions that read sources and return ids have a twin with their arguments');
SELECT set_eq('SELECT twin FROM twins',
              $$SELECT oid FROM pg_proc WHERE pronamespace = 'staloc'::regnamespace AND proname ~ '^[a-z].*_text$'$$,
              'there are no other twins');

-- The scene with the template applied to each id in each of its sources.
CREATE FUNCTION with_ids(s scenes, template text) RETURNS jsonb LANGUAGE sql
RETURN (SELECT jsonb_object_agg(argument, quote_literal(query)) FROM (
    SELECT argument, format('SELECT %s FROM %s', string_agg(CASE col_type
        WHEN 'bigint' THEN replace(template, '@', col) || ' AS ' || col
        WHEN 'bigint[]' THEN format('ARRAY(SELECT %s FROM unnest(%s) AS one) AS %2$s', replace(template, '@', 'one'), col)
        ELSE col END, ', ' ORDER BY attnum), source) AS query
    FROM scene_sources JOIN source_columns USING (source) WHERE scene = s.scene GROUP BY argument, source) AS queries);

-- A call's rows in order. The template is applied to the ids that are bigint here and text in the twin.
CREATE FUNCTION rows_of(call text, twin oid, template text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    columns text := (
        SELECT string_agg(CASE
            WHEN col !~ '(^|_)id$|^covers$|^chosen$' THEN col
            WHEN type = 'text'::regtype THEN format('CASE WHEN %s IS NOT NULL THEN (%s)::text END', col, replace(template, '@', col))
            WHEN type = 'text[]'::regtype THEN format('ARRAY(SELECT (%s)::text FROM unnest(%s) AS one)', replace(template, '@', 'one'), col)
            ELSE col END, ', ')
        FROM pg_proc, unnest(proargnames, proallargtypes, proargmodes) AS result (col, type, mode) WHERE oid = twin AND mode = 't');
    result text[];
BEGIN
    EXECUTE format('SELECT array_agg(ROW(%s)::text) FROM (%s) AS result', columns, call) INTO result;
    RETURN result;
END
$$;

CREATE VIEW twin_scenes AS SELECT scenes AS s, name, extra, twin, twin_name FROM scenes JOIN twins USING (function);

SELECT is(rows_of(replace(call_of(s, with_ids(s, template)), 'staloc.' || name || '(', 'staloc.' || twin_name || '('), twin, '@'),
          rows_of(call_of(s), twin, template), format('%s%s: the same rows with %s', twin_name, ' with ' || extra, label))
FROM twin_scenes, (VALUES
    ('integers', '@'), ('names', $$'Größe "' || @ || '", {x}'$$), ('leading zeros', $$lpad(@::text, 5, '0')$$),
    ('UUIDs', $$lpad(@::text, 32, '0')::uuid$$), ('decimals', '@::numeric(9, 1)')) AS cases (label, template);

SELECT is(rows_of(call_of(s, with_ids(s, template)), twin, '@'), rows_of(call_of(s), twin, '@'),
          format('%s%s: the same rows with %s', name, ' with ' || extra, label))
FROM twin_scenes, (VALUES ('numbers as text', '@::text'), ('decimals', '@::numeric(9, 1)')) AS cases (label, template);

SELECT expect(s, 'the error for other ids names the twin', with_ids(s, $$'0' || @$$), 'fails',
              ARRAY['column "\w+" of .* holds 0\d', 'staloc\.' || twin_name])
FROM twin_scenes;

SELECT expect(scenes, 'ids that are not returned may be names', with_ids(scenes, $$'n' || @$$), 'same')
FROM scenes WHERE aggregated IS NULL AND function NOT IN (SELECT function FROM twins) AND scene IN (SELECT scene FROM scene_sources);

SELECT * FROM finish();
