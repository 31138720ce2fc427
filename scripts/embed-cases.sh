#!/bin/sh
# Prints the C table of cli/run/shipped.h for the case files that are its arguments.
set -eu

echo '#include "cli/run/shipped.h"'
echo 'const ShippedCase SHIPPED_CASES[] = {'
for file in "$@"; do
    echo "{\"$(basename "$file" .ini)\", (const unsigned char[]){"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0}},'
done
echo '{0}};'
