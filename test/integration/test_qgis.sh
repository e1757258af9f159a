#!/usr/bin/env bash
# Opens a publication of each problem family in headless QGIS, and exports it with ogr2ogr.
# STALOC_PICTURES names a folder in which to keep the pictures.
[ $# -gt 0 ] ||
    STALOC_CLUSTER_SETTINGS="track_functions = all" exec "$(dirname "$0")/../../tools/cluster.sh" "$0" inside
# shellcheck source=test/integration/checks.sh
. "$(dirname "$0")/checks.sh"

qgis() {
    headless_qgis test/integration/qgis_layers.py "$@"
}

row_counts() {
    local layer
    for layer in "$@"; do echo "SELECT '$layer ' || count(*) FROM $layer;"; done | sql
}

exported_counts() {
    ogr2ogr "$scratch/all.gpkg" "PG:dbname=$PGDATABASE" "$@" || return
    ogrinfo -so "$scratch/all.gpkg" "$@" >"$scratch/summary"
    [ "$(grep -Ec '^Geometry: (Multi )?(Point|Line String)$' "$scratch/summary")" -eq $# ] || return
    [ "$(grep -Fc 'ID["EPSG",25832]' "$scratch/summary")" -eq $# ] || return
    sed -n 's/^Layer name: //p; s/^Feature Count: //p' "$scratch/summary" | paste -d' ' - -
}

sql -o /dev/null -f test/integration/region.sql
check "QGIS creates layer_styles" qgis save-style roads grey
sql -o /dev/null -c 'SELECT staloc.refresh(name) FROM staloc.publications' -c 'SELECT pg_stat_force_next_flush()'
calls="SELECT sum(calls) FROM pg_stat_user_functions WHERE schemaname = 'staloc' AND funcname !~ '^_'"
calls_before=$(sql -c "$calls")

mapfile -t maps < <(sql -c "SELECT array_to_string(layers, ',') FROM staloc.publications ORDER BY name")
mapfile -t layers < <(printf '%s\n' "${maps[@]:?}" | tr , '\n')
counts=$(row_counts "${layers[@]}")
check "QGIS opens, styles and draws every layer" prints "$counts" qgis render "${STALOC_PICTURES:-$scratch}" "${maps[@]}"
check "ogr2ogr exports every layer" prints "$counts" exported_counts "${layers[@]}"
check "neither called a solver" prints "${calls_before:?}" sql -c "$calls"

sql -o /dev/null -f test/integration/pictures.sql
mapfile -t maps < <(sql -c 'TABLE pictures')
mapfile -t layers < <(printf '%s\n' "${maps[@]:?}" | tr , '\n')
models=${STALOC_PICTURES:-$scratch}/models
mkdir -p "$models"
check "QGIS draws the maps of the models' pages" prints "$(row_counts "${layers[@]}")" qgis render "$models" "${maps[@]}"

sql -c 'DROP TABLE layer_styles' -c 'SELECT staloc.create_layer_styles()' -o /dev/null
check "QGIS reads the table that staloc creates" prints 'Existing, New' qgis legend plan
check "and saves its own styles in it" qgis save-style plan mine
sql -c "DELETE FROM layer_styles WHERE f_table_name = 'plan' AND stylename = 'staloc'" \
    -c "UPDATE layer_styles SET stylename = 'staloc' WHERE stylename = 'mine'"
saved="SELECT styleqml FROM layer_styles WHERE f_table_name = 'plan'"
style_before=$(sql -c "$saved")
sql -o /dev/null -c "SELECT staloc.refresh('plan')"
check "a refresh keeps what QGIS saved, also under staloc's name" prints "${style_before:?}" sql -c "$saved"
finish
