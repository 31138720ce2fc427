#include "io/branches.h"

#include <string.h>

enum { PARAMETER, BRANCH, UNSTABLE, KIND, GROWTH_RATE, FREQUENCY, COLUMNS };
static const char *const NAMES[COLUMNS] = {"parameter", "branch",      "unstable",
                                           "kind",      "growth_rate", "frequency"};

/* An array's name has no slash, so "flag/tip_y" becomes "flag.tip_y". */
static const char *array_name(const char *signal, Pool *pool) {
    char *name = pool_format(pool, "%s", signal), *slash = name ? strchr(name, '/') : NULL;
    if (slash)
        *slash = '.';
    return name;
}

static Status write_boundary(ResultWriter *writer, const Branches *branches, Error *error) {
    SCOPED_POOL(scratch);
    const size_t shape[2] = {branches->boundary_count, 4};
    double(*rows)[4] = pool_allocate(&scratch, shape[0], sizeof *rows);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < shape[0]; k++) {
        const BoundaryPoint point = branches->boundary[k];
        memcpy(rows[k],
               (double[]){point.second, point.parameter, point.frequency, (double)point.unstable},
               sizeof *rows);
    }
    return result_put_array(writer, "boundary", 2, shape, false, rows[0], error);
}

Status branches_write(ResultWriter *writer, const Branches *branches, const char *key,
                      const char *second_key, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = branches->count;
    double *table = POOL_NEW(&scratch, double, (COLUMNS * count));
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < count; k++) {
        const BranchPoint *point = &branches->points[k];
        const Complex value = point->mode_count > 0 ? point->modes->value : NAN * (1 + I);
        const double row[COLUMNS] = {
            point->parameter, (double)point->branch + 1, (double)point->unstable, point->kind,
            creal(value),     cimag(value) / (2 * M_PI)};
        for (size_t column = 0; column < COLUMNS; column++)
            table[column * count + k] = row[column];
    }
    for (size_t column = 0; column < COLUMNS; column++)
        TRY(result_put_array(writer, NAMES[column], 1, &count, false, table + column * count,
                             error));
    if (branches->boundary_count > 0) {
        TRY(write_boundary(writer, branches, error));
        TRY(result_put_text(writer, "second_key", second_key, error));
    }
    return result_put_text(writer, "key", key, error);
}

Status branches_write_signal(ResultWriter *writer, const Branches *branches, const char *name,
                             size_t index, Error *error) {
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(&scratch, double, branches->count);
    name = array_name(name, &scratch);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < branches->count; k++)
        values[k] = branches->points[k].signals[index];
    return result_put_array(writer, name, 1, &branches->count, false, values, error);
}

static Status read_lines(Result *result, const char *path, Pool *pool, BranchLines *lines,
                         Error *error) {
    const char *key = result_text(result, "key");
    if (!key || !result_has_array(result, NAMES[BRANCH]))
        return BAD_INPUT(error, "%s holds no branches. Make them with ibfsi-stability --vary",
                         path);
    lines->key = pool_format(pool, "%s", key);
    const char *names[] = {NAMES[PARAMETER], NAMES[BRANCH], NAMES[UNSTABLE], NAMES[KIND],
                           array_name(lines->signal, pool)};
    const double **columns[] = {&lines->parameter, &lines->branch, &lines->unstable, &lines->kind,
                                &lines->value};
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        ResultArray array;
        if (!result_has_array(result, names[k]))
            return BAD_INPUT(error, "the branches in %s have no '%.128s'. ibfsi-info lists theirs",
                             path, names[k]);
        TRY(result_read_array(result, names[k], pool, &array, error));
        if (array.is_complex || (k > 0 && array.count != lines->count))
            return BAD_INPUT(error, "'%.128s' in %s is no array along its branches", names[k],
                             path);
        lines->count = array.count;
        *columns[k] = array.values;
    }
    return STATUS_OK;
}

Status branches_read(const char *path, const char *signal, Pool *pool, BranchLines *lines,
                     Error *error) {
    Result *result;
    *lines = (BranchLines){.signal = signal};
    TRY(result_open(path, &result, error));
    const Status status = read_lines(result, path, pool, lines, error);
    result_close(result);
    return status;
}
