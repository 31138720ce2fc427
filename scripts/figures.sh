#!/bin/sh
# Draws the papers' kinds of figure from those archives of a validation that are there.
# Usage: figures.sh BIN VALIDATION_FOLDER OUTPUT_FOLDER
set -eu
papers=$(cd "$(dirname "$0")/../plots/papers" && pwd)
PATH="$(cd "$1" && pwd):$PATH"
mkdir -p "$2" "$3"
from=$(cd "$2" && pwd)
cd "$3"
drawn=0

# draw CHECK NEEDED SCRIPT ARGUMENTS...: the check leaves the file NEEDED last.
draw() {
    check=$1 needed=$2 script=$3
    shift 3
    if [ ! -e "$from/$needed" ]; then
        echo "Left out $1: it needs make validate ONLY=$check"
        return
    fi
    echo "Drawing $1"
    sh "$papers/$script.sh" "$@" >/dev/null
    drawn=$((drawn + 1))
}

draw flag flag-1.5.h5 flapping flag "$from/flag-1.5.h5" 36.8 37.6 38.4 39.2
draw inverted-flag inverted-flag.h5 flapping inverted-flag "$from/inverted-flag.h5" 74 74.7 75.4 76.1
draw inverted-flag inverted-flag.h5 modes inverted-flag "$from/inverted-flag.h5" 75.4
draw conventional-flag-modes conventional-0.1.h5 modes conventional-flag \
    "$from/conventional-0.1.h5" 190
draw chaotic-flag conventional-0.25.h5 chaos chaotic-flag "$from/conventional-0.25.h5" 20
draw flag-lyapunov lyapunov-m0.5-k0.17.h5 attractor chaotic-inverted-flag \
    "$from/lyapunov-m0.5-k0.17.h5" 50
draw flag-modes mode-re200-m0.5-k0.415.stability.h5 stability flapping-onset \
    "$from/mode-re200-m0.5-k0.415.stability.h5"
for diagram in diagram-re200 diagram-re20; do
    draw $diagram $diagram-deformed.stability.h5 bifurcation $diagram "$from/$diagram" \
        "$from/$diagram-undeformed.stability.h5" "$from/$diagram-deformed.stability.h5"
done
draw tandem tandem-flaps.h5 comparison tandem "$from/tandem-airfoils.h5" "$from/tandem-flaps.h5"
[ $drawn -gt 0 ] || exit 1
echo "The figures are in $3"
