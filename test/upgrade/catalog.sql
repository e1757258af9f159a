-- One line for each object in the extension or its schema: membership, definition, owner, rights and comment.
SET search_path = pg_catalog;
WITH objects AS (
    SELECT classid, objid, bool_or(deptype = 'e') AS is_member FROM pg_depend
    WHERE (refclassid = 'pg_extension'::regclass AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'staloc'))
       OR (refclassid = 'pg_namespace'::regclass AND refobjid = 'staloc'::regnamespace)
    GROUP BY classid, objid
    UNION SELECT 'pg_namespace'::regclass, 'staloc'::regnamespace, false)
SELECT jsonb_build_array(
    pg_describe_object(classid, objid, 0), is_member,
    (SELECT array_agg(description ORDER BY objsubid) FROM pg_description WHERE (classoid, objoid) = (classid, objid)),
    CASE classid
    WHEN 'pg_proc'::regclass THEN (
        SELECT jsonb_build_array(CASE WHEN prokind <> 'a' THEN pg_get_functiondef(oid) END, proowner::regrole, proacl,
                                 pg_get_function_arguments(oid), pg_get_function_result(oid), proparallel,
                                 (SELECT to_jsonb(aggregate) - 'aggtranstype' - 'aggmtranstype'
                                  FROM pg_aggregate AS aggregate WHERE aggfnoid = objid))
        FROM pg_proc WHERE oid = objid)
    WHEN 'pg_namespace'::regclass THEN (SELECT to_jsonb(nspacl) FROM pg_namespace WHERE oid = objid)
    ELSE (
        SELECT jsonb_build_array(pg_get_viewdef(class.oid), relowner::regrole, relacl, reloptions,
                                 ARRAY(SELECT concat_ws(' ', attname, format_type(atttypid, atttypmod), attacl)
                                       FROM pg_attribute WHERE attrelid = class.oid AND attnum > 0 ORDER BY attnum))
        FROM pg_class AS class
        WHERE objid = CASE classid WHEN 'pg_class'::regclass THEN class.oid ELSE reltype END) END)::text
FROM objects ORDER BY 1;
