-- place_stops with max_stops, budget and coverage.
\ir include/common.sql
\ir include/village.sql
\ir include/hard.sql

CREATE TABLE weighted AS SELECT *, (ARRAY[1, 1, 8])[id] AS weight FROM towns;
CREATE TABLE priced (id integer, geom geometry, cost float8);
INSERT INTO priced VALUES (1, 'LINESTRING(0 0, 50 0)', 2), (2, 'LINESTRING(50 0, 100 0)', 5);
CREATE TABLE station AS SELECT ST_Point(80, 0) AS geom;
CREATE VIEW with_remote AS TABLE weighted UNION ALL SELECT 42, ST_Point(50, 900), 1000;

SELECT results_eq(format($$SELECT string_agg(covers::text, ' '), min(objective)
                           FROM staloc.place_stops(%s, method => %L)$$, arguments, method),
                  format('VALUES (%L, %s::float8)', served, objective), method || ': ' || description)
FROM unnest('{auto,local_search,mip}'::text[]) AS method, (VALUES
    ($$'tracks', 'towns', 5, max_stops => 1$$, '{1,2}', 2, 'two towns beat one'),
    ($$'tracks', 'weighted', 5, max_stops => 1$$, '{3}', 8, 'one heavy town beats two light ones'),
    ($$'tracks', 'weighted', 5, max_stops => 50$$, '{1,2} {3}', 10, 'spare stops are not placed'),
    ($$'tracks', 'weighted', 5, 'station', 1$$, '{1,2}', 2, 'only newly served weight counts'),
    ($$'tracks', 'with_remote', 5, max_stops => 1$$, '{3}', 8, 'unreachable weight does not count'),
    ($$'priced', 'weighted', 5, budget => 4.9$$, '{1,2}', 2, 'the better stop is too dear'),
    ($$'priced', 'weighted', 5, budget => 7$$, '{1,2} {3}', 10, 'a budget met exactly'),
    ($$'priced', 'weighted', 5, max_stops => 1, budget => 7$$, '{3}', 8, 'both limits'),
    ($$'priced', 'weighted', 5, coverage => 0.2$$, '{1,2}', 2, 'a share met exactly'),
    ($$'priced', 'weighted', 5, coverage => 0.21$$, '{3}', 5, 'a share just above'),
    ($$'priced', 'weighted', 5, coverage => 1$$, '{1,2} {3}', 7, 'the whole weight'),
    ($$'priced', 'with_remote', 5, coverage => 0.8$$, '{3}', 5, 'a share is of the reachable weight'),
    ($$'priced', 'weighted', 5, 'station', coverage => 0.5$$, '{1,2}', 2, 'and of the weight not yet served'),
    ($$'tracks', 'SELECT ST_Collect(geom) AS geom, 1 AS id, 9 AS weight FROM towns', 5, max_stops => 1$$, '{1}', 6,
     'the points of a MultiPoint share its weight')
) AS cases (arguments, served, objective, description);

SELECT is_empty(format($$SELECT * FROM staloc.place_stops('tracks', %s)$$, arguments), 'no rows for ' || arguments)
FROM unnest(ARRAY[$$'towns', 5, max_stops => 0$$, $$'towns', 5, budget => 0.5$$, $$'towns', 5, coverage => 0$$,
                  $$'towns', 1, max_stops => 1$$, $$'TABLE towns LIMIT 0', 5, coverage => 0.5$$,
                  $$'SELECT *, 0 AS weight FROM towns', 5, coverage => 1$$]) AS arguments;

SELECT fails_naming(format($$SELECT * FROM staloc.place_stops('tracks', 'towns', 5, %s)$$, arguments), patterns::text[],
                    arguments)
FROM (VALUES
    ('max_stops => -1', '{max_stops}'),
    ('budget => -1', '{budget,negative}'),
    ('coverage => 90', '{coverage,"0 to 1"}'),
    ($$coverage => 'NaN'$$, '{coverage,NaN}'),
    ('coverage => 0.5, max_stops => 1', '{coverage,max_stops}'),
    ('coverage => 0.5, budget => 1', '{coverage,budget}')
) AS cases (arguments, patterns);

CREATE TABLE hurried AS
SELECT method, max_stops, stop.*
FROM unnest('{auto,greedy,local_search,mip}'::text[]) AS method, (VALUES (40, NULL), (NULL, 0.9)) AS goal (max_stops, share),
     staloc.place_stops('streets', 'homes', 8, NULL, max_stops, NULL, share, method, 0.001) AS stop;
CREATE TABLE plans AS
SELECT method, max_stops, status, objective, bound, count(DISTINCT seq) AS stops, count(DISTINCT homes.id) AS served
FROM hurried JOIN homes ON ST_DWithin(hurried.geom, homes.geom, 8) GROUP BY 1, 2, 3, 4, 5;
SELECT is(count(*), 8::bigint, 'each method gives stops for a limit and for a share when time runs out') FROM plans;
SELECT is_empty(format('SELECT * FROM plans WHERE %s AND (%s) IS NOT TRUE', goal, property),
                format('out of time where %s: %s', goal, property))
FROM (VALUES
    ('max_stops IS NULL', ARRAY['served >= 1350', 'stops = objective', 'bound < objective', $$status = 'feasible'$$]),
    ('max_stops = 40', ARRAY['stops <= max_stops', 'served = objective', 'bound > objective', $$status = 'feasible'$$])
) AS cases (goal, properties), unnest(properties) AS property;

SELECT results_eq($$SELECT count(*), min(status) FROM staloc.place_stops(
                        $t$SELECT 1 AS id, 'LINESTRING(0 0, 100 0)'::geometry AS geom$t$,
                        'SELECT id, ST_Point(30 * id, 1) AS geom, (ARRAY[1e15, 1, 0])[id] AS weight
                         FROM generate_series(1, 3) AS id', 5, coverage => 1)$$,
                  $$VALUES (2::bigint, 'optimal')$$, 'full coverage serves a light point beside a very heavy one');

-- So many tracks with so many points in reach that the candidates would take seconds.
CREATE TABLE plain AS SELECT id, ST_Point(id % 200, id / 200) AS geom FROM generate_series(0, 39999) AS id;
CREATE TABLE yard AS
SELECT id, ST_MakeLine(ST_Point(70 + id % 60, 70 + id / 60), ST_Point(70.5 + id % 60, 70.5 + id / 60)) AS geom
FROM generate_series(0, 2999) AS id;
CREATE TABLE spaced AS
SELECT * FROM staloc.place_stops('yard', 'plain', 90, max_stops => 2, time_limit => 0.2, on_unreachable => 'ignore');
SELECT ok(details ? 'spacing', 'a wide radius takes evenly spaced stops') FROM staloc.last_run();
SELECT is(count(*), 2::bigint, 'they lie on their tracks, and cover what PostGIS finds')
FROM spaced JOIN yard ON yard.id = track_id
WHERE ST_DWithin(spaced.geom, ST_LineInterpolatePoint(yard.geom, fraction), 1e-9)
  AND covers = ARRAY(SELECT id::bigint FROM plain WHERE ST_DWithin(plain.geom, spaced.geom, 90) ORDER BY id);
SELECT cmp_ok((SELECT min(bound) FROM spaced), '>=', count(*)::float8, 'their bound holds for the two furthest ends of tracks')
FROM plain WHERE ST_DWithin(geom, ST_Point(70, 70), 90) OR ST_DWithin(geom, ST_Point(129.5, 119.5), 90);

SELECT * FROM finish();
