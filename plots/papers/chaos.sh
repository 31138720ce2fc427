#!/bin/sh
# A chaotic flag's spectrum and DMD, as in Goza (2018), figures 5.11, 5.14 and 5.15.
# FORMAT may be pdf, png or svg. BODY names the flag.
set -eu
[ $# -eq 3 ] || { echo "Usage: chaos.sh NAME ARCHIVE START_TIME" >&2 && exit 2; }
name=$1 run=$2 start=$3 format=${FORMAT:-pdf} body=${BODY:-flag}

ibfsi-spectrum "$run" --signal "$body/tip_y" --from "$start" --plot "$name-spectrum.$format"
ibfsi-dmd "$run" --from "$start" -o "$name.dmd.h5" --plot "$name-dmd-values.$format"
ibfsi-plot modes "$name.dmd.h5" -o "$name-dmd-modes.$format"
