#!/bin/sh
# Prints docs/commands.md from the option tables of the commands in the given folder.
set -eu

cat <<'TEXT'
# Commands

`make docs` writes this page from the same tables as `--help`. Every command also takes these:

| Option | Meaning |
|---|---|
| `--json` | One JSON object on standard output and nothing else there; notes are under `notes` |
| `--threads N` | The number of threads; by default one for each core |
| `--quiet` | No progress and no notes on standard error |
| `--help`, `--version` | As usual |

The exit status is 0 when done, 1 when the computation or a write failed, and 2 for bad usage or bad input.
Frequencies are cycles per unit time; growth rates and exponents are natural-log rates per unit time. The same
command on the same machine and thread count gives the same numbers, bit for bit.
TEXT
export LC_ALL=C
for command in "$1"/ibfsi-*; do
    echo
    "$command" --help=markdown
done
