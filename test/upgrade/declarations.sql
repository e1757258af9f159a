-- What users' views and dumps rely on: each function's arguments, defaults and result, and each relation's columns.
SET search_path = pg_catalog;
SELECT format('%s(%s) %s', proname, pg_get_function_arguments(oid), pg_get_function_result(oid))
FROM pg_proc WHERE pronamespace = 'staloc'::regnamespace
UNION ALL
SELECT format('%s(%s)', relname, string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum))
FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
WHERE relnamespace = 'staloc'::regnamespace AND attnum > 0 GROUP BY relname;
