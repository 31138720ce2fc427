#include "solver/fluid/elliptic.h"

#include <math.h>
#include <omp.h>
#include <stddef.h>
#include <string.h>

#include "core/machine.h"

enum { LINE = 8, BURST = 64 };

/* Rows that are eliminated one after another, away from a row that is known. */
typedef struct {
    Course rows;
    const double *before; /* the known row */
    double *beyond;       /* room for the row past the last */
    size_t unkept; /* so many rows at its start are not wanted, and pass through the next one */
    Span waves;    /* this thread's wavenumbers */
} Run;

/* A mesh that is not split is swept in two halves, which have the same pivots. */
static Course half_course(const Mesh *mesh, bool upper) {
    const size_t ny = mesh->ny;
    return upper ? (Course){ny - 1, (ny - 1) / 2, -1, 0} : (Course){1, ny / 2, 1, 0};
}

static void find_pivots(Elliptic *solver, Course course, const double *diagonal) {
    const size_t nx = solver->mesh->nx, stride = solver->mesh->stride;
    for (size_t n = 0; n < course.passed + course.count; n++) {
        const size_t step = size_max(n, course.passed) - course.passed; /* those before share one */
        double *row = solver->pivot + step * stride;
        const double *before = step > 0 ? row - stride : row;
        for (size_t k = 1; k < nx; k++)
            row[k] = 1 / (diagonal[k] - before[k]);
    }
    solver->last_pivot = solver->pivot + (course.count - 1) * stride;
    for (size_t n = 0, k = nx; n < course.count; n++) {
        const double *row = solver->pivot + n * stride;
        while (k > 1 && row[k - 1] == solver->last_pivot[k - 1])
            k--;
        solver->settled[n] = size_min(1 + (k + LINE - 2) / LINE * LINE, nx);
    }
}

Status elliptic_init(Elliptic *solver, Pool *pool, const Mesh *mesh, const Sine *sine, double shift,
                     Error *error) {
    const Course course =
        mesh->ranks > 1 ? seam_course(mesh, mesh->rank) : half_course(mesh, false);
    const Mesh steps = mesh_make(mesh->nx, course.count - 1, 1), strip = mesh_make(mesh->nx, 5, 1);
    double *pivot = mesh_array(&steps, pool), *rows = mesh_array(&strip, pool);
    size_t *settled = POOL_NEW(pool, size_t, course.count);
    TRY(pool_check(pool, error));
    const size_t stride = mesh->stride;
    *solver = (Elliptic){.mesh = mesh,
                         .sine = sine,
                         .pivot = pivot,
                         .settled = settled,
                         .edge = rows,
                         .sign = rows + stride,
                         .ends = rows + 2 * stride};
    double *diagonal = solver->ends;
    for (size_t k = 1; k < mesh->nx; k++) {
        const double angle = M_PI * (double)k / (double)mesh->nx;
        solver->edge[k] = sin(angle);
        solver->sign[k] = k % 2 ? 1 : -1;
        diagonal[k] = shift + 4 - 2 * cos(angle);
    }
    find_pivots(solver, course, diagonal);
    return mesh->ranks > 1 ? seam_init(&solver->seam, pool, mesh, diagonal, pivot, error)
                           : STATUS_OK;
}

static void transform_rows(const Elliptic *solver, const double *from, double *to, size_t j0,
                           size_t j1) {
    const size_t stride = solver->mesh->stride;
#pragma omp for schedule(static) nowait
    for (size_t j = j0; j < j1; j += 2) {
        const size_t a = j * stride, b = j + 1 < j1 ? a + stride : a;
        sine_pair(solver->sine, from + a, from + b, to + a, to + b);
    }
}

void elliptic_transform(const Elliptic *solver, const double *from, double *to, size_t j0,
                        size_t j1) {
    const Box own = box_within((Box){.j0 = j0, .j1 = j1}, solver->mesh->own);
    ON_THREADS(mesh_threads(solver->mesh, 2 * (own.j1 - own.j0)),
               transform_rows(solver, from, to, own.j0, own.j1));
}

/* Shares end on cache lines, so each value meets the same code on any number of threads. */
static Span share_of_waves(size_t nx, size_t me, size_t team) {
    const Span lines = span_part((Span){0, (nx - 1) / LINE}, me, team);
    const size_t first = 1 + LINE * lines.first;
    return (Span){first, me + 1 == team ? nx - first : LINE * lines.count};
}

/* Step n of a run has pivots of its own for the long waves, which are piece 0 of its wavenumbers.
 * For piece 1 it has the last row's, and those stay in the cache. */
static inline const double *pivots_of(const Elliptic *solver, const Run *run, size_t n, int piece,
                                      Span *waves) {
    const size_t settled = solver->settled[n];
    *waves =
        span_overlap(run->waves, piece ? (Span){settled, solver->mesh->nx} : (Span){0, settled});
    return piece ? solver->last_pivot : solver->pivot + n * solver->mesh->stride;
}

/* The factor 2 / nx of the inverse goes in here. Every burst starts at an odd wavenumber, so all
 * read the same few signs. */
VECTORISED static void eliminate(const Elliptic *solver, const Run *run, const double *transformed,
                                 double scale, const double *x, double *swept) {
    const size_t nx = solver->mesh->nx, stride = solver->mesh->stride;
    const double norm = 2 / (double)nx, gain = norm * scale;
    const double *edge = solver->edge, *sign = solver->sign + 1, *before = run->before;
    for (size_t n = 0; n < run->rows.count; n++) {
        const size_t at = course_row(run->rows, n) * stride;
        const double *source = transformed + at;
        const double *ahead =
            transformed + course_row(run->rows, size_min(n + 2, run->rows.count - 1)) * stride;
        const double west = norm * x[at], east = norm * x[at + nx];
        double *row = swept + course_row(run->rows, size_max(n, run->unkept)) * stride;
        __builtin_prefetch(x + (ahead - transformed));
        __builtin_prefetch(x + (ahead - transformed) + nx);
        for (int piece = 0; piece < 2; piece++) {
            Span waves;
            const double *pivot = pivots_of(solver, run, n, piece, &waves);
            for (size_t first = waves.first; first < span_end(waves); first += BURST) {
                const size_t end = size_min(first + BURST, span_end(waves));
                for (size_t k = first; k < end; k += LINE)
                    PREFETCH(ahead + k);
#pragma omp simd
                for (size_t k = first; k < end; k++)
                    row[k] = pivot[k] * (gain * source[k] +
                                         (west + east * sign[k - first]) * edge[k] + before[k]);
            }
        }
        before = row;
    }
}

/* Back along the run, as far as it has rows that are wanted. */
VECTORISED static void substitute(const Elliptic *solver, const Run *run, Span wanted,
                                  double *swept) {
    const double *after = run->beyond;
    for (size_t n = run->rows.count; n-- > 0;) {
        const size_t j = course_row(run->rows, n);
        if (run->rows.step > 0 ? j < wanted.first : j >= span_end(wanted))
            return;
        double *row = swept + j * solver->mesh->stride;
        for (int piece = 0; piece < 2; piece++) {
            Span waves;
            const double *pivot = pivots_of(solver, run, n, piece, &waves);
#pragma omp simd
            for (size_t k = waves.first; k < span_end(waves); k++)
                row[k] += pivot[k] * after[k];
        }
        after = row;
    }
}

/* The last rows of two runs that meet are each other's next, which gives the other's at once. */
static void meet(const Elliptic *solver, const Run *run, const Run *other, const double *swept) {
    const size_t stride = solver->mesh->stride;
    const double *own_row = swept + course_row(run->rows, run->rows.count - 1) * stride;
    const double *other_row = swept + course_row(other->rows, other->rows.count - 1) * stride;
    const double *p = solver->pivot + (run->rows.count - 1) * stride;
    const double *q = solver->pivot + (other->rows.count - 1) * stride;
#pragma omp simd
    for (size_t k = run->waves.first; k < span_end(run->waves); k++)
        run->beyond[k] = (other_row[k] + q[k] * own_row[k]) / (1 - p[k] * q[k]);
}

/* The seam needs every row of a slab that does not start at a border. */
static Run plan_run(const Elliptic *solver, Course rows, Span wanted, Span waves) {
    const size_t stride = solver->mesh->stride, upper = rows.step < 0;
    const size_t unwanted = upper ? rows.first + 1 - size_min(span_end(wanted), rows.first + 1)
                                  : size_max(wanted.first, rows.first) - rows.first;
    return (Run){rows, solver->ends + upper * stride, solver->ends + (2 + upper) * stride,
                 rows.passed > 0 ? 0 : size_min(unwanted, rows.count - 1), waves};
}

/* Half of the threads take each half of the rows, as they do in the transforms, so that few values
 * pass from one core's cache to another's. A lone thread takes both. */
static void sweep_from_both_ends(const Elliptic *solver, const double *transformed, double scale,
                                 const double *x, double *swept, Span wanted) {
    const size_t nx = solver->mesh->nx;
    const size_t team = (size_t)omp_get_num_threads(), me = (size_t)omp_get_thread_num();
    const size_t lower = (team + 1) / 2, first = me >= lower, last = first || team == 1;
    const Span waves =
        first ? share_of_waves(nx, me - lower, team - lower) : share_of_waves(nx, me, lower);
    const Run runs[2] = {plan_run(solver, half_course(solver->mesh, false), wanted, waves),
                         plan_run(solver, half_course(solver->mesh, true), wanted, waves)};
    for (size_t half = first; half <= last; half++)
        eliminate(solver, &runs[half], transformed, scale, x, swept);
#pragma omp barrier
    for (size_t half = first; half <= last; half++)
        meet(solver, &runs[half], &runs[1 - half], swept);
#pragma omp barrier
    for (size_t half = last + 1; half-- > first;)
        substitute(solver, &runs[half], wanted, swept);
}

static void sweep_slab(const Elliptic *solver, const double *transformed, double scale,
                       const double *x, double *swept, Span wanted) {
    const Mesh *mesh = solver->mesh;
    const Span waves =
        share_of_waves(mesh->nx, (size_t)omp_get_thread_num(), (size_t)omp_get_num_threads());
    const Run run = plan_run(solver, seam_course(mesh, mesh->rank), wanted, waves);
    eliminate(solver, &run, transformed, scale, x, swept);
#pragma omp barrier
#pragma omp single
    seam_join(&solver->seam, swept, run.beyond);
    substitute(solver, &run, wanted, swept);
}

/* A border row that is another rank's counts as zero here. */
static void transform_ends(const Elliptic *solver, const double *x) {
    const Mesh *mesh = solver->mesh;
    double *bottom = solver->ends, *top = bottom + mesh->stride;
    memset(bottom, 0, 2 * mesh->stride * sizeof *bottom);
    sine_pair(solver->sine, span_has(mesh->own, 0) ? x : bottom,
              span_has(mesh->own, mesh->ny) ? x + mesh->ny * mesh->stride : top, bottom, top);
    for (size_t k = 1; k < mesh->nx; k++) {
        bottom[k] *= 2 / (double)mesh->nx;
        top[k] *= 2 / (double)mesh->nx;
    }
}

void elliptic_sweep(const Elliptic *solver, const double *transformed, double scale,
                    const double *x, double *swept, Span wanted) {
    const Mesh *mesh = solver->mesh;
    transform_ends(solver, x);
    ON_THREADS(mesh_threads(mesh, mesh->own.count),
               (mesh->ranks > 1 ? sweep_slab : sweep_from_both_ends)(solver, transformed, scale, x,
                                                                     swept, wanted));
}

void elliptic_solve(const Elliptic *solver, const double *source, double scale, double *x,
                    double *work) {
    elliptic_transform(solver, source, work, 1, solver->mesh->ny);
    elliptic_sweep(solver, work, scale, x, work, solver->mesh->own);
    elliptic_transform(solver, work, x, 1, solver->mesh->ny);
}
