
CREATE FUNCTION staloc._write_plain_table(target regclass, statement text) RETURNS void
AS 'MODULE_PATHNAME', 'staloc_write_plain_table' LANGUAGE c STRICT;
COMMENT ON FUNCTION staloc._write_plain_table IS 'Internal: runs a statement on a table, unless that has code attached.';

-- A style that names sites gives a plan away, and layer_styles may have other readers than the layer has.
CREATE FUNCTION staloc._has_other_readers(styles regclass, layer regclass) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (
    SELECT FROM pg_catalog.pg_roles AS role, pg_catalog.pg_class AS class
    WHERE class.oid = styles AND NOT has_table_privilege(role.oid, layer, 'SELECT')
      AND (has_any_column_privilege(role.oid, styles, 'SELECT') OR pg_has_role(role.oid, relowner, 'USAGE')));
COMMENT ON FUNCTION staloc._has_other_readers IS 'Internal: whether some role may read the styles but not the layer.';

-- layer_styles is QGIS's table, and may be anyone's. Classes follow the rows, so staloc renews its own styles. One that
-- a user has saved is left as it is, even under that name: QGIS starts it differently.
-- Making a style reads the layer, so that is done only as the layer's owner. Removing one reads nothing.
CREATE FUNCTION staloc._set_styles_in(styles regclass, layers regclass[], wanted boolean) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    layer record;
    of_layer text;
    style text;
BEGIN
    FOR layer IN SELECT class.oid, nspname, relname, col.name, shape
                 FROM pg_class AS class JOIN pg_namespace AS schema ON schema.oid = relnamespace,
                      staloc._columns(class.oid) AS col
                 WHERE class.oid = ANY (layers) AND staloc._symbol_type(shape) IS NOT NULL LOOP
        of_layer := format('f_table_catalog = current_database() AND f_table_schema = %L AND f_table_name = %L',
                           layer.nspname, layer.relname);
        IF NOT wanted THEN
            PERFORM staloc._write_plain_table(styles, format(
                'DELETE FROM ONLY %s WHERE %s AND stylename = ''staloc''', styles, of_layer));
            CONTINUE;
        END IF;
        style := staloc._layer_style(layer.oid, layer.shape, NULL, NOT staloc._has_other_readers(styles, layer.oid));
        PERFORM staloc._write_plain_table(styles, format(
            'INSERT INTO %1$s (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, stylename, styleqml, '
            'useasdefault) SELECT current_database(), %2$L, %3$L, %4$L, ''staloc'', %5$L, true '
            'WHERE NOT EXISTS (SELECT FROM ONLY %1$s WHERE %6$s)',
            styles, layer.nspname, layer.relname, layer.name, style, of_layer));
        IF has_table_privilege(styles, 'UPDATE') THEN
            PERFORM staloc._write_plain_table(styles, format(
                'UPDATE ONLY %1$s SET styleqml = %2$L WHERE %3$s AND stylename = ''staloc'' '
                'AND starts_with(styleqml::text, ''<qgis styleCategories="Symbology"><renderer'') '
                'AND styleqml::text <> %2$L::text', styles, style, of_layer));
        END IF;
    END LOOP;
EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception OR integrity_constraint_violation THEN
    RAISE NOTICE 'the QGIS styles were left as they are: %', SQLERRM;
END $$;
COMMENT ON FUNCTION staloc._set_styles_in IS 'Internal: adds, renews or removes default styles in one table.';

-- Styles go into the first table on the path. Whoever unpublishes may have another path, so they leave every table.
CREATE FUNCTION staloc._set_styles(layers regclass[], wanted boolean) RETURNS void LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT count(staloc._set_styles_in(styles, layers, wanted))
    FROM (SELECT class.oid
          FROM pg_catalog.pg_class AS class JOIN pg_catalog.pg_namespace AS schema ON schema.oid = relnamespace,
               array_position(current_schemas(false) || 'public'::name, nspname) AS place
          WHERE relname = 'layer_styles' AND relpersistence <> 't'
            AND (place IS NOT NULL OR (NOT wanted AND has_table_privilege(class.oid, 'DELETE')))
          ORDER BY place, class.oid LIMIT CASE WHEN wanted THEN 1 END) AS tables (styles);
END;
COMMENT ON FUNCTION staloc._set_styles IS 'Internal: adds or removes the layers'' default styles.';

-- It has the caller's rights and grants none: a style can carry Python code for QGIS, so who may write one is the
-- owner's choice. Only the caller's own publications are styled, as reading another's could run that role's code.
CREATE FUNCTION staloc.create_layer_styles(schema text = 'public') RETURNS regclass
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    namespace regnamespace := (SELECT oid FROM pg_namespace WHERE nspname = coalesce(schema, 'public'));
    styles text := namespace || '.layer_styles';
BEGIN
    IF namespace IS NULL OR namespace::text ~ '^pg_' THEN
        RAISE 'there is no schema "%" for layer_styles', coalesce(schema, 'public')
            USING ERRCODE = 'invalid_schema_name', HINT = 'Name a permanent schema on the search path, without quotes.';
    ELSIF to_regclass(styles) IS NOT NULL THEN
        RAISE NOTICE '% exists already', styles;
    ELSIF NOT has_schema_privilege(namespace, 'CREATE') THEN
        RAISE 'permission denied to create %', styles USING ERRCODE = 'insufficient_privilege',
            HINT = 'Ask the owner of the schema to call this, or name a schema of your own on the search path.';
    ELSE
        EXECUTE format(
            'CREATE TABLE %s (id serial PRIMARY KEY, f_table_catalog varchar, f_table_schema varchar, '
            'f_table_name varchar, f_geometry_column varchar, stylename text, styleqml xml, stylesld xml, '
            'useasdefault boolean, description text, owner varchar(63) DEFAULT CURRENT_USER, ui xml, '
            'update_time timestamp DEFAULT CURRENT_TIMESTAMP, type varchar)', styles);
    END IF;
    PERFORM staloc._set_styles_in(styles::regclass, entry.layers, true)
    FROM staloc._catalog AS entry JOIN pg_class AS class ON class.oid = entry.publication
    WHERE pg_get_userbyid(relowner) = current_user AND has_schema_privilege(relnamespace, 'USAGE');
    RETURN styles::regclass;
END $$;
COMMENT ON FUNCTION staloc.create_layer_styles IS
    'Creates QGIS''s table layer_styles if the schema has none, and styles the current role''s publications in it.';
