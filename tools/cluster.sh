#!/usr/bin/env bash
# Usage: tools/cluster.sh COMMAND [ARGUMENT...]
# Builds staloc and runs COMMAND with PGHOST set to a throwaway cluster that has it available.
# The cluster listens on a private socket only, and is removed however COMMAND ends.
# STALOC_CLUSTER_SETTINGS adds lines to postgresql.conf. STALOC_INSTALLED names a DESTDIR or an
# unpacked package to use in place of this checkout's build, and STALOC_LIBRARY another staloc.so.
# STALOC_VALGRIND=1 runs the server under
# valgrind, and fails if it reports an error with staloc in its stack.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
pg_config=${PG_CONFIG:-pg_config}
bin=$("$pg_config" --bindir)
# Not under TMPDIR: a socket path is limited to about 100 bytes, and the server's user must reach it.
home=$(mktemp -d /tmp/staloc.XXXXXX)

# PostgreSQL refuses to run as root.
as_server() {
    if [ "$(id -u)" -eq 0 ]; then (cd "$home" && runuser -u postgres -- "$@"); else "$@"; fi
}

# Makes the server look for extensions under a DESTDIR first. Before 18, only Debian's builds can.
search_settings() {
    if [ "$(cat "$home/data/PG_VERSION")" -lt 18 ]; then
        echo "extension_destdir = '$1'"
    else
        echo "extension_control_path = '$1$("$pg_config" --sharedir):\$system'"
        echo "dynamic_library_path = '$1$("$pg_config" --pkglibdir):\$libdir'"
    fi
}

remove_cluster() {
    if [ -f "$home/data/postmaster.pid" ]; then
        as_server "$bin/pg_ctl" -D "$home/data" -m immediate -w stop >/dev/null || true
    fi
    rm -rf "$home"
}
trap remove_cluster EXIT
trap 'exit 130' INT TERM HUP PIPE

if [ -n "${STALOC_INSTALLED:-}" ]; then
    cp -R "$STALOC_INSTALLED/." "$home/install"
elif [ -n "${STALOC_LIBRARY:-}" ]; then
    make -s -C "$root" install-scripts DESTDIR="$home/install" >&2
    install -D "$STALOC_LIBRARY" "$home/install$("$pg_config" --pkglibdir)/staloc.so"
else
    make -s -C "$root" -j"$(nproc)" install DESTDIR="$home/install" with_llvm=no >&2
fi
[ "$(id -u)" -ne 0 ] || chown -R postgres "$home"

unset PGHOSTADDR PGSERVICE PGOPTIONS PGDATA
export PGHOST=$home PGPORT=5432 PGUSER=postgres PGDATABASE=postgres PATH="$bin:$PATH"
as_server "$bin/initdb" -D "$home/data" -U postgres -A trust -E UTF8 --locale=C.UTF-8 --no-sync >/dev/null
cat >>"$home/data/postgresql.conf" <<SETTINGS
listen_addresses = ''
unix_socket_directories = '$home'
$(search_settings "$home/install")
fsync = off
shared_buffers = 512MB
jit = off
${STALOC_CLUSTER_SETTINGS:-}
SETTINGS

server=$bin/postgres
if [ -n "${STALOC_VALGRIND:-}" ]; then
    server=$home/under_valgrind
    cat >"$server" <<WRAPPER
#!/bin/sh
exec valgrind --quiet --leak-check=no --show-leak-kinds=none --error-limit=no --num-callers=60 \\
    --xml=yes --xml-file='$home/valgrind.%p.xml' '$bin/postgres' -c autovacuum=off "\$@"
WRAPPER
    chmod 755 "$server"
fi
if ! as_server "$bin/pg_ctl" -D "$home/data" -p "$server" -l "$home/server.log" -w start >/dev/null; then
    cat "$home/server.log" >&2
    exit 1
fi

status=0
"$@" || status=$?
[ -z "${STALOC_VALGRIND:-}" ] || awk -f "$root/tools/checks/valgrind.awk" "$home"/valgrind.*.xml >&2
(exit "$status")
