#!/bin/sh
# Airfoils without and with flaps, as in Nair and Goza, figures 11 and 12.
# FORMAT may be pdf, png or svg.
set -eu
[ $# -eq 3 ] || { echo "Usage: comparison.sh NAME ARCHIVE ARCHIVE" >&2 && exit 2; }
name=$1 format=${FORMAT:-pdf}

ibfsi-plot history "$2" "$3" --label "Without flaps" --label "With flaps" --from 5 \
    --signal front/cd --signal middle/cd --signal rear/cd -o "$name-drag.$format"
ibfsi-plot field "$2" --range 10 --x-range -0.3,6 --y-range -1,1 -o "$name-without.$format"
ibfsi-plot field "$3" --range 10 --x-range -0.3,6 --y-range -1,1 -o "$name-with.$format"
