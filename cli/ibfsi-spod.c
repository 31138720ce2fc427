#include <stdint.h>

#include "cli/modal/commands.h"

static const Option OPTIONS[] = {
    {"--block", OPTION_COUNT, "N",
     "snapshots in a block; by default a power of 2, up to a fifth of the window", false},
    {"--overlap", OPTION_NUMBER, "SHARE", "of neighbouring blocks; by default 0.5", false},
    {"--rank", OPTION_COUNT, "N", "the number of modes at each frequency; by default 3", false},
    {"--frequency", OPTION_NUMBER, "F", "store the shapes nearest to this frequency; may repeat",
     true},
    {"--all-frequencies", OPTION_FLAG, NULL, "store the shapes at every frequency", false},
    {0}};

static const Command COMMAND = {
    .name = "ibfsi-spod",
    .operands = "INPUT...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Spectral POD of fluid and structure together",
    .details = "Finds the modes that hold the most energy at each frequency, with 95 % bounds, for "
               "data that are statistically steady. It stores the whole spectrum, and the shapes "
               "at its six highest peaks unless others are asked for.",
    .example = "ibfsi-spod flag.h5 --from 100 --block 256 --plot spod.png",
    .options = {OPTIONS, WINDOW_OPTIONS, STATE_OPTIONS, SNAPSHOT_INPUT_OPTIONS, OUTPUT_OPTIONS,
                PLOT_OPTIONS},
    .run = spod_command,
    .serve = modal_serve};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
