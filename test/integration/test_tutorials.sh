#!/usr/bin/env bash
# Follows both tutorials, the second on the extract in STALOC_DATA, and draws their results in QGIS.
# STALOC_PICTURES names a folder in which to keep the pictures.
[ $# -gt 0 ] || exec "$(dirname "$0")/../../tools/cluster.sh" "$0" inside
# shellcheck source=test/integration/checks.sh
. "$(dirname "$0")/checks.sh"

root=$PWD
extract=${STALOC_DATA:-../shared/data}/osm/liechtenstein.osm.pbf

# follow PAGE FOLDER: in a new database, which later commands use.
follow() {
    createdb "${1%.md}"
    export PGDATABASE=${1%.md}
    sql -c 'SET client_min_messages = warning' -c 'CREATE EXTENSION staloc CASCADE'
    env -C "$2" /usr/bin/python3 "$root/tools/checks/doc_examples.py" "$root/docs/$1" >"$scratch/tap" || return
    cat "$scratch/tap"
    ! grep -q '^not ok' "$scratch/tap"
}

# picture NAME WIDTH HEIGHT LAYER... -- BACKGROUND...
picture() {
    headless_qgis test/integration/qgis_picture.py "${STALOC_PICTURES:-$scratch}/$1.png" "${@:2}"
}

check "the first tutorial prints what it shows" follow tutorial.md .
sql -o /dev/null <<'SQL'
INSERT INTO sites SELECT fid, true, geom FROM pumps WHERE fid NOT IN (SELECT id FROM sites);
SELECT staloc.refresh('new_pumps'), staloc.refresh('walks');
SELECT staloc.publish('old_pumps', 'SELECT false AS is_new, geom FROM pumps');
SELECT staloc.publish('today', $$SELECT * FROM staloc.allocate('pumps', 'homes', 100, edges => on_foot())$$);
SQL
check "QGIS draws Soho today" picture tutorial-today 500 460 old_pumps today -- streets
check "and the plan" picture tutorial-plan 500 460 new_pumps walks walks_way -- streets

if [ -f "$extract" ]; then
    cp "$extract" "$scratch/region.osm.pbf"
    check "the second tutorial prints what it shows" follow tutorial-openstreetmap.md "$scratch"
    # In a projection, and without the mountains.
    sql -o /dev/null <<'SQL'
CREATE TABLE valley AS SELECT ST_Transform(geom, 25832)::geometry(LineString, 25832) AS geom FROM roads
WHERE geom @ ST_MakeEnvelope(9.47, 47.05, 9.6, 47.26, 4326);
CREATE TABLE vaduz AS SELECT * FROM valley WHERE ST_Transform(geom, 4326) @ ST_MakeEnvelope(9.49, 47.105, 9.6, 47.15, 4326);
CREATE TABLE old_stops AS SELECT geom::geometry(Point, 4326) FROM bus_stops;
SQL
    check "QGIS draws the fire stations" picture tutorial-fire 380 640 fire_stations within_5_minutes -- valley
    check "and the bus stops" picture tutorial-stops 380 640 new_stops -- old_stops valley
    check "and the README's map" picture readme 560 300 fire_stations within_5_minutes -- vaduz
else
    check "STALOC_DATA is not set, so only the first tutorial is followed" test -z "${STALOC_DATA:-}"
fi
finish
