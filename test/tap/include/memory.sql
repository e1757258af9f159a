-- Asks the kernel, since GLPK and PROJ allocate outside PostgreSQL's memory contexts.
-- Under valgrind the process holds valgrind's own memory too, so only the contexts can be measured.
CREATE FUNCTION private_kilobytes() RETURNS bigint LANGUAGE sql AS $$
    SELECT CASE WHEN pg_read_file('/proc/self/maps') ~ 'vgpreload'
                THEN (SELECT sum(total_bytes) / 1024 FROM pg_backend_memory_contexts)::bigint
                ELSE substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s+(\d+)')::bigint END
$$;
