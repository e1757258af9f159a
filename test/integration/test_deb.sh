#!/usr/bin/env bash
# The Debian package, unpacked into a throwaway cluster so that the machine stays as it is.
# shellcheck source=test/integration/checks.sh
. "$(dirname "$0")/checks.sh"

deb=$(make -s --no-print-directory deb)
package=$(dpkg-deb --field "$deb" Package)
depends=$(dpkg-deb --field "$deb" Depends)
tree=$scratch/unpacked
docs=$tree/usr/share/doc/$package
dpkg-deb --raw-extract "$deb" "$tree"

unusual_entries() {
    dpkg-deb --contents "$deb" | awk '$2 != "root/root" || $1 !~ /^(drwxr-xr-x|-rw-r--r--)$/'
}

updates_from_release() {
    tools/cluster.sh tools/checks/on_server.sh test/upgrade/test_update.sh
}

for needed in "${package%-staloc}," "postgis-3," postgis-3-scripts libglpk libproj libc6; do
    check "it depends on ${needed%,}" grep -F "$needed" <<<"$depends"
done
check "this machine satisfies its dependencies" dpkg-checkbuilddeps -I -d "$depends" -c '' /dev/null
check "its files belong to root, and all can read them" prints '' unusual_entries
check "its checksums hold" env -C "$tree" md5sum --check --quiet DEBIAN/md5sums
check "it has its documents" ls "$docs"/{copyright,changelog.Debian.gz,README.md,docs/install.md}
check "lintian has nothing to say about its copyright" \
    prints '' lintian --allow-root --display-info --pedantic --check-part debian/copyright "$deb"
check_installation "$tree" "$docs/README.md"
STALOC_INSTALLED=$tree check "it updates a database of the last release" updates_from_release

cp "$deb" "$scratch/first.deb"
check "building again gives the same bytes" cmp "$scratch/first.deb" "$(make -s --no-print-directory deb)"
finish
