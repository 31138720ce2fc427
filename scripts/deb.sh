#!/bin/sh
# Packs the files under FOLDER/debian/ibfsi. Usage: deb.sh VERSION FOLDER OUTPUT_FOLDER
set -eu
umask 022
version=$1 folder=$2 output=$3
root=$folder/debian/ibfsi

if ! command -v dpkg-shlibdeps >/dev/null; then
    echo "A package needs dpkg-dev, on Debian or Ubuntu. Run: make deps" >&2
    exit 1
fi
strip "$root"/usr/bin/*
gzip -9n "$root"/usr/share/man/man1/*.1
mkdir "$root/DEBIAN"
: >"$folder/debian/control" # dpkg-shlibdeps wants one
depends=$(cd "$folder" && dpkg-shlibdeps -O debian/ibfsi/usr/bin/*)
architecture=$(dpkg --print-architecture)

cat >"$root/DEBIAN/control" <<TEXT
Package: ibfsi
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-ibfsi developers}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Recommends: gnuplot-nox | gnuplot, fonts-dejavu-core
Section: science
Priority: optional
Description: immersed-boundary simulation and analysis of fluid-structure interaction
 Simulates flags, foils, flaps and falling bodies in two-dimensional flow. Turns runs and
 other data into POD, DMD, Lyapunov exponents, bifurcation diagrams, stability modes and figures.
TEXT
dpkg-deb --root-owner-group -Zgzip --build "$root" "$output/ibfsi_${version}_$architecture.deb"
