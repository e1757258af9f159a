#!/usr/bin/env bash
# Installs the missing Debian packages of the named groups: build, test, integration, valgrind, package, demo,
# bench, servers, npm.
set -euo pipefail

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

installed() {
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

install_missing() {
    local package missing=()
    for package in "$@"; do
        installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends --no-upgrade "${missing[@]}" >/dev/null
}

# The version that PGXS will build for: the installed headers', else the newest server's, else Debian's.
server_version() {
    local version
    version=$("${PG_CONFIG:-pg_config}" --version 2>/dev/null | sed -n 's/^PostgreSQL \([0-9]*\).*/\1/p') || true
    [ -n "$version" ] ||
        version=$(find /usr/lib/postgresql -name initdb 2>/dev/null | cut -d/ -f5 | sort -n | tail -1) || true
    [ -n "$version" ] || version=$(/usr/share/postgresql-common/supported-versions | tail -1)
    echo "$version"
}

# Debian creates and starts a system cluster with a new server package, unless told not to.
install_without_cluster() {
    local folder=/etc/postgresql-common/createcluster.d
    veto=$folder/staloc-setup.conf
    trap 'as_root rm -f "$veto"' EXIT
    as_root mkdir -p "$folder"
    echo 'create_main_cluster = false' | as_root tee "$veto" >/dev/null
    install_missing "$1"
}

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: install the packages listed in tools/setup.sh yourself." >&2
    exit 0
fi

# Debian's packages would not add to a server from elsewhere.
if [ -n "${PG_CONFIG:-}" ] && bin=$("$PG_CONFIG" --bindir 2>/dev/null) && [[ $bin != /usr/lib/postgresql/* ]]; then
    echo "$PG_CONFIG is not Debian's, so no packages are installed for it." >&2
    exit 0
fi

install_missing postgresql-common
version=$(server_version)
installed "postgresql-$version" || install_without_cluster "postgresql-$version"

packages=(gcc make libc6-dev libglpk-dev libproj-dev "postgresql-server-dev-$version"
    "postgresql-$version-postgis-3" "postgresql-$version-postgis-3-scripts")
for group in "$@"; do
    case $group in
    build) ;;
    test)
        packages+=("postgresql-$version-pgtap" "postgresql-$version-pgrouting" clang-format clang-tidy
            clang libclang-rt-dev
            shellcheck flake8 mypy python3 python3-psycopg2 python3-scipy gdal-bin python3-gdal python3-matplotlib)
        ;;
    integration)
        packages+=("postgresql-$version-cron" python3 python3-psycopg2 python3-qgis qgis-providers fonts-dejavu-core
            xvfb xauth gdal-bin osm2pgrouting osm2pgsql osmium-tool dpkg-dev lintian git unzip)
        ;;
    valgrind) packages+=(valgrind) ;;
    servers) packages+=(debootstrap) ;;
    npm) packages+=(npm) ;;
    package) packages+=(dpkg-dev) ;;
    demo) packages+=(python3 gdal-bin python3-gdal python3-matplotlib) ;;
    bench)
        packages+=("postgresql-$version-pgrouting" python3 python3-psycopg2 python3-scipy python3-pulp coinor-cbc
            osm2pgrouting osm2pgsql osmium-tool)
        ;;
    *)
        echo "unknown package group: $group" >&2
        exit 2
        ;;
    esac
done
install_missing "${packages[@]}"
