#include <stdint.h>

#include "cli/modal/commands.h"

static const Option OPTIONS[] = {
    {"--method", OPTION_CHOICE, "exact|tls|optimized",
     "by default exact; optimized is best for noisy data, and takes uneven times", false},
    {"--delays", OPTION_INDEX, "N",
     "stack the next N snapshots under each one, for standing waves or few channels", false},
    {"--bootstrap", OPTION_INDEX, "N", "resamples for the intervals; by default 100, 0 for none",
     false},
    {"--forecast", OPTION_NUMBER, "T", "carry the reconstruction on until this time", false},
    {0}};

static const Command COMMAND = {
    .name = "ibfsi-dmd",
    .operands = "INPUT...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Dynamic mode decomposition of fluid and structure together",
    .details = "Finds modes that each have one frequency and one growth rate, most important "
               "first. A residual near 0 marks a true mode, and one near 1 noise; margins are 95 % "
               "bootstrap intervals. With no rule for the rank it keeps what stands above rounding "
               "and noise, up to 50.",
    .example = "ibfsi-dmd flag.h5 --from 100 --plot dmd.png",
    .options = {OPTIONS, REDUCTION_OPTIONS, WINDOW_OPTIONS, STATE_OPTIONS, SNAPSHOT_INPUT_OPTIONS,
                OUTPUT_OPTIONS, PLOT_OPTIONS},
    .run = dmd_command,
    .serve = modal_serve};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
