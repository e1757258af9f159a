-- The recipes of docs/scaling-out.md on one server: splitting a stop problem, and solving in parallel workers.
\ir include/common.sql

CREATE TABLE tracks AS
SELECT id, 1 + id % 3 AS cost, ST_MakeLine(ST_Point(0, 100 * id), ST_Point(1000, 600 - 70 * id)) AS geom
FROM generate_series(0, 5) AS id;
CREATE TABLE towns AS
SELECT id, ST_Point(id * 7919 % 1009, id * id * 31 % 601) AS geom FROM generate_series(1, 600) AS id;

-- Towns are linked up to `reach` radii apart; the recipe takes 2.
CREATE FUNCTION split(radius float8, reach float8 = 2) RETURNS TABLE (part integer, id integer, cost integer, geom geometry)
BEGIN ATOMIC
    WITH part_towns AS (
        SELECT ST_ClusterDBSCAN(geom, reach * (radius + 1e-6), 1) OVER () AS part, id, geom FROM towns
        WHERE EXISTS (SELECT FROM tracks WHERE ST_DWithin(tracks.geom, towns.geom, radius + 1e-6)))
    SELECT part, id, NULL, geom FROM part_towns
    UNION
    SELECT part, tracks.* FROM part_towns JOIN tracks ON ST_DWithin(tracks.geom, part_towns.geom, radius + 1e-6);
END;
CREATE FUNCTION total_of_parts(radius float8, reach float8 = 2) RETURNS float8 RETURN (
    SELECT sum(objective)
    FROM (SELECT (staloc.place_stops_agg(geom, radius)).objective FROM split(radius, reach) GROUP BY part) AS parts);
CREATE FUNCTION optimum(tracks text, radius float8) RETURNS float8 RETURN (
    SELECT min(objective) FROM staloc.place_stops(tracks, 'towns', radius, on_unreachable => 'ignore')
    WHERE status = 'optimal');

SELECT is(total_of_parts(radius), optimum('SELECT id, geom FROM tracks', radius),
          'the parts add up to one solve at radius ' || radius)
FROM unnest('{5, 10, 15, 20, 30}'::float8[]) AS radius;
SELECT cmp_ok(total_of_parts(15, 1), '>', total_of_parts(15), 'linking towns only one radius apart loses the optimum');

CREATE TABLE features (part integer, id integer, cost integer, geom geometry) PARTITION BY HASH (part);
SELECT format('CREATE TABLE features_%s PARTITION OF features FOR VALUES WITH (MODULUS 4, REMAINDER %1$s)
               WITH (parallel_workers = 0)', remainder)
FROM generate_series(0, 3) AS remainder \gexec
INSERT INTO features SELECT * FROM split(15);
ANALYZE features;

SELECT cmp_ok(count(DISTINCT part), '>', 20::bigint, 'there are many parts, which share the tracks') FROM features;
SELECT is(sum(stops.cost), optimum('tracks', 15), 'the split also holds with track costs')
FROM (SELECT DISTINCT part FROM features) AS parts,
     staloc.place_stops('SELECT * FROM features WHERE cost IS NOT NULL AND part = ' || part,
                        'SELECT * FROM features WHERE cost IS NULL AND part = ' || part, 15) AS stops;

CREATE VIEW solved AS SELECT part, staloc.place_stops_agg(geom, 15) AS plan FROM features GROUP BY part;
SET max_parallel_workers_per_gather = 0;
CREATE TABLE serial AS TABLE solved;

CREATE FUNCTION plan_of(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
    RETURN plan -> 0 -> 'Plan';
END
$$;
SET enable_partitionwise_aggregate = on;
SET max_parallel_workers_per_gather = 2;
SET parallel_leader_participation = off;
SELECT FROM staloc.set_cover('{{1}}'::integer[]) LIMIT 1 \gset
CREATE TABLE before AS SELECT * FROM staloc.last_run();
SELECT plan_of('CREATE TABLE parallel AS TABLE solved') AS plan \gset

SELECT ok(:'plan'::jsonb @@ '$."Node Type" == "Gather" && $."Workers Launched" > 0', 'the leader only gathers');
SELECT is(jsonb_path_query_array(:'plan', 'strict $.**."Partial Mode"'), '["Simple", "Simple", "Simple", "Simple"]',
          'each partition is aggregated as a whole');
SELECT is((SELECT problem FROM staloc.last_run()), (SELECT problem FROM before), 'the leader solved nothing');
SELECT set_eq('SELECT part, plan::text FROM parallel', 'SELECT part, plan::text FROM serial',
              'workers give the same stops, objectives and bounds as one process');

SELECT * FROM finish();
