#!/usr/bin/env bash
# Usage: tools/checks/run_file.sh FILE
# Runs one test file of any kind and prints TAP. All but C tests need what on_server.sh prepares.
set -euo pipefail

file=$1
name=$(basename "${file%.*}")
psql=(psql -X -q -At -v ON_ERROR_STOP=1)

# After another test crashed the server, it refuses connections until it has recovered.
use_fresh_database() {
    for _ in {1..100}; do
        if pg_isready -q; then break; else sleep 0.2; fi
    done
    createdb --template=staloc_template "test_$$"
    export PGDATABASE=test_$$
    trap 'dropdb --force --maintenance-db=postgres "$PGDATABASE" 2>/dev/null || true' EXIT
}

# A database and folder for each file let pg_regress run beside itself.
run_regression() {
    local output=results/$name
    mkdir -p "$output"
    ln -sfn ../../expected "$output/expected"
    tools/checks/as_tap.sh make -s installcheck REGRESS="$name" CONTRIB_TESTDB="regress_$name" \
        EXTRA_REGRESS_OPTS="--outputdir=$output"
    [ ! -f "$output/regression.diffs" ] || cat "$output/regression.diffs" >&2
}

case $file in
test/unit/*.c) "build/unit/$name" ;;
test/fuzz/*.c) tools/checks/as_tap.sh test/fuzz/run.sh "$file" ;;
test/sql/*.sql) run_regression ;;
test/tap/*.sql)
    use_fresh_database
    "${psql[@]}" -f "$file"
    ;;
test/python/*.py)
    use_fresh_database
    /usr/bin/python3 tools/checks/unittest_tap.py "$file"
    ;;
test/truth/solvers/*.py)
    use_fresh_database
    OMP_NUM_THREADS=1 /usr/bin/python3 test/truth/run.py "$file"
    ;;
test/upgrade/*.sh) "$file" ;;
*.md)
    use_fresh_database
    /usr/bin/python3 tools/checks/doc_examples.py "$file"
    ;;
esac
