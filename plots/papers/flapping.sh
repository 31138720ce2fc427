#!/bin/sh
# A flag's limit cycle, as in Goza and Colonius (2017), figures 2 to 5.
# Usage: flapping.sh NAME ARCHIVE TIME TIME TIME TIME. FORMAT may be pdf, png or svg.
set -eu
name=$1 run=$2 format=${FORMAT:-pdf}

ibfsi-plot history "$run" --signal flag/tip_y --signal flag/cl -o "$name-history.$format"
ibfsi-plot field "$run" --time "$3" --time "$4" --time "$5" --time "$6" --range 5 \
    --x-range -0.3,3.7 --y-range -1.4,1.4 -o "$name-vorticity.$format"
ibfsi-plot timelapse "$run" --width 3.3 -o "$name-shapes.$format"
