-- Rows of spatial_ref_sys in each of their forms, and fractions on geography.
\ir include/common.sql

CREATE FUNCTION measured(srid integer, type text = 'geometry') RETURNS float8 LANGUAGE sql AS $$
    SELECT distance FROM staloc.assign(format('SELECT 1 AS id, ST_Point(5, 50, %s)::%s', srid, type),
                                       format('SELECT 1 AS id, ST_Point(8, 54, %s)::%s', srid, type))
$$;

CREATE TABLE systems (srid integer, auth_name text, auth_srid integer, srtext text, proj4text text, form text);
INSERT INTO systems VALUES
    (910001, 'EPSG', 4326, NULL, NULL, 'the code of WGS 84 alone'),
    (910002, 'EPSG', 4314, '', '', 'another code alone'),
    (910003, NULL, NULL, NULL, '+proj=longlat +ellps=clrk66', 'a named ellipsoid in proj4text'),
    (910004, NULL, NULL, NULL, '+proj=longlat +a=1738100 +b=1736000', 'axes in proj4text'),
    (910005, NULL, NULL, NULL, '+proj=lonlat +datum=WGS84', '+proj=lonlat'),
    (910006, NULL, NULL, NULL, '+proj=latlong +R=6000000', 'a sphere'),
    (910007, NULL, NULL, NULL, '+proj=longlat +ellps=intl +towgs84=-87,-98,-121', 'a datum shift'),
    (910008, 'EPSG', 4314, NULL, '+proj=longlat +R=6000000', 'a code beside proj4text'),
    (910009, 'ours', 1, (SELECT srtext FROM spatial_ref_sys WHERE srid = 4230), '+proj=longlat +R=6000000',
     'an unknown code beside srtext'),
    (910010, NULL, NULL, 'GEOGCS[broken', '+proj=longlat +ellps=krass', 'broken srtext beside proj4text');
INSERT INTO spatial_ref_sys SELECT srid, auth_name, auth_srid, srtext, proj4text FROM systems;

SELECT cmp_ok(abs(measured(srid, type) - ST_Distance(ST_Point(5, 50, srid)::geography, ST_Point(8, 54, srid)::geography)),
              '<', 1e-3::float8, format('%s measures as PostGIS does, on %s', form, type))
FROM systems, unnest('{geometry,geography}'::text[]) AS type;

INSERT INTO spatial_ref_sys VALUES (910020, 'EPSG', 25832, NULL, NULL), (910021, 'EPSG', 4807, NULL, NULL),
                                   (910022, NULL, NULL, NULL, '+proj=nonsense'), (910023, 'EPSG', 5498, NULL, NULL);
SELECT is(measured(910020), 5::float8, 'the code of a projection is planar');
SELECT throws_like('SELECT measured(910021)', '%not degrees%', 'the code of a system in grads is refused');
SELECT is(measured(910022), 5::float8, 'a row that cannot be read is planar');
SELECT is(measured(910023), measured(4269), 'a system with heights measures as its horizontal part');
SELECT is(measured(910099), 5::float8, 'an SRID without a row is planar');
UPDATE spatial_ref_sys SET auth_srid = 4314 WHERE srid = 910020;
SELECT is(measured(910020), measured(4314), 'an edited row counts at once');

INSERT INTO spatial_ref_sys
SELECT 920000 + i, NULL, NULL, NULL, format('+proj=longlat +R=%s', i * 1e5) FROM generate_series(1, 20) AS i;
SELECT is_empty($$ SELECT i FROM generate_series(1, 2) AS lap, generate_series(1, 20) AS i
                   WHERE abs(measured(920000 + i) / measured(920001) - i) > 1e-9 * lap $$,
                'more systems than are remembered stay apart');

-- So far north, the degree eastwards is a third as long as the one northwards.
CREATE TABLE bend AS SELECT 1 AS id, 'LINESTRING(20 70, 21 70, 21 71)'::geography AS geom;
CREATE TABLE parts AS SELECT 1 AS id, 'MULTILINESTRING((20 70, 21 70), (21 70, 21 71))'::geography AS geom;
CREATE TABLE farm AS SELECT 1 AS id, 'POINT(21 70.25)'::geography AS geom;
CREATE VIEW timed AS SELECT *, 1 AS source, 2 AS target, 600 AS length FROM bend;

-- How far the fraction is from the share of the metres up to a point of the bend, in metres.
CREATE FUNCTION metres_off(fraction float8, at geometry) RETURNS float8 LANGUAGE sql AS $$
    SELECT abs(fraction * ST_Length(geom) - ST_Length(CASE
        WHEN ST_X(at) < 21 - 1e-9 THEN ST_MakeLine(ST_Point(20, 70, 4326), at)
        ELSE ST_MakeLine(ARRAY[ST_Point(20, 70, 4326), ST_Point(21, 70, 4326), at]) END::geography))
    FROM bend
$$;
CREATE FUNCTION worst_of(call text, fraction text = 'fraction', at text = 'geom') RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    worst float8;
BEGIN
    EXECUTE format('SELECT max(metres_off(%s, %s)) FROM staloc.%s', fraction, at, call) INTO worst;
    RETURN worst;
END
$$;

SELECT cmp_ok(worst_of(format(call, line)), '<', 0.05::float8, format(call, line) || ' returns a share of the metres')
FROM unnest('{bend,parts}'::text[]) AS line, (VALUES
    ($$place_stops(%L, 'farm', 500)$$), ($$stop_candidates(%L, 'farm', 500)$$),
    ($$cover_edges(%L, 20000)$$), ($$edge_cover_candidates(%L, 20000)$$)
) AS cases (call);
SELECT cmp_ok(worst_of($$cover_edges('timed', 100)$$), '<', 0.05::float8, 'a given length is spread over the metres');
SELECT cmp_ok(worst_of($$edge_coverage('bend', 'farm', 9000)$$, 'to_fraction', 'ST_EndPoint(geom)'), '<', 0.05::float8,
              'edge_coverage returns shares of the metres');
SELECT cmp_ok(abs(from_fraction - (0.3 - 9000 / ST_Length(bend.geom))), '<', 1e-7::float8,
              'edge_coverage takes a share of the metres')
FROM bend, staloc.edge_coverage('bend', 'SELECT 1 AS edge_id, 0.3 AS fraction', 9000) WHERE covered;
SELECT cmp_ok(abs(fraction - 0.625), '<', 1e-6::float8, 'on lon/lat geometry it is a share of the degrees')
FROM staloc.place_stops('SELECT id, geom::geometry FROM bend', 'farm', 500);

SELECT * FROM finish();
