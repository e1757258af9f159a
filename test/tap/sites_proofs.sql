-- Choosing among given sites: inputs on which rounding, huge numbers or a lack of time could spoil the answer.
\ir include/common.sql
\ir include/sites.sql

-- "rows status objective" of a call.
CREATE FUNCTION outcome(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    summary text;
BEGIN
    EXECUTE $q$SELECT concat_ws(' ', count(*), min(status), round(min(objective)::numeric, 6)::float8) FROM staloc.$q$ || call
    INTO summary;
    RETURN summary;
END
$$;

-- A path summed from either end differs in its last digit.
CREATE TABLE chain (id, source, target, length) AS VALUES (1, 0, 1, 0.1), (2, 1, 2, 0.2), (3, 2, 3, 0.3);
SELECT is(outcome(format($$p_center('SELECT 1 AS id, %s AS node', 'SELECT 1 AS id, %s AS node', 1, edges => 'chain')$$, node, 3 - node)),
          '1 optimal 0.6', 'p_center over decimal lengths from node ' || node) FROM unnest('{0,3}'::int[]) AS node;

CREATE TABLE crowd AS SELECT id, ST_Point(id % 40 * 10 + sin(id), id / 40 * 10 + cos(id)) AS geom FROM generate_series(0, 1599) AS id;
CREATE VIEW few AS SELECT * FROM crowd WHERE id % 97 = 0;
SELECT is((SELECT count(*) FROM staloc.p_center('few', 'few', p, gap => 0.2)), p::bigint, 'p_center with a gap returns its rows')
FROM generate_series(2, 6) AS p;

-- The crowd comes row by row, so that its first sites all lie on one side.
SELECT cmp_ok((SELECT min(objective) FROM staloc.p_median('crowd', 'crowd', p, time_limit => 0)), '<',
              1.3 * (SELECT min(objective) FROM staloc.p_median('crowd', 'crowd', p, method => 'greedy')),
              'without time, medians are still spread out') FROM unnest('{20,400}'::int[]) AS p;
SELECT cmp_ok((SELECT min(objective) FROM staloc.p_center('crowd', 'crowd', p, time_limit => 0)), '<',
              1.6 * (SELECT min(objective) FROM staloc.p_center('crowd', 'crowd', p, method => 'greedy')),
              'and so are centres') FROM unnest('{20,400}'::int[]) AS p;
SELECT is(chosen($$p_median('SELECT id, ST_Point(x, 0) AS geom FROM (VALUES (1, 0), (2, -5), (3, 9)) AS site (id, x)',
                            'SELECT id, ST_Point(x, y) AS geom FROM (VALUES (1, 0, 100), (2, 9, 0)) AS home (id, x, y)',
                            2, method => 'greedy')$$), '1{1} 3{2} = 100', 'greedy passes over a point that no site can help');

-- A huge number for "forbidden" gives what leaving the choice out gives.
CREATE TABLE ways AS SELECT site_id, demand_id, 1 + (site_id * 29 + demand_id * demand_id * 17 + site_id * demand_id) % 61 / 4.0 AS distance
FROM generate_series(1, 7) AS site_id, generate_series(1, 12) AS demand_id;
CREATE VIEW loads AS SELECT id, 1 + id % 4 AS weight FROM generate_series(1, 12) AS id;
CREATE FUNCTION forbidding(capacity text, huge text, method text) RETURNS text LANGUAGE sql
RETURN outcome(format($$p_median(%L, 'loads', 3, distances => %L, method => %L)$$,
    format('SELECT id, %s::float8 AS capacity FROM generate_series(1, 7) AS id', capacity),
    format('SELECT site_id, demand_id, CASE WHEN (site_id + demand_id) %% 5 = 0 THEN %L ELSE distance::float8 END AS distance FROM ways', huge),
    method));
SELECT is(forbidding(capacity, huge, method), forbidding(capacity, 'Infinity', 'auto'),
          format('a distance of %s with capacity %s by %s', huge, capacity, method))
FROM unnest('{"NULL",11}'::text[]) AS capacity, unnest('{1e12,1e15}'::text[]) AS huge, unnest('{auto,mip}'::text[]) AS method;

-- Three tenths fill three sites of a tenth only up to rounding, which must not be charged at the fourth's price.
SELECT is(outcome(format($$cover_points('SELECT id, ST_Point(id, 0) AS geom, CASE id WHEN 4 THEN 1e15 ELSE 1.01 END AS cost, 0.1 AS capacity
                                         FROM generate_series(1, 4) AS id',
                                        'SELECT id, ST_Point(id, 0) AS geom, 0.1 AS weight FROM generate_series(1, 3) AS id', 9, method => %L)$$, method)),
          '3 optimal 3.03', 'a forbidden site beside capacities that just suffice, by ' || method)
FROM unnest('{auto,mip}'::text[]) AS method;

SELECT is(outcome($$cover_points('SELECT *, 4.9 AS capacity FROM few', 'few', 1000, method => 'greedy')$$), '5 optimal 5',
          '17 points need five sites that hold 4.9');

CREATE TABLE far_street AS SELECT 1 AS id, 'LINESTRING(500000 5800000.1, 500000 5800000.9)'::geometry AS geom;
SELECT is(assigned(format($$'SELECT 1 AS id, ST_Point(500000, 5800000.1) AS geom', 'SELECT 1 AS id, ST_Point(500000, %s) AS geom', %s, edges => 'far_street'$$,
                          5800000.1 + way, way)), '1>1:' || way, 'a radius of ' || way || ' holds at large coordinates')
FROM unnest('{0.1,0.2,0.3,0.8}'::numeric[]) AS way;

SELECT * FROM finish();
