#!/usr/bin/env bash
# A database of the released version, updated or restored, equals a fresh one and keeps what its users made.
# shellcheck source=test/integration/checks.sh
. "$(dirname "$0")/../integration/checks.sh"

released=0.1.0

as_job() {
    sql -d "$1" -c 'SET ROLE upgrade_job' -c "$2"
}

results() {
    as_job "$1" 'TABLE chosen; TABLE medians; TABLE stops; TABLE listed'
}

has_fresh_catalog() {
    sql -d "$1" -f test/upgrade/catalog.sql | diff "$scratch/fresh_catalog" -
}

keeps_declarations() {
    sql -d upgrade_fresh -f test/upgrade/declarations.sql | sort >"$scratch/declarations"
    [ -s "$scratch/released_declarations" ] && prints "" comm -23 "$scratch/released_declarations" "$scratch/declarations"
}

check_database() {
    check "$1: the catalog is that of a fresh install" has_fresh_catalog "$1"
    check "$1: the materialized view refreshes" sql -d "$1" -c 'REFRESH MATERIALIZED VIEW medians'
    check "$1: views, grants, rows and history are as before" prints "$results_before" results "$1"
    check "$1: a grant refreshes the publication" prints 2 as_job "$1" "SELECT staloc.refresh('stops')"
    check "$1: its history goes on" prints 3 as_job "$1" 'SELECT count(*) FROM listed'
    check "$1: it can be removed" sql -d "$1" -c "SELECT staloc.unpublish('stops')"
}

check "the upgrade script is current" tools/package/upgrade_script.py --check

cp "test/upgrade/staloc--$released.sql" "$PGHOST/install$("${PG_CONFIG:-pg_config}" --sharedir)/extension/"
sql -c 'CREATE ROLE upgrade_owner' -c 'CREATE ROLE upgrade_job'
for database in upgrade_fresh upgrade_updated upgrade_restored; do
    createdb --template=staloc_template "$database"
done
sql -d upgrade_fresh -f test/upgrade/catalog.sql >"$scratch/fresh_catalog"

sql -d upgrade_updated -c 'DROP EXTENSION staloc' -c "CREATE EXTENSION staloc VERSION '$released'" \
    -f test/upgrade/user_objects.sql >/dev/null
sql -d upgrade_updated -f test/upgrade/declarations.sql | sort >"$scratch/released_declarations"
results_before=$(results upgrade_updated)
pg_dump -f "$scratch/dump.sql" upgrade_updated

check "every released declaration stands" keeps_declarations
check "the comparison of catalogs tells the versions apart" fails_with staloc.publish has_fresh_catalog upgrade_updated
check "before the update, only the owner refreshes" \
    fails_with 'ALTER EXTENSION staloc UPDATE' as_job upgrade_updated "SELECT staloc.refresh('stops')"

check "the extension updates" sql -d upgrade_updated -c 'ALTER EXTENSION staloc UPDATE'
check_database upgrade_updated

check "a dump of the released version restores" \
    sql -d upgrade_restored -c 'DROP EXTENSION staloc' -c 'DROP SCHEMA staloc' -f "$scratch/dump.sql"
check_database upgrade_restored

for database in upgrade_fresh upgrade_updated upgrade_restored; do dropdb "$database"; done
sql -c 'DROP ROLE upgrade_owner, upgrade_job'
finish
