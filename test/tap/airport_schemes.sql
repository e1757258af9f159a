-- The methods portals, chunks and scheme: their results, reports and refusals.
\ir include/common.sql
\ir include/airports.sql

CREATE TABLE shapes AS SELECT unnest('{forest,paths}'::text[]) AS shape;
CREATE TABLE methods AS SELECT unnest('{portals,chunks,scheme}'::text[]) AS method;
CREATE FUNCTION detail(key text) RETURNS float8 LANGUAGE sql AS $$ SELECT (details->>key)::float8 FROM staloc.last_run() $$;

-- The rows are valid, the optimum lies between bound and objective, and the objective is within the factor.
CREATE FUNCTION brackets(shape text, cities text, capacity float8, components integer, per_length float8, method text,
                         factor float8, description text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    optimum float8 := price(shape, cities, format('%L, %L, NULL, %L', capacity, components, per_length));
    broken text := faults(shape, cities, capacity, components, NULL, per_length, format('method => %L, epsilon => 0.5', method));
    label text := format('%s, %s, %s: ', method, shape, description);
BEGIN
    RETURN NEXT is(broken, '', label || 'the rows');
    RETURN NEXT cmp_ok(bound, '<=', optimum + 1e-5, label || 'the bound is valid') FROM staloc.last_run();
    RETURN NEXT cmp_ok(objective, '>=', optimum - 1e-5, label || 'no better than the optimum') FROM staloc.last_run();
    RETURN NEXT cmp_ok(objective, '<=', factor * optimum + 1e-5, label || 'within the factor') FROM staloc.last_run();
END
$$;

SELECT brackets(shape, cities, capacity, NULL, per_length, method, 1.35, description) FROM shapes, methods, (VALUES
    (scattered(8), NULL::float8, 1, 'no capacity'),
    (scattered(8, '60', '1 + id % 2'), 5, 1, 'loads'),
    (scattered(1), 1, 1, 'one city'),
    (scattered(6, '0'), 2, 1, 'free airports'),
    (scattered(6), 3, 0, 'free railways'),
    (scattered(6, '0'), 3, 0, 'all is free'),
    ('SELECT id, 9 AS cost, 1 AS load, ST_Point(5, 5) AS geom FROM generate_series(1, 6) AS id', 3, 1, 'coincident cities'),
    ('SELECT id, 9 AS cost, 1 AS load, ST_Point(0, id) AS geom FROM generate_series(1, 8) AS id', 4, 1, 'collinear cities')
) AS cases (cities, capacity, per_length, description);
SELECT brackets(shape, scattered(7, $$CASE id WHEN 2 THEN 'Infinity'::float8 ELSE 10 * id END$$), capacity, components, 1, 'portals', 1.2,
                format('any airport costs, capacity %L, components %L', capacity, components))
FROM shapes, unnest('{NULL,4}'::float8[]) AS capacity, unnest('{NULL,3}'::integer[]) AS components;

CREATE FUNCTION uses_portals(epsilon float8, portals float8) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    RETURN NEXT is(price('forest', 'valley', format($q$method => 'portals', epsilon => %L$q$, epsilon)), '34',
                   format('epsilon %L finds the optimum', epsilon));
    RETURN NEXT is(detail('portals_per_side'), portals, format('epsilon %L gives %s portals a side', epsilon, portals));
END
$$;
SELECT uses_portals(epsilon, portals)
FROM (VALUES (1, 1), (0.5, 1), (0.49, 2), (NULL, 2), (0.24, 3), (1e-300, 3)) AS cases (epsilon, portals);
SELECT is(ARRAY[detail('epsilon'), detail('shifts'), detail('crossings_per_square'), detail('state_limit')],
          '{1e-300,6,4,300000}'::float8[], 'portals reports its settings');
SELECT cmp_ok(detail('most_states'), '>=', 1::float8, 'and its largest table');
SELECT cmp_ok(detail('most_states'), '<=', 300000::float8, 'which is within the limit');

SELECT is(faults(shape, scattered(300, '100'), 20, options => format($$method => 'chunks', epsilon => %s$$, epsilon)), '',
          format('chunks of dense %s at epsilon %s', shape, epsilon)) FROM shapes, unnest('{1e-300,0.1,1}'::float8[]) AS epsilon;

SELECT is(faults('forest', scattered(200, '1e7'), 20, options => $$method => 'scheme'$$), '', 'scheme on one crowded cell');
SELECT is(ARRAY[detail('epsilon'), detail('shifts'), detail('cells'), detail('cells_fallen_back'), detail('cells_better_by_portals')],
          '{0.25,3,1,1,0}'::float8[], 'which falls back on chunks');
SELECT is(faults('paths', scattered(60, '8'), 3, options => $$method => 'scheme', epsilon => 0.5$$), '', 'scheme on sparse cells');
SELECT cmp_ok(detail('cells'), '>', 8::float8, 'which are many');
SELECT is(detail('cells_fallen_back'), 0::float8, 'and none of which falls back');

SELECT is(faults(shape, scattered(100), 10, options => format('method => %L, time_limit => 1e-6', method)), '',
          format('%s, %s: no time', method, shape)) FROM shapes, methods;
SELECT is(faults('paths', scattered(100), options => $$method => 'portals', time_limit => 1e-6$$), '', 'portals without time or capacity');
SELECT is(details->>'note', 'time ran out before the portals gave a solution', 'portals says that it did not run') FROM staloc.last_run();

SELECT fails_naming(airport_call('forest', cities, format('method => %L%s', method, options)), ARRAY[method, 'projected', 'auto'],
                    method || ' refuses ' || description)
FROM methods, (VALUES
    ('SELECT id, 9 AS cost, ST_Point(id, 0, 4326) AS geom FROM valley', '', 'lon/lat'),
    (scattered(3), $$, railways => 'SELECT 1 AS source, 2 AS target, 1 AS cost'$$, 'listed railways')
) AS cases (cities, options, description);
SELECT fails_naming(airport_call('paths', cities, format('method => %L%s', method, options)), ARRAY[method, pattern, 'auto'],
                    method || ' refuses ' || description)
FROM methods, (VALUES ('valley', '', 'one finite airport cost', 'different airport costs'),
                      (scattered(5), ', components => 2', 'components', 'components')) AS cases (cities, options, pattern, description)
WHERE method <> 'portals';
SELECT fails_naming(airport_call('paths', scattered(201), $$method => 'portals'$$), '{200,201,auto}', 'portals refuses too many cities');
SELECT fails_naming(airport_call('forest', scattered(40, '500', '1 + sqrt(id)'), $$100, method => 'portals', epsilon => 0.1, time_limit => 600$$),
                    '{300000,"3 portals",epsilon}', 'portals refuses too many states');
SELECT fails_naming(airport_call('forest', scattered(5, '9', '2 + id / 5'), $$3, 4, method => 'portals'$$), '{"no solution"}', 'portals on an impossible request');

SELECT * FROM finish();
