#include "io/foreign/times.h"

#include <math.h>
#include <stdbool.h>

enum { STEPS_SAMPLED = 101, DIGITS_SAMPLED = 32, DIGITS_MAX = 12 };

double times_usual_step(const double *time, size_t stride, size_t count) {
    double steps[STEPS_SAMPLED];
    size_t taken = 0;
    for (size_t k = 1; k < count && taken < STEPS_SAMPLED; k += 1 + count / STEPS_SAMPLED) {
        const double step = time[k * stride] - time[(k - 1) * stride];
        if (!isfinite(step))
            continue;
        size_t place = taken++;
        for (; place > 0 && steps[place - 1] > step; place--)
            steps[place] = steps[place - 1];
        steps[place] = step;
    }
    return taken > 0 ? steps[taken / 2] : 0;
}

/* The last printed digit's worth, judged by the largest times, or 0 if they have all digits. */
static double printed_quantum(const double *time, size_t count) {
    const size_t sampled = count < DIGITS_SAMPLED ? count : DIGITS_SAMPLED;
    const bool ends_large = fabs(time[count - 1]) >= fabs(time[0]);
    const double largest = fabs(time[ends_large ? count - 1 : 0]);
    double found = 0;
    for (size_t k = 0; k < sampled; k++) {
        const double value = time[ends_large ? count - 1 - k : k];
        double quantum = pow(10, floor(log10(largest)));
        int digits = 1;
        for (; digits <= DIGITS_MAX && fabs(remainder(value, quantum)) > 1e-14 * largest; digits++)
            quantum /= 10;
        if (digits > DIGITS_MAX)
            return 0;
        found = found > 0 ? fmin(found, quantum) : quantum;
    }
    return found;
}

/* Rounding moves each time, and so the line through the two ends, by under half a quantum. A
 * missing sample would put some time half a step from that line. */
static void even_out(double *time, size_t count, double rounding) {
    const double start = time[0], step = (time[count - 1] - start) / (double)(count - 1);
    const double largest = fmax(fabs(start), fabs(time[count - 1]));
    const double quantum = fmax(printed_quantum(time, count), rounding * largest);
    double worst = 0;
    for (size_t k = 0; k < count; k++)
        worst = fmax(worst, fabs(time[k] - start - (double)k * step));
    if (worst > 1e-9 * step && worst < 0.999 * quantum && quantum < step / 3)
        for (size_t k = 1; k + 1 < count; k++)
            time[k] = start + (double)k * step;
}

/* Whether the times step by dt, but for samples that are missing. */
static bool skip_ticks(const double *time, size_t count, double dt) {
    bool skips = false;
    for (size_t k = 1; k < count; k++) {
        const double ticks = (time[k] - time[k - 1]) / dt;
        if (ticks < 0.5 || fabs(ticks - round(ticks)) > 0.1)
            return false;
        skips |= ticks > 1.5;
    }
    return skips && fabs(times_usual_step(time, 1, count) - dt) <= 1e-4 * dt;
}

Status times_settle(double **time, size_t count, double rounding, double dt, Pool *pool,
                    Notes *notes, Error *error) {
    double start = 0;
    if (*time && count > 1) {
        even_out(*time, count, rounding);
        if (dt > 0 && skip_ticks(*time, count, dt))
            return STATUS_OK;
        const double step = ((*time)[count - 1] - (*time)[0]) / (double)(count - 1);
        if (fabs(step - dt) <= 1e-3 * dt)
            start = (*time)[0];
        else if (dt > 0)
            notes_add(notes, "--dt %g replaces the file's own times, whose mean step is %g", dt,
                      step);
    }
    if (!(dt > 0))
        return STATUS_OK;
    *time = POOL_NEW(pool, double, count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++)
        (*time)[k] = start + (double)k * dt;
    return STATUS_OK;
}
