-- The searches for airports and railways, against enumeration and pgRouting.
\ir include/common.sql
\ir include/airports.sql
CREATE EXTENSION IF NOT EXISTS pgrouting;

CREATE TABLE towns (id integer, cost float8, load float8, geom geometry);
CREATE TABLE pairs (source integer, target integer, cost float8);

-- Prices every set of six towns as one component, then tries every partition. Sets are bit masks.
CREATE FUNCTION enumerate(shape text, capacity float8, components integer) RETURNS float8 LANGUAGE sql AS $$
    WITH RECURSIVE arc AS (
        SELECT source, target, cost FROM pairs UNION ALL SELECT target, source, cost FROM pairs
    ), fitting AS (
        SELECT members, min(cost) AS airport FROM generate_series(1, 63) AS members JOIN towns ON members >> id & 1 = 1
        GROUP BY members HAVING sum(load) <= coalesce(capacity, 'Infinity')
    ), tree (members, reached, cost) AS (
        SELECT members, members & -members, airport FROM fitting WHERE shape = 'forest'
        UNION ALL
        SELECT members, reached | (1 << target), tree.cost + step.cost FROM tree, LATERAL (
            SELECT * FROM arc WHERE reached >> source & 1 = 1 AND (members - reached) >> target & 1 = 1 ORDER BY cost LIMIT 1) AS step
    ), walk (members, last, cost) AS (
        SELECT 1 << id, id, cost FROM towns WHERE shape = 'paths'
        UNION ALL
        SELECT members | (1 << target), target, walk.cost + arc.cost FROM walk JOIN arc ON source = last AND members >> target & 1 = 0
    ), block AS (
        SELECT members, cost FROM tree WHERE reached = members
        UNION ALL
        SELECT members, min(walk.cost + towns.cost) FROM walk JOIN towns ON id = last JOIN fitting USING (members) GROUP BY members
    ), split (rest, blocks, cost) AS (
        SELECT 63, 0, 0::float8
        UNION ALL
        SELECT rest - members, blocks + 1, split.cost + block.cost FROM split JOIN block ON members & rest = members AND members & rest & -rest > 0
    )
    SELECT nullif(min(cost), 'Infinity') FROM split WHERE rest = 0 AND blocks = coalesce(components, blocks)
$$;

CREATE FUNCTION draw_case(kind text) RETURNS void LANGUAGE sql AS $$
    DELETE FROM towns; DELETE FROM pairs;
    INSERT INTO towns
    SELECT id, CASE WHEN random() < 0.2 THEN 'Infinity' ELSE floor(8000 * random()) END, 1 + floor(2 * random()),
           ST_Transform(ST_Point(5e5 + 1e4 * random(), 6e6 + 1e4 * random(), 25832), CASE kind WHEN 'lon/lat' THEN 4326 ELSE 25832 END)
    FROM generate_series(0, 5) AS id;
    INSERT INTO pairs SELECT a.id, b.id, CASE kind WHEN 'listed' THEN floor(9000 * random()) ELSE 0.5 * apart(a.geom, b.geom) END
    FROM towns AS a JOIN towns AS b ON a.id < b.id AND (kind <> 'listed' OR random() + 0 * (a.id + b.id) < 0.6);
$$;

-- What the methods get wrong on a new random case.
CREATE FUNCTION mistakes(kind text, shape text, capacity float8, components integer) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    optimum float8;
    tried text;
    broken text;
BEGIN
    PERFORM draw_case(kind);
    optimum := enumerate(shape, capacity, components);
    FOREACH tried IN ARRAY '{auto,mip,local_search}'::text[] LOOP
        -- Its amount of work is fixed, so it gets few cases.
        CONTINUE WHEN tried = 'local_search' AND (kind <> 'listed' OR capacity IS NULL OR components IS NULL);
        BEGIN
            broken := faults(shape, 'TABLE towns', capacity, components, CASE kind WHEN 'listed' THEN 'TABLE pairs' END, 0.5,
                            format('method => %L', tried));
            RETURN QUERY SELECT format('%s: %s %s, not %s; %s', method, status, objective, optimum, broken) FROM staloc.last_run()
            WHERE (broken = '' AND agree(objective, optimum) AND (status = 'optimal' OR method = 'local_search')) IS NOT TRUE;
        EXCEPTION WHEN invalid_parameter_value OR program_limit_exceeded THEN
            RETURN QUERY SELECT tried || ': ' || SQLERRM WHERE optimum IS NOT NULL;
        END;
    END LOOP;
END
$$;

SELECT FROM setseed(0.25);
SELECT is(ARRAY(SELECT mistakes(kind, shape, capacity, components)), '{}',
          format('%s, %s, capacity %L, components %L', kind, shape, capacity, components))
FROM unnest('{projected,lon/lat,listed}'::text[]) AS kind, unnest('{forest,paths}'::text[]) AS shape,
     unnest('{NULL,4}'::float8[]) AS capacity, unnest('{NULL,3}'::integer[]) AS components;

-- The spanning tree with one more vertex, joined to each city at its airport's cost.
CREATE FUNCTION matches_kruskal(cities text, description text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    optimum float8;
BEGIN
    DELETE FROM towns; DELETE FROM pairs;
    EXECUTE format('INSERT INTO towns SELECT id, cost, 1, geom FROM (%s) AS given', cities);
    INSERT INTO pairs SELECT a.id, b.id, apart(a.geom, b.geom) FROM towns AS a JOIN towns AS b ON a.id < b.id;
    SELECT sum(cost) INTO optimum
    FROM pgr_kruskal('SELECT row_number() OVER () AS id, * FROM (TABLE pairs UNION ALL SELECT id, 0, cost FROM towns) AS edge');
    RETURN NEXT agrees(price('forest', 'towns', $q$method => 'mst'$q$)::float8, optimum, description || ', as points');
    RETURN NEXT agrees(price('forest', 'towns', $q$railways => 'pairs'$q$)::float8, optimum, description || ', as listed railways');
END
$$;
SELECT matches_kruskal(cities, 'pgr_kruskal agrees on ' || description) FROM (VALUES
    (scattered(100, '3 + id % 40'), 'scattered cities'),
    ('SELECT id, 1 + id % 7 AS cost, ST_Point(id % 8, id / 8 % 6) AS geom FROM generate_series(1, 70) AS id', 'a grid with ties and repeats'),
    ('SELECT id, 4e5 * (1 + id % 9) AS cost, ST_Point(id * 137 % 360 - 180, id * 47 % 181 - 90, 4326) AS geom
      FROM generate_series(1, 70) AS id', 'the whole globe')
) AS cases (cities, description);

-- Six towns on a grid, one of which has a huge cost beside others that are forbidden.
DELETE FROM towns; DELETE FROM pairs;
INSERT INTO towns SELECT id, cost, 1, ST_Point(id * 7 % 5, id * id % 4)
FROM unnest('{8.27,Infinity,1e12,1.9,3.44,7.06}'::float8[], '{0,1,2,3,4,5}'::integer[]) AS town (cost, id);
INSERT INTO pairs SELECT a.id, b.id, apart(a.geom, b.geom) FROM towns AS a JOIN towns AS b ON a.id < b.id;
SELECT results_eq(format('SELECT DISTINCT status, round(objective::numeric, 8) FROM (%s) AS plan',
                         airport_call(shape, 'towns', format('4, method => %L', tried))),
                  format($$VALUES ('optimal', round(%s, 8))$$, enumerate(shape, 4, NULL)::numeric),
       
          format('%s by %s: a cost of 1e12 hides no optimum', shape, tried))
FROM unnest('{forest,paths}'::text[]) AS shape, unnest('{auto,mip}'::text[]) AS tried;

-- No three fit together, so the 12 cities need 6 airports and 6 railways, though 12 / 2.9 is below 5.
SELECT results_eq($$SELECT DISTINCT status, objective FROM staloc.airport_forest(
                        'SELECT id, 1000 AS cost, ST_Point(id % 4, id / 4) AS geom FROM generate_series(0, 11) AS id',
                        capacity => 2.9, method => 'local_search')$$,
                  $$VALUES ('optimal', 6006::float8)$$, 'the bounds round a capacity down to the step of the loads');

CREATE TABLE shapes AS SELECT unnest('{forest,paths}'::text[]) AS shape;
CREATE FUNCTION stops_early(shape text, cities text, capacity float8, components integer, options text, reason text,
                            description text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    RETURN NEXT is(faults(shape, cities, capacity, components, options => options), '', description || ': the rows');
    RETURN NEXT is(status, 'feasible', description || ': the status') FROM staloc.last_run();
    RETURN NEXT is(details->>'stopped', reason, description || ': the reason') FROM staloc.last_run();
END
$$;

SELECT stops_early('forest', scattered(300), 10, NULL, 'gap => 0.2, time_limit => 600', 'gap', 'a forest stops at a proven gap');
SELECT cmp_ok(gap, '<=', 0.2::float8, 'the forest is within that gap') FROM staloc.last_run();
SELECT stops_early('paths', scattered(300), 10, NULL, 'gap => 0.2, time_limit => 600', 'gap', 'paths stop at a proven gap');
SELECT cmp_ok(gap, '<=', 0.2::float8, 'the paths are within that gap') FROM staloc.last_run();
SELECT stops_early(shape, scattered(400, '20 + id % 30', '1 + id % 3'), 20, components, 'time_limit => 0.001', 'time_limit',
                   format('%s with no time, components %L', shape, components))
FROM shapes, unnest('{NULL,45}'::integer[]) AS components;
SELECT results_eq($$SELECT problem, method, details->>'cities', details->>'components' FROM staloc.last_run()$$,
                  $$VALUES ('airport_paths', 'auto', '400', '45')$$, 'last_run has the sizes');
SELECT results_eq(call, call, shape || ' repeat with the same seed')
FROM shapes, airport_call(shape, scattered(60), 'capacity => 7, gap => 0.1, seed => 5, time_limit => 600') AS call;

SELECT throws_ok(airport_call('paths', 'valley', $$method => 'mst'$$), '0A000', NULL, 'mst refuses paths');
SELECT fails_naming(airport_call('forest', 'valley', $$capacity => 3, method => 'mst'$$), '{mst,capacity,auto}', 'mst refuses a capacity');
SELECT is(price('forest', 'valley', $$capacity => 6, components => 1, method => 'mst'$$), '115', 'mst takes a capacity that all cities fit');
SELECT fails_naming(airport_call('paths', scattered(201), $$method => 'mip'$$), '{20000,20100,auto}', 'mip refuses too many railways');

SELECT * FROM finish();
