#include "solver/coupling/schur.h"

#include <cblas.h>
#include <omp.h>
#include <string.h>

#include "core/machine.h"
#include "solver/fluid/mesh.h"

/* A wide kernel or a closed body leaves forces that the fluid barely feels. This share of the
 * diagonal, added in the factors alone, keeps them from blowing up there. */
static const double SAFETY = 1e-7;

enum { ITERATIONS_WHEN_FRESH = 2 };

static double *wasted(const Schur *schur) {
    return schur->saved + schur->moving;
}

static double *column_of(const Schur *schur, size_t column) {
    return schur->mobility + column * (size_t)schur->size;
}

static void assemble_marker(Schur *schur, size_t m) {
    double *from_x = column_of(schur, 2 * m), *from_y = column_of(schur, 2 * m + 1);
    surface_mobility(schur->surface, m, (Vec *)from_x, (Vec *)from_y);
    schur->diagonal[2 * m] = from_x[2 * m];
    schur->diagonal[2 * m + 1] = from_y[2 * m + 1];
}

/* Far from the markers B is only a good estimate, so more safety is tried if it is not definite. */
static Status factor_still(Schur *schur, Error *error) {
    const size_t still = (size_t)schur->still;
    for (size_t m = 0; m < still / 2; m++)
        assemble_marker(schur, m);
    for (int attempt = 0; attempt < 6; attempt++) {
        const double safety = SAFETY * pow(10, attempt) * schur->surface->self_mobility;
        for (size_t j = 0; j < still; j++) {
            double *column = column_of(schur, j);
            column[j] = schur->diagonal[j] + schur->surface->give[j / 2] + safety;
            for (size_t i = j + 1; i < still; i++)
                column[i] = column_of(schur, i)[j];
        }
        if (still == 0 || LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', schur->still, schur->mobility,
                                              schur->size) == 0)
            return STATUS_OK;
    }
    return FAILURE(error, "the fixed bodies' coupling matrix is singular. Raise "
                          "grid.marker_spacing, or lower solver.drop_tolerance");
}

size_t schur_bytes(size_t markers, size_t still_markers) {
    return 4 * sizeof(double) * markers * (2 * markers - still_markers);
}

Status schur_init(Schur *schur, Pool *pool, const Surface *surface, Error *error) {
    const size_t size = 2 * surface->structure->markers;
    const size_t still = 2 * surface->structure->still_markers, moving = size - still;
    *schur = (Schur){.surface = surface,
                     .size = (int)size,
                     .still = (int)still,
                     .moving = (int)moving,
                     .mobility = POOL_NEW(pool, double, size *size),
                     .diagonal = POOL_NEW(pool, double, size),
                     .border = POOL_NEW(pool, double, still *moving),
                     .factors = POOL_NEW(pool, double, moving *moving),
                     .saved = POOL_NEW(pool, double, moving + 2),
                     .pivots = POOL_NEW(pool, lapack_int, moving),
                     .unit = POOL_NEW(pool, double, size),
                     .column = POOL_NEW(pool, double, size)};
    TRY(pool_check(pool, error));
    return factor_still(schur, error);
}

static void assemble_moving(Schur *schur) {
#pragma omp for schedule(static, 4) nowait
    for (size_t m = (size_t)schur->still / 2; m < (size_t)schur->size / 2; m++)
        assemble_marker(schur, m);
}

void schur_assemble(Schur *schur, int threads) {
    const Fluid *fluid = schur->surface->fluid;
    const Mesh mesh = mesh_make(fluid->grid.nx, fluid->grid.ny, threads); /* the fluid's team */
    ON_THREADS(schur->moving > 64 ? mesh_threads(&mesh, mesh.ny) : 1, assemble_moving(schur));
}

void schur_multiply(const Schur *schur, const double *in, double *out) {
    cblas_dsymv(CblasColMajor, CblasUpper, schur->size, 1, schur->mobility, schur->size, in, 1, 0,
                out, 1);
    for (size_t k = 0; k < (size_t)schur->still; k++)
        out[k] += (schur->diagonal[k] - column_of(schur, k)[k]) * in[k];
}

void schur_refresh(Schur *schur, LinearMap *rest, void *context, int threads) {
    const size_t still = (size_t)schur->still, moving = (size_t)schur->moving;
    for (size_t j = still; j < still + moving; j++) {
        double *factors = schur->factors + (j - still) * moving;
        schur->unit[j] = 1;
        rest(context, schur->unit, schur->column);
        schur->unit[j] = 0;
        schur->column[j] += SAFETY * schur->surface->self_mobility;
        for (size_t i = still; i < still + moving; i++)
            factors[i - still] =
                schur->column[i] + (i < j ? column_of(schur, j)[i] : column_of(schur, i)[j]);
        memcpy(schur->border + (j - still) * still, column_of(schur, j), still * sizeof(double));
    }
    omp_set_num_threads((double)schur->size * schur->size * schur->moving > 2e8 ? threads : 1);
    if (still > 0) {
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, schur->still,
                    schur->moving, 1, schur->mobility, schur->size, schur->border, schur->still);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, schur->moving, schur->moving,
                    schur->still, -1, schur->border, schur->still, schur->border, schur->still, 1,
                    schur->factors, schur->moving);
    }
    /* An exactly zero pivot shows as a solve that does not converge. */
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, schur->moving, schur->moving, schur->factors,
                        schur->moving, schur->pivots);
    omp_set_num_threads(1);
    for (size_t k = 0; k < moving; k++)
        schur->saved[k] = schur->pivots[k];
    wasted(schur)[0] = 0;
    wasted(schur)[1] = 1;
}

/* A refresh costs about as much as this many iterations, most of it in finding the compliance. */
bool schur_is_stale(const Schur *schur) {
    return schur->moving > 0 && (wasted(schur)[1] == 0 || *wasted(schur) > 4 + schur->moving / 3.0);
}

void schur_count_iterations(Schur *schur, size_t iterations) {
    if (iterations > ITERATIONS_WHEN_FRESH)
        *wasted(schur) += (double)(iterations - ITERATIONS_WHEN_FRESH);
}

void schur_precondition(const Schur *schur, const double *in, double *out) {
    const int still = schur->still, moving = schur->moving;
    memcpy(out, in, (size_t)schur->size * sizeof *out);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, still, schur->mobility,
                schur->size, out, 1);
    if (moving > 0) {
        const int lead = still > 0 ? still : 1;
        cblas_dgemv(CblasColMajor, CblasTrans, still, moving, -1, schur->border, lead, out, 1, 1,
                    out + still, 1);
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', moving, 1, schur->factors, moving, schur->pivots,
                            out + still, moving);
        cblas_dgemv(CblasColMajor, CblasNoTrans, still, moving, -1, schur->border, lead,
                    out + still, 1, 1, out, 1);
    }
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, still, schur->mobility,
                schur->size, out, 1);
}

void schur_list_state(Schur *schur, StateList *list) {
    const size_t bytes = (size_t)schur->moving * sizeof(double);
    state_list_add(list, schur->border, (size_t)schur->still * bytes, "coupling/border");
    state_list_add(list, schur->factors, (size_t)schur->moving * bytes, "coupling/factors");
    state_list_add(list, schur->saved, bytes + 2 * sizeof(double), "coupling/pivots");
}

void schur_restored(Schur *schur) {
    for (int k = 0; k < schur->moving; k++)
        schur->pivots[k] = (lapack_int)fmin(fmax(schur->saved[k], 1), schur->moving);
}
