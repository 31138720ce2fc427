#include <stdint.h>

#include "cli/modal/commands.h"

static const Option OPTIONS[] = {
    {"--project", OPTION_TEXT, "RESULT",
     "find no new modes, but project the input on those of an earlier POD", false},
    {0}};

static Status run(Call *call, Error *error) {
    return call_has(call, "--project") ? projection_command(call, error) : pod_command(call, error);
}

static const Command COMMAND = {
    .name = "ibfsi-pod",
    .operands = "INPUT...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Proper orthogonal decomposition of fluid and structure together",
    .details = "Finds the modes that hold the most energy, and says how each one shares it between "
               "the fluid, strain and the structure's motion. With no rule for the rank it keeps "
               "20 modes, or as many as the data have.",
    .example = "ibfsi-pod flag.h5 --from 100 --energy 0.99 --plot pod.png",
    .options = {REDUCTION_OPTIONS, OPTIONS, WINDOW_OPTIONS, STATE_OPTIONS, SNAPSHOT_INPUT_OPTIONS,
                OUTPUT_OPTIONS, PLOT_OPTIONS},
    .run = run,
    .serve = modal_serve};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
