/* Prints the yardstick Y in seconds: a textbook Poisson solve on five levels of 200 x 200 cells. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>

#include "core/machine.h"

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

int main(void) {
    printf("%g\n", yardstick());
    return 0;
}
