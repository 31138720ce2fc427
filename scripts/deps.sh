#!/bin/sh
# Installs the Debian or Ubuntu packages that are missing. Elsewhere it lists what is needed.
# With --ci it adds the linters.
set -eu

packages="gcc libc6-dev pkg-config libhdf5-dev libopenblas-openmp-dev liblapacke-dev libfftw3-dev
libinih-dev libmuparser-dev libjansson-dev libmatio-dev libzip-dev zlib1g-dev
libarpack2-dev libmumps-seq-dev libmetis-dev libopenmpi-dev openmpi-bin
gnuplot-nox fonts-dejavu-core time dpkg-dev groff-base
libcmocka-dev python3-pytest python3-pytest-xdist python3-numpy python3-scipy python3-h5py
python3-xarray python3-netcdf4 python3-h5netcdf python3-pil"
if [ "${1:-}" = --ci ]; then
    packages="$packages clang clang-format clang-tidy libomp-dev flake8 mypy shellcheck"
fi

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    cat <<TEXT
This system has no apt. Install these with its own package manager:
  to build:   a C11 compiler with OpenMP, GNU Make, pkg-config, HDF5 1.10.7 or later, OpenBLAS,
              LAPACKE, FFTW 3, inih, muparser, Jansson, matio, libzip, zlib, ARPACK-NG,
              sequential MUMPS, METIS
  for MPI=1:  an MPI library, such as Open MPI
  to draw:    gnuplot 5.4 or later, with its cairo terminals
  to test:    cmocka; groff; Python 3 with pytest, pytest-xdist, NumPy, SciPy, h5py, xarray, netCDF4,
              h5netcdf and Pillow
TEXT
    exit 0
fi

missing=""
for package in $packages; do
    if ! dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed'; then
        missing="$missing $package"
    fi
done
[ -n "$missing" ] || exit 0

as_root=""
if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "Ask an administrator to run: apt-get install$missing" >&2
        exit 1
    fi
    as_root=sudo
fi
echo "Installing:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086 # the list is meant to split into words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
