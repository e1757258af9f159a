
-- A publication is three things in its owner's schema: a view, the table of rows behind it, and a history
-- table of this type. The extension stores nothing, so ownership, renaming, dumps and DROP SCHEMA need no help.
-- The definition lies in the history's defaults for its first five columns. Only the owner can change those,
-- whatever is granted, and pg_depend tracks the relations that they name.
--
-- These functions run for several roles in one session, so none may look a name up on a role's search path. PL/pgSQL
-- keeps the types that it first found, and always pins its path. A function that needs the caller's path has an
-- SQL-standard body, whose names are bound when it is created.
CREATE TYPE staloc.run AS (
    publication regclass, stored regclass, layers regclass[], query text, search_path text,
    started timestamptz, seconds float8, run_by name, row_count bigint, solves integer,
    problem text, status text, objective float8, bound float8);
COMMENT ON TYPE staloc.run IS 'One run of a publication.';

-- Anyone can make a table that names another's view, so the owners must match.
CREATE VIEW staloc._parts AS
SELECT history.oid::regclass AS history, link.attname AS kind, part.oid::regclass AS part
FROM pg_catalog.pg_class AS history
JOIN pg_catalog.pg_attrdef AS definition ON definition.adrelid = history.oid
JOIN pg_catalog.pg_attribute AS link ON link.attrelid = history.oid AND link.attnum = definition.adnum
JOIN pg_catalog.pg_depend AS dependency
  ON dependency.classid = 'pg_catalog.pg_attrdef'::regclass AND dependency.objid = definition.oid
 AND dependency.refclassid = 'pg_catalog.pg_class'::regclass AND dependency.refobjid <> history.oid
JOIN pg_catalog.pg_class AS part ON part.oid = dependency.refobjid AND part.relowner = history.relowner
WHERE history.reloftype = 'staloc.run'::regtype;

CREATE VIEW staloc._catalog AS
SELECT shown.part AS publication, kept.part AS stored, history,
       ARRAY(SELECT part FROM staloc._parts WHERE history = shown.history AND kind = 'layers'
             ORDER BY part <> shown.part, part::text) AS layers
FROM staloc._parts AS shown JOIN staloc._parts AS kept USING (history)
WHERE shown.kind = 'publication' AND kept.kind = 'stored';
COMMENT ON VIEW staloc._parts IS 'Internal: the relations that each history table names.';
COMMENT ON VIEW staloc._catalog IS 'Internal: the relations of each publication.';
GRANT SELECT ON staloc._catalog TO PUBLIC;

CREATE FUNCTION staloc._name_parts(name text) RETURNS text[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF name IS NULL OR name = '' THEN
        RAISE 'name must not be NULL or empty' USING ERRCODE = 'invalid_name';
    END IF;
    BEGIN
        IF cardinality(parse_ident(name)) <= 2 THEN
            RETURN (ARRAY[NULL] || parse_ident(name))[cardinality(parse_ident(name)):];
        END IF;
    EXCEPTION WHEN invalid_parameter_value THEN
        NULL;
    END;
    RETURN ARRAY[NULL, name];
END $$;
COMMENT ON FUNCTION staloc._name_parts IS
    'Internal: schema or NULL, and name. Text that SQL would not read as a name is the name as it stands.';

CREATE FUNCTION staloc._entry(relation regclass, name text) RETURNS staloc._catalog
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
BEGIN
    SELECT * INTO entry FROM staloc._catalog WHERE publication = relation;
    IF NOT FOUND THEN
        RAISE 'there is no publication "%"', name USING ERRCODE = 'undefined_table',
            HINT = 'staloc.publications lists them. A publication''s view and tables must have one owner.';
    END IF;
    RETURN entry;
END $$;
COMMENT ON FUNCTION staloc._entry IS 'Internal: the publication of this view, or an error with the name.';

CREATE FUNCTION staloc._find(name text) RETURNS staloc._catalog LANGUAGE sql
RETURN (SELECT staloc._entry(to_regclass(concat_ws('.', quote_ident(parts[1]), quote_ident(parts[2]))), name)
        FROM staloc._name_parts(name) AS parts);
COMMENT ON FUNCTION staloc._find IS 'Internal: the publication of this name on the search path.';

CREATE FUNCTION staloc._history(publication regclass) RETURNS staloc.run[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    history regclass := (SELECT history FROM staloc._catalog AS entry WHERE entry.publication = $1 LIMIT 1);
    runs staloc.run[];
BEGIN
    IF history IS NOT NULL THEN
        EXECUTE format('SELECT array_agg(run::staloc.run ORDER BY started) FROM %s AS run', history) INTO runs;
    END IF;
    RETURN runs;
END $$;
COMMENT ON FUNCTION staloc._history IS 'Internal: a publication''s runs, oldest first.';

CREATE FUNCTION staloc._history_as_owner(publication regclass) RETURNS staloc.run[]
AS 'MODULE_PATHNAME', 'staloc_history_as_owner' LANGUAGE c STABLE;
COMMENT ON FUNCTION staloc._history_as_owner IS 'Internal: the same for all who may read the publication.';

CREATE VIEW staloc._readable AS
SELECT entry.*, schema.nspname, relation.relname, pg_get_userbyid(relation.relowner) AS owner,
       staloc._history_as_owner(entry.publication) AS runs
FROM staloc._catalog AS entry
JOIN pg_catalog.pg_class AS relation ON relation.oid = entry.publication
JOIN pg_catalog.pg_namespace AS schema ON schema.oid = relation.relnamespace
WHERE has_table_privilege(relation.oid, 'SELECT') AND has_schema_privilege(schema.oid, 'USAGE')
OFFSET 0;
COMMENT ON VIEW staloc._readable IS 'Internal: the publications that the current role may read, with their runs.';

CREATE VIEW staloc.publications AS
SELECT entry.relname::text AS name, entry.nspname::text AS schema, entry.publication, entry.owner, entry.layers,
       entry.stored, entry.history, run.query, run.search_path, run.started AS refreshed, run.seconds,
       run.row_count, run.problem, run.status, run.objective, run.bound
FROM staloc._readable AS entry
LEFT JOIN LATERAL unnest(entry.runs[cardinality(entry.runs):]) AS run ON true;
COMMENT ON VIEW staloc.publications IS 'The publications that the current role may read, each with its latest run.';

CREATE VIEW staloc.runs AS
SELECT entry.relname::text AS name, entry.nspname::text AS schema, entry.publication, run.started, run.seconds,
       run.run_by, run.row_count, run.solves, run.problem, run.status, run.objective, run.bound, run.query
FROM staloc._readable AS entry, unnest(entry.runs) AS run;
COMMENT ON VIEW staloc.runs IS 'Every finished run of the publications that the current role may read.';
GRANT SELECT ON staloc.publications, staloc.runs TO PUBLIC;
