#!/bin/sh
# A bifurcation diagram with its equilibria, and the runs' frequencies, as in Goza (2018), figures
# 8.1 and 8.3. Usage: bifurcation.sh NAME SWEEP BRANCHES BRANCHES. FORMAT may be pdf, png or svg.
set -eu
name=$1 sweep=$2 format=${FORMAT:-pdf}

ibfsi-bifurcation "$sweep" --signal flag/tip_y --inverse --branches "$3" --branches "$4" \
    -o "$name.csv" --plot "$name.$format"
ibfsi-bifurcation "$sweep" --signal flag/tip_y --inverse --figure frequency \
    -o "$name.csv" --plot "$name-frequency.$format"
