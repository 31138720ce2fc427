#!/bin/sh
# A chaotic record, its phase portrait and its Lyapunov exponent, as in Goza (2018), figures 8.12
# and 8.13.
# FORMAT may be pdf, png or svg. BODY names the flag.
set -eu
[ $# -eq 3 ] || { echo "Usage: attractor.sh NAME ARCHIVE START_TIME" >&2 && exit 2; }
name=$1 run=$2 start=$3 format=${FORMAT:-pdf} body=${BODY:-flag}

ibfsi-spectrum "$run" --signal "$body/tip_y" --from "$start" --plot "$name-spectrum.$format"
ibfsi-plot history "$run" --signal "$body/tip_v" --against "$body/tip_y" --from "$start" --width 3.3 \
    --x-label "Tip deflection" --y-label "Tip velocity" -o "$name-portrait.$format"
ibfsi-lyapunov "$run" --signal "$body/tip_y" --from "$start" --plot "$name-lyapunov.$format"
