-- Lets staloc be declared on a server for which there is no PostGIS. The two types hold any text,
-- and a solver that reads or returns a value of either fails.
DO $$
DECLARE
    type text;
BEGIN
    FOREACH type IN ARRAY '{geometry,geography}'::text[] LOOP
        EXECUTE format($types$
            CREATE TYPE %1$s;
            CREATE FUNCTION %1$s_in(cstring) RETURNS %1$s LANGUAGE internal IMMUTABLE STRICT AS 'textin';
            CREATE FUNCTION %1$s_out(%1$s) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'textout';
            CREATE TYPE %1$s (INPUT = %1$s_in, OUTPUT = %1$s_out, LIKE = text);
            CREATE FUNCTION bytea(%1$s) RETURNS bytea LANGUAGE plpgsql AS %2$L;
            CREATE FUNCTION %1$s(bytea) RETURNS %1$s LANGUAGE plpgsql AS %2$L;
            CREATE CAST (%1$s AS bytea) WITH FUNCTION bytea(%1$s);
            CREATE CAST (bytea AS %1$s) WITH FUNCTION %1$s(bytea);
        $types$, type, 'BEGIN RAISE ''this test needs PostGIS''; END');
    END LOOP;
END
$$;
