#include "analysis/stability/parameters.h"

static Status make_system(const Parameters *parameters, const double value[2], Pool *pool,
                          System **system, Error *error) {
    const CaseMaker *maker = parameters->maker;
    const System *old = parameters->family.system;
    Case *spec = POOL_NEW(pool, Case, 1);
    TRY(pool_check(pool, error));
    TRY(maker->make(maker->context, value, pool, spec, error));
    TRY(system_create(spec, system, error));
    if (!old || ((*system)->size == old->size && (*system)->w == old->w))
        return STATUS_OK;
    system_destroy(*system);
    return BAD_INPUT(error,
                     "%s changes the number of cells or markers, so there is no branch to follow. "
                     "Analyse each value alone, with --set",
                     maker->key[value[0] == parameters->value[0]]);
}

Status parameters_set(Parameters *parameters, const double value[2], Error *error) {
    if (parameters->family.system && value[0] == parameters->value[0] &&
        value[1] == parameters->value[1])
        return STATUS_OK;
    SCOPED_POOL(pool);
    System *system;
    TRY(make_system(parameters, value, &pool, &system, error));
    system_destroy(parameters->family.system);
    const Pool old = parameters->pool;
    parameters->pool = pool;
    pool = old;
    parameters->family.system = system;
    parameters->value[0] = value[0];
    parameters->value[1] = value[1];
    return STATUS_OK;
}

/* A correction may stray to a value that the case refuses; a shorter step will not. */
static Status tune(Family *family, double p, Error *error) {
    Parameters *parameters = family->context;
    double value[2] = {parameters->value[0], parameters->value[1]};
    value[parameters->active] = p * parameters->unit;
    return parameters_set(parameters, value, error) == STATUS_OK ? STATUS_OK : STATUS_FAILED;
}

Status parameters_init(Parameters *parameters, const CaseMaker *maker, const double value[2],
                       Error *error) {
    *parameters = (Parameters){.family = {.tune = tune, .context = parameters}, .maker = maker};
    return parameters_set(parameters, value, error);
}

void parameters_release(Parameters *parameters) {
    system_destroy(parameters->family.system);
    pool_release(&parameters->pool);
}

void parameters_activate(Parameters *parameters, size_t which, double size, double *point) {
    parameters->active = which;
    parameters->unit = size > 0 ? ldexp(1, (int)round(log2(size))) : 1;
    point[parameters->family.system->size] = parameters->value[which] / parameters->unit;
}
