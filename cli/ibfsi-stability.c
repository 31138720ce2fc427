#include "cli/stability/study.h"

static const Option OPTIONS[] = {
    {"--set", OPTION_TEXT, "KEY=VALUE", "change a key of the case, such as flow.reynolds=50", true},
    {"--branch", OPTION_CHOICE, "undeformed|deformed",
     "the state that the bodies reach as they are loaded, or the one that they diverge to", false},
    {"--start-from", OPTION_TEXT, "ARCHIVE",
     "search from a run's last state, whatever its parameters and grid", false},
    {"--frequency", OPTION_NUMBER, "F",
     "look for modes near this frequency only, which is faster than the scan", false},
    {"--ripple", OPTION_CHOICE, "keep|remove",
     "the part of the eigenvalues that comes from markers crossing cells; by default it is kept, "
     "as a run has it",
     false},
    {"--modes", OPTION_COUNT, "N", "report this many modes, and all that grow; by default 6",
     false},
    {"--vary", OPTION_TEXT, "KEY=a,b,c",
     "follow the steady state over these values, and locate where its stability changes; a:b:n is "
     "n values from a to b",
     false},
    {"--follow-hopf", OPTION_TEXT, "KEY=a,b,c",
     "then follow the Hopf point over a second key, from its first value", false},
    {"--signal", OPTION_TEXT, "S", "what shows a branch in tables and figures, such as flag/tip_y",
     false},
    {"--equilibrium", OPTION_TEXT, "ARCHIVE", "also write the steady state for a run to start from",
     false},
    {"--add-mode", OPTION_COUNT, "N", "add this mode to that state", false},
    {"--amplitude", OPTION_NUMBER, "A",
     "the added mode's largest velocity over the flow's speed; by default 0.001", false},
    {"--plot-modes", OPTION_TEXT, "FILE", "also draw the shapes of the leading modes", false},
    {"--memory", OPTION_SIZE, "SIZE",
     "the most that the sparse factors may take; by default 70 % of the machine's", false},
    {0}};

static Status run(Call *call, Error *error) {
    Study study;
    Status status = study_begin(&study, call, error);
    if (status == STATUS_OK)
        status =
            call_has(call, "--vary") ? study_varied(&study, error) : study_single(&study, error);
    study_end(&study);
    return status;
}

static const Command COMMAND = {
    .name = "ibfsi-stability",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Steady states of flow and bodies, and their least stable global modes",
    .details = "CASE is a case file, or an archive, whose last state is then the first guess. "
               "Unstable steady states are found as well as stable ones. --plot draws the "
               "eigenvalues, or with --vary the branches.",
    .example = "ibfsi-stability flag.ini --branch deformed --plot-modes modes.png",
    .options = {OUTPUT_OPTIONS, OPTIONS, PLOT_OPTIONS},
    .run = run};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
