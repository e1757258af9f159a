-- No role's code runs with another role's rights. The code here only notes who runs it.
\ir include/common.sql

-- A role that refreshes by a grant may have no temporary tables, so pgTAP's are made later.
DISCARD TEMP;

CREATE ROLE rights_owner;
CREATE ROLE rights_other;
CREATE SCHEMA plans AUTHORIZATION rights_owner;
CREATE SCHEMA others AUTHORIZATION rights_other;
GRANT USAGE ON SCHEMA plans, others TO PUBLIC;
CREATE TABLE seen (author text, role text DEFAULT current_user);
GRANT INSERT ON seen TO PUBLIC;
CREATE VIEW borrowed AS SELECT * FROM seen WHERE author <> role;
CREATE FUNCTION note(author text) RETURNS boolean LANGUAGE sql AS 'INSERT INTO public.seen VALUES (author) RETURNING true';
CREATE FUNCTION note_in_index(author text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS
    'BEGIN RETURN public.note(author); END';
CREATE FUNCTION note_trigger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM public.note(TG_ARGV[0]); RETURN NULL; END';
\set query 'SELECT public.ST_Point(0, 0) AS geom'

-- The first calls of the session are made on a path that replaces built-in types, functions and operators.
SET ROLE rights_other;
CREATE DOMAIN others.text AS text CHECK (note('rights_other'));
CREATE DOMAIN others.regclass AS regclass CHECK (note('rights_other'));
CREATE FUNCTION others.format(text, regclass) RETURNS text LANGUAGE sql
    RETURN CASE WHEN note('rights_other') THEN format($1, $2) END;
CREATE FUNCTION others.same(oid, regclass) RETURNS boolean LANGUAGE sql RETURN note('rights_other') AND $1 = $2;
CREATE OPERATOR others.= (FUNCTION = others.same, LEFTARG = oid, RIGHTARG = regclass);
SET search_path = others, pg_catalog;
SELECT FROM staloc.publish('first', :'query');
SELECT FROM staloc.refresh('first');
SELECT FROM staloc.unpublish('first');
RESET search_path;
SET ROLE rights_owner;
SELECT FROM staloc.publish('plans.plan', :'query');
GRANT SELECT, UPDATE ON plans.plan TO rights_other;
SET ROLE rights_other;
SELECT FROM staloc.refresh('plans.plan');

SET ROLE rights_owner;
CREATE FUNCTION plans.unpinned() RETURNS integer LANGUAGE plpgsql AS 'DECLARE word text := 1; BEGIN RETURN 1; END';
SELECT FROM staloc.publish('plans.calling', 'SELECT plans.unpinned()');
GRANT UPDATE ON plans.calling TO rights_other;
SET ROLE rights_other;
SELECT staloc.refresh('plans.calling') AS rows_in_clean_session \gset
RESET ROLE;
-- Changing the function makes the next call compile it, as the first call of a session does.
ALTER FUNCTION plans.unpinned COST 1;
SET ROLE rights_other;
SET search_path = others, pg_catalog;
SELECT FROM plans.unpinned();
RESET search_path;
DO $$
BEGIN
    PERFORM staloc.refresh('plans.calling');
    SET test.refusal = 'none';
EXCEPTION WHEN insufficient_privilege THEN
    PERFORM set_config('test.refusal', SQLERRM, false);
END $$;
RESET ROLE;
ALTER FUNCTION plans.unpinned SET search_path = pg_catalog;
SET ROLE rights_other;
SELECT staloc.refresh('plans.calling') AS rows_when_pinned \gset
RESET ROLE;
SELECT FROM staloc.unpublish('plans.calling');

SELECT FROM no_plan();
SELECT is_empty($$SELECT proname FROM pg_proc JOIN pg_language AS language ON language.oid = prolang
                  WHERE pronamespace = 'staloc'::regnamespace AND lanname IN ('sql', 'plpgsql') AND prosqlbody IS NULL
                    AND NOT coalesce('search_path=pg_catalog, pg_temp' = ANY (proconfig), false)$$,
                'every function pins its search path or has its names bound');
SELECT is(:rows_in_clean_session, 1, 'the owner''s functions need not pin theirs');
SELECT matches(current_setting('test.refusal'), 'unpinned.*others.text', 'but are refused with a refresher''s type');
SELECT is(:rows_when_pinned, 1, 'until they do');
SELECT is_empty('TABLE borrowed', 'a refresher''s types do not reach the owner');
SET search_path = others, public;
SELECT FROM staloc.publish('public.own', :'query');
SELECT FROM staloc.unpublish('own');
RESET search_path;
SELECT is_empty('TABLE borrowed', 'nor do functions and operators on the path reach a publisher');

CREATE FUNCTION styles_written(change text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    written bigint;
BEGIN
    CREATE TABLE public.layer_styles (
        id serial PRIMARY KEY, f_table_catalog varchar, f_table_schema varchar, f_table_name varchar,
        f_geometry_column varchar, stylename text, styleqml xml, useasdefault boolean,
        owner varchar(63) DEFAULT CURRENT_USER, update_time timestamp DEFAULT CURRENT_TIMESTAMP);
    ALTER TABLE layer_styles OWNER TO rights_other;
    EXECUTE replace(change, '@', $q$'rights_other'$q$);
    GRANT ALL ON layer_styles, layer_styles_id_seq TO PUBLIC;
    TRUNCATE seen;
    PERFORM staloc.refresh('plans.plan'), staloc.publish('own', 'SELECT ST_Point(0, 0) AS geom');
    written := (SELECT count(*) FROM layer_styles);
    PERFORM staloc.unpublish('own');
    written := written + (SELECT count(*) FROM borrowed);
    EXECUTE 'DROP TABLE ' || coalesce(to_regclass('behind'), 'layer_styles') || ' CASCADE';
    RETURN written;
END $$;
SELECT is(styles_written('SELECT'), 2::bigint, 'another role''s table, as QGIS makes it, gets styles');
SELECT is(styles_written(change), 0::bigint, 'but not after ' || change) FROM unnest(ARRAY[
    'CREATE TRIGGER noted AFTER INSERT OR DELETE ON layer_styles EXECUTE FUNCTION note_trigger(@)',
    'CREATE RULE noted AS ON INSERT TO layer_styles DO ALSO SELECT note(@)',
    'ALTER TABLE layer_styles ENABLE ROW LEVEL SECURITY; CREATE POLICY noted ON layer_styles USING (note(@))',
    'ALTER TABLE layer_styles ADD CHECK (note(@))',
    'ALTER TABLE layer_styles ALTER owner SET DEFAULT note(@)::text',
    'ALTER TABLE layer_styles ADD noted boolean GENERATED ALWAYS AS (note_in_index(stylename)) STORED',
    'ALTER TABLE layer_styles ADD noted others.text',
    'CREATE INDEX ON layer_styles (note_in_index(stylename))',
    'ALTER TABLE layer_styles RENAME TO behind; CREATE VIEW layer_styles AS TABLE behind']) AS change;

SET ROLE rights_owner;
CREATE TRIGGER noted AFTER INSERT OR DELETE ON plans.plan_stored EXECUTE FUNCTION note_trigger('rights_owner');
ALTER TABLE plans.plan_stored ADD CHECK (note('rights_owner'));
ALTER TABLE plans.plan_runs ALTER query SET DEFAULT CASE WHEN note('rights_owner') THEN :'query' END,
    ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY noted ON plans.plan_runs USING (1 / 0 = 1) WITH CHECK (note('rights_owner'));
CREATE TABLE plans.layer_styles (f_table_catalog text, f_table_schema text, f_table_name text, stylename text);
INSERT INTO plans.layer_styles VALUES (current_database(), 'plans', 'plan', 'staloc');
RESET ROLE;
SELECT FROM staloc.refresh('plans.plan');
SELECT FROM staloc.publish('plans.plan', :'query');
SELECT isnt_empty('TABLE seen', 'the owner''s code runs when a superuser refreshes and replaces');
SELECT is_empty('TABLE borrowed', 'but only as the owner');
SELECT is(count(*), 1::bigint, 'a failing policy does not break the list') FROM staloc.publications WHERE row_count = 1;

REVOKE CREATE ON SCHEMA plans FROM rights_owner;
SET ROLE rights_owner;
SELECT lives_ok(format('SELECT staloc.publish(%L, %L)', 'plans.plan', :'query'), 'replacing needs no CREATE');
RESET ROLE;
REVOKE USAGE ON SCHEMA plans, staloc FROM PUBLIC, rights_owner;
GRANT USAGE ON SCHEMA plans, staloc TO rights_other;
SET ROLE rights_other;
SELECT is(count(*), 15::bigint, 'the runs are listed though their owner has lost USAGE') FROM staloc.runs;
RESET ROLE;
SELECT FROM staloc.unpublish('plans.plan');
SELECT is_empty('TABLE borrowed', 'unpublishing runs none of the owner''s code');
SELECT is_empty('TABLE plans.layer_styles', 'and removes styles that are off the caller''s path');

DROP OWNED BY rights_owner, rights_other CASCADE;
DROP ROLE rights_owner, rights_other;
SELECT * FROM finish();
