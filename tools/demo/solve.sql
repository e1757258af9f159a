-- Solves the layers in schema demo_input, stores the GeoPackage's layers in schema demo, and prints a summary.

CREATE TEMP TABLE solution AS
SELECT * FROM staloc.place_stops_text('demo_input.tracks', 'demo_input.demand', radius => :'radius',
                                      existing => 'demo_input.existing', on_unreachable => 'ignore');
CREATE TEMP TABLE run AS SELECT * FROM staloc.last_run();

-- Layers get one geometry type each, which QGIS needs. Ids get the type of their source back.
CREATE TABLE demo.stops AS
SELECT seq, tracks.id AS track_id, fraction, cardinality(covers) AS covered,
       (SELECT string_agg(CASE WHEN covered ~ '[\s"]' THEN to_json(covered)::text ELSE covered END, ' ')
        FROM unnest(covers) AS covered) AS covers,
       status, objective, bound, solution.geom::geometry(Point, 4326)
FROM solution JOIN demo_input.tracks ON tracks.id::text = track_id
ORDER BY seq;

CREATE TABLE demo.tracks AS
SELECT id, ST_Multi(geom)::geometry(MultiLineString, 4326) AS geom FROM demo_input.tracks;

CREATE TABLE demo.existing AS
SELECT id, ST_Multi(CASE ST_Dimension(geom) WHEN 0 THEN geom ELSE ST_PointOnSurface(geom) END)
               ::geometry(MultiPoint, 4326) AS geom
FROM demo_input.existing;

CREATE TABLE demo.demand AS
SELECT demand.id,
       CASE WHEN unreachable.id IS NOT NULL THEN 'unreachable'
            WHEN stop_seq IS NOT NULL THEN 'new' ELSE 'existing' END AS served_by,
       stop_seq,
       ST_Multi(CASE ST_Dimension(geom) WHEN 0 THEN geom ELSE ST_PointOnSurface(geom) END)
           ::geometry(MultiPoint, 4326) AS geom
FROM demo_input.demand
LEFT JOIN (SELECT id, min(seq) AS stop_seq FROM solution, unnest(covers) AS id GROUP BY id) AS served
    ON served.id = demand.id::text
LEFT JOIN (SELECT DISTINCT jsonb_array_elements_text(details -> 'unreachable_ids') AS id FROM run) AS unreachable
    ON unreachable.id = demand.id::text;

SELECT json_build_object(
    'stops', (SELECT count(*) FROM solution),
    'newly_served', (SELECT count(*) FROM demo.demand WHERE served_by = 'new'),
    'already_served', (SELECT count(*) FROM demo.demand WHERE served_by = 'existing'),
    'unreachable', (SELECT count(*) FROM demo.demand WHERE served_by = 'unreachable'),
    'status', status, 'bound', bound, 'seconds', seconds)
FROM run;
