-- Calls of every function, failing ones among them, leave no memory behind. `calls` is their number for each.
\ir include/common.sql
\ir include/grid.sql
\ir include/memory.sql
\if :{?calls}
\else
    \set calls 200
\endif

-- Calls that fail while a source is read, after all are read, and at the memory limit, wherever that strikes.
CREATE FUNCTION failing_calls(s scenes) RETURNS text[] LANGUAGE sql
RETURN ARRAY(
    SELECT call_of(s, with_source(argument, format('SELECT * FROM %s WHERE 1 / (ctid < ''(0,2)'')::integer = 1', source)))
    FROM scene_sources WHERE scene = s.scene
    UNION ALL SELECT call_of(s, '{"matrix": "ARRAY[[1, NULL]]"}') WHERE s.given ? 'matrix'
    UNION ALL SELECT call_of(s, $${"travel": "'sideways'"}$$) WHERE s.name = 'network'
    UNION ALL SELECT call_of(s, $${"geometry_column": "'absent'"}$$) WHERE s.name = 'qgis_style'
    UNION ALL SELECT call_of(s, with_source('demand', 'with_remote') || $${"on_unreachable": "'error'"}$$)
    FROM scene_sources WHERE scene = s.scene AND source = 'demand'::regclass AND s.name !~ 'allocate|coverage_curve');

-- Every fourth call is a failing one, and every eighth has the smallest memory limit.
CREATE FUNCTION run_calls(s scenes, calls integer) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    valid text[] := ARRAY[call_of(s), call_of(s), call_of(s, $j${"method": "'mip'"}$j$)];
    failing text[] := failing_calls(s);
    call text;
BEGIN
    FOR i IN 1 .. calls LOOP
        call := CASE i % 4 WHEN 0 THEN failing[1 + i / 4 % cardinality(failing)] ELSE valid[1 + i % 3] END;
        BEGIN
            PERFORM set_config('staloc.memory_limit', CASE i % 8 WHEN 1 THEN '64kB' ELSE '4GB' END, false);
            EXECUTE call;
        EXCEPTION WHEN OTHERS THEN
            IF i % 4 <> 0 AND SQLERRM !~ 'staloc.memory_limit' THEN
                RAISE;
            END IF;
        END;
    END LOOP;
END
$$;

CREATE FUNCTION context_bytes() RETURNS numeric LANGUAGE sql RETURN (SELECT sum(used_bytes) FROM pg_backend_memory_contexts);

-- Both measures are taken within one transaction, whose end would hide what calls leave in its contexts.
CREATE FUNCTION is_flat(s scenes, calls integer) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    contexts numeric;
    process bigint;
BEGIN
    FOREACH calls IN ARRAY ARRAY[24, 24, calls] LOOP
        contexts := context_bytes();
        process := private_kilobytes();
        PERFORM run_calls(s, calls);
        contexts := context_bytes() - contexts;
        process := private_kilobytes() - process;
    END LOOP;
    RETURN ok(contexts < 4096 AND process < 1024,
              format('%s calls of %s%s add %s bytes to memory contexts and %s kB to the process',
                     calls, s.function::regprocedure, ' with ' || s.extra, contexts, process));
END
$$;

SELECT format('SELECT is_flat(scenes, %s) FROM scenes WHERE scene = %s', :calls, scene)
FROM scenes WHERE name !~ 'last_run|publish|refresh|create_layer_styles' ORDER BY scene \gexec

-- Publishing creates tables, whose locks and notices last until the commit. So these are measured between transactions.
CREATE TABLE divisor AS SELECT 1 AS value;
CREATE PROCEDURE publish_often(calls integer, is_anew boolean) LANGUAGE plpgsql AS $$
DECLARE
    query text := $q$SELECT * FROM staloc.cover_points('sites', 'demand', 35 / (TABLE divisor))$q$;
BEGIN
    PERFORM staloc.publish('often', query);
    FOR i IN 1 .. calls LOOP
        UPDATE divisor SET value = sign(i % 4);
        BEGIN
            IF is_anew THEN
                PERFORM staloc.unpublish('often');
                PERFORM staloc.publish('often', query);
            ELSE
                PERFORM staloc.refresh('often');
            END IF;
        EXCEPTION WHEN division_by_zero THEN
        END;
        COMMIT;
    END LOOP;
    UPDATE divisor SET value = 1;
    PERFORM staloc.unpublish('often');
END
$$;

-- PostgreSQL's catalog cache keeps a little for every table that a session has dropped, whoever made it.
CREATE PROCEDURE publishing_is_flat(name text, calls integer, cached_kilobytes_per_call integer, OUT result text)
LANGUAGE plpgsql AS $$
DECLARE
    measure text := $q$SELECT sum(used_bytes), private_kilobytes() FROM pg_backend_memory_contexts
                       WHERE name <> 'CacheMemoryContext'$q$;
    before record;
    after record;
BEGIN
    FOREACH calls IN ARRAY ARRAY[12, 12, calls] LOOP
        EXECUTE measure INTO before;
        CALL publish_often(calls, name = 'publish');
        COMMIT;
        EXECUTE measure INTO after;
    END LOOP;
    result := ok(after.sum - before.sum < 4096
                 AND after.private_kilobytes - before.private_kilobytes < 1024 + calls * cached_kilobytes_per_call,
                 format('%s calls of %s add %s bytes to memory contexts and %s kB to the process', calls, name,
                        after.sum - before.sum, after.private_kilobytes - before.private_kilobytes));
END
$$;

CALL publishing_is_flat('publish', :calls / 4, 8, NULL);
CALL publishing_is_flat('refresh', :calls / 2, 0, NULL);

SELECT * FROM finish();
