#!/usr/bin/env bash
# Usage: tools/cluster.sh tools/checks/on_server.sh FILE...
# Prepares the template that each test's database is copied from, and runs the test files.
set -euo pipefail

createdb staloc_template
for extension in ${STALOC_TEST_EXTENSIONS:-postgis pgtap pgrouting} staloc; do
    psql -X -q -d staloc_template -c "CREATE EXTENSION $extension"
done

tools/checks/run_files.sh "$@"

# A backend can also die where no test looks, for example as its session ends.
tools/checks/report.sh "no crash in the server log" tools/checks/as_tap.sh \
    awk '/was terminated by signal|Failed process was running|PANIC:|^TRAP:/ { print; crashed = 1 }
         END { exit crashed }' "$PGHOST/server.log"
