-- Fuzzes the readers of arrays, which need a server. An array of any type, shape and bounds must act as its plain
-- form does, or be refused as input. STALOC_ARRAY_ROUNDS and STALOC_ARRAY_SEED (from -1 to 1) widen the search.
\ir include/common.sql
\set rounds `echo "${STALOC_ARRAY_ROUNDS:-120}"`
\set seed `echo "${STALOC_ARRAY_SEED:-0.25}"`
SELECT FROM setseed(:seed);

CREATE DOMAIN code AS integer;
CREATE TABLE places AS SELECT id, ST_Point(10 * id, id % 2) AS geom FROM generate_series(0, 5) AS id;

CREATE FUNCTION any_of(VARIADIC choices text[]) RETURNS text LANGUAGE sql
RETURN choices[1 + floor(random() * cardinality(choices))];

CREATE FUNCTION random_element(usual text[], type text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    odd text := any_of('NULL', 'NULL', '-1', '2', '32767', '9223372036854775807', '-9223372036854775808', '1.5', 'NaN',
                       'Infinity', '1e300', '1e-320', '007', '""', '"a \"b\""', repeat('9', 3000));
BEGIN
    IF random() < 0.97 THEN
        RETURN any_of(VARIADIC usual);
    END IF;
    EXECUTE format('SELECT %L::%s[]', '{' || odd || '}', type);
    RETURN odd;
EXCEPTION WHEN data_exception THEN
    RETURN 'NULL';
END
$$;

CREATE FUNCTION nested(lengths integer[], usual text[], type text) RETURNS text LANGUAGE sql AS $$
    SELECT '{' || string_agg(CASE cardinality(lengths) WHEN 1 THEN random_element(usual, type)
                             ELSE nested(lengths[2:], usual, type) END, ',') || '}'
    FROM generate_series(1, lengths[1])
$$;

-- A literal with bounds that start anywhere. A long one is stored compressed, or out of line.
CREATE FUNCTION random_array(dimensions integer, usual text[], type text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    lengths integer[] := ARRAY(SELECT CASE WHEN dimensions = 1 AND random() < 0.05 THEN 1500 ELSE 1 + floor(3 * random()) END
                               FROM generate_series(1, dimensions));
    bounds text;
BEGIN
    SELECT string_agg(format('[%s:%s]', low, low + length - 1), '') INTO bounds
    FROM (SELECT length, any_of('1', '1', '0', '-7', '-2147483648', '2147480000')::bigint AS low
          FROM unnest(lengths) AS length OFFSET 0) AS sides;
    RETURN format('%L::%s[]', CASE dimensions WHEN 0 THEN '{}' ELSE bounds || '=' || nested(lengths, usual, type) END, type);
END
$$;

CREATE FUNCTION some_dimensions(usual integer) RETURNS integer LANGUAGE sql
RETURN CASE WHEN random() < 0.6 THEN usual ELSE floor(5 * random()) END;

CREATE FUNCTION flat(items anyarray) RETURNS anyarray LANGUAGE sql AS $$ SELECT ARRAY(SELECT unnest(items)) $$;
-- A slice starts at 1.
CREATE FUNCTION rebased(items anyarray) RETURNS anyarray LANGUAGE sql AS $$ SELECT items[:] $$;

CREATE FUNCTION outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format('SELECT coalesce(string_agg(result::text, %L), %L) FROM (%s) AS result', ' ', 'no rows', query) INTO result;
    RETURN result;
EXCEPTION WHEN OTHERS THEN
    RETURN 'error ' || SQLSTATE;
END
$$;

-- In a call, @ stands for the table with the arrays.
CREATE TABLE readers (name text, call text);
INSERT INTO readers VALUES
    ('covers', $$SELECT * FROM staloc.set_cover('SELECT id, ids AS covers FROM @')$$),
    ('covers in a twin', $$SELECT * FROM staloc.max_cover_text('SELECT id, ids AS covers FROM @', max_sites => 1)$$),
    ('covers in an aggregate', $$SELECT (staloc.set_cover_agg(id, whole)).objective FROM @$$),
    ('the stops of trips',
     $$SELECT * FROM staloc.place_chargers('SELECT id, ids AS stops, 25 AS range FROM @', 'places', stops => 'places')$$),
    ('the covers of a plan', $$SELECT * FROM staloc.allocate('SELECT id, geom, ids AS covers FROM @', 'places')$$),
    ('the shares of a plan',
     $$SELECT * FROM staloc.allocate('SELECT id, geom, ids AS covers, shares FROM @', 'places', split => true)$$),
    ('covers that are only compared', $$SELECT * FROM staloc.assign('SELECT id, geom, ids AS covers FROM @', 'places')$$),
    ('a matrix', $$SELECT cover.* FROM @, staloc.set_cover(matrix) AS cover WHERE @.id = 1$$),
    ('a matrix with costs', $$SELECT cover.* FROM @, staloc.set_cover(matrix, costs) AS cover WHERE @.id = 1$$),
    ('a matrix to order', $$SELECT staloc.consecutive_ones_order(matrix), staloc.matrix_profile(matrix) FROM @ WHERE id = 1$$);

CREATE TABLE outcomes (name text, arrays text, odd text, plain text);

CREATE PROCEDURE fuzz_once() LANGUAGE plpgsql AS $$
DECLARE
    id_type text := any_of('smallint', 'integer', 'bigint', 'numeric', 'float8', 'text', 'varchar', 'code');
    share_type text := any_of('float8', 'float4', 'numeric', 'integer');
    cell_type text := any_of('boolean', 'integer');
    arrays text := (
        SELECT string_agg(format('(%s, %s, %s, %s, %s, %s)', id,
                                 random_array(some_dimensions(1), ARRAY[2 * id, 2 * id + 1]::text[], id_type),
                                 random_array(some_dimensions(1), '{0,1,2,3,4,5}', 'bigint'),
                                 random_array(some_dimensions(0), '{0,1}', share_type),
                                 random_array(some_dimensions(2), '{0,1,1}', cell_type),
                                 random_array(some_dimensions(1), '{0,1,2.5}', 'float8')), ', ')
        FROM generate_series(0, 2) AS id);
BEGIN
    EXECUTE format('CREATE TEMP TABLE odd AS SELECT * FROM (VALUES %s) AS arrays (id, ids, whole, shares, matrix, costs) '
                   'JOIN places USING (id) ORDER BY id', arrays);
    CREATE TEMP TABLE plain AS
    SELECT id, geom, flat(ids) AS ids, flat(whole) AS whole, flat(shares) AS shares, rebased(matrix) AS matrix,
           rebased(costs) AS costs FROM odd;
    INSERT INTO outcomes
    SELECT name, arrays, outcome(replace(call, '@', 'odd')), outcome(replace(call, '@', 'plain')) FROM readers;
    DROP TABLE odd, plain;
END
$$;

SELECT 'CALL fuzz_once()' FROM generate_series(1, :rounds) \gexec

SELECT is_empty(format($$SELECT * FROM outcomes WHERE name = %L AND (odd <> plain OR odd ~ '^error (XX|42[^8])') LIMIT 3$$, name),
                name || ': any array acts as its plain form, or is refused')
FROM readers;
SELECT ok(bool_or(odd !~ '^error'), name || ': some arrays are solved') FROM outcomes GROUP BY name;
SELECT ok(bool_or(odd ~ '^error'), name || ': some are refused') FROM outcomes WHERE name !~ 'only compared' GROUP BY name;

SELECT * FROM finish();
