-- Bad input gives an error that names the source, the column and the row's id.
\ir include/common.sql
\ir include/village.sql

SELECT fails_naming(format('SELECT * FROM staloc.%s(%L, %L, 5)', function, 'tracks', demand),
                    'demand'::text || patterns::text[], function || ': ' || description)
FROM unnest('{place_stops,stop_candidates}'::text[]) AS function, (VALUES
    ('SELECT geom FROM towns', '{"\\mid\\M"}', 'no id'),
    ('SELECT id FROM towns', '{geom}', 'no geometry'),
    ('SELECT id FROM towns WHERE false', '{geom}', 'no geometry, and no rows either'),
    ('SELECT id, geom AS a, geom AS b FROM towns', '{geom}', 'two geometries, neither named geom'),
    ('SELECT id, 1 AS geom FROM towns', '{geom,integer}', 'a geom that is no geometry'),
    ('SELECT 42 AS id, geom FROM towns', '{duplicate,42}', 'a duplicate id'),
    ('SELECT nullif(id, 2) AS id, geom FROM towns', '{"\\mid\\M","NULL"}', 'a NULL id'),
    ('SELECT id + 0.5 AS id, geom FROM towns', '{"\\mid\\M"}', 'a fractional numeric id'),
    ('SELECT id + 0.5::float8 AS id, geom FROM towns', '{"\\mid\\M"}', 'a fractional float8 id'),
    ('SELECT id * 1e30 AS id, geom FROM towns', '{"\\mid\\M"}', 'an id beyond bigint'),
    ($$SELECT 'NaN'::float8 AS id, geom FROM towns$$, '{"\\mid\\M"}', 'a NaN id'),
    ($$SELECT 42 AS id, ST_Point('NaN', 1) AS geom$$, '{geom,42,finite}', 'a NaN coordinate'),
    ($$SELECT 42 AS id, ST_Point(1, 'Infinity') AS geom$$, '{geom,42,finite}', 'an infinite coordinate'),
    ('SELECT 42 AS id, geom FROM tracks', '{geom,42}', 'a line as demand')
) AS cases (demand, patterns, description);

SELECT fails_naming(format(call, format('SELECT 42 AS id, %s, %L::float8 AS %s', columns, value, number)),
                    ARRAY[source, number, '42'], format('%s: %s is %s', source, number, coalesce(value, 'NULL')))
FROM (VALUES
    ($$SELECT served(tracks => %L)$$, 'tracks', 'cost', 'ST_MakeLine(ST_Point(0, 0), ST_Point(1, 0)) AS geom'),
    ($$SELECT served(demand => %L)$$, 'demand', 'weight', 'ST_Point(0, 0) AS geom'),
    ($$SELECT chosen(%L)$$, 'sets', 'cost', 'ARRAY[1] AS covers')
) AS sources (call, source, number, columns), unnest('{NULL,NaN,-1}'::text[]) AS value;

SELECT fails_naming(query, patterns::text[], description) FROM (VALUES
    ($$SELECT served(tracks => 'SELECT *, 1::text AS cost FROM tracks')$$, '{tracks,cost,cast}', 'costs stored as text'),
    ($$SELECT served(tracks => 'TABLE tracks UNION ALL TABLE tracks')$$, '{tracks,duplicate,7}', 'a duplicate track id'),
    ($$SELECT served(tracks => 'SELECT 42 AS id, ST_Point(0, 0) AS geom')$$, '{tracks,geom,42}', 'a point as a track'),
    ($$SELECT served(existing => 'SELECT 1 AS id')$$, '{existing,geom}', 'existing stops without geometry'),
    ($$SELECT served(demand => 'no_such_table')$$, '{no_such_table}', 'a missing table'),
    ($$SELECT served(demand => '')$$, '{demand}', 'an empty string'),
    ($$SELECT served(demand => 'SELECT * FORM towns')$$, '{syntax}', 'a syntax error'),
    ($$SELECT served(demand => 'SELECT 1 / (id - 3) + 10 * id AS id, geom FROM towns')$$, '{division by zero}',
     'an error while the source runs'),
    ($$SELECT chosen('SELECT id FROM sets')$$, '{sets,covers}', 'no covers'),
    ($$SELECT chosen('SELECT id, ARRAY[''a''] AS covers FROM sets')$$, '{sets,covers,set_cover_text}', 'covers that holds names'),
    ($$SELECT chosen('SELECT id, id AS covers FROM sets')$$, '{sets,covers}', 'covers that is no array'),
    ($$SELECT chosen('SELECT 42 AS id, ARRAY[1, NULL] AS covers')$$, '{sets,covers,42,"NULL"}', 'a NULL in covers'),
    ($$SELECT chosen('SELECT 42 AS id, covers FROM sets')$$, '{sets,duplicate,42}', 'a duplicate set id'),
    ($$SELECT chosen('SELECT *, now() AS required FROM sets')$$, '{sets,required}', 'required that is no boolean')
) AS cases (query, patterns, description);

SELECT is(served(), '{1,2} {3}', 'the session works after all these errors');

SELECT * FROM finish();
