-- Many small calls do not add up. Large calls belong elsewhere: the memory they free would hide a leak.
\ir include/common.sql
\ir include/village.sql
\ir include/memory.sql
\if :{?calls}
\else
    \set calls 10000
\endif

-- Growth from call 100 to the last call of one statement. The call must depend on `i`, or it would run once.
CREATE FUNCTION growth_kilobytes(call text, calls integer) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    sizes bigint[];
BEGIN
    EXECUTE format('SELECT array_agg(private_kilobytes()) FILTER (WHERE i IN (100, %1$s))
                    FROM (SELECT generate_series(1, %1$s) AS i) AS calls, LATERAL staloc.%2$s', calls, call) INTO sizes;
    RETURN sizes[cardinality(sizes)] - sizes[1];
END
$$;

CREATE TABLE lonlat_tracks AS SELECT 1 AS id, 'SRID=4326;LINESTRING(10 50, 10.1 50)'::geometry AS geom;
CREATE TABLE lonlat_towns AS SELECT 1 AS id, 'SRID=4326;POINT(10.05 50)'::geometry AS geom;

SELECT cmp_ok(growth_kilobytes(call, calls), '<', 1024::bigint, format('memory is flat over %s calls of %s', calls, call))
FROM (VALUES
    ($$place_stops('tracks', 'towns', 5, seed => i)$$, :calls),
    ($$place_stops('lonlat_tracks', 'lonlat_towns', 5, seed => i)$$, 3000),
    ($$stop_candidates('tracks', 'towns', 5 + i * 1e-9)$$, 5000),
    ($$max_cover_intervals('SELECT id, id AS lo, id + 2 AS hi FROM towns', 2, circumference => 9 + i)$$, 2000),
    ($$place_intervals('SELECT id AS lo, id + 2 AS hi FROM towns', 1, 2, 9 + i)$$, 2000),
    ($$line_centers('SELECT id AS pos FROM towns', 2, circumference => 9 + i)$$, 2000),
    ($$place_along('SRID=4326;LINESTRING(10 50, 10.1 50)', 'lonlat_towns', i, 1)$$, 2000),
    ($$cover_edges('tracks', 10, existing => 'towns', seed => i)$$, 2000),
    ($$edge_coverage('tracks', 'towns', 5 + i * 1e-9)$$, 2000),
    ($$place_chargers('SELECT id, ARRAY[1, 3] AS stops, 58 AS range FROM tracks', 'towns', 'tracks', 'towns', seed => i)$$, 1000),
    ($$place_refuelling('SELECT id, geom AS origin, ST_Point(50, 0) AS destination FROM towns', 'towns', 'tracks', 60, 1, seed => i)$$, 1000),
    ($$cover_points('towns', 'towns', 5, seed => i)$$, 2000),
    ($$p_median('towns', 'towns', 2, 'tracks', seed => i)$$, 1000),
    ($$p_center('towns', 'towns', 2, seed => i)$$, 1000),
    ($$assign('towns', 'towns', i)$$, 2000),
    ($$airport_forest('SELECT *, 50 AS cost FROM towns', seed => i)$$, 2000),
    ($$airport_paths('SELECT *, 50 AS cost FROM towns', 2, gap => 0.5, seed => i)$$, 500),
    ($$max_cover('cycle', max_sites => 4, seed => i)$$, 2000),
    ($$set_cover(ARRAY[[1, 0], [1, 1]], seed => i)$$, 3000),
    ($$set_cover('cycle', method => 'mip', seed => i)$$, 3000),
    ($$set_cover('cycle', seed => i), LATERAL (SELECT * FROM staloc.last_run() OFFSET 0 * seq) AS run$$, 2000)
) AS cases (call, calls);

SELECT * FROM finish();
