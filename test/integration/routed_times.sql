-- Travel times between `homes` by PostGIS and pgRouting alone, to compare staloc's with. Costs are negative where closed.
SET client_min_messages = error;

CREATE TABLE links (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, metres float8, geom geometry);
-- Where several links are equally near, a home's access may cost as much as on any of them.
CREATE TABLE doors (home bigint, link bigint, fraction float8, least_access float8, most_access float8);
CREATE TABLE pieces (id serial, source bigint, target bigint, cost float8, reverse_cost float8);

CREATE PROCEDURE link_ways() LANGUAGE sql AS $$
    TRUNCATE links;
    INSERT INTO links SELECT gid, source, target, cost_s, reverse_cost_s, length_m, the_geom FROM ways;
$$;

-- A link for each segment of the lines.
CREATE PROCEDURE link_lines(roads regclass) LANGUAGE plpgsql AS $procedure$
BEGIN
    TRUNCATE links;
    EXECUTE format($$
        WITH road AS MATERIALIZED (SELECT geom, oneway, seconds / ST_Length(geom::geography) AS pace FROM %s WHERE seconds > 0),
        segment AS MATERIALIZED (
            SELECT oneway, pace, part.geom, ST_Length(part.geom::geography) AS metres,
                   ST_AsBinary(ST_StartPoint(part.geom)) AS tail, ST_AsBinary(ST_EndPoint(part.geom)) AS head
            FROM road, ST_DumpSegments(road.geom) AS part)
        INSERT INTO links
        SELECT row_number() OVER (), hashtextextended(tail::text, 0) & (2 ^ 60)::bigint - 1,
               hashtextextended(head::text, 0) & (2 ^ 60)::bigint - 1,
               CASE WHEN oneway = '-1' THEN -1 ELSE pace * metres END,
               CASE WHEN oneway IN ('yes', 'true', '1') THEN -1 ELSE pace * metres END, metres, geom
        FROM segment WHERE metres > 0$$, roads);
END
$procedure$;

-- Cuts the links at the homes' doors, whose nodes are the negated ids. In these regions only the largest part is no scrap.
CREATE PROCEDURE attach_homes() LANGUAGE plpgsql AS $$
DECLARE
    -- UTM keeps angles, so it finds the same nearest spot as the ellipsoid.
    utm integer := (SELECT CASE WHEN ST_Y(geom) > 0 THEN 32631 ELSE 32731 END + floor(ST_X(geom) / 6) FROM homes LIMIT 1);
BEGIN
    TRUNCATE doors, pieces;
    CREATE TEMP TABLE main ON COMMIT DROP AS
    WITH part AS (SELECT * FROM pgr_strongComponents('SELECT id, source, target, cost, reverse_cost FROM links'))
    SELECT node FROM part WHERE component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM part);
    ANALYZE main, links;
    CREATE TEMP TABLE sound ON COMMIT DROP AS
    SELECT id, geom, ST_Transform(geom, utm) AS flat,
           least(CASE WHEN cost >= 0 THEN cost END, CASE WHEN reverse_cost >= 0 THEN reverse_cost END) / metres AS pace
    FROM links WHERE source IN (TABLE main) AND target IN (TABLE main);
    CREATE INDEX ON sound USING gist (flat);
    ANALYZE sound;

    INSERT INTO doors
    SELECT homes.id, nearest.id, ST_LineLocatePoint(nearest.geom, spot), metres * paces.least, metres * paces.most
    FROM homes, ST_Transform(homes.geom, utm) AS door,
         LATERAL (SELECT id, geom, flat FROM sound ORDER BY flat <-> door LIMIT 1) AS nearest,
         ST_Transform(ST_ClosestPoint(nearest.flat, door), 4326) AS spot,
         ST_Distance(homes.geom::geography, spot::geography) AS metres,
         LATERAL (SELECT min(pace) AS least, max(pace) AS most FROM sound
                  WHERE ST_DWithin(flat, door, ST_Distance(nearest.flat, door) + 0.001)) AS paces;

    INSERT INTO pieces (source, target, cost, reverse_cost)
    SELECT tail, head,
           CASE WHEN cost < 0 AND share > 0 THEN -1 ELSE abs(cost) * share END,
           CASE WHEN reverse_cost < 0 AND share > 0 THEN -1 ELSE abs(reverse_cost) * share END
    FROM (SELECT link, lag(node) OVER along AS tail, node AS head, fraction - lag(fraction) OVER along AS share
          FROM (SELECT id, source, 0, 0 FROM links
                UNION ALL SELECT link, -home, CASE WHEN fraction < 1e-7 THEN 0 WHEN fraction > 1 - 1e-7 THEN 1 ELSE fraction END, 1 FROM doors
                UNION ALL SELECT id, target, 1, 2 FROM links) AS stop (link, node, fraction, rank)
          WINDOW along AS (PARTITION BY link ORDER BY fraction, rank)) AS piece
    JOIN links ON links.id = piece.link WHERE tail IS NOT NULL;
END
$$;

-- From or to each of `stations`, with the least and the most that the two ways of access may add.
CREATE FUNCTION routed_times(travel text) RETURNS TABLE (station bigint, home bigint, low float8, high float8)
LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY
    SELECT site.home, door.home, agg_cost + site.least_access + door.least_access, agg_cost + site.most_access + door.most_access
    FROM (SELECT start_vid, end_vid, agg_cost
          FROM pgr_dijkstraCost(CASE travel WHEN 'from_site' THEN 'SELECT id, source, target, cost, reverse_cost FROM pieces'
                                ELSE 'SELECT id, target AS source, source AS target, cost, reverse_cost FROM pieces' END,
                                ARRAY(SELECT -id FROM stations), ARRAY(SELECT -id FROM homes))
          UNION ALL SELECT -id, -id, 0 FROM stations) AS route
    JOIN doors AS site ON site.home = -start_vid JOIN doors AS door ON door.home = -end_vid;
END
$$;

-- Where pgRouting disagrees with the plan in `stations`, or with assign on it. The margin is for the projection.
CREATE FUNCTION routing_faults(edges text, cost text, travel text, margin float8 = 0.05) RETURNS SETOF text
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TEMP TABLE routed ON COMMIT DROP AS SELECT * FROM routed_times(travel);
    ANALYZE routed;
    RETURN QUERY
    SELECT format('home %s is %s from station %s, but %s to %s from the nearest', homes.id, distance, site_id, best.low, best.high)
    FROM homes
    LEFT JOIN staloc.assign('SELECT id, geom FROM stations', 'homes',
                            edges => staloc.network(edges, cost => cost, travel => travel)) ON demand_id = homes.id
    LEFT JOIN (SELECT home, min(low) AS low, min(high) AS high FROM routed GROUP BY home) AS best ON best.home = homes.id
    LEFT JOIN routed AS own ON (own.station, own.home) = (site_id, homes.id)
    WHERE (distance BETWEEN own.low - margin AND best.high + margin) IS NOT TRUE;
    RETURN QUERY
    SELECT format('station %s lists home %s at %s', stations.id, covered, low)
    FROM stations CROSS JOIN unnest(covers) AS covered LEFT JOIN routed ON (station, home) = (stations.id, covered)
    WHERE (low <= 300 + margin) IS NOT TRUE;
    -- A home is its own nearest site, there and back by its access.
    RETURN QUERY
    SELECT format('home %s is left out', home) FROM doors
    WHERE 2 * most_access < 300 - margin AND home NOT IN (SELECT unnest(covers) FROM stations);
END
$$;

-- The stations of a plan that cannot be reached from most homes.
CREATE FUNCTION cut_off_stations(edges text) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
    CREATE TEMP TABLE plan ON COMMIT DROP AS SELECT * FROM staloc.cover_points('homes', 'homes', 300, edges => edges);
    RETURN (SELECT count(*) FILTER (WHERE site_id IS NULL)
            FROM staloc.assign('SELECT id, geom FROM plan ORDER BY weight DESC LIMIT 1', 'SELECT id, geom FROM plan', edges => edges));
END
$$;
