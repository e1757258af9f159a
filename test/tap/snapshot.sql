-- What a source sees, and that it cannot write. Nothing here needs PostGIS.
\ir include/common.sql
\ir include/sessions.sql

-- No two sets overlap, so a cover has as many sets as the source had rows.
CREATE TABLE sets (id integer, covers integer[]);
CREATE FUNCTION fill(count integer) RETURNS text LANGUAGE sql AS $$
    DELETE FROM sets;
    INSERT INTO sets SELECT id, ARRAY[id] FROM generate_series(1, count) AS id;
    SELECT 'sets'
$$;
CREATE FUNCTION rows_seen(source text) RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM staloc.set_cover(source)';

CREATE VIEW own_writes AS
SELECT string_agg((SELECT count(*) FROM staloc.set_cover(source))::text, ' ') AS seen
FROM generate_series(2, 4) AS count, fill(count) AS source;
SELECT is((TABLE own_writes), '2 3 4', 'a source sees what a function wrote earlier in the statement');
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT seen AS repeatable FROM own_writes \gset
COMMIT;
SELECT is(:'repeatable'::text, '2 3 4', 'also under repeatable read');

SELECT FROM fill(2) \gset
WITH added AS (INSERT INTO sets VALUES (3, '{3}') RETURNING 'sets' AS source)
SELECT is(count(*), 3::bigint, 'and what the statement itself wrote') FROM added, staloc.set_cover(source);

-- Runs the query in another session, and commits a third set while that waits at the gate.
SELECT connect('solver') AS solver, connect('writer') AS writer \gset
CREATE FUNCTION beside_a_commit(query text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM dblink_exec('writer', 'DO ''BEGIN PERFORM fill(2); END''');
    CALL shut_gate();
    CALL start_until_blocked('solver', query);
    PERFORM dblink_exec('writer', 'INSERT INTO sets VALUES (3, ''{3}'')');
    CALL open_gate();
    RETURN outcome('solver');
END
$$;

\set after_gate 'SELECT count(*) FROM staloc.set_cover(CASE WHEN gate() THEN ''sets'' END)'
SELECT is(beside_a_commit(:'after_gate'), '3', 'a call sees what was committed before it began');
SELECT dblink_exec('solver', 'BEGIN ISOLATION LEVEL REPEATABLE READ') AS done \gset
SELECT is(beside_a_commit(:'after_gate'), '2', 'but not under repeatable read');
SELECT dblink_exec('solver', 'COMMIT') AS done \gset

-- Both sources wait, so whichever is read second starts after the commit.
SELECT is(beside_a_commit($$
    SELECT min(objective) FROM staloc.max_cover(
        'SELECT 1 AS id, ARRAY[count(*)] AS covers FROM sets WHERE gate()',
        'SELECT count(*) AS id, 10 * count(*) AS weight FROM sets WHERE gate()', max_sites => 1)$$),
    '20', 'all sources of a call see the same rows');
SELECT is(beside_a_commit($$
    SELECT count(*) FROM staloc.set_cover(
        'SELECT id, ARRAY[id] AS covers FROM staloc.set_cover(CASE WHEN gate() THEN ''sets'' END)')$$),
    '2', 'and so does a call inside a source');

CREATE FUNCTION seen_in_parallel(source text) RETURNS bigint LANGUAGE plpgsql PARALLEL SAFE AS $$
BEGIN
    RETURN (SELECT count(*) FROM staloc.set_cover(source));
END
$$;
BEGIN;
SELECT FROM set_config(CASE WHEN :SERVER_VERSION_NUM < 160000 THEN 'force_parallel_mode' ELSE 'debug_parallel_query' END,
                       'on', true) \gset
SELECT FROM fill(5) \gset
SELECT seen_in_parallel('sets') AS parallel \gset
COMMIT;
SELECT is(:parallel, 5, 'a source can be read during a parallel operation');

BEGIN READ ONLY;
SELECT rows_seen('sets') AS seen \gset
SELECT current_setting('transaction_read_only') AS still \gset
COMMIT;
SELECT is(:seen || :'still', '5on', 'a read-only transaction can solve, and stays read-only');

CREATE SEQUENCE counter;
SELECT throws_ok(format('SELECT rows_seen(%L)', 'SELECT * FROM sets WHERE ' || condition), code, NULL, description)
FROM (VALUES
    ('fill(1) IS NOT NULL', '25006', 'a function in a source cannot write'),
    ('nextval(''counter'') > 0', '25006', 'nor advance a sequence'),
    ('rows_seen(''sets'') > 0 AND fill(1) IS NOT NULL', '25006', 'nor after a nested call has ended'),
    ('set_config(''transaction_read_only'', ''off'', true) IS NULL', '25001', 'nor make the transaction writable')
) AS cases (condition, code, description);
SELECT is(rows_seen('sets') + nextval('counter'), 6::bigint, 'the caller can write after a call');

SELECT * FROM finish();
