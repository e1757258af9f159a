-- place_chargers on cases small enough to solve in the head: the model, the rows, unreachable trips and bad input.
\ir include/common.sql
\ir include/chargers.sql

SELECT roads('{{1,2,4},{2,3,4},{3,4,4},{4,5,4}}') AS line, sites_at('{{2,10},{3,30},{4,10}}') AS sites,
       '{auto,independent,iterative,local_search,mip}' AS methods \gset

SELECT is(routes(all_of(trip('{4,1}', 8, 1, id => 9), trip('{1,3,5}', 8, 2, id => 7)), :'sites', :'line'),
          '1 [2] 3 [4] 5; 4 [2] 1 = 64', 'two trips share a site');
SELECT is((SELECT string_agg(attname || ' ' || replace(atttypid::regtype::text, 'double precision', 'float8'), ', ' ORDER BY attnum)
           FROM pg_attribute WHERE attrelid = 'visits'::regclass AND attnum > 0),
          'seq integer, trip_id bigint, path_seq integer, stop_id bigint, site_id bigint, length float8, cost float8, '
          'site_cost float8, range_used float8, geom geometry, hop geometry, status text, objective float8, bound float8',
          'the result columns');
SELECT is(ARRAY(SELECT visits::text FROM visits ORDER BY seq), ARRAY[
    '(1,7,1,1,,0,0,0,0,,,optimal,64,64)', '(2,7,2,,2,4,8,10,4,,,optimal,64,64)', '(3,7,3,3,,4,8,0,4,,,optimal,64,64)',
    '(4,7,4,,4,4,8,10,8,,,optimal,64,64)', '(5,7,5,5,,4,8,0,4,,,optimal,64,64)', '(6,9,1,4,,0,0,0,0,,,optimal,64,64)',
    '(7,9,2,,2,8,8,0,8,,,optimal,64,64)', '(8,9,3,1,,4,4,0,4,,,optimal,64,64)'], 'their values, with trips in order of id');
SELECT is((SELECT concat_ws(' ', problem, details->'trips', details->'sites', details->'open_sites', details->'unreachable_trips')
           FROM staloc.last_run()), 'place_chargers 2 3 2', 'last_run');

SELECT is(routes(trips, sites, :'line', method => method), expected, description || ' by ' || method) FROM (VALUES
    (trip('{1,5}', 16), :'sites', '1 5 = 16', 'a range that just suffices'),
    (trip('{1,5}', 'Infinity'), :'sites', '1 5 = 16', 'an unlimited range'),
    (trip('{1,2,5}', 15), sites_at('{{4,10}}'), '1 2 [4] 5 = 26', 'a stop does not recharge'),
    (trip('{1,5}', 8), sites_at('{{2,10},{3,0},{4,10}}'), '1 [3] 5 = 16', 'a free site'),
    (trip('{2,2,4,4}', 8), :'sites', '2 2 4 4 = 8', 'a stop twice in a row'),
    (trip('{3}', 0), :'sites', '3 = 0', 'a single stop'),
    (trip('{1,3}', 8), :'sites' || ' LIMIT 0', '1 3 = 8', 'no sites'),
    (trip('{1,5}', 8, 0), sites_at('{{3,5}}'), '1 [3] 5 = 5', 'a weight of 0'),
    (trip('{1,3}', 8) || ' LIMIT 0', :'sites', 'none = 0', 'no trips'),
    (all_of(trip('{1,5}', 16), trip('{1,5}', 8, id => 2)), :'sites', '1 5; 1 [2] [4] 5 = 52', 'a range per trip')
) AS cases (trips, sites, expected, description), unnest(:'methods'::text[]) AS method;
SELECT matches(routes(trip('{1,4,1}', 8), :'sites', :'line', method => method), '^1 \[2\] (\[4\] 4|4 \[4\]) \[2\] 1 = 44$',
               'a round trip pays once for a site that it visits twice, by ' || method)
FROM unnest('{auto,local_search,mip}'::text[]) AS method;
SELECT matches(routes(trip('{1,2,1}', 7), sites_at('{{3,1},{2,20}}'), :'line', method => method), '^1 (\[2\] 2|2 \[2\]) 1 = 28$',
               'a site at a stop, by ' || method)
FROM unnest(:'methods'::text[]) AS method;

SELECT is(routes(trip('{1,3}', 6, weight), sites_at('{{2,10},{4,1}}'), roads('{{1,2,4},{2,3,4},{2,4,1}}')), expected, description)
FROM (VALUES (1, '1 [4] 3 = 11', 'a light trip detours to a cheap site'),
             (5, '1 [2] 3 = 50', 'a heavy one does not')) AS cases (weight, expected, description);
SELECT is(routes('SELECT 1 AS id, ARRAY[1, 3] AS stops, 4 AS range', 'SELECT 2 AS id, 2 AS node', :'line'), '1 [2] 3 = 9',
          'weight and site cost default to 1');

SELECT is(routes(trip(stops::bigint[], range), sites_at('{{2,10}}'), roads(rows::float8[]), directed => directed, hops => hops),
          expected, description)
FROM (VALUES
    ('{{1,2,4,1},{2,3,4,1},{1,3,5,50}}', '{1,3}', 8, false, 'paths', '1 3 = 2', 'a hop is the cheapest path'),
    ('{{1,2,4,1},{2,3,4,1},{1,3,5,50}}', '{1,3}', 5, false, 'paths', '1 [2] 3 = 12', 'range limits its length'),
    ('{{1,2,4,1},{2,3,4,1},{1,3,5,2}}', '{1,3}', 5, false, 'paths', '1 3 = 2', 'the shorter path on ties'),
    ('{{1,2,4,0.1},{2,3,1,0.2},{1,3,9,0.3}}', '{1,3}', 5, false, 'paths', '1 3 = 0.3', 'also on a tie of decimals'),
    ('{{1,4,9,0},{1,2,1,0},{2,4,1,0},{4,3,1,0}}', '{1,3}', 3, false, 'paths', '1 3 = 0', 'and on free edges'),
    ('{{1,4,1,1e12},{4,3,9,1},{4,2,2,1},{2,3,3,0}}', '{1,3}', 6, false, 'paths', '1 3 = 1000000000001', 'and behind a dear edge'),
    ('{{1,2,1,2},{1,2,999,1},{2,3,1,1e15},{3,4,1,1e15},{4,5,1,1e15},{5,6,1,1e15}}', '{1,2}', 999, false, 'paths', '1 2 = 1',
     'prohibitive costs elsewhere make no tie'),
    ('{{1,2,9,1},{1,3,9,1},{1,3,5,2}}', '{1,3}', 5, false, 'paths', 'none = 0', 'a dearer path is no hop'),
    ('{{1,2,1},{2,3,1}}', '{1,3}', 9, false, 'edges', '1 [2] 3 = 12', 'single edges pass only open sites'),
    ('{{1,2,1},{2,3,1},{1,3,9}}', '{1,3}', 9, false, 'edges', '1 3 = 9', 'or take a long edge'),
    ('{{1,2,1,7},{1,2,2,3}}', '{1,2}', 9, false, 'edges', '1 2 = 3', 'the cheapest of parallel edges'),
    ('{{1,2,1},{2,3,1},{3,1,1}}', '{2,1}', 9, true, 'paths', '2 1 = 2', 'one way without reverse_cost'),
    ('{{1,2,1},{2,3,1},{3,1,1}}', '{2,1}', 9, true, 'edges', 'none = 0', 'on single edges too'),
    ('{{1,2,1,3,7}}', '{1,2,1}', 9, true, 'paths', '1 2 1 = 10', 'a cost per direction'),
    ('{{1,2,1,7,3}}', '{1,2,1}', 9, false, 'paths', '1 2 1 = 6', 'undirected, the lesser'),
    ('{{1,2,1,-1,3}}', '{1,2}', 9, true, 'paths', 'none = 0', 'a negative cost closes its direction'),
    ('{{1,2,1,-1,3}}', '{1,2}', 9, false, 'paths', '1 2 = 3', 'unless undirected'),
    ('{{1,2,1,Infinity},{1,2,1,4}}', '{1,2}', 9, false, 'paths', '1 2 = 4', 'an infinite cost closes an edge'),
    ('{{1,2,0.1},{2,3,0.2}}', '{1,3}', 0.3, false, 'paths', '1 3 = 0.3', 'rounding costs no site'),
    ('{{1,1,5,1},{1,2,0,7}}', '{1,2}', 0, false, 'paths', '1 2 = 7', 'an edge of no length keeps its cost'),
    ('{{1,2,0}}', '{2,1}', 9, true, 'paths', 'none = 0', 'and its direction'),
    ('{{1,2,0},{2,3,0}}', '{1,3}', 9, false, 'edges', '1 [2] 3 = 10', 'and is a hop of its own')
) AS cases (rows, stops, range, directed, hops, expected, description);
SELECT is(routes(trip('{134860887,-7}', 4, id => 1099511627776), sites_at('{{1099511627776,1}}'),
                 roads('{{134860887,1099511627776,4},{1099511627776,-7,4}}')),
          '134860887 [1099511627776] -7 = 9', 'large and negative ids');

-- Trips 1 and 3 each need a site of their own. Trip 2 detours to the first, as the other is not open yet.
SELECT is(routes(all_of(trip('{1,2}', 6), trip('{3,4}', 6, id => 2), trip('{5,6}', 6, id => 3)), sites_at('{{7,5},{8,5}}'),
                 roads('{{1,7,4},{2,7,4},{3,7,5},{4,7,5},{3,8,4},{4,8,4},{5,8,4},{6,8,4}}'), hops => hops, method => method),
          expected, format('iterative can be worse than independent: %s on %s', method, hops))
FROM (VALUES ('independent', '1 [7] 2; 3 [8] 4; 5 [8] 6 = 34'), ('iterative', '1 [7] 2; 3 [7] 4; 5 [8] 6 = 36'),
             ('auto', '1 [7] 2; 3 [8] 4; 5 [8] 6 = 34')) AS cases (method, expected), unnest('{paths,edges}'::text[]) AS hops;
SELECT is(routes(all_of(trip('{1,2}', 6), trip('{3,4}', 6, id => 2)), sites_at('{{7,5},{8,5}}'),
                 roads('{{1,7,4},{2,7,4},{3,7,5},{4,7,5},{3,8,4},{4,8,4}}'), method => method), expected, description)
FROM (VALUES ('independent', '1 [7] 2; 3 [8] 4 = 26', 'independent shares no site on purpose'),
             ('iterative', '1 [7] 2; 3 [7] 4 = 23', 'iterative does')) AS cases (method, expected, description);
SELECT is((SELECT concat_ws(' ', status, bound) FROM staloc.last_run()), 'feasible 16', 'its bound is the travel alone');

-- The three trips above, beside a site and an edge that are forbidden by their cost.
SELECT is(routes(all_of(trip('{1,2}', 6), trip('{3,4}', 6, id => 2), trip('{5,6}', 6, id => 3)),
                 sites_at(ARRAY[[7, 5], [8, 5], [9, forbidden]]),
                 roads('{{1,7,4,4},{2,7,4,4},{3,7,5,5},{4,7,5,5},{3,8,4,4},{4,8,4,4},{5,8,4,4},{6,8,4,4},{3,9,4,3},{4,9,4,3}}'::float8[]
                       || ARRAY[[1, 2, 1, forbidden]]), method => method),
          '1 [7] 2; 3 [8] 4; 5 [8] 6 = 34', format('a cost of %s by %s', forbidden, method))
FROM unnest('{1e12,1e15}'::float8[]) AS forbidden, unnest('{auto,mip}'::text[]) AS method;
SELECT is((SELECT min(status) FROM visits), 'optimal', 'which does not keep it from the proof');
SELECT is(routes(trip('{1,5}', 8), sites_at('{{2,10},{3,1e12},{4,10}}'), :'line', method => method, time_limit => 0),
          '1 [2] [4] 5 = 36', 'the sites'' costs count without time, by ' || method)
FROM unnest(:'methods'::text[]) AS method;
SELECT is(routes(trip('{1,2}', 10.1), shapes('POINT(500000 5800050)'), stops => shapes('POINT(500000 5800000.1)', 'POINT(500000 5800010.2)')),
          '1 2 = 10.1', 'a range that just suffices at UTM coordinates');

-- Unreachable trips.
SELECT roads('{{1,2,4},{2,3,4},{3,4,7},{8,9,1}}') AS parts, sites_at('{{2,1},{3,1}}') AS inner_sites \gset
SELECT all_of(trip('{1,3}', 4), trip('{1,3,4}', 5, id => 2), trip('{1,3,8,9}', 5, id => 3), trip('{1,4}', 0, id => 4),
              trip('{1,3,8}', 5, 0, id => 5)) AS trips, '[
    {"trip_id": 2, "leg": 2, "from_stop": 3, "to_stop": 4, "least_range": 7},
    {"trip_id": 3, "leg": 2, "from_stop": 3, "to_stop": 8, "least_range": null},
    {"trip_id": 4, "leg": 1, "from_stop": 1, "to_stop": 4, "least_range": 7},
    {"trip_id": 5, "leg": 2, "from_stop": 3, "to_stop": 8, "least_range": null}]' AS reasons \gset
SELECT is(routes(:'trips', :'inner_sites', :'parts'), '1 [2] 3 = 9', 'the other trips are solved');
SELECT is(unreachable, '{2,3,4,5}', 'last_run lists the rest') FROM staloc.last_run();
SELECT is(details->'unreachable_trips', :'reasons', 'with the first leg that fails') FROM staloc.last_run();
SELECT is(routes(:'trips', :'inner_sites', :'parts', hops => 'edges'), '1 [2] 3 = 9', 'on single edges too');
SELECT is(details->'unreachable_trips', :'reasons', 'for the same reasons') FROM staloc.last_run();
SELECT matches(routes(trip('{1,3,4}', 7), :'inner_sites', :'parts'), ' = 17$', 'the least range serves the trip');
SELECT fails_naming(format($$SELECT * FROM staloc.place_chargers(%L, %L, %L, on_unreachable => 'error')$$,
                           trip('{1,8}', 99, id => 42), :'inner_sites', :'parts'), '{unreachable,id 42}', 'unreachable as an error');

-- Bad input.
SELECT fails_naming(format('SELECT routes(%L, %L, %L %s)', coalesce(trips, trip('{1,2}', 9)), coalesce(sites, :'sites'),
                           coalesce(edges, :'line'), options), patterns::text[], description)
FROM (VALUES
    (trip('{1,77}', 9, id => 5), NULL, NULL, '', '{trips,id 5,77,no edge}', 'a stop on an unknown node'),
    (NULL, 'SELECT 5 AS id, 77 AS node', NULL, '', '{sites,id 5,77,no edge}', 'a site on an unknown node'),
    (NULL, NULL, :'line' || ' LIMIT 0', '', '{trips,no edge}', 'no edges'),
    (trip('{}', 9, id => 5), NULL, NULL, '', '{trips,stops,id 5,empty}', 'no stops'),
    (trip('{1,NULL}', 9, id => 5), NULL, NULL, '', '{trips,stops,id 5,"NULL"}', 'a NULL stop'),
    (trip(NULL, 9, id => 5), NULL, NULL, '', '{trips,stops,id 5,"NULL"}', 'NULL stops'),
    (trip('{1,2}', NULL, id => 5), NULL, NULL, '', '{trips,range,id 5,"NULL"}', 'a NULL range'),
    (trip('{1,2}', 'NaN', id => 5), NULL, NULL, '', '{trips,range,id 5,NaN}', 'a NaN range'),
    (trip('{1,2}', -1, id => 5), NULL, NULL, '', '{trips,range,id 5,negative}', 'a negative range'),
    (trip('{1,2}', 9, -1, 5), NULL, NULL, '', '{trips,weight,id 5,negative}', 'a negative weight'),
    (all_of(trip('{1,2}', 9), trip('{2,3}', 9)), NULL, NULL, '', '{trips,duplicate|more than once|twice}', 'a duplicate id'),
    ('SELECT 1 AS id, ARRAY[1, 2] AS stops', NULL, NULL, '', '{trips,range}', 'no range'),
    ($$SELECT 1 AS id, ARRAY[1, 2] AS stops, '9' AS range$$, NULL, NULL, '', '{trips,range,cast}', 'a range as text'),
    (NULL, sites_at('{{2,-1}}'), NULL, '', '{sites,cost,id 2,negative}', 'a negative site cost'),
    (NULL, 'SELECT 5 AS id, NULL::integer AS node', NULL, '', '{sites,node,id 5,"NULL"}', 'a NULL node'),
    (NULL, 'SELECT 1 AS id', NULL, '', '{sites,node,geom}', 'sites without a place'),
    (NULL, shapes('POINT(0 0)'), NULL, '', '{sites,edges,geom}', 'points on edges without geometry'),
    (NULL, sites_at('{{2,1}}'), roads('{{1,2,1,NULL}}'), '', '{edges,cost,id 1,"NULL"}', 'a NULL edge cost'),
    (NULL, sites_at('{{2,1}}'), roads('{{1,2,1,NaN}}'), '', '{edges,cost,id 1,NaN}', 'a NaN edge cost'),
    (NULL, sites_at('{{2,1}}'), roads('{{1,2,1,-1}}'), '', '{edges,cost,id 1,directed}', 'a closed edge, undirected'),
    (NULL, NULL, shapes('LINESTRING(0 0, 1 0)'), '', '{stops,source}', 'bare lines without stops'),
    (NULL, NULL, NULL, ', detour => 1.2', '{detour,edges}', 'a detour with edges'),
    (NULL, NULL, NULL, $$, hops => 'air'$$, '{hops,air,paths}', 'an unknown hop model'),
    (NULL, NULL, NULL, $$, method => 'greedy'$$, '{method,greedy,iterative}', 'an unknown method')
) AS cases (trips, sites, edges, options, patterns, description);

SELECT * FROM finish();
