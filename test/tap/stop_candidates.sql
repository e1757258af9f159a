-- stop_candidates: a finite dominating set, in track order.
\ir include/common.sql
\ir include/village.sql

SELECT results_eq($$SELECT track_id, cost, covers FROM staloc.stop_candidates('tracks', 'towns', 5)$$,
                  $$VALUES (7::bigint, 1::float8, '{1,2}'::bigint[]), (7, 1, '{3}')$$, 'dominated spots are left out');
SELECT results_eq($$SELECT covers FROM staloc.stop_candidates('SELECT id, ST_Reverse(geom) FROM tracks', 'towns', 5)$$,
                  $$VALUES ('{3}'::bigint[]), ('{1,2}')$$, 'the order follows the direction of the track');

SELECT FROM setseed(0.25);
CREATE TABLE zigzags AS
SELECT id, 1 + id % 3 AS cost, ST_MakeLine(ST_Point(100 * random(), 100 * random())) AS geom
FROM generate_series(1, 6) AS id, generate_series(1, 4) GROUP BY id ORDER BY id;
CREATE TABLE farms AS SELECT id, ST_Point(100 * random(), 100 * random()) AS geom FROM generate_series(1, 80) AS id;
CREATE TABLE candidates AS
SELECT * FROM staloc.stop_candidates('zigzags', 'farms', 10) WITH ORDINALITY;
CREATE FUNCTION farms_near(spot geometry) RETURNS bigint[] LANGUAGE sql AS $$
    SELECT ARRAY(SELECT id FROM farms WHERE ST_DWithin(geom, spot, 10) ORDER BY id)
$$;

SELECT is(count(DISTINCT id), count(*), 'ids are unique') FROM candidates;
SELECT results_eq('SELECT id FROM candidates ORDER BY ordinality',
                  'SELECT id FROM candidates ORDER BY track_id, fraction', 'rows come in track order');
SELECT is_empty('SELECT id FROM candidates WHERE covers <> farms_near(geom)', 'covers is what ST_DWithin finds');
SELECT is_empty($$SELECT candidates.id, candidates.cost, zigzags.cost FROM candidates JOIN zigzags ON zigzags.id = track_id
                  WHERE candidates.cost <> zigzags.cost$$, 'each has its track''s cost');
SELECT is_empty($$SELECT candidates.id, fraction FROM candidates JOIN zigzags ON zigzags.id = track_id
                  WHERE NOT ST_DWithin(candidates.geom, ST_LineInterpolatePoint(zigzags.geom, fraction), 1e-9)$$,
                'each lies at its fraction');
SELECT is_empty($$SELECT id, ST_AsText(spot.geom)
                  FROM zigzags, ST_DumpPoints(ST_Segmentize(geom, 0.5)) AS spot, farms_near(spot.geom) AS near
                  WHERE NOT EXISTS (SELECT FROM candidates WHERE covers @> near AND cost <= zigzags.cost)$$,
                'every spot on a track is dominated by a candidate');
SELECT is_empty($$SELECT worse.id FROM candidates AS worse JOIN candidates AS better
                  ON better.id <> worse.id AND better.covers @> worse.covers AND better.cost <= worse.cost$$,
                'no candidate dominates another');
SELECT is((SELECT min(objective) FROM staloc.set_cover('candidates')),
          (SELECT min(objective) FROM staloc.place_stops('zigzags', 'farms', 10)),
          'set_cover on the candidates costs what place_stops does');

SELECT * FROM finish();
