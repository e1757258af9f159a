#!/usr/bin/env bash
# Usage: test/servers/copy_tree.sh FOLDER
# Replaces FOLDER with the working tree, less all that was built: objects suit one server version only.
set -euo pipefail
cd "$(dirname "$0")/../.."

rm -rf --one-file-system "$1"
mkdir -p "$1"
tar --create --exclude=./.git --exclude-from=<(sed 's|^/|./|; s|/$||' .gitignore) . |
    tar --extract --no-same-owner --directory "$1"
