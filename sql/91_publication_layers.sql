
CREATE FUNCTION staloc._postgis() RETURNS text LANGUAGE sql STABLE
RETURN (SELECT quote_ident(nspname) FROM pg_catalog.pg_extension JOIN pg_catalog.pg_namespace AS schema
        ON schema.oid = extnamespace WHERE extname = 'postgis');
COMMENT ON FUNCTION staloc._postgis IS 'Internal: the quoted schema of PostGIS.';

-- The type modifier is read from its printed form, as PostGIS may be moved to another schema.
CREATE FUNCTION staloc._columns(relation regclass)
RETURNS TABLE (place smallint, name name, type_name text, is_geometry boolean, shape text, srid integer)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT attnum, attname, CASE WHEN is_geometry THEN 'geometry' ELSE format_type(atttypid, atttypmod) END,
           is_geometry, coalesce(modifier[1], CASE WHEN is_geometry AND atttypmod >= 0 THEN 'Geometry' END),
           coalesce(modifier[2]::integer, CASE WHEN is_geometry AND typname = 'geography' THEN 4326 ELSE 0 END)
    FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_type AS type ON type.oid = atttypid,
         LATERAL (SELECT typname IN ('geometry', 'geography') AND typnamespace::regnamespace::text = staloc._postgis())
             AS kind (is_geometry),
         regexp_match(CASE WHEN is_geometry THEN format_type(atttypid, atttypmod) END, '\((\w+)(?:,(\d+))?\)$')
             AS modifier
    WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
    ORDER BY attnum;
END;
COMMENT ON FUNCTION staloc._columns IS 'Internal: a relation''s columns, with the type and SRID of its geometries.';

CREATE FUNCTION staloc._free_name(schema text, name text, suffix text) RETURNS text
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    ending text := '_' || left(suffix, 12);
    whole_name text := name; -- may not have been created yet
    attempt integer := 1;
BEGIN
    LOOP
        IF (name || ending)::name::text <> name || ending THEN
            name := left(name, -1);
        ELSIF name || ending <> whole_name AND to_regclass(format('%I.%I', schema, name || ending)) IS NULL THEN
            RETURN format('%I.%I', schema, name || ending);
        ELSE
            attempt := attempt + 1;
            ending := '_' || left(suffix, 12) || attempt;
        END IF;
    END LOOP;
END $$;
COMMENT ON FUNCTION staloc._free_name IS 'Internal: an unused qualified name that ends in the suffix.';

-- A function's result loses its type modifiers, so its comment declares them, in a last sentence such as
-- "Geometry: geom Point, links MultiLineString." A result type does the same. No table is needed, which logical
-- replication would copy, and \df+ shows the declaration.
CREATE FUNCTION staloc._declared_shapes() RETURNS TABLE (declarer text, name text, shape text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(proname, typname)::text, declaration[1], declaration[2]
    FROM pg_catalog.pg_extension AS extension
    JOIN pg_catalog.pg_depend AS member
      ON refclassid = 'pg_catalog.pg_extension'::regclass AND refobjid = extension.oid AND deptype = 'e'
    JOIN pg_catalog.pg_description ON classoid = member.classid AND objoid = member.objid
    LEFT JOIN pg_catalog.pg_proc AS function ON classoid = 'pg_catalog.pg_proc'::regclass AND function.oid = objoid
    LEFT JOIN pg_catalog.pg_type AS type ON classoid = 'pg_catalog.pg_type'::regclass AND type.oid = objoid,
         regexp_matches(substring(description FROM ' Geometry: (.*)$'), '(\w+) (\w+)', 'g') AS declaration
    WHERE extname = 'staloc';
END;
COMMENT ON FUNCTION staloc._declared_shapes IS 'Internal: the declared type of each geometry column of a result.';

-- A query may join several calls, read stored results or rename a column, so the last call is only asked first.
CREATE FUNCTION staloc._expected_shape(column_name text, last_function text) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(min(shape) FILTER (WHERE declarer = last_function AND name = column_name),
                    mode() WITHIN GROUP (ORDER BY shape) FILTER (WHERE name = column_name),
                    min(shape) FILTER (WHERE declarer = last_function AND name = 'geom'),
                    'Point')
    FROM staloc._declared_shapes();
END;
COMMENT ON FUNCTION staloc._expected_shape IS 'Internal: the type for a column that has no geometry to look at.';

CREATE FUNCTION staloc._type_geometry(stored regclass, name text, last_function text, last_srid integer)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    declared record := (SELECT col FROM staloc._columns(stored) AS col WHERE col.name = $2);
    shapes text[];
    srids integer[];
    dimensions integer;
    shape text;
BEGIN
    EXECUTE format('SELECT array_agg(DISTINCT substr(%1$s.st_geometrytype(shape), 4)), '
                   'array_agg(DISTINCT %1$s.st_srid(shape)), max(%1$s.st_zmflag(shape)) '
                   'FROM (SELECT %2$I::%1$s.geometry FROM %3$s) AS col (shape) WHERE shape IS NOT NULL',
                   staloc._postgis(), name, stored) INTO shapes, srids, dimensions;
    IF cardinality(srids) > 1 THEN
        RAISE 'column "%" mixes the SRIDs %', name, array_to_string(srids, ' and ')
            USING ERRCODE = 'invalid_parameter_value', HINT = 'Use ST_Transform to bring them to one.';
    END IF;
    shape := CASE
        WHEN declared.shape <> 'Geometry' THEN declared.shape
        WHEN shapes IS NULL THEN staloc._expected_shape(name, last_function)
        ELSE concat(CASE WHEN cardinality(shapes) = 1 THEN shapes[1]
                         WHEN cardinality(shapes) = 2 AND 'Multi' || shapes[1] = shapes[2] THEN shapes[2]
                         WHEN cardinality(shapes) = 2 AND 'Multi' || shapes[2] = shapes[1] THEN shapes[1]
                         ELSE 'Geometry' END, (ARRAY['M', 'Z', 'ZM'])[dimensions]) END;
    EXECUTE format('ALTER TABLE %s ALTER %I TYPE %s.geometry(%s, %s) USING %s', stored, name, staloc._postgis(),
                   shape, coalesce(srids[1], nullif(declared.srid, 0), last_srid),
                   staloc._as_shape(quote_ident(name), shape));
    EXECUTE format('CREATE INDEX ON %s USING gist (%I)', stored, name);
END $$;
COMMENT ON FUNCTION staloc._type_geometry IS 'Internal: gives a stored geometry column its type, SRID and index.';

CREATE FUNCTION staloc._as_shape(expression text, shape text) RETURNS text LANGUAGE sql STABLE
RETURN format(CASE WHEN shape LIKE 'Multi%' THEN '%1$s.st_multi(%2$s::%1$s.geometry)' ELSE '%2$s::%1$s.geometry' END,
              staloc._postgis(), expression);
COMMENT ON FUNCTION staloc._as_shape IS 'Internal: SQL that makes an expression fit a geometry type.';

-- PostGIS's own check lets SRID 0 pass on either side, and names neither the column nor a way out.
CREATE FUNCTION staloc._fit(value anyelement, name text, shape text, srid integer,
                            value_type text, value_dimensions integer, value_srid integer)
RETURNS anyelement LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dimensions text := concat((ARRAY['M', 'Z', 'ZM'])[value_dimensions]);
    value_shape text := substr(value_type, 4) || dimensions;
BEGIN
    IF value_srid <> srid OR shape NOT IN (value_shape, 'Geometry' || dimensions) THEN
        RAISE 'column "%" is published as % with SRID %, but the query now gives % with SRID %',
              name, shape, srid, value_shape, value_srid
            USING ERRCODE = 'datatype_mismatch',
                  HINT = 'Convert the geometry in the query, or unpublish and publish again to change the type.';
    END IF;
    RETURN value;
END $$;
COMMENT ON FUNCTION staloc._fit IS 'Internal: returns a geometry if it has its column''s type and SRID.';

CREATE FUNCTION staloc._fitted(name text, shape text, srid integer) RETURNS text LANGUAGE sql STABLE
RETURN CASE WHEN shape IS NULL THEN quote_ident(name) ELSE
    format('staloc._fit(%2$s, %3$L, %4$L, %5$s, %1$s.st_geometrytype(%2$s), %1$s.st_zmflag(%2$s), %1$s.st_srid(%2$s))',
           staloc._postgis(), staloc._as_shape(quote_ident(name), shape), name, shape, srid) END;
COMMENT ON FUNCTION staloc._fitted IS 'Internal: SQL that reads a query''s column for the stored one of its name.';

-- A layer has one geometry. The first shows every row, and the others the rows that have theirs.
CREATE FUNCTION staloc._create_layers(stored regclass, schema text, name text) RETURNS regclass[]
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    geometries name[] := ARRAY(SELECT col.name FROM staloc._columns(stored) AS col WHERE is_geometry
                               ORDER BY col.name <> 'geom', place);
    shown name;
    layer text;
    layers regclass[];
BEGIN
    FOR i IN 1..greatest(cardinality(geometries), 1) LOOP
        shown := geometries[i];
        layer := CASE WHEN i = 1 THEN format('%I.%I', schema, name) ELSE staloc._free_name(schema, name, shown) END;
        EXECUTE format('CREATE VIEW %s AS SELECT %s FROM %s%s', layer,
                       (SELECT string_agg(quote_ident(col.name), ', ' ORDER BY place)
                        FROM staloc._columns(stored) AS col WHERE NOT is_geometry OR col.name = shown),
                       stored, CASE WHEN i > 1 THEN format(' WHERE %I IS NOT NULL', shown) END);
        layers := layers || layer::regclass;
    END LOOP;
    RETURN layers;
END $$;
COMMENT ON FUNCTION staloc._create_layers IS 'Internal: makes a view for each geometry column of a stored result.';
