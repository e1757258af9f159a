-- market_share, replayed by the plain formula on distances from PostGIS and pgRouting.
\ir include/common.sql

CREATE TABLE streets AS
SELECT row_number() OVER (ORDER BY x, y, east) AS id, x * 6 + y AS source, (x + east) * 6 + y + 1 - east AS target,
       50::float8 + (x * 37 + y * 53) % 90 AS cost, CASE WHEN (x + 2 * y) % 5 = 2 THEN -1 ELSE 120 END::float8 AS reverse_cost
FROM generate_series(0, 5) AS x, generate_series(0, 5) AS y, generate_series(0, 1) AS east WHERE x + east < 6 AND y + 1 - east < 6;
CREATE TABLE homes AS
SELECT id, 1 + id * 7 % 11 AS weight, ST_Point(500000 + id / 6 * 100, 5500000 + id % 6 * 100, 25832) AS geom
FROM generate_series(0, 35) AS id;
CREATE TABLE shops AS
SELECT id, geom, 1 + id % 4 AS attraction, 2 + id % 5 AS cost, id IN (7, 28) AS competitor, id = 16 AS required
FROM homes WHERE id % 3 = 1;

CREATE TABLE ways AS
SELECT 'straight' AS kind, shops.id AS site_id, homes.id AS demand_id, ST_Distance(shops.geom, homes.geom) AS distance FROM shops, homes
UNION ALL
SELECT 'lon/lat', shops.id, homes.id, ST_Distance(ST_Transform(shops.geom, 4326)::geography, ST_Transform(homes.geom, 4326)::geography)
FROM shops, homes
UNION ALL
SELECT 'roads', end_vid, start_vid, agg_cost
FROM pgr_dijkstraCost('TABLE streets', ARRAY(SELECT id FROM homes), ARRAY(SELECT id FROM shops))
UNION ALL SELECT 'roads', id, id, 0 FROM shops
UNION ALL SELECT 'table', shops.id, homes.id, (shops.id * 31 + homes.id * 17) % 400 FROM shops, homes WHERE (shops.id + homes.id) % 4 > 0;

CREATE TABLE scenes (kind text, sites text, demand text, edges text, distances text);
INSERT INTO scenes VALUES
    ('straight', 'shops', 'homes', NULL, NULL),
    ('lon/lat', 'SELECT id, ST_Transform(geom, 4326) AS geom, attraction, cost, competitor, required FROM shops',
     'SELECT id, ST_Transform(geom, 4326) AS geom, weight FROM homes', NULL, NULL),
    ('roads', 'SELECT id, id AS node, attraction, cost, competitor, required FROM shops', 'SELECT id, id AS node, weight FROM homes',
     staloc.network('streets', cost => 'cost', travel => 'to_site'), NULL),
    ('table', 'shops', 'homes', NULL, $$SELECT * FROM ways WHERE kind = 'table'$$);
CREATE TABLE models AS
SELECT row_number() OVER () AS model, * FROM scenes,
     (VALUES ('power', 2::float8, NULL::float8), ('power', 1.5, 255), ('exponential', 0.02, NULL)) AS decays (decay, beta, radius);

-- A tiny distance stands for 0.
CREATE TABLE utilities AS
SELECT model, site_id, demand_id, competitor, weight,
       attraction * CASE decay WHEN 'power' THEN greatest(distance, 1e-12) ^ -beta ELSE exp(-beta * distance) END AS utility
FROM models JOIN ways USING (kind) JOIN shops ON shops.id = site_id JOIN homes ON homes.id = demand_id
WHERE distance <= coalesce(radius, 'Infinity');
CREATE INDEX ON utilities (model);
CREATE FUNCTION captures(bigint, own bigint[]) RETURNS TABLE (id bigint, weight float8) LANGUAGE sql AS $$
    SELECT site_id, sum(part) FROM (
        SELECT *, weight * utility / sum(utility) OVER (PARTITION BY demand_id) AS part
        FROM utilities WHERE model = $1 AND (competitor OR site_id = ANY (own))) AS parts
    WHERE NOT competitor GROUP BY site_id
$$;

-- Every choice of up to three new sites.
CREATE TABLE choices AS
WITH RECURSIVE sets (own, last, cost) AS (
    SELECT ARRAY[id::bigint], 0, cost FROM shops WHERE required
    UNION ALL
    SELECT own || id::bigint, id, sets.cost + shops.cost FROM sets JOIN shops ON id > last
    WHERE NOT competitor AND NOT required AND cardinality(own) <= 3)
SELECT model, cardinality(own) - 1 AS new_sites, cost, (SELECT sum(weight) FROM captures(model, own)) AS captured,
       (SELECT sum(weight) FROM homes WHERE id IN (SELECT demand_id FROM utilities WHERE model = models.model)) AS market
FROM models, sets;

CREATE TABLE questions (question text, max_new integer, budget float8, target float8);
INSERT INTO questions VALUES ('today', 0, NULL, NULL), ('two more', 2, NULL, NULL), ('a budget', 3, 11, NULL), ('a target', 3, NULL, 0.5);
CREATE TABLE plans AS
SELECT model, question, plan.* FROM models, questions,
     staloc.market_share(sites, demand, max_new, budget, target, decay, beta, radius, edges, distances) AS plan;

SELECT ok(status = 'optimal' AND abs(objective - best) < 1e-6, format('%s, %s %s, %s: the best of all choices', kind, decay, beta, question))
FROM (SELECT DISTINCT model, question, status, objective FROM plans) AS outcomes JOIN models USING (model) JOIN questions USING (question),
     LATERAL (SELECT CASE WHEN target IS NULL THEN max(captured) ELSE min(cost) END FROM choices
              WHERE model = models.model AND new_sites <= max_new AND cost <= coalesce(budget, 99)
                AND captured >= coalesce(target, 0) * market) AS brute_force (best);
SELECT is_empty($$
    SELECT model, question, id FROM plans JOIN shops USING (id)
    JOIN (SELECT model, question, array_agg(id) AS own FROM plans GROUP BY 1, 2) AS open USING (model, question)
    WHERE competitor OR is_new = required OR plans.cost <> shops.cost
       OR abs(weight - coalesce((SELECT weight FROM captures(model, own) AS c WHERE c.id = plans.id), 0)) > 1e-6$$,
    'each row has its role, its cost and the weight that it captures');
SELECT is((SELECT count(*) FROM plans WHERE id = 16), 48::bigint, 'the required site is in every plan');

-- One home of weight 12, with a rival at 20.
CREATE FUNCTION corner(own text) RETURNS text LANGUAGE sql RETURN format(
    'SELECT id, ST_Point(x, 0) AS geom, id = 9 AS competitor, id = 1 AS required FROM (VALUES (9, 20), %s) AS shop (id, x)', own);
CREATE TABLE home AS SELECT 1 AS id, 12 AS weight, ST_Point(0, 0) AS geom;

SELECT results_eq($$SELECT id, is_new, round(weight), round(objective) FROM staloc.market_share(corner('(1, 20), (2, -20)'), 'home', 1)$$,
                  'VALUES (1::bigint, false, 4::float8, 8::float8), (2, true, 4, 8)', 'a required site loses customers to a new one');
SELECT results_eq($$SELECT round((details ->> key)::float8) FROM staloc.last_run(),
                    unnest('{weight_before, captured_weight, reachable_weight}'::text[]) AS key$$,
                  'VALUES (6::float8), (8), (12)', 'last_run() has the weight before and after');
SELECT results_eq($$SELECT id, weight FROM staloc.market_share(corner('(1, 0), (2, 1)'), 'home', 1)$$,
                  'VALUES (1::bigint, 12::float8)', 'a site at distance 0 takes all, and one that adds nothing stays closed');
SELECT results_eq($$SELECT weight FROM staloc.market_share(corner('(2, -20)'), 'home', 1, decay => 'exponential', beta => 1000)$$,
                  'VALUES (6::float8)', 'utilities that underflow keep their ratio');
SELECT results_eq($$SELECT weight FROM staloc.market_share(corner('(2, 19)'), 'home', 1, radius => 19)$$,
                  'VALUES (12::float8)', 'without a competitor in reach, a site takes all');
SELECT results_eq($$SELECT count(*) FROM staloc.market_share(corner('(2, 30)'), 'home', 1, radius => 25, on_unreachable => 'error')$$,
                  'VALUES (0::bigint)', 'demand that only a competitor reaches is not unreachable');
SELECT results_eq($$SELECT id FROM staloc.market_share(corner('(2, 19), (3, 5), (4, 18)'), 'home', target => 0.5)$$,
                  'VALUES (3::bigint)', 'at the least cost for a target, more weight is preferred');
SELECT results_eq($$SELECT id FROM staloc.market_share_text(
                        format('SELECT ''shop '' || id AS id, geom, competitor FROM (%s) AS shop', corner('(2, 9)')), 'home', 1)$$,
                  $$VALUES ('shop 2')$$, 'the twin returns text ids');

SELECT fails_naming(format('SELECT * FROM staloc.market_share(%L, ''home'', %s)', sites, arguments), patterns::text[], description)
FROM (VALUES
    (corner('(2, 20)'), 'target => 0.6', '{0.6,"all sites together capture 0.5"}', 'a target beyond all sites'),
    (corner('(2, 20), (3, 20)'), '1, target => 0.6', '{0.6,max_new,0.5}', 'a target beyond max_new'),
    (corner('(2, 20)'), 'target => 30', '{target,30,share}', 'a percentage as the target'),
    (corner('(1, 20)'), 'budget => 0.5', '{"required sites cost 1",0.5}', 'required sites beyond the budget'),
    ('SELECT *, -1 AS attraction FROM home', '1', '{sites,attraction,"id 1"}', 'a negative attraction'),
    ('SELECT *, 5 AS capacity FROM home', '1', '{capacity,attraction}', 'a capacity')
) AS cases (sites, arguments, patterns, description);

-- The middle site has the most in reach, but only the outer two have all.
CREATE TABLE row_of_homes AS SELECT id, ST_Point(id, 0) AS geom FROM generate_series(0, 5) AS id;
CREATE TABLE lots AS SELECT id, ST_Point(1 + 1.5 * id, 0) AS geom FROM generate_series(0, 2) AS id;
SELECT fails_naming($$SELECT * FROM staloc.market_share('lots', 'row_of_homes', 2, target => 1, radius => 1.5, method => 'greedy')$$,
                    '{"found no sites",0.833,auto}', 'greedy admits that it missed a target');
SELECT results_eq($$SELECT id FROM staloc.market_share('lots', 'row_of_homes', 2, target => 1, radius => 1.5)$$,
                  'VALUES (0::bigint), (2)', 'which auto meets');

SELECT staloc.publish('expansion', $$SELECT * FROM staloc.market_share('shops', 'homes', 2)$$) IS NULL AS published \gset
SELECT is((SELECT count(*) FROM expansion), 3::bigint, 'publish takes it');

SELECT * FROM finish();
