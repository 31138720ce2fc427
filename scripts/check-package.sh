#!/bin/sh
# Runs the commands of the README and the tutorial from the package. Then builds the source archive
# with clang, installs it, deletes the source, and runs that. Usage: check-package.sh DEB TARBALL
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The page's shell blocks, but for those that build.
run_page() {
    echo "Running the commands of $(basename "$2")"
    mkdir "$work/job"
    awk '/^```sh$/ { block = ""; inside = 1; next }
         /^```/ { if (inside && block !~ /^(sudo )?make /) printf "%s", block; inside = 0 }
         inside { block = block $0 "\n" }' "$2" >"$work/page.sh"
    grep -q '^ibfsi-run ' "$work/page.sh"
    (cd "$work/job" && PATH="$1/bin:$PATH" sh -eux ../page.sh >../page.log 2>&1) ||
        { tail -n 30 "$work/page.log" && exit 1; }
    rm -r "$work/job"
}

dpkg-deb -x "$1" "$work/package"
run_page "$work/package/usr" "$work/package/usr/share/doc/ibfsi/docs/tutorial.md"

echo "Building $(basename "$2") with clang"
prefix="$work/a prefix"
strict="-O1 -Werror -Wno-pass-failed" # a loop that is not vectorised is no fault
mkdir "$work/source"
tar -xzf "$2" -C "$work/source" --strip-components 1
for goal in all MPI=1 install; do # the choice of MPI must take, and then hold
    MAKEFLAGS='' make -s -C "$work/source" -j"$(nproc)" CC=clang CFLAGS="$strict" \
        PREFIX="$prefix" $goal >/dev/null
done
ldd "$prefix/bin/ibfsi-run" | grep -q libmpi
rm -r "$work/source"
run_page "$prefix" "$prefix/share/doc/ibfsi/README.md"

MAKEFLAGS='' make -s uninstall PREFIX="$prefix"
left=$(find "$prefix" ! -type d)
[ -z "$left" ] || { echo "make uninstall left $left" && exit 1; }
