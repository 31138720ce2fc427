#!/bin/sh
# POD and DMD of a limit cycle, and a snapshot rebuilt from six modes of each, as in Goza (2018),
# figures 5.3 to 5.10.
# FORMAT may be pdf, png or svg.
set -eu
[ $# -eq 3 ] || { echo "Usage: modes.sh NAME ARCHIVE TIME" >&2 && exit 2; }
name=$1 run=$2 time=$3 format=${FORMAT:-pdf}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

for method in pod dmd; do
    "ibfsi-$method" "$run" -o "$work/$method.h5" --plot "$name-$method-values.$format"
    ibfsi-plot modes "$work/$method.h5" -o "$name-$method-modes.$format"
    "ibfsi-$method" "$run" --rank 6 --mean remove -o "$work/six.h5" --force \
        --reconstruct "$work/six-$method.h5"
done
ibfsi-plot field "$run" "$work/six-pod.h5" "$work/six-dmd.h5" --time "$time" --range 5 \
    --label Simulation --label "Six POD modes" --label "Six DMD modes" -o "$name-rebuilt.$format"
