#include "cli/modal/job.h"

const Option STATE_OPTIONS[] = {
    {"--norm", OPTION_CHOICE, "energy|plain",
     "by default the mechanical energy for an archive, and plain for other data", false},
    {"--state", OPTION_CHOICE, "both|fluid|structure", "what the norm covers; by default both",
     false},
    {"--levels", OPTION_TEXT, "LIST", "the grids in the norm, such as 0,1; 0 is the finest", false},
    {"--fields", OPTION_TEXT, "LIST", "the quantities in the norm, such as v or u,v,velocity",
     false},
    {"--region", OPTION_TEXT, "X0,X1,Y0,Y1", "the part of the flow in the norm", false},
    {"--stride", OPTION_COUNT, "N", "take every Nth snapshot", false},
    {"--memory", OPTION_SIZE, "SIZE", "the most memory to use, such as 500M; by default 2G", false},
    {"--plot-modes", OPTION_TEXT, "FILE", "also draw the shapes of the leading modes", false},
    {0}};

const Option REDUCTION_OPTIONS[] = {
    {"--rank", OPTION_COUNT, "N", "the number of modes; in DMD a conjugate pair counts as two",
     false},
    {"--energy", OPTION_POSITIVE, "SHARE",
     "as many modes as hold this share of the fluctuation, such as 0.99", false},
    {"--above-noise", OPTION_FLAG, NULL, "as many modes as stand above white noise", false},
    {"--mean", OPTION_CHOICE, "keep|remove", "by default POD removes the mean and DMD keeps it",
     false},
    {"--algorithm", OPTION_CHOICE, "auto|snapshots|covariance|qr|randomized",
     "how the data are reduced; qr resolves the smallest singular values", false},
    {"--reconstruct", OPTION_TEXT, "ARCHIVE", "also write the snapshots as the modes give them",
     false},
    {"--modes", OPTION_TEXT, "LIST", "the modes to reconstruct from, such as 1,2,5-8; else all",
     false},
    {0}};

Status job_rank_rule(const Call *call, RankRule *rule, Error *error) {
    *rule = (RankRule){call_whole(call, "--rank", 0), call_number(call, "--energy", 0),
                       call_has(call, "--above-noise")};
    if ((rule->count > 0) + (rule->share > 0) + rule->above_noise > 1)
        return BAD_INPUT(error, "--rank, --energy and --above-noise each set the rank. Keep one");
    if (rule->share > 1)
        return BAD_INPUT(error, "--energy is a share of at most 1, such as 0.99, not %g",
                         rule->share);
    return STATUS_OK;
}

Algorithm job_algorithm(const Call *call) {
    return (Algorithm)call_whole(call, "--algorithm", ALGORITHM_AUTO);
}

bool job_keeps_mean(const Call *call, bool usually) {
    return call_has(call, "--mean") ? call_whole(call, "--mean", 0) == 0 : usually;
}
