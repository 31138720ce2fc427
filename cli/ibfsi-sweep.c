#include "cli/sweep/sweep.h"

static const Option OPTIONS[] = {
    {"--vary", OPTION_TEXT, "KEY=a,b,c",
     "a key and its values; a:b:n is n values from a to b. Repeat it for every combination", true},
    {"-o", OPTION_TEXT, "DIR", "folder for the archives; by default CASE's name with .sweep",
     false},
    {"--jobs", OPTION_COUNT, "N",
     "runs side by side, which share the threads; by default one for each thread", false},
    {"--continue", OPTION_CHOICE, "up|down",
     "start each run from its neighbour's end, as the last varied key rises or falls", false},
    {"--index", OPTION_INDEX, "N", "do only run N, counted from 0, as in a scheduler's job array",
     false},
    {"--check", OPTION_FLAG, NULL, "check and list the runs; write nothing", false},
    {"--force", OPTION_FLAG, NULL, "do every run again, over its archive", false},
    {0}};

static Status run(Call *call, Error *error) {
    RunRequest common;
    Sweep sweep;
    TRY(sweep_prepare(call, &sweep, &common, error));
    if (!call_has(call, "--check")) {
        TRY(sweep_write_list(call, &sweep, error));
        TRY(sweep_run(call, &sweep, &common, error));
    }
    return sweep_report(call, &sweep, error);
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-sweep",
        .operands = "CASE",
        .least_operands = 1,
        .most_operands = 1,
        .summary = "Run a case for many values of its keys, into one archive each.",
        .details =
            "Run again, it does only what is missing. A run that fails does not stop the rest.",
        .example = "ibfsi-sweep flag.ini --vary flag.bending_stiffness=0.1:0.5:9 -o stiffness",
        .options = {OPTIONS, RUN_OPTIONS},
        .run = run,
        .serve = sweep_serve};
    return command_main(&command, argc, argv);
}
