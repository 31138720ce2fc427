/* Times a textbook Poisson solve in a closed box: FFTW's two-dimensional cosine transform, a
 * division by the eigenvalues, and the inverse. Usage: walls_poisson NX NY. Prints seconds. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/machine.h"
#include "core/pool.h"

enum { PLANS = 3, ROUNDS = 10 };

static double eigenvalue(int k, int n) {
    return 2 - 2 * cos(M_PI * k / n);
}

static double best_solve(int nx, int ny, double *data, const double *inverse) {
    const size_t count = (size_t)nx * (size_t)ny;
    double best = INFINITY;
    fftw_forget_wisdom();
    fftw_plan forward =
        fftw_plan_r2r_2d(ny, nx, data, data, FFTW_REDFT10, FFTW_REDFT10, FFTW_MEASURE);
    fftw_plan back = fftw_plan_r2r_2d(ny, nx, data, data, FFTW_REDFT01, FFTW_REDFT01, FFTW_MEASURE);
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t k = 0; k < count; k++)
            data[k] = (double)(k % 17) - 8;
        const double since = machine_seconds();
        fftw_execute(forward);
        for (size_t k = 0; k < count; k++)
            data[k] *= inverse[k];
        fftw_execute(back);
        best = fmin(best, machine_seconds() - since);
    }
    fftw_destroy_plan(forward);
    fftw_destroy_plan(back);
    return best;
}

int main(int argc, char **argv) {
    SCOPED_POOL(pool);
    const int nx = argc == 3 ? (int)strtol(argv[1], NULL, 10) : 0;
    const int ny = argc == 3 ? (int)strtol(argv[2], NULL, 10) : 0;
    const size_t count = (size_t)nx * (size_t)ny;
    double *data = POOL_NEW(&pool, double, count), *inverse = POOL_NEW(&pool, double, count);
    if (nx < 1 || ny < 1 || !data || !inverse) {
        fputs("usage: walls_poisson NX NY, for a grid that fits in memory\n", stderr);
        return STATUS_BAD_INPUT;
    }
    for (size_t k = 1; k < count; k++)
        inverse[k] =
            0.25 / (double)count /
            (eigenvalue((int)(k % (size_t)nx), nx) + eigenvalue((int)(k / (size_t)nx), ny));
    double best = INFINITY;
    for (int plan = 0; plan < PLANS; plan++)
        best = fmin(best, best_solve(nx, ny, data, inverse));
    printf("%g\n", best);
    return 0;
}
