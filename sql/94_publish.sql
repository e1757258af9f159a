
CREATE FUNCTION staloc._only_query(query text) RETURNS text
AS 'MODULE_PATHNAME', 'staloc_only_query' LANGUAGE c;
COMMENT ON FUNCTION staloc._only_query IS 'Internal: checks that the text is one query, and trims its semicolon.';

CREATE FUNCTION staloc._take_tally()
RETURNS TABLE (solves integer, problem text, status text, objective float8, bound float8, last_function text,
               last_srid integer)
AS 'MODULE_PATHNAME', 'staloc_take_tally' LANGUAGE c ROWS 1;
COMMENT ON FUNCTION staloc._take_tally IS 'Internal: the sums over this session''s solves since it was last asked.';

CREATE FUNCTION staloc._execute(statement text, path text DEFAULT current_setting('search_path')) RETURNS bigint
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    row_count bigint;
BEGIN
    PERFORM set_config('search_path', path, true);
    EXECUTE statement;
    GET DIAGNOSTICS row_count = ROW_COUNT;
    RETURN row_count;
END $$;
COMMENT ON FUNCTION staloc._execute IS 'Internal: runs a statement on a search path, and counts its rows.';

CREATE FUNCTION staloc._fill(stored regclass, query text) RETURNS bigint LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT count(*) FROM staloc._take_tally();
    -- DELETE, unlike TRUNCATE, lets readers see the old rows until the commit.
    SELECT staloc._execute(format('DELETE FROM %s', stored));
    -- OFFSET keeps an expression of the query from being computed for each mention of its column.
    SELECT staloc._execute(format(
        E'INSERT INTO %s SELECT pg_catalog.row_number() OVER ()%s FROM (SELECT * FROM (%s\n) AS result OFFSET 0) AS result',
        stored, string_agg(', ' || staloc._fitted(name, shape, srid), '' ORDER BY place), query))
    FROM staloc._columns(stored) WHERE place > 1;
END;
COMMENT ON FUNCTION staloc._fill IS 'Internal: replaces the stored rows by those of the query.';

CREATE FUNCTION staloc._record(entry staloc._catalog, started timestamptz, row_count bigint, tally anyelement)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('INSERT INTO %s (started, seconds, run_by, row_count, solves, problem, status, objective, bound) '
                   'VALUES ($1, extract(epoch FROM clock_timestamp() - $1), session_user, $2, $3, $4, $5, $6, $7)',
                   entry.history)
    USING started, row_count, tally.solves, tally.problem, tally.status, tally.objective, tally.bound;
    PERFORM pg_notify('qgis', relname) FROM pg_catalog.pg_class WHERE oid = entry.publication;
END $$;
COMMENT ON FUNCTION staloc._record IS 'Internal: adds a run to the history, and tells QGIS.';

CREATE FUNCTION staloc._refresh(publication regclass) RETURNS bigint LANGUAGE plpgsql STRICT
SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
    started timestamptz;
    query text;
    path text;
    row_count bigint;
    tally record;
BEGIN
    SELECT * INTO STRICT entry FROM staloc._catalog AS listed WHERE listed.publication = $1;
    -- Refreshes take turns; readers are not held up.
    EXECUTE format('LOCK TABLE %s IN SHARE ROW EXCLUSIVE MODE', entry.history);
    started := clock_timestamp();
    EXECUTE (SELECT 'SELECT ' || string_agg(pg_get_expr(adbin, adrelid), ', ' ORDER BY adnum)
             FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
             WHERE adrelid = entry.history AND attname IN ('query', 'search_path')) INTO query, path;
    -- From here on the path is the owner's: only qualified names, and no operators.
    PERFORM set_config('search_path', path, true);
    row_count := staloc._fill(entry.stored, query);
    SELECT * INTO tally FROM staloc._take_tally();
    PERFORM staloc._record(entry, started, row_count, tally);
    PERFORM staloc._set_styles(entry.layers, true);
    RETURN row_count;
END $$;
COMMENT ON FUNCTION staloc._refresh IS 'Internal: runs a publication''s query with the current role''s rights.';

CREATE FUNCTION staloc._refresh_as_owner(publication regclass) RETURNS bigint
AS 'MODULE_PATHNAME', 'staloc_refresh_for_caller' LANGUAGE c;
COMMENT ON FUNCTION staloc._refresh_as_owner IS 'Internal: the same with its owner''s rights.';

CREATE FUNCTION staloc.refresh(name text) RETURNS bigint LANGUAGE sql
RETURN staloc._refresh_as_owner((staloc._find(name)).publication);
COMMENT ON FUNCTION staloc.refresh IS
    'Runs a publication''s query again with its owner''s rights, replaces the rows, and returns their number.';

-- With pg_temp last, a later caller's temporary table cannot stand in for one of the owner's.
CREATE FUNCTION staloc._define(history regclass, query text) RETURNS void LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._execute(format(
        'ALTER TABLE %s ALTER query SET DEFAULT %L::pg_catalog.text, ALTER search_path SET DEFAULT %L::pg_catalog.text',
        history, query,
        array_to_string(ARRAY(SELECT quote_ident(schema) FROM unnest(current_schemas(false)) AS schema
                              WHERE schema NOT LIKE 'pg\_temp\_%') || 'pg_temp'::text, ', ')));
END;
COMMENT ON FUNCTION staloc._define IS 'Internal: keeps a query with the current search path.';

CREATE FUNCTION staloc._add_key(stored regclass) RETURNS regclass
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    key text := 'fid';
BEGIN
    IF NOT EXISTS (SELECT FROM staloc._columns(stored) AS col WHERE col.name = key) THEN
        EXECUTE format('ALTER TABLE %s RENAME staloc_fid TO %I', stored, key);
    ELSE
        key := 'staloc_fid';
    END IF;
    EXECUTE format('ALTER TABLE %s ADD PRIMARY KEY (%I)', stored, key);
    RETURN stored;
END $$;
COMMENT ON FUNCTION staloc._add_key IS 'Internal: makes staloc_fid the key, as fid if that name is free.';

CREATE FUNCTION staloc._create_stored(name text, query text) RETURNS regclass LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._execute(format(E'CREATE TABLE %s AS SELECT 0 AS staloc_fid, * FROM (%s\n) AS result WITH NO DATA',
                                  name, query));
    SELECT staloc._add_key(name::regclass);
END;
COMMENT ON FUNCTION staloc._create_stored IS 'Internal: makes an empty table for a query''s rows.';

CREATE FUNCTION staloc._match_columns(entry staloc._catalog, wanted regclass) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    difference record;
BEGIN
    SELECT coalesce(quote_ident(old.name) || ' ' || old.type_name, 'no column') AS published,
           coalesce(quote_ident(new.name) || ' ' || new.type_name, 'no column') AS given INTO difference
    FROM staloc._columns(entry.stored) AS old FULL JOIN staloc._columns(wanted) AS new USING (place)
    WHERE (old.name, old.type_name) IS DISTINCT FROM (new.name, new.type_name) ORDER BY place LIMIT 1;
    IF FOUND THEN
        RAISE 'the query''s columns differ from those of the publication %', entry.publication
            USING ERRCODE = 'invalid_table_definition', HINT = 'Unpublish it first, or use another name.',
                  DETAIL = format('It has %s where the query has %s.', difference.published, difference.given);
    END IF;
    EXECUTE format('DROP TABLE %s', wanted);
END $$;
COMMENT ON FUNCTION staloc._match_columns IS 'Internal: checks that a scratch table has the stored columns, and drops it.';

CREATE FUNCTION staloc._replace_query(entry staloc._catalog, scratch text, query text) RETURNS void
LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._define((entry).history, query);
    SELECT staloc._match_columns(entry, staloc._create_stored(scratch, query));
    SELECT staloc._refresh_as_owner((entry).publication);
END;
COMMENT ON FUNCTION staloc._replace_query IS 'Internal: gives a publication another query with the same columns.';

CREATE FUNCTION staloc._complete(schema text, name text, query text, path text, started timestamptz, stored regclass,
                                 row_count bigint)
RETURNS regclass LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
    history text;
    tally record;
BEGIN
    entry.stored := stored;
    SELECT * INTO tally FROM staloc._take_tally();
    PERFORM staloc._type_geometry(entry.stored, col.name, tally.last_function, tally.last_srid)
    FROM staloc._columns(entry.stored) AS col WHERE is_geometry;
    entry.layers := staloc._create_layers(entry.stored, schema, name);
    entry.publication := entry.layers[1];

    history := staloc._free_name(schema, name, 'runs');
    EXECUTE format('CREATE TABLE %s OF staloc.run (publication DEFAULT %L::regclass, stored DEFAULT %L::regclass, '
                   'layers DEFAULT ARRAY[%s])', history, entry.publication, entry.stored,
                   (SELECT string_agg(format('%L::regclass', layer), ', ') FROM unnest(entry.layers) AS layer));
    entry.history := history;
    -- From here on the path is the caller's: only qualified names, and no operators.
    PERFORM set_config('search_path', path, true);
    PERFORM staloc._define(entry.history, query);
    PERFORM staloc._record(entry, started, row_count, tally);
    PERFORM staloc._set_styles(entry.layers, true);
    RETURN entry.publication;
END $$;
COMMENT ON FUNCTION staloc._complete IS 'Internal: gives stored rows their layers and their history.';

CREATE FUNCTION staloc._create(schema text, name text, query text) RETURNS regclass LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._complete(schema, name, query, current_setting('search_path'), started, stored,
                            staloc._fill(stored, query))
    FROM clock_timestamp() AS started,
         staloc._create_stored(staloc._free_name(schema, name, 'stored'), query) AS stored;
END;
COMMENT ON FUNCTION staloc._create IS 'Internal: makes a publication.';

CREATE FUNCTION staloc._publish(name text, query text, default_schema text, path text) RETURNS regclass
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    parts text[] := staloc._name_parts(name);
    schema text := coalesce(parts[1], default_schema);
    scratch text := 'pg_temp.staloc_new';
    existing regclass;
    entry staloc._catalog;
BEGIN
    IF schema IS NULL OR schema ~ '^pg_temp(_\d+)?$' THEN
        RAISE 'a publication needs a permanent schema' USING ERRCODE = 'invalid_schema_name',
            HINT = 'Put a schema before its name.';
    ELSIF parts[2]::name::text <> parts[2] THEN
        RAISE 'the name "%" is longer than % bytes', parts[2], current_setting('max_identifier_length')
            USING ERRCODE = 'name_too_long';
    END IF;
    existing := to_regclass(format('%I.%I', schema, parts[2]));
    IF existing IS NULL THEN
        PERFORM set_config('search_path', path, true);
        RETURN staloc._create(schema, parts[2], query);
    END IF;
    SELECT * INTO entry FROM staloc._catalog WHERE publication = existing;
    IF NOT FOUND THEN
        RAISE '% exists and is not a publication', existing USING ERRCODE = 'duplicate_table';
    END IF;
    IF has_schema_privilege(schema, 'CREATE') THEN
        scratch := staloc._free_name(schema, parts[2], 'new');
    END IF;
    PERFORM set_config('search_path', path, true);
    PERFORM staloc._replace_query(entry, scratch, query);
    RETURN existing;
END $$;
COMMENT ON FUNCTION staloc._publish IS 'Internal: makes a publication or replaces its query, on a search path.';

CREATE FUNCTION staloc.publish(name text, query text) RETURNS regclass LANGUAGE sql
RETURN staloc._publish(name, staloc._only_query(query), current_schema(), current_setting('search_path'));
COMMENT ON FUNCTION staloc.publish IS
    'Runs a query once and stores its rows behind a view that QGIS opens as it is. Returns the view.';

-- Locking and dropping run none of the owner's code, so they need no change of role.
CREATE FUNCTION staloc._drop(entry staloc._catalog) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- In the order in which a refresh locks them.
    EXECUTE format('LOCK TABLE %s, %s', entry.publication, entry.history);
    EXECUTE format('DROP TABLE %s', entry.history);
    PERFORM staloc._set_styles(entry.layers, false);
    EXECUTE format('DROP VIEW %s', array_to_string(entry.publication || entry.layers, ', '));
    EXECUTE format('DROP TABLE %s', entry.stored);
END $$;
COMMENT ON FUNCTION staloc._drop IS 'Internal: removes a publication.';

CREATE FUNCTION staloc.unpublish(name text) RETURNS void LANGUAGE sql
RETURN staloc._drop(staloc._find(name));
COMMENT ON FUNCTION staloc.unpublish IS 'Removes a publication with its rows, its history and its default styles.';
