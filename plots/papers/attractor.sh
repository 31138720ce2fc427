#!/bin/sh
# A chaotic record, its phase portrait and its Lyapunov exponent, as in Goza (2018), figures 8.12
# and 8.13. Usage: attractor.sh NAME ARCHIVE START_TIME. FORMAT may be pdf, png or svg.
set -eu
name=$1 run=$2 start=$3 format=${FORMAT:-pdf}

ibfsi-spectrum "$run" --signal flag/tip_y --from "$start" --plot "$name-spectrum.$format"
ibfsi-plot history "$run" --signal flag/tip_v --against flag/tip_y --from "$start" --width 3.3 \
    -o "$name-portrait.$format"
ibfsi-lyapunov "$run" --signal flag/tip_y --from "$start" --plot "$name-lyapunov.$format"
