#!/bin/sh
# The leading global mode of an equilibrium, as in Goza (2018), figure 8.4.
# FORMAT may be pdf, png or svg.
set -eu
[ $# -eq 2 ] || { echo "Usage: stability.sh NAME RESULT" >&2 && exit 2; }

ibfsi-plot modes "$2" --mode 1 --x-range -0.3,3 --y-range -0.6,1 -o "$1-mode.${FORMAT:-pdf}"
