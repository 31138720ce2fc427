#!/bin/sh
# A bifurcation diagram with its equilibria, and the runs' frequencies, as in Goza (2018), figures
# 8.1 and 8.3.
# FORMAT may be pdf, png or svg. BODY names the flag.
set -eu
[ $# -eq 4 ] || { echo "Usage: bifurcation.sh NAME SWEEP BRANCHES BRANCHES" >&2 && exit 2; }
name=$1 sweep=$2 format=${FORMAT:-pdf} body=${BODY:-flag}

ibfsi-bifurcation "$sweep" --signal "$body/tip_y" --inverse --branches "$3" --branches "$4" \
    --x-label "1 / bending stiffness" --y-label "Tip deflection" -o "$name.csv" --plot "$name.$format"
ibfsi-bifurcation "$sweep" --signal "$body/tip_y" --inverse --figure frequency \
    --x-label "1 / bending stiffness" -o "$name.csv" --plot "$name-frequency.$format"
