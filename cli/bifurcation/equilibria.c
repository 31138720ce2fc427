#include "cli/bifurcation/equilibria.h"

#include <string.h>
#include <strings.h>

#include "plots/stability_figure.h"

/* Runs whose parameter came from --values have no key to compare. */
static Status check_fit(const char *path, const BranchLines *lines, const Diagram *diagram,
                        Error *error) {
    if (strchr(diagram->parameter_name, '.') &&
        strcasecmp(diagram->parameter_name, lines->key) != 0)
        return BAD_INPUT(error, "%s varies %.128s, and the runs vary %s. Give branches over that",
                         path, lines->key, diagram->parameter_name);
    if (diagram->records_rate)
        return BAD_INPUT(error, "this section holds a rate, which is zero at an equilibrium. Leave "
                                "out --branches, or choose another --section");
    for (size_t k = 0; diagram->inverse && k < lines->count; k++)
        if (lines->parameter[k] * lines->parameter[0] <= 0)
            return BAD_INPUT(error,
                             "the branches in %s reach 0, which has no inverse. Leave out "
                             "--inverse",
                             path);
    return STATUS_OK;
}

/* Each kind of curve is named in the key once. */
static void drop_repeated_labels(Curve *curves, size_t count) {
    for (size_t k = 0; k < count; k++)
        for (size_t j = 0; j < k && curves[k].label; j++)
            if (curves[j].label && strcmp(curves[j].label, curves[k].label) == 0)
                curves[k].label = NULL;
}

Status equilibria_underlay(Call *call, Diagram *diagram, Error *error) {
    size_t count;
    const char *const *paths = call_texts(call, "--branches", &count);
    Curve *curves = POOL_NEW(&call->pool, Curve, (BRANCH_CURVES * count));
    TRY(pool_check(&call->pool, error));
    diagram->inverse = call_has(call, "--inverse");
    diagram->underlay = curves;
    for (size_t k = 0; k < count; k++) {
        BranchLines lines;
        TRY(branches_read(paths[k], diagram->signal_name, &call->pool, &lines, error));
        TRY(check_fit(paths[k], &lines, diagram, error));
        TRY(stability_branch_curves(&lines, &call->pool, curves, &diagram->underlay_count, error));
    }
    drop_repeated_labels(curves, diagram->underlay_count);
    return STATUS_OK;
}
