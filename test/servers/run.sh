#!/usr/bin/env bash
# Usage: [STALOC_SERVERS=FOLDER] test/servers/run.sh [trixie | pg18]...
# Tests the working tree on other servers than this machine's; by default on all. Each is set up in a
# subfolder of its name: of STALOC_SERVERS, where it is kept and used again, or else of a temporary folder.
set -euo pipefail
cd "$(dirname "$0")/../.."

[ $# -gt 0 ] || set -- trixie pg18
for part in "$@"; do
    [[ $part =~ ^(trixie|pg18)$ ]] || { echo "$part is not a server to test (trixie, pg18)" >&2; exit 2; }
done

folder=${STALOC_SERVERS:-}
if [ -z "$folder" ]; then
    # Not /tmp, which is often in memory, or closed to device files.
    folder=$(mktemp -d /var/tmp/staloc-servers.XXXXXX)
    trap 'rm -rf --one-file-system "$folder"' EXIT
    chmod 755 "$folder"
fi
mkdir -p "$folder"

failed=()
for part in "$@"; do
    echo "== $part"
    "test/servers/$part.sh" "$(realpath "$folder")/$part" || failed+=("$part")
done
[ ${#failed[@]} -eq 0 ] || { echo "Failed on: ${failed[*]}"; exit 1; }
echo "Passed on: $*"
