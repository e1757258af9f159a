# shellcheck shell=bash
# TAP output, a scratch folder and the examples of a page, for tests that are shell scripts.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

checks=0
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# check DESCRIPTION COMMAND [ARGUMENT...]
check() {
    checks=$((checks + 1))
    if "${@:2}" >"$scratch/output" 2>&1; then
        echo "ok $checks - $1"
    else
        echo "not ok $checks - $1"
        sed 's/^/# /' "$scratch/output"
    fi
}

finish() {
    echo "1..$checks"
}

# prints EXPECTED COMMAND [ARGUMENT...]
prints() {
    local actual
    actual=$("${@:2}") && diff <(echo "$1") <(echo "$actual")
}

# fails_with PATTERN COMMAND [ARGUMENT...]
fails_with() {
    local message
    ! message=$("${@:2}" 2>&1) && echo "$message" && grep -q -- "$1" <<<"$message"
}

sql() {
    psql -X -q -At -v ON_ERROR_STOP=1 "$@"
}

# headless_qgis SCRIPT [ARGUMENT...]
headless_qgis() {
    QT_QPA_PLATFORM=offscreen XDG_RUNTIME_DIR=$scratch XDG_CONFIG_HOME=$scratch QGIS_CUSTOM_CONFIG_PATH=$scratch \
        /usr/bin/python3 "$@"
}

# example PAGE PATTERN [LANGUAGE]: the page's first block that matches, by default among the sql and pgsql blocks.
example() {
    PATTERN=$2 FENCE=${3:-(pg)?sql} awk '
        /^```/ { if (inside && block ~ ENVIRON["PATTERN"]) { printf "%s", block; found = 1; exit }
                 inside = $0 ~ "^```" ENVIRON["FENCE"] " *$"; block = ""; next }
        { block = block $0 "\n" }
        END { exit !found }' "$1"
}

# check_installation DESTDIR README
check_installation() {
    local pg_config=${PG_CONFIG:-pg_config}
    # The server would fall back to a copy that is installed on the machine.
    check "the library and the control file are installed" \
        ls "$1$("$pg_config" --pkglibdir)/staloc.so" "$1$("$pg_config" --sharedir)/extension/staloc.control"
    STALOC_INSTALLED=$1 check "an ordinary role runs the README's first query" \
        tools/cluster.sh test/integration/first_query.sh "$2"
}

# check_source_tree FOLDER
check_source_tree() {
    check "it builds and installs" make -s -C "$1" -j"$(nproc)" install DESTDIR="$scratch/installed"
    check_installation "$scratch/installed" "$1/README.md"
}
