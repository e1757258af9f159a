
-- The map styles of publications and of the QGIS plugin. A layer is recognised by its columns, so a query may join,
-- filter and cut a result and keep its style. Red is kept for what is unserved or at fault, and amber for what is new.

CREATE TYPE staloc._legend_entry AS (label text, filter text, colour text, size float8, marker text);
COMMENT ON TYPE staloc._legend_entry IS
    'Internal: a rule of a style. The filter is a QGIS expression, as is a colour that does not start with #. '
    'The size is in millimetres.';

CREATE FUNCTION staloc._symbol_type(shape text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN shape LIKE '%Point%' THEN 'marker' WHEN shape LIKE '%LineString%' THEN 'line'
            WHEN shape LIKE '%Polygon%' THEN 'fill' END;
COMMENT ON FUNCTION staloc._symbol_type IS 'Internal: the kind of QGIS symbol that draws a geometry type.';

CREATE FUNCTION staloc._xml_text(value text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN replace(replace(replace(regexp_replace(value, '[[:cntrl:]]', ' ', 'g'), '&', '&amp;'), '<', '&lt;'),
               '"', '&quot;');
COMMENT ON FUNCTION staloc._xml_text IS 'Internal: text for an XML attribute, also on a server without libxml.';

CREATE FUNCTION staloc._symbol(symbol_type text, entry staloc._legend_entry, place bigint, level bigint) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    outlined_from CONSTANT float8 := 2; -- on smaller markers, an outline would hide the colour
    opaque_from CONSTANT float8 := 0.3; -- thinner lines come in fans, which must not hide the map
    is_computed boolean := entry.colour NOT LIKE '#%';
    colour text := CASE WHEN is_computed THEN '#999999' ELSE entry.colour END;
    options text[];
    computed text;
BEGIN
    options := CASE symbol_type
        WHEN 'marker' THEN ARRAY['name', coalesce(entry.marker, 'circle'), 'size', entry.size::text, 'color', colour,
                                 'outline_color', '#1a1a1a', 'outline_width', '0.35',
                                 'outline_style', CASE WHEN entry.size < outlined_from THEN 'no' ELSE 'solid' END]
        WHEN 'line' THEN ARRAY['line_color', colour, 'line_width', entry.size::text, 'capstyle', 'flat',
                               'joinstyle', 'round']
        ELSE ARRAY['color', colour, 'outline_color', '#666666', 'outline_width', '0.1'] END;
    IF is_computed THEN
        computed := format(
            '<data_defined_properties><Option type="Map"><Option name="type" type="QString" value="collection"/>'
            '<Option name="properties" type="Map"><Option name="%s" type="Map">'
            '<Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/>'
            '<Option name="expression" type="QString" value="%s"/></Option></Option></Option></data_defined_properties>',
            CASE symbol_type WHEN 'line' THEN 'outlineColor' ELSE 'fillColor' END, staloc._xml_text(entry.colour));
    END IF;
    RETURN format('<symbol name="%s" type="%s" alpha="%s"><layer class="Simple%s" pass="%s"><Option type="Map">%s'
                  '</Option>%s</layer></symbol>',
                  place, symbol_type, CASE WHEN symbol_type = 'fill' OR entry.size < opaque_from THEN 0.7 ELSE 1 END,
                  initcap(symbol_type COLLATE "C"), level,
                  (SELECT string_agg(format('<Option type="QString" name="%s" value="%s"/>', key, value), '')
                   FROM json_each_text(json_object(options))), computed);
END $$;
COMMENT ON FUNCTION staloc._symbol IS 'Internal: the symbol of a rule in QML.';

-- Earlier rules are drawn on top.
CREATE FUNCTION staloc._qml(symbol_type text, legend staloc._legend_entry[]) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT format('<qgis styleCategories="Symbology"><renderer-v2 type="RuleRenderer"><rules key="root">%s</rules>'
                  '<symbols>%s</symbols></renderer-v2></qgis>',
                  string_agg(format('<rule key="%1$s" symbol="%1$s" label="%2$s" filter="%3$s"/>', place,
                                    staloc._xml_text((legend[place]).label), staloc._xml_text((legend[place]).filter)),
                             '' ORDER BY place),
                  string_agg(staloc._symbol(symbol_type, legend[place], place, cardinality(legend) - place), ''
                             ORDER BY place))
    FROM generate_subscripts(legend, 1) AS place;
END;
COMMENT ON FUNCTION staloc._qml IS 'Internal: a QGIS style with these rules.';

CREATE FUNCTION staloc._style(shape text) RETURNS text LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT staloc._qml(symbol_type, ARRAY[(NULL, NULL, colour, size, NULL)::staloc._legend_entry])
    FROM (VALUES ('marker', '#ffb000', 3.2), ('line', '#2166ac', 0.5), ('fill', '#ffb000', 0))
         AS plain (symbol_type, colour, size)
    WHERE symbol_type = staloc._symbol_type(shape);
END;
COMMENT ON FUNCTION staloc._style IS 'Internal: the QGIS style for a geometry type, when the columns suggest none.';

-- Up to five classes with round limits. A few remote rows must not crowd the rest into one class, so the last class
-- is open. It also keeps all rows visible in a project whose style is older than the last refresh.
CREATE FUNCTION staloc._classes(layer regclass, measure text, unit text) RETURNS staloc._legend_entry[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    colours CONSTANT text[] := '{#8fd694, #35b8b0, #1d86c0, #2a4b9f, #2b0a57}';
    field CONSTANT text := '"' || measure || '"';
    usual numeric;
    step numeric;
    class_count integer;
    low numeric;
    high numeric;
    entry staloc._legend_entry := ROW(NULL, NULL, NULL, 1.5, NULL);
    legend staloc._legend_entry[];
BEGIN
    EXECUTE format('SELECT percentile_disc(0.95) WITHIN GROUP (ORDER BY %1$I) FROM %2$s '
                   'WHERE %1$I::float8 BETWEEN 1e-9 AND 1e15', measure, layer) INTO usual;
    usual := coalesce(usual, 1);
    SELECT min(trim_scale(candidate)) INTO step
    FROM unnest('{1, 2, 3, 5, 6, 10, 20}'::numeric[]) AS digit,
         LATERAL (SELECT digit * 10.0 ^ (floor(log(usual)) - 1)) AS steps (candidate)
    WHERE candidate * cardinality(colours) >= usual;
    class_count := ceil(usual / step);
    FOR i IN 1..class_count LOOP
        low := trim_scale((i - 1) * step);
        high := trim_scale(i * step);
        IF i = 1 THEN
            entry.label := concat_ws(' ', 'Up to', high, unit);
            entry.filter := format('%s <= %s', field, high);
        ELSIF i < class_count THEN
            entry.label := concat_ws(' ', low, 'to', high, unit);
            entry.filter := format('%1$s > %2$s AND %1$s <= %3$s', field, low, high);
        ELSE
            entry.label := concat_ws(' ', 'Over', low, unit);
            entry.filter := format('%s > %s', field, low);
        END IF;
        entry.colour := colours[1 + round((i - 1.0) / (class_count - 1) * (cardinality(colours) - 1))];
        legend := legend || entry;
    END LOOP;
    RETURN legend;
END $$;
COMMENT ON FUNCTION staloc._classes IS 'Internal: rules that colour a layer from light to dark by a number.';

-- A few values get a rule each. Otherwise, and for values that come later, QGIS derives a colour from the value.
CREATE FUNCTION staloc._groups(layer regclass, key text, noun text, size float8, may_name boolean)
RETURNS staloc._legend_entry[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    colours CONSTANT text[] := '{#1f78b4, #33a02c, #8e44ad, #b15928, #17becf, #e377c2, #a6a800, #08306b, #00695c,
                                 #9e9ac8, #525252, #8e0152}';
    derived CONSTANT text := format('color_hsv(rand(45, 320, "%1$s"), 75, rand(50, 90, concat(''v'', "%1$s")))', key);
    ids text[];
BEGIN
    IF may_name THEN
        EXECUTE format('SELECT array_agg(id ORDER BY length(id), id) '
                       'FROM (SELECT DISTINCT %1$I::text FROM %2$s WHERE %1$I::text IS NOT NULL LIMIT %3$s) AS ids (id)',
                       key, layer, cardinality(colours) + 1) INTO ids;
    END IF;
    IF ids IS NULL OR cardinality(ids) > cardinality(colours) THEN
        RETURN ARRAY[('A colour per ' || lower(noun), 'ELSE', derived, size, NULL)::staloc._legend_entry];
    END IF;
    RETURN ARRAY(SELECT (CASE WHEN id ~ '^[0-9]+$' THEN noun || ' ' || id ELSE id END,
                         format('"%s" = ''%s''', key, replace(replace(id, chr(92), repeat(chr(92), 2)), '''', '''''')),
                         colours[place], size, NULL)::staloc._legend_entry
                 FROM unnest(ids) WITH ORDINALITY AS listed (id, place) ORDER BY place)
           || ('Other', 'ELSE', derived, size, NULL)::staloc._legend_entry;
END $$;
COMMENT ON FUNCTION staloc._groups IS 'Internal: rules that give each value of a column its own colour.';

-- The first kind wins whose columns the layer has, as booleans or numbers where that is said.
CREATE FUNCTION staloc._layer_kind(layer regclass, symbol_type text) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT kind
    FROM (VALUES (1, 'demand', 'marker fill', '{site_id, distance number}'::text[]),
                 (2, 'new and existing', 'marker fill', '{is_new boolean}'),
                 (3, 'hubs', 'marker', '{is_airport boolean}'),
                 (4, 'visits', 'marker', '{site_id, stop_id}'),
                 (5, 'spread demand', 'marker', '{area_id, weight number}'),
                 (6, 'chosen', 'marker', '{status}'),
                 (7, 'candidates', 'marker', '{fraction, kind}'),
                 (8, 'candidates', 'marker', '{fraction, id, track_id}'),
                 (9, 'coverage', 'line', '{covered boolean}'),
                 (10, 'faults', 'line', '{kind, note}'),
                 (11, 'trips', 'line', '{trip_id}'),
                 (12, 'networks', 'line', '{component}'),
                 (13, 'catchments', 'line', '{site_id, edge_id}'),
                 (14, 'ways', 'line fill', '{site_id}'),
                 (15, 'links', 'line', '{id, covers}')) AS kinds (place, kind, symbol_types, needed)
    WHERE strpos(symbol_types, symbol_type) > 0 AND needed <@ ARRAY(
        SELECT unnest(ARRAY[name::text, name || ' ' || regexp_replace(
            type_name, '^(smallint|integer|bigint|real|double precision|numeric(\(.*\))?)$', 'number')]) COLLATE "default"
        FROM staloc._columns(layer))
    ORDER BY place LIMIT 1;
END;
COMMENT ON FUNCTION staloc._layer_kind IS 'Internal: what a layer shows, to judge by its columns.';

CREATE FUNCTION staloc._fixed_legend(layer_kind text) RETURNS staloc._legend_entry[] LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT array_agg((label, filter, colour, size, marker)::staloc._legend_entry ORDER BY place)
    FROM (VALUES ('demand', 1, 'Unserved', '"site_id" IS NULL', '#e31a1c', 1.8, 'diamond'),
                 ('new and existing', 1, 'New', '"is_new"', '#ffb000', 3.8, 'circle'),
                 ('new and existing', 2, 'Existing', 'ELSE', '#ffffff', 3.2, 'square'),
                 ('hubs', 1, 'Hub', '"is_airport"', '#ffb000', 3.8, 'circle'),
                 ('hubs', 2, 'Linked place', 'ELSE', '#404040', 1.5, 'circle'),
                 ('visits', 1, 'Charger', '"site_id" IS NOT NULL', '#ffb000', 3.8, 'circle'),
                 ('visits', 2, 'Stop', 'ELSE', '#ffffff', 3.2, 'square'),
                 ('candidates', 1, 'Candidate', NULL, '#2166ac', 1.5, 'circle'),
                 ('coverage', 1, 'Not covered', 'NOT "covered"', '#e31a1c', 0.7, NULL),
                 ('coverage', 2, 'Covered', 'ELSE', '#1d86c0', 0.45, NULL),
                 ('faults', 1, 'Just misses a line', $$"kind" = 'near_miss'$$, '#e31a1c', 1.1, NULL),
                 ('faults', 2, 'One-way trap', $$"kind" = 'one_way_trap'$$, '#8e44ad', 1.1, NULL),
                 ('faults', 3, 'Cut off from the network', $$"kind" = 'scrap'$$, '#ff8c00', 0.9, NULL),
                 ('faults', 4, 'Drawn twice (harmless)', $$"kind" = 'twin'$$, '#1d86c0', 0.3, NULL))
         AS entries (kind, place, label, filter, colour, size, marker)
    WHERE kind = layer_kind;
END;
COMMENT ON FUNCTION staloc._fixed_legend IS 'Internal: the rules of a kind of layer that do not depend on its rows.';

CREATE FUNCTION staloc._layer_style(layer regclass, shape text, unit text, may_name boolean) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN legend IS NULL THEN staloc._style(shape) ELSE staloc._qml(symbol_type, legend) END
    FROM staloc._symbol_type(shape) AS symbol_type, staloc._layer_kind(layer, symbol_type) AS kind,
         array_cat(staloc._fixed_legend(kind), CASE kind
             WHEN 'demand' THEN staloc._classes(layer, 'distance', unit)
             WHEN 'spread demand' THEN staloc._classes(layer, 'weight', NULL)
             WHEN 'trips' THEN staloc._groups(layer, 'trip_id', 'Trip', 0.8, may_name)
             WHEN 'networks' THEN staloc._groups(layer, 'component', 'Network', 0.6, may_name)
             WHEN 'catchments' THEN staloc._groups(layer, 'site_id', 'Site', 0.6, may_name)
             WHEN 'ways' THEN staloc._groups(layer, 'site_id', 'Site', 0.25, may_name)
             WHEN 'links' THEN staloc._groups(layer, 'id', 'Site', 0.2, may_name) END) AS legend;
END;
COMMENT ON FUNCTION staloc._layer_style IS 'Internal: the QGIS style of a layer, which may name its sites or not.';

CREATE FUNCTION staloc.qgis_style(layer regclass, geometry_column text = NULL, unit text = NULL) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    shown record;
    shape text;
BEGIN
    IF layer IS NULL THEN
        RAISE 'layer must not be NULL' USING ERRCODE = 'null_value_not_allowed';
    END IF;
    SELECT * INTO shown FROM staloc._columns(layer) AS col
    WHERE is_geometry AND col.name = coalesce(geometry_column, col.name) ORDER BY col.name <> 'geom', place LIMIT 1;
    IF NOT FOUND THEN
        RAISE 'layer % has no %', layer, coalesce('geometry_column "' || geometry_column || '"', 'geometry')
            USING ERRCODE = 'undefined_column';
    END IF;
    shape := shown.shape;
    IF staloc._symbol_type(shape) IS NULL THEN
        EXECUTE format('SELECT %1$s.st_geometrytype(%2$I::%1$s.geometry) FROM %3$s WHERE %2$I IS NOT NULL LIMIT 1',
                       staloc._postgis(), shown.name, layer) INTO shape;
    END IF;
    RETURN staloc._layer_style(layer, coalesce(shape, staloc._expected_shape(shown.name, NULL)), unit, true);
END $$;
COMMENT ON FUNCTION staloc.qgis_style IS
    'The QGIS style, as QML, for a table or view that holds a result. The legend puts the unit after distances.';
