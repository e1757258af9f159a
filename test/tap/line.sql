-- max_cover_intervals, place_intervals and line_centers, on lines and rings.
\ir include/common.sql

-- A source with the given columns and rows.
CREATE FUNCTION listed(columns text, rows text) RETURNS text LANGUAGE sql AS $$
    SELECT format('SELECT * FROM (VALUES %s) AS listed (%s)', rows, columns)
$$;

-- The given columns of each row, then the objective. Anything but a proven optimum adds its status and bound.
CREATE FUNCTION outcome(columns text, call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    rows text;
BEGIN
    EXECUTE format($q$SELECT string_agg(concat_ws(':', %s), ' ' ORDER BY seq) FROM staloc.%s$q$, columns, call) INTO rows;
    RETURN (SELECT format('%s = %s%s', coalesce(rows, 'nothing'), trim_scale(round(objective::numeric, 9)),
                          CASE WHEN (status, bound) IS DISTINCT FROM ('optimal', objective)
                               THEN format(', but %s with bound %s', status, bound) END)
            FROM staloc.last_run());
END
$$;

CREATE TABLE sections (id integer, lo float8, hi float8);
INSERT INTO sections VALUES (1, 0, 4), (2, 2, 7), (3, 4, 8), (4, 3, 5), (5, 6, 6);
CREATE TABLE houses (id integer, pos numeric, weight integer);
INSERT INTO houses VALUES (1, 0, 3), (2, 2, 1), (3, 5, 5), (4, 9, 4);
CREATE TABLE traffic (lo real, hi real, weight float8);
INSERT INTO traffic VALUES (0, 10, 10), (4, 6, 6);

SELECT is(outcome('id', format('max_cover_intervals(%s)', arguments)), expected, description) FROM (VALUES
    ($$'sections', 1$$, '2 = 5', 'the longest interval'),
    ($$'sections', 2$$, '1 3 = 8', 'the best pair lacks the best single interval'),
    ($$'sections', 2147483647$$, '1 3 = 8', 'intervals that add nothing are left out'),
    ($$'sections', 0$$, 'nothing = 0', 'k = 0'),
    ($$'TABLE sections LIMIT 0', 3$$, 'nothing = 0', 'no intervals'),
    ($$'sections', 3, 'TABLE houses LIMIT 0'$$, 'nothing = 0', 'empty demand is not length'),
    ($$'TABLE sections LIMIT 1', 1, 'houses'$$, '1 = 1', 'a point on lo is outside'),
    ($$'SELECT 1 AS id, 1 AS lo, 5 AS hi', 1, 'houses'$$, '1 = 6', 'a point on hi is inside'),
    ($$'sections', 1, 'traffic'$$, '2 = 11', 'overlapping stretches add up'),
    ($$'sections', 1, listed('lo, hi, weight', '(0, 10, 10), (8, 8, 9)')$$, '3 = 13', 'stretches mixed with points'),
    ($$listed('"ID", lo, hi', '(1099511627776, -9, -5), (-7, -3, 0)') || ';', 2$$, '1099511627776 -7 = 7',
     'large and negative ids, negative positions'),
    ($$listed('id, lo, hi', '(1, 8, 3), (2, 2, 6), (3, 6, 9)'), 2, circumference => 10$$, '2 1 = 8', 'an arc that wraps'),
    ($$listed('id, lo, hi', '(1, 8, 3), (2, 0, 10)'), 2, circumference => 10$$, '2 = 10', 'an arc around the whole ring'),
    ($$listed('id, lo, hi', '(1, 4, 4)'), 1, circumference => 10$$, 'nothing = 0', 'an arc without length'),
    ($$listed('id, lo, hi', '(1, 8, 0), (2, 0, 5)'), 1, 'houses', 10$$, '1 = 7', 'a point at the origin ends an arc'),
    ($$listed('id, lo, hi', '(1, -2, 21), (2, 3, 5)'), 1, 'houses', 20$$, '1 = 13', 'an arc beyond a lap counts once')
) AS cases (arguments, expected, description);

SELECT is(outcome('lo, hi, round(weight::numeric, 1)', format('place_intervals(%s)', arguments)), expected, description)
FROM (VALUES
    ($$'houses', 4, 1$$, '5:9:9.0 = 9', 'both ends of a placed interval are closed'),
    ($$'houses', 4, 2$$, '-1:3:4.0 5:9:9.0 = 13', 'an interval is centred on its points'),
    ($$'houses', 0, 2$$, '5:5:5.0 9:9:4.0 = 9', 'length 0'),
    ($$'houses', 20, 9$$, '-5.5:14.5:13.0 = 13', 'spare intervals are not placed'),
    ($$'houses', 4, 0$$, 'nothing = 0', 'k = 0'),
    ($$'TABLE houses LIMIT 0', 4, 1$$, 'nothing = 0', 'no demand'),
    ($$'SELECT pos, 0 AS weight FROM houses', 4, 1$$, 'nothing = 0', 'no weight'),
    ($$listed('pos', '(1), (1), (7)'), 2, 1$$, '0:2:2.0 = 2', 'coincident points of default weight'),
    ($$'houses', 3, 1, 10$$, '9:2:8.0 = 8', 'an interval across the origin of a ring'),
    ($$'houses', 10, 3, 10$$, '0:10:13.0 = 13', 'an interval as long as the ring'),
    ($$listed('pos', '(-1), (21), (5)'), 2, 1, 10$$, '9:1:2.0 = 2', 'positions in other laps'),
    ($$'traffic', 2, 1$$, '4:6:8.0 = 8', 'the densest stretch'),
    ($$listed('lo, hi, weight', '(0, 9, 9), (20, 40, 1)'), 3, 3$$, '0:3:3.0 3:6:3.0 6:9:3.0 = 9',
     'intervals abut away from any breakpoint'),
    ($$listed('lo, hi, weight', '(8, 2, 8), (3, 7, 4)'), 2, 2, 10$$, '8:0:4.0 0:2:4.0 = 8', 'a stretch that wraps'),
    ($$listed('lo, hi, weight', '(9, 10, 1), (3, 0, 27), (6, 10, 1)'), 4, 2, 11$$, '7:0:15.3 3:7:13.8 = 29',
     'the rows of a ring keep the order of the first release'),
    ($$'traffic', 0, 1$$, 'nothing = 0', 'length 0 over stretches'),
    ($$listed('lo, hi, weight', '(0, 10, 10), (3, 3, 5), (5, 5, 4)'), 2, 1$$, '3:5:11.0 = 11', 'points at both ends, over a stretch'),
    ($$listed('lo, hi, weight', '(2, 6, 4), (2, 2, 5), (4, 4, 1), (6, 6, 5)'), 2, 2$$, '2:4:8.0 4:6:7.0 = 15',
     'a point between abutting intervals counts once'),
    ($$listed('lo, hi, weight', '(0, 1, 1), (0.1, 0.1, 5), (0.4, 0.4, 5)'), 0.3, 1$$, '0.1:0.4:10.3 = 10.3',
     'a decimal length reaches points among stretches'),
    ($$listed('lo, hi, weight', '(0, 10, 10), (8, 8, 5), (0, 0, 4)'), 2, 1, 10$$, '8:0:11.0 = 11', 'a point at the origin of a ring'),
    ($$listed('lo, hi, weight', '(0, 10, 10), (0, 0, 4)'), 5, 2, 10$$, '0:5:5.0 5:0:9.0 = 14', 'a full ring counts it once'),
    ($$listed('lo, hi, weight', '(0, 10, 99), (3, 3, 5), (5, 5, 4)'), 0, 1$$, '3:3:5.0 = 5', 'length 0 holds only points')
) AS cases (arguments, expected, description);

SELECT is(outcome('weight', $$place_intervals(listed('pos', '(0.1), (0.4)'), 0.3, 1)$$), '2 = 2',
          'a decimal length reaches as far as it says');
-- Decimal ends one lap apart mean the whole ring, in any lap.
CREATE TABLE whole_rings AS
SELECT lo, listed('id, lo, hi', format('(1, %s, %s)', lo, lo + 37.1)) AS whole
FROM generate_series(-200, 200) AS step, LATERAL (SELECT step * abs(step) * 0.1 AS lo) AS start;
SELECT bag_eq($$SELECT whole_rings.lo, round(objective::numeric, 9)
                FROM whole_rings, staloc.max_cover_intervals(whole, 1, circumference => 37.1)$$,
              'SELECT lo, 37.1 FROM whole_rings', 'an arc of one lap covers the ring');
SELECT bag_eq($$SELECT whole_rings.lo, round(objective::numeric, 9)
                FROM whole_rings, staloc.place_intervals(whole, 3.71, 1, 37.1)$$,
              'SELECT lo, 0.1 FROM whole_rings', 'a stretch of one lap spreads over the ring');

SELECT is(outcome('pos, weight', format('line_centers(%s)', arguments)), expected, description) FROM (VALUES
    ($$'houses', 1$$, '4.5:13 = 4.5', 'one centre'),
    ($$'houses', 3$$, '1:4 5:5 9:4 = 1', 'three centres'),
    ($$'houses', 2147483647$$, '0:3 2:1 5:5 9:4 = 0', 'more centres than points'),
    ($$'houses', 1, 6$$, '3.5:6 = 1.5', 'min_weight met exactly'),
    ($$'houses', 1, 6.01$$, '7:9 = 2', 'min_weight just above'),
    ($$'houses', 0, 0$$, 'nothing = 0', 'min_weight 0 needs no centre'),
    ($$'TABLE houses LIMIT 0', 1$$, 'nothing = 0', 'no demand'),
    ($$listed('pos, weight', '(0, 0), (8, 1)'), 1$$, '4:1 = 4', 'all demand includes points without weight'),
    ($$listed('pos, weight', '(0, 0), (8, 1)'), 1, 1$$, '8:1 = 0', 'but min_weight does not need them'),
    ($$'houses', 1, circumference => 10$$, '2:13 = 3', 'a ring is opened at its widest gap'),
    ($$'houses', 1, 7, 10$$, '9.5:7 = 0.5', 'min_weight across the origin')
) AS cases (arguments, expected, description);

SELECT fails_naming(format('SELECT * FROM staloc.' || call, listed(columns, rows)), patterns::text[],
                    format('%s on %s', call, rows))
FROM unnest(ARRAY[$$max_cover_intervals('sections', 1, %L)$$, 'place_intervals(%L, 1, 1)', 'line_centers(%L, 1)']) AS call,
(VALUES
    ('id, lo, hi', '(1, 0, 0), (42, 5, 3)', '{demand,lo,hi,"id 42",circumference}'),
    ('lo, hi', '(0, 0), (5, 3)', '{demand,lo,hi,"row 2"}'),
    ('id, pos, weight', '(1, 0, 1), (42, 5, -1)', '{demand,weight,"id 42",negative}'),
    ('pos, weight', $$(0, 1), (5, 'NaN'::float8)$$, '{demand,weight,"row 2",NaN}'),
    ('id, pos, weight', '(1, 0, 1), (42, 5, NULL)', '{demand,weight,"id 42","NULL"}'),
    ('id, pos', $$(42, 'Infinity'::float8)$$, '{demand,pos,"id 42",infinite}'),
    ('pos', $$('5')$$, '{demand,pos,cast}'),
    ('id, lo', '(1, 0)', '{demand,pos,hi}'),
    ('pos, lo, hi', '(1, 0, 2)', '{demand,both}')
) AS cases (columns, rows, patterns);

SELECT fails_naming('SELECT * FROM staloc.' || call, patterns::text[], call) FROM (VALUES
    ($$max_cover_intervals(listed('id, lo, hi', '(42, 5, 3)'), 1)$$, '{intervals,lo,hi,"id 42",circumference}'),
    ($$max_cover_intervals(listed('id, lo, hi', '(42, 1, 3), (42, 2, 4)'), 1)$$, '{intervals,42}'),
    ($$max_cover_intervals('sections', -1)$$, '{"\\mk\\M",-1}'),
    ($$max_cover_intervals('sections', 1, circumference => 0)$$, '{circumference}'),
    ($$place_intervals('houses', -1, 1)$$, '{length,negative}'),
    ($$place_intervals('houses', 1, NULL)$$, '{"\\mk\\M","NULL"}'),
    ($$place_intervals('traffic', 1, 1, 9)$$, '{demand,"row 1",circumference}'),
    ($$place_intervals('traffic', 1e-12, 1)$$, '{length,limit}'),
    ($$line_centers('traffic', 1)$$, '{demand,"row 1",points}'),
    ($$line_centers('houses', 1, 14)$$, '{min_weight,14,13}'),
    ($$line_centers('houses', 0)$$, '{"k is 0"}')
) AS cases (call, patterns);

CREATE TABLE many AS SELECT id, id AS lo, id + 1 + id % 7 AS hi FROM generate_series(1, 50000) AS id;
CREATE VIEW many_points AS SELECT lo AS pos FROM many;
CREATE TABLE large_calls (call text, objective float8);
INSERT INTO large_calls VALUES
    ($$max_cover_intervals('many', 5000)$$, 35000),
    ($$max_cover_intervals('many', 5000, circumference => 60000)$$, 35000),
    ($$place_intervals('many_points', 4, 5000)$$, 25000),
    ($$place_intervals('many_points', 1e6, 5000)$$, 50000),
    ($$place_intervals('SELECT lo, lo + 1 AS hi FROM many', 4, 5000, 60000)$$, 20000),
    ($$line_centers('many_points', 5000, circumference => 50000)$$, 4.5);
SET staloc.memory_limit = '32MB';
SELECT results_eq(format('SELECT DISTINCT round(objective::numeric, 6) FROM staloc.%s', call),
                  format('VALUES (%s::numeric)', objective), 'memory does not grow as rows times k: ' || call)
FROM large_calls;
SET staloc.memory_limit = '1MB';
SELECT fails_naming('SELECT * FROM staloc.' || call, '{staloc.memory_limit}', 'past the memory limit: ' || call)
FROM large_calls;
RESET staloc.memory_limit;

-- Each cell weighs 2, but one weighs 1, and has a point in its middle. The gap of 0.25 belongs beside that point.
SELECT results_eq($$SELECT DISTINCT round(objective::numeric, 6) FROM staloc.place_intervals(
                        'SELECT lo, lo + 1 AS hi, 2 - (lo = 777)::integer AS weight FROM generate_series(0, 4999) AS lo
                         UNION ALL SELECT 777.5, 777.5, 9', 4999.75 / 7, 7, 5000)$$,
                  'VALUES (9999 + 9 - 0.25)', 'a nearly full ring');
SELECT cmp_ok((details ->> 'prices_tried')::integer, '<', 40, 'which takes few sweeps') FROM staloc.last_run();

SELECT is((SELECT objective FROM staloc.place_intervals('SELECT unnest(ARRAY[0, 1.2, 1e15]) AS pos', 1, 1)),
          1::float8, 'a far position does not lengthen the intervals elsewhere');
SELECT is((SELECT objective FROM staloc.place_intervals('SELECT unnest(ARRAY[5600000.1, 5600000.4]) AS pos', 0.3, 1, 10)),
          2::float8, 'a length spans decimals that lie many laps out');
SELECT results_eq($$SELECT id, objective FROM staloc.max_cover_intervals(
                        'SELECT * FROM (VALUES (1, 1, 2), (2, 3, 4)) AS t (id, lo, hi)', 1,
                        'SELECT * FROM (VALUES (1, 1e15), (2, 0.25), (4, 0.26)) AS t (pos, weight)')$$,
                  'VALUES (2::bigint, 0.26::float8)', 'a huge weight out of reach does not hide the others');

SELECT * FROM finish();
