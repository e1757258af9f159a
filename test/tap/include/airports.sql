-- Cities to plan for, and an audit of results that relies only on the rows and on PostGIS.

-- Two groups on a line: 1 -3- 2 -4- 3 ---93--- 4 -5- 5.
CREATE TABLE valley (id integer, cost float8, load float8, geom geometry);
INSERT INTO valley SELECT id, cost, load, ST_Point(x, 0, 25832)
FROM (VALUES (1, 20, 1, 0), (2, 10, 1, 3), (3, 30, 2, 7), (4, 15, 1, 100), (5, 12, 1, 105)) AS city (id, cost, load, x);

-- Cities in a square of 100, the same on every run. Cost and load are expressions in id.
CREATE FUNCTION scattered(count integer, cost text = '30', load text = '1') RETURNS text LANGUAGE sql AS $$
    SELECT format('SELECT id, (%s)::float8 AS cost, (%s)::float8 AS load,
                          ST_Point(id::bigint * id * 7919 %% 10007 / 100.0, id::bigint * id * id * 104729 %% 10009 / 100.0, 25832) AS geom
                   FROM generate_series(1, %s) AS id', cost, load, count)
$$;

CREATE FUNCTION apart(a geometry, b geometry) RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE ST_SRID(a) WHEN 4326 THEN ST_Distance(a::geography, b::geography) ELSE ST_Distance(a, b) END
$$;

CREATE FUNCTION agree(a float8, b float8) RETURNS boolean LANGUAGE sql AS $$ SELECT abs(a - b) <= 1e-8 * (1 + abs(b)) $$;

CREATE FUNCTION agrees(have float8, want float8, description text) RETURNS text LANGUAGE sql AS $$
    SELECT CASE WHEN agree(have, want) THEN pass(description) ELSE fail(description) || E'\n' || diag(format('have %s, want %s', have, want)) END
$$;

-- The text of a call. `shape` is forest or paths.
CREATE FUNCTION airport_call(shape text, cities text, options text = '') RETURNS text LANGUAGE sql AS $$
    SELECT format('SELECT * FROM staloc.airport_%s(%L%s)', shape, cities, ', ' || nullif(options, ''))
$$;

-- The objective, and the status unless that is optimal.
CREATE FUNCTION price(shape text, cities text, options text = '', OUT outcome text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($q$SELECT concat_ws(' ', round(objective::numeric, 6)::float8, nullif(status, 'optimal')) FROM (%s) AS plan LIMIT 1$q$,
                   airport_call(shape, cities, options)) INTO outcome;
END
$$;

CREATE TABLE audited_cities (id bigint, cost float8, load float8, geom geometry);
CREATE TABLE audited_railways (source bigint, target bigint, cost float8);
CREATE TABLE audited AS SELECT * FROM staloc.airport_forest('valley') WITH NO DATA;

-- Solves, and names the rules that the rows break. `cities` must have id, cost, load and geom.
CREATE FUNCTION faults(shape text, cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
                       per_length float8 = 1, options text = '') RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM audited; DELETE FROM audited_cities; DELETE FROM audited_railways;
    EXECUTE format('INSERT INTO audited_cities SELECT id, cost, load, geom FROM (%s) AS given', cities);
    IF railways IS NOT NULL THEN
        EXECUTE format('INSERT INTO audited_railways SELECT source, target, cost FROM (%s) AS given', railways);
    END IF;
    EXECUTE 'INSERT INTO audited ' || airport_call(shape, cities, concat_ws(', ',
        format('%L, %L, %L, %L', capacity, components, railways, per_length), nullif(options, '')));
    RETURN (
        WITH visit AS (
            SELECT plan.*, city.cost, city.load, city.geom AS place, next.geom AS next_place,
                   next.seq AS next_seq, next.component AS next_component,
                   (plan.next_id IS NULL)::integer
                       + (shape = 'paths' AND plan.seq = min(plan.seq) OVER (PARTITION BY plan.component))::integer AS airports
            FROM audited AS plan JOIN audited_cities AS city USING (id) LEFT JOIN audited AS next ON next.id = plan.next_id
        ), part AS (
            SELECT component, sum(load) AS load, count(*) - count(next_id) AS ends, max(seq) - min(seq) + 1 = count(*) AS is_run
            FROM visit GROUP BY component
        )
        SELECT coalesce(string_agg(rule, ', '), '') FROM (VALUES
            ('cities', (SELECT array_agg(id ORDER BY id) FROM audited) = (SELECT array_agg(id ORDER BY id) FROM audited_cities)),
            ('seq', (SELECT min(seq) = 1 AND max(seq) = count(*) AND count(DISTINCT seq) = count(*) FROM audited)),
            ('components', (SELECT bool_and(is_run AND ends = 1) AND max(component) = count(*)
                                   AND count(*) = coalesce(components, count(*)) FROM part)),
            ('capacity', (SELECT max(load) <= coalesce(capacity, 'Infinity') + 1e-9 FROM part)),
            ('next_id', (SELECT bool_and(next_id IS NULL OR (next_component = component
                             AND CASE shape WHEN 'paths' THEN next_seq = seq + 1 ELSE next_seq < seq END) IS TRUE) FROM visit)),
            ('airports', (SELECT bool_and(is_airport = (airports > 0)
                             AND airport_cost = CASE WHEN is_airport THEN airports * cost ELSE 0 END) FROM visit)),
            ('railway_cost', (SELECT bool_and(agree(railway_cost, CASE
                             WHEN next_id IS NULL THEN 0
                             WHEN railways IS NULL THEN per_length * apart(place, next_place)
                             ELSE (SELECT min(listed.cost) FROM audited_railways AS listed
                                   WHERE (source, target) IN ((id, next_id), (next_id, id))) END) IS TRUE) FROM visit)),
            ('geometry', (SELECT bool_and(ST_AsEWKB(geom) = ST_AsEWKB(place)
                             AND ST_AsEWKB(railway) IS NOT DISTINCT FROM ST_AsEWKB(ST_MakeLine(place, next_place))) FROM visit)),
            ('objective', (SELECT agree(sum(airport_cost + railway_cost), min(objective)) FROM audited)),
            ('status', (SELECT bool_and(bound <= objective AND (status = 'optimal') = (objective - bound <= 1e-9 * objective)) FROM audited)),
            ('last_run', (SELECT bool_and((plan.status, plan.objective, plan.bound) = (run.status, run.objective, run.bound))
                          FROM audited AS plan, staloc.last_run() AS run))
        ) AS rules (rule, holds) WHERE holds IS NOT TRUE);
END
$$;
