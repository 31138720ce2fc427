#!/bin/sh
# A flag's limit cycle, as in Goza and Colonius (2017), figures 2 to 5.
# FORMAT may be pdf, png or svg. BODY names the flag.
set -eu
[ $# -eq 6 ] || { echo "Usage: flapping.sh NAME ARCHIVE TIME TIME TIME TIME" >&2 && exit 2; }
name=$1 run=$2 format=${FORMAT:-pdf} body=${BODY:-flag}

ibfsi-plot history "$run" --signal "$body/tip_y" --y-label "Tip deflection" --width 3.3 \
    -o "$name-tip.$format"
ibfsi-plot history "$run" --signal "$body/cl" --y-label "Lift coefficient" --width 3.3 \
    -o "$name-lift.$format"
ibfsi-plot field "$run" --time "$3" --time "$4" --time "$5" --time "$6" --range 5 \
    --x-range -0.5,4.5 --y-range -2,2 -o "$name-vorticity.$format"
ibfsi-plot timelapse "$run" --width 3.3 -o "$name-shapes.$format"
