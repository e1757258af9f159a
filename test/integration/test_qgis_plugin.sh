#!/usr/bin/env bash
# Runs the packed plugin in QGIS under Xvfb. STALOC_PICTURES names a folder in which to keep its maps and dialogs.
[ $# -gt 0 ] || exec "$(dirname "$0")/../../tools/cluster.sh" "$0" inside
# shellcheck source=test/integration/checks.sh
. "$(dirname "$0")/checks.sh"

qgis() {
    XDG_RUNTIME_DIR=$scratch XDG_CONFIG_HOME=$scratch XDG_DATA_HOME=$scratch QGIS_CUSTOM_CONFIG_PATH=$scratch \
        STALOC_PLUGINS=$scratch/plugins STALOC_SCRATCH=$scratch STALOC_PICTURES=${STALOC_PICTURES:-$scratch} \
        xvfb-run --auto-servernum --server-args='-screen 0 1280x1024x24' /usr/bin/python3 "$@"
}

unzip -q "$(make -s qgis-plugin)" -d "$scratch/plugins"
cp test/upgrade/staloc--0.1.0.sql "$PGHOST/install$("${PG_CONFIG:-pg_config}" --sharedir)/extension/"
sql -o /dev/null -f test/integration/town.sql
for part in questions layers server dialogs; do
    check "the plugin's $part" qgis "test/integration/qgis_plugin_$part.py"
done
finish
