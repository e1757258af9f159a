#!/usr/bin/env bash
# Runs every linter on the whole project.
set -euo pipefail
cd "$(dirname "$0")/.."

# The verdict comes from test.sh, which adds up the reports.
[ -n "${STALOC_TALLY:-}" ] || exec tools/test.sh lint

check() {
    tools/checks/report.sh "$1" tools/checks/as_tap.sh "${@:2}"
}

files_named() {
    find qgis src test tools -name "$1" | sort
}

# An integration test may have no suffix; its first line then tells the language.
tests_run_by() {
    find test -path 'test/integration/*' -type f ! -name '*.*' \
        -exec awk -v program="$1" 'FNR == 1 && $0 ~ "^#!.*" program { print FILENAME }' {} +
}

mapfile -t c_files < <(files_named '*.[ch]')
mapfile -t scripts < <(files_named '*.sh' && tests_run_by sh)
mapfile -t python_files < <(files_named '*.py' && tests_run_by python)
mapfile -t typed_files < <(files_named '*.py' | grep -v '^test/')
server_headers=$("${PG_CONFIG:-pg_config}" --includedir-server)

{
    check clang-format clang-format --dry-run --Werror "${c_files[@]}"
    check "include layers" /usr/bin/python3 tools/checks/layers.py src "$server_headers"
    check shellcheck shellcheck -x .ci/run "${scripts[@]}"
    check flake8 /usr/bin/python3 -m flake8 --jobs 1 "${python_files[@]}"
    check mypy /usr/bin/python3 -m mypy --strict --ignore-missing-imports "${typed_files[@]}"
} &

# Largest first, so that no core waits for one long file at the end. The analyzer's default budget of
# 225,000 nodes a function would take longer than all the tests.
find src test tools -name '*.c' -printf '%s %p\n' | sort -rn | cut -d' ' -f2- |
    xargs -d '\n' -P "$(nproc)" -I{} tools/checks/report.sh "clang-tidy {}" tools/checks/as_tap.sh \
        clang-tidy --quiet {} -- -std=c11 -D_GNU_SOURCE -Isrc -isystem "$server_headers" \
        -Xclang -analyzer-config -Xclang max-nodes=30000
wait $!
