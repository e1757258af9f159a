#!/usr/bin/env bash
# Usage: test/servers/trixie.sh FOLDER
# Runs the README's two commands on a minimal Debian 13 in FOLDER, which is made if it is not there.
# Then it runs the QGIS tests, for Debian 13's newer QGIS, unless SUITES narrows `make test`. Needs root.
set -euo pipefail
cd "$(dirname "$0")/../.."

system=$1

# Mounts and processes end with the command, and no folder of this machine is ever mounted in the system.
# Removing the system therefore cannot reach anything else.
isolated() {
    unshare --mount --propagation private --pid --kill-child "$@"
}

# Debian's own archive, as apt reaches it from this machine.
mirror() {
    # shellcheck disable=SC2016 # apt expands this.
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' | sed -n 1p
}

bootstrap() {
    local archive
    tools/setup.sh servers
    [ -n "$(mirror)" ] || apt-get update -qq
    archive=$(mirror)
    [ -n "$archive" ] || { echo "apt has no source for Debian's archive." >&2; exit 1; }
    echo "Installing Debian 13 in $system" >&2
    isolated debootstrap --variant=minbase --include=make trixie "$system" "$archive" >/dev/null
}

inside() {
    local name passed=()
    # Debian's OpenBLAS computes wrongly on some processors unless it is told their type.
    for name in http_proxy https_proxy no_proxy OPENBLAS_CORETYPE OPENBLAS_L2_SIZE STALOC_TEST_SECONDS; do
        [ -z "${!name:-}" ] || passed+=("$name=${!name}")
    done
    # shellcheck disable=SC2016 # The inner shell expands this.
    isolated chroot "$system" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 "${passed[@]}" \
        sh -ec 'mount -t proc proc /proc
                mount -t tmpfs tmpfs /dev/shm
                mount -t devpts -o newinstance,ptmxmode=666 devpts /dev/pts
                cd /staloc
                "$@"' sh "$@"
}

[ "$(id -u)" -eq 0 ] || { echo "Only root can set up and enter a Debian 13 folder." >&2; exit 1; }
if [ ! -e "$system" ]; then
    bootstrap
elif [ -d "$system/debootstrap" ] || ! grep -qsx VERSION_CODENAME=trixie "$system/usr/lib/os-release"; then
    echo "$system is not a complete Debian 13: remove it, or choose another folder." >&2
    exit 1
fi
# Installing a package must not start its service.
install /dev/stdin "$system/usr/sbin/policy-rc.d" <<<$'#!/bin/sh\nexit 101'
echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/throwaway"
test/servers/copy_tree.sh "$system/staloc"

inside make demo
inside make test SUITES="${SUITES:-}"
[ -n "${SUITES:-}" ] || inside make test-integration FILES="$(echo test/integration/test_qgis*.sh)"
