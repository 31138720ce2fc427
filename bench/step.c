/* Times the steps of a case, alone or under mpirun.
 * Usage: step CASE THREADS STEPS [KEY=VALUE...]. Prints seconds, as JSON. */
#include <stdio.h>
#include <stdlib.h>

#include "core/machine.h"
#include "core/ranks.h"
#include "io/case/case.h"
#include "solver/parts.h"

enum { ROUNDS = 5 };

static Status march(Simulation *simulation, long steps, double *iterations, Error *error) {
    for (long k = 0; k < steps; k++) {
        TRY(simulation_step(simulation, NULL, error));
        *iterations += (double)simulation->coupler.iterations;
    }
    return STATUS_OK;
}

/* The leader's, for each step. */
static void print_traffic(Traffic before, Traffic now, double steps) {
    printf(
        "\"collectives\": %g, \"collective_bytes\": %g, \"messages\": %g, \"message_bytes\": %g, ",
        (now.collectives - before.collectives) / steps,
        (now.collective_bytes - before.collective_bytes) / steps,
        (now.messages - before.messages) / steps,
        (now.message_bytes - before.message_bytes) / steps);
}

static void print_work(SchurWork before, SchurWork now, double steps) {
    printf("\"products\": %g, \"refreshes\": %g, \"shared\": %g, ",
           (now.products - before.products) / steps, (now.refreshes - before.refreshes) / steps,
           (now.shared_seconds - before.shared_seconds) / steps);
}

/* After as many steps to warm up as in one round, the mean step of the best round, and of all. */
static Status time_steps(Simulation *simulation, long steps, Error *error) {
    double best = INFINITY, phase[PHASES] = {0}, iterations = 0, mean = 0;
    TRY(march(simulation, steps, &iterations, error));
    Traffic before = {0}, after = {0};
    SchurWork work[2] = {{0}};
    for (int round = 0; round < ROUNDS; round++) {
        double count = 0, *seconds = simulation->coupler.seconds;
        for (int p = 0; p < PHASES; p++)
            seconds[p] = 0;
        const Traffic start = ranks_traffic();
        const SchurWork done = simulation->coupler.schur.work;
        const double since = machine_seconds();
        TRY(march(simulation, steps, &count, error));
        const double step = (machine_seconds() - since) / (double)steps;
        mean += step / ROUNDS;
        if (step >= best)
            continue;
        best = step;
        before = start;
        after = ranks_traffic();
        work[0] = done;
        work[1] = simulation->coupler.schur.work;
        iterations = count / (double)steps;
        for (int p = 0; p < PHASES; p++)
            phase[p] = seconds[p] / (double)steps;
    }
    print_traffic(before, after, (double)steps);
    print_work(work[0], work[1], (double)steps);
    printf("\"mean\": %g, ", mean);
    printf(
        "\"step\": %g, \"predict\": %g, \"poisson\": %g, \"coupling\": %g, \"iterations\": %g}\n",
        best, phase[PHASE_PREDICT], phase[PHASE_POISSON], phase[PHASE_COUPLING], iterations);
    return STATUS_OK;
}

static Status measure(int argc, char **argv, Error *error) {
    SCOPED_POOL(pool);
    if (argc < 4)
        return BAD_INPUT(error, "usage: step CASE THREADS STEPS [KEY=VALUE...]");
    machine_set_threads((int)strtol(argv[2], NULL, 10));
    if (!ranks_leads()) {
        simulation_serve();
        return STATUS_OK;
    }
    CaseFile file;
    Plan plan;
    Simulation *simulation;
    const double since = machine_seconds();
    TRY(case_read(argv[1], (const char *const *)argv + 4, (size_t)argc - 4, &pool, &file, NULL,
                  error));
    TRY(case_plan(&file, &plan, NULL, error));
    TRY(simulation_create(&file.spec, &simulation, error));
    printf("{\"start\": %g, \"cells\": %zu, \"markers\": %zu, \"still\": %zu, ",
           machine_seconds() - since, plan.nx * plan.ny * simulation->fluid->grid.levels,
           plan.markers, simulation->structure->still_markers);
    const Status status = time_steps(simulation, strtol(argv[3], NULL, 10), error);
    simulation_destroy(simulation);
    return status;
}

int main(int argc, char **argv) {
    Error error;
    ranks_start();
    const Status status = measure(argc, argv, &error);
    ranks_end();
    if (status != STATUS_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
