/* Times the steps of a case, and the yardstick Y beside them.
 * Usage: step CASE THREADS STEPS [KEY=VALUE...]. Prints seconds, as JSON. */
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/machine.h"
#include "io/case/case.h"
#include "solver/parts.h"

enum { SIDE = 199, PLANS = 10, ROUNDS = 5 };

/* Five times a forward and an inverse sine transform of 199 x 199, at the best of ten fresh plans.
 */
static double yardstick(void) {
    double *data = fftw_alloc_real(SIDE * SIDE), best = INFINITY;
    for (int p = 0; data && p < PLANS; p++) {
        fftw_forget_wisdom();
        fftw_plan plan =
            fftw_plan_r2r_2d(SIDE, SIDE, data, data, FFTW_RODFT00, FFTW_RODFT00, FFTW_MEASURE);
        for (int round = 0; round < ROUNDS; round++) {
            for (int k = 0; k < SIDE * SIDE; k++)
                data[k] = sin(k);
            const double since = machine_seconds();
            for (int k = 0; k < 10; k++)
                fftw_execute(plan);
            best = fmin(best, machine_seconds() - since);
        }
        fftw_destroy_plan(plan);
    }
    fftw_free(data);
    return best;
}

static Status march(Simulation *simulation, long steps, double *iterations, Error *error) {
    for (long k = 0; k < steps; k++) {
        TRY(simulation_step(simulation, NULL, error));
        *iterations += (double)simulation->coupler.iterations;
    }
    return STATUS_OK;
}

/* After as many steps to warm up as in one round, the mean step of the best round. */
static Status time_steps(Simulation *simulation, long steps, Error *error) {
    double best = INFINITY, phase[PHASES] = {0}, iterations = 0;
    TRY(march(simulation, steps, &iterations, error));
    for (int round = 0; round < ROUNDS; round++) {
        double count = 0, *seconds = simulation->coupler.seconds;
        for (int p = 0; p < PHASES; p++)
            seconds[p] = 0;
        const double since = machine_seconds();
        TRY(march(simulation, steps, &count, error));
        const double step = (machine_seconds() - since) / (double)steps;
        if (step >= best)
            continue;
        best = step;
        iterations = count / (double)steps;
        for (int p = 0; p < PHASES; p++)
            phase[p] = seconds[p] / (double)steps;
    }
    printf("\"step\": %g, \"predict\": %g, \"poisson\": %g, \"coupling\": %g, \"iterations\": %g, ",
           best, phase[PHASE_PREDICT], phase[PHASE_POISSON], phase[PHASE_COUPLING], iterations);
    return STATUS_OK;
}

static Status measure(int argc, char **argv, Error *error) {
    SCOPED_POOL(pool);
    if (argc < 4)
        return BAD_INPUT(error, "usage: step CASE THREADS STEPS [KEY=VALUE...]");
    machine_set_threads((int)strtol(argv[2], NULL, 10));
    CaseFile file;
    Plan plan;
    Simulation *simulation;
    const double since = machine_seconds();
    TRY(case_read(argv[1], (const char *const *)argv + 4, (size_t)argc - 4, &pool, &file, NULL,
                  error));
    TRY(case_plan(&file, &plan, NULL, error));
    TRY(simulation_create(&file.spec, &simulation, error));
    printf("{\"start\": %g, \"cells\": %zu, ", machine_seconds() - since,
           plan.nx * plan.ny * simulation->fluid->grid.levels);
    const Status status = time_steps(simulation, strtol(argv[3], NULL, 10), error);
    simulation_destroy(simulation);
    if (status == STATUS_OK)
        printf("\"yardstick\": %g}\n", yardstick());
    return status;
}

int main(int argc, char **argv) {
    Error error;
    const Status status = measure(argc, argv, &error);
    if (status != STATUS_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
