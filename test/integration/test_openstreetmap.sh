#!/usr/bin/env bash
# Runs docs/openstreetmap.md on a made-up town and on the extracts in STALOC_DATA, and has pgRouting confirm the times.
[ $# -gt 0 ] || STALOC_CLUSTER_SETTINGS=$'staloc.time_limit = 2\nclient_min_messages = error' \
    exec "$(dirname "$0")/../../tools/cluster.sh" "$0" inside
# shellcheck source=test/integration/checks.sh
. "$(dirname "$0")/checks.sh"

page=docs/openstreetmap.md
extracts=${STALOC_DATA:-../shared/data}/osm

run_loader() {
    example $page "$1 -" sh | (cd "$scratch" && bash -e)
}

# load REGION FILE: into a database of that name, which later commands use.
load() {
    createdb "$1"
    export PGDATABASE=$1
    sql -c 'CREATE EXTENSION staloc CASCADE' -c 'CREATE EXTENSION pgrouting'
    osmium cat "$2" --overwrite -o "$scratch/region.osm.pbf"
    for loader in osm2pgrouting osm2pgsql ogr2ogr; do
        check "$1: $loader loads it" run_loader $loader
    done
    example $page 'CREATE VIEW osm2pgsql_roads' | sql
    example $page 'CREATE VIEW ogr2ogr_roads' | sql
}

# plan EDGES TRAVEL: stores the rows of the page's call on these edges in `stations`.
plan() {
    local call
    call=$(example $page "network[(]'$1'")
    [ "$2" = from_site ] || call=${call/"));"/", travel => '$2'));"}
    sql -c 'DROP TABLE IF EXISTS stations' -c "CREATE TABLE stations AS $call"
}

# check_roads EDGES COST LINKING
check_roads() {
    local travel
    sql -c "CALL $3" -c 'CALL attach_homes()'
    for travel in from_site to_site; do
        check "$PGDATABASE: one call places stations on $1, $travel" plan "$1" $travel
        check "and pgRouting confirms every time" prints '' sql -c "SELECT routing_faults('$1', '$2', '$travel') LIMIT 20"
    done
}

check_region() {
    sql -f test/integration/routed_times.sql
    check_roads ways cost_s 'link_ways()'
    check_roads osm2pgsql_roads seconds "link_lines('osm2pgsql_roads')"
    check_roads ogr2ogr_roads seconds "link_lines('ogr2ogr_roads')"
}

# check_scraps EDGES COST
check_scraps() {
    check "$PGDATABASE: no station on $1 stands on a scrap" \
        prints 0 sql -c "SELECT cut_off_stations(staloc.network('$1', cost => '$2'))"
    check "but some do with min_part => 0" \
        prints t sql -c "SELECT cut_off_stations(staloc.network('$1', cost => '$2', min_part => 0)) > 0"
}

check_buildings() {
    load "$@"
    example $page 'CREATE TABLE homes' | sql
    check_region
    check_scraps ways cost_s
    check_scraps osm2pgsql_roads seconds
    check_scraps ogr2ogr_roads seconds
}

check_porto_alegre() {
    load porto_alegre "$extracts/porto_alegre.osm.pbf"
    sql -c 'CREATE TABLE census (id text, lon float8, lat float8, population float8, schools float8, jobs float8, healthcare float8)'
    zcat "$extracts/porto_alegre_cells.csv.gz" | sql -c 'COPY census FROM STDIN (FORMAT csv, HEADER)'
    sql -c 'CREATE TABLE cells AS SELECT id, population AS weight, ST_Point(lon, lat, 4326) AS geom FROM census WHERE population > 0' \
        -c 'CREATE TABLE homes AS SELECT row_number() OVER (ORDER BY id) AS id, geom FROM cells' \
        -c 'CREATE TABLE on_vertices AS
            SELECT id, (SELECT id FROM ways_vertices_pgr ORDER BY the_geom <-> geom LIMIT 1) AS node FROM homes'
    check_region

    local roads="edges => staloc.network('ways', cost => 'cost_s'), time_limit => 60"
    check "the cells on their nearest vertices need 18 stations" prints '18|18|optimal' sql -c "
        SELECT count(*), min(objective), min(status) FROM staloc.cover_points('on_vertices', 'on_vertices', 300, $roads)"
    sql -c "CREATE TABLE named AS SELECT * FROM staloc.cover_points_text('cells', 'cells', 300, $roads)" \
        -c "CREATE TABLE unreached AS SELECT jsonb_array_elements_text(details -> 'unreachable_ids') AS id FROM staloc.last_run()"
    check "stations have the H3 id of the cell that they stand on" prints t sql -c '
        SELECT bool_and(cells.geom IS NOT DISTINCT FROM named.geom) FROM named LEFT JOIN cells USING (id)'
    check "and every H3 id comes back once, unchanged" prints "$(sql -c 'SELECT id FROM cells ORDER BY id')" \
        sql -c 'SELECT unnest(covers) AS id FROM named UNION ALL TABLE unreached ORDER BY id'
}

awk -f test/integration/grid_town.awk >"$scratch/town.osm"
check_buildings town "$scratch/town.osm"
if [ -d "$extracts" ]; then
    check_buildings liechtenstein "$extracts/liechtenstein.osm.pbf"
    check_porto_alegre
else
    check "STALOC_DATA is not set, so only the made-up town is tested" test -z "${STALOC_DATA:-}"
fi
finish
