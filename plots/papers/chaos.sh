#!/bin/sh
# A chaotic flag's spectrum and DMD, as in Goza (2018), figures 5.11, 5.14 and 5.15.
# Usage: chaos.sh NAME ARCHIVE START_TIME. FORMAT may be pdf, png or svg.
set -eu
name=$1 run=$2 start=$3 format=${FORMAT:-pdf}

ibfsi-spectrum "$run" --signal flag/tip_y --from "$start" --plot "$name-spectrum.$format"
ibfsi-dmd "$run" --from "$start" -o "$name.dmd.h5" --plot "$name-dmd-values.$format"
ibfsi-plot modes "$name.dmd.h5" -o "$name-dmd-modes.$format"
