#!/usr/bin/env bash
# Usage: tools/test.sh [SUITE | FILE]...
# Runs the named suites (unit, fuzz, tap, regress, docs, python, upgrade, truth, lint; default all)
# or single test files.
# The slow suite, integration, runs only when it is named.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "$0")/.."

unit_tests=() fuzz_tests=() server_tests=() truth_tests=() integration_tests=() lint=false

refuse() {
    echo "$1" >&2
    echo "0 passed, 1 failed"
    exit 2
}

select_file() {
    [ -f "$1" ] || refuse "$1 is neither a file nor a suite (unit, fuzz, tap, regress, docs, python, upgrade, truth, lint, integration)"
    local file
    file=$(realpath --relative-to=. -- "$1")
    case $file in
    test/unit/test_*.c) unit_tests+=("$file") ;;
    test/fuzz/fuzz_*.c) fuzz_tests+=("$file") ;;
    test/integration/test_*) integration_tests+=("$file") ;;
    test/truth/solvers/*.py) truth_tests+=("$file") ;;
    test/upgrade/test_*.sh) server_tests+=("$file") ;;
    test/tap/include/*) refuse "$file is a helper, not a test" ;;
    test/tap/*.sql | test/sql/*.sql | test/python/test_*.py | *.md) server_tests+=("$file") ;;
    *) refuse "$file is not a test" ;;
    esac
}

# An empty suite would pass whatever the code does.
select_suite() {
    local suite=$1 file
    shift
    [ $# -gt 0 ] || tools/checks/report.sh "$suite" tools/checks/as_tap.sh bash -c 'echo no tests found; exit 1'
    for file in "$@"; do select_file "$file"; done
}

select_tests() {
    local pages
    case $1 in
    unit) select_suite unit test/unit/test_*.c ;;
    fuzz) select_suite fuzz test/fuzz/fuzz_*.c ;;
    tap) select_suite tap test/tap/*.sql ;;
    regress) select_suite regress test/sql/*.sql ;;
    python) select_suite python test/python/test_*.py ;;
    upgrade) select_suite upgrade test/upgrade/test_*.sh ;;
    truth) select_suite truth test/truth/solvers/*.py ;;
    docs)
        # That tutorial needs an extract, so the integration suite follows it.
        mapfile -t pages < <(grep -ls --exclude=tutorial-openstreetmap.md '^ *```sql *$' README.md docs/*.md docs/methods/*.md)
        select_suite docs "${pages[@]}"
        ;;
    integration) select_suite integration test/integration/test_* ;;
    lint) lint=true ;;
    *) select_file "$1" ;;
    esac
}

# Counts a failure outside any one test, such as a broken build.
stage_failed() {
    echo "FAIL $1"
    echo "0 1" >>"$STALOC_TALLY"
}

run_programs() {
    local programs=("${@/#test/build}")
    make -s -j"$(nproc)" "${programs[@]%.c}" && tools/checks/run_files.sh "$@"
}

# make does not track flags, so objects built since the last strict build may hide warnings.
build_strictly() {
    local stamp=build/werror.stamp
    if [ -f "$stamp" ]; then find src -name '*.o' -newer "$stamp" -delete; else find src -name '*.o' -delete; fi
    export WERROR=-Werror
    make -s -j"$(nproc)" all && touch "$stamp"
}

run_server_tests() {
    build_strictly && tools/cluster.sh tools/checks/on_server.sh "${server_tests[@]}"
}

run_truth_tests() {
    make -s -j"$(nproc)" build/checked/staloc.so &&
        STALOC_LIBRARY=build/checked/staloc.so tools/cluster.sh tools/checks/on_server.sh "${truth_tests[@]}"
}

# Each starts its own clusters, and some build from scratch, so they take turns and get longer.
run_integration_tests() {
    local file
    build_strictly || return
    for file in "${integration_tests[@]}"; do
        STALOC_TEST_SECONDS=${STALOC_TEST_SECONDS:-900} tools/checks/report.sh "$file" "$file" || return
    done
}

STALOC_TALLY=$(mktemp)
export STALOC_TALLY
trap 'rm -f "$STALOC_TALLY"' EXIT

[ $# -gt 0 ] || set -- unit fuzz python tap regress docs upgrade truth lint
for choice in "$@"; do select_tests "$choice"; done
tools/setup.sh test ${integration_tests[0]:+integration} ${STALOC_VALGRIND:+valgrind} ||
    refuse "The packages that the tests need could not be installed."

[ ${#unit_tests[@]} -eq 0 ] || run_programs "${unit_tests[@]}" || stage_failed "building or starting the unit tests"
[ ${#fuzz_tests[@]} -eq 0 ] || run_programs "${fuzz_tests[@]}" || stage_failed "building or starting the fuzzers"
[ ${#server_tests[@]} -eq 0 ] || run_server_tests || stage_failed "building or starting the server${STALOC_VALGRIND:+, or valgrind}"
[ ${#truth_tests[@]} -eq 0 ] || run_truth_tests || stage_failed "building or starting the server for the truth tests"
[ ${#integration_tests[@]} -eq 0 ] || run_integration_tests || stage_failed "building for the integration tests"
! $lint || tools/lint.sh || stage_failed "starting the linters"

awk '{ passed += $1; failed += $2 }
     END { printf "%d passed, %d failed\n", passed, failed; exit failed || !passed }' "$STALOC_TALLY"
