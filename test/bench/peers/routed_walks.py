"""Walks between stops and homes by PostGIS and pgRouting, and stops sampled as an analyst would.

`streets` is a table with id, source, target, length_m and an indexed geom in projected coordinates.
"""

from database import Session

# staloc.network attaches no point to a part with fewer edges.
SCRAP_EDGES = 200

SOUND_STREETS = """
    CREATE TEMP TABLE sound AS
    WITH parts AS (SELECT * FROM pgr_connectedComponents(
        'SELECT id, source, target, length_m AS cost, length_m AS reverse_cost FROM {streets}'))
    SELECT id, source, target, length_m, geom FROM {streets} JOIN parts ON node = source
    WHERE component IN (SELECT component FROM {streets} JOIN parts ON node = source
                        GROUP BY component HAVING count(*) >= %(scrap_edges)s);
    CREATE INDEX ON sound USING gist (geom);
    ANALYZE sound"""

DOORS = """
    CREATE TEMP TABLE {name} AS
    SELECT point.id, street.id AS street, source, target, length_m,
           length_m * ST_LineLocatePoint(street.geom, point.geom) AS along,
           ST_Distance(street.geom, point.geom) * length_m / nullif(ST_Length(street.geom), 0) AS access
    FROM ({points}) AS point,
         LATERAL (SELECT * FROM sound ORDER BY sound.geom <-> point.geom LIMIT 1) AS street;
    CREATE TEMP TABLE {name}_ends AS
    SELECT id, node, coalesce(access, 0) + way AS way
    FROM {name}, LATERAL (VALUES (source, along), (target, length_m - along)) AS ends (node, way);
    ANALYZE {name}, {name}_ends"""

WALKS = """
    CREATE TEMP TABLE {stops}_walks AS
    SELECT stop, home, min(walk) AS walk FROM (
        SELECT stop.id, home.id, stop.way + agg_cost + home.way
        FROM pgr_drivingDistance('SELECT id, source, target, length_m AS cost FROM sound',
                                 ARRAY(SELECT DISTINCT node FROM {stops}_ends), %(reach)s::float8, false)
             AS path (seq, start, node, edge, cost, agg_cost)
        JOIN {stops}_ends AS stop ON stop.node = path.start JOIN homes_ends AS home ON home.node = path.node
        UNION ALL
        SELECT stop.id, home.id, stop.access + abs(stop.along - home.along) + home.access
        FROM {stops} AS stop JOIN homes AS home USING (street)) AS ways (stop, home, walk)
    WHERE walk <= %(reach)s GROUP BY stop, home;
    ANALYZE {stops}_walks"""

SAMPLES = """
    SELECT row_number() OVER () AS id, geom
    FROM (SELECT DISTINCT (ST_DumpPoints(ST_LineInterpolatePoints(geom, least({step} / length_m, 1)))).geom
          FROM {streets} AS street
          WHERE length_m > 0 AND EXISTS (SELECT FROM ({routes}) AS route
                                         WHERE ST_DWithin(route.geom, street.geom, {corridor}))) AS sample
    WHERE EXISTS (SELECT FROM ({routes}) AS route WHERE ST_DWithin(route.geom, sample.geom, {corridor}))"""


def attach_homes(session: Session, streets: str, homes: str) -> None:
    session.execute(SOUND_STREETS.format(streets=streets), scrap_edges=SCRAP_EDGES)
    session.execute(DOORS.format(name="homes", points=homes))


def find_walks(session: Session, name: str, stops: str, reach: float) -> None:
    """Makes NAME_walks(stop, home, walk) for the query `stops`, which gives id and geom."""
    session.execute(DOORS.format(name=name, points=stops))
    session.execute(WALKS.format(stops=name), reach=reach)
