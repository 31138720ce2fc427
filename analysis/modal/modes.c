#include "analysis/modal/modes.h"

#include <math.h>

#include "analysis/modal/pass.h"
#include "analysis/modal/relay.h"
#include "analysis/modal/team.h"

/* Entries this close in size tie, so that rounding does not choose between the equal peaks of a
 * wave. */
static const double TIE = 1e-4;

typedef struct {
    const RawModes *raw;
    Matrix gram[MOST_SHARES][ENERGY_KINDS];
} Measuring;

typedef struct {
    const RawModes *raw;
    Matrix finish;
    size_t first_mode;
    ModeSink *sink;
} Delivery;

/* Both passes have the same blocks, so that they form the same modes to the last bit. */
static PassPlan plan_pass(const RawModes *raw, PassRows which) {
    const size_t count = raw->weights.columns;
    return (PassPlan){which, pass_chunk(raw->data), 3 * count,
                      pass_shares(raw->data, ENERGY_KINDS * count * count * sizeof(Complex))};
}

/* The snapshots go by in chunks, less the first, so the mean is put right at the end. */
static Status form_block(const RawModes *raw, const Pass *pass, Pool *pool, Matrix *modes,
                         Matrix *mean, Error *error) {
    const size_t count = raw->data->count;
    const Matrix buffer = matrix_rows(pass->buffer, 0, pass->rows.count);
    const Matrix origin = matrix_rows(pass->origin, 0, buffer.rows), weights = raw->weights;
    TRY(matrix_new(buffer.rows, weights.columns, weights.is_complex, pool, modes, error));
    for (size_t first = 0; first < count; first += buffer.columns) {
        const Matrix chunk = matrix_columns(buffer, 0, size_min(buffer.columns, count - first));
        TRY(pass_read_shifted(pass, first, chunk, error));
        matrix_add_product(1, AS_IS, chunk, matrix_rows(weights, first, chunk.columns), *modes);
    }
    matrix_add_product(1, AS_IS, origin, matrix_rows(weights, count, 2), *modes);
    *mean = matrix_column(origin, 0);
    return raw->gram[0].is_complex == weights.is_complex ? STATUS_OK
                                                         : matrix_join(*modes, pool, modes, error);
}

static Status set_weights(Matrix mix, Pool *pool, RawModes *raw, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = raw->data->count;
    const bool is_complex = raw->data->source->is_complex;
    if (mix.is_complex && !is_complex)
        TRY(matrix_split(mix, &scratch, &mix, error));
    TRY(matrix_new(count + 2, mix.columns, is_complex, pool, &raw->weights, error));
    matrix_copy(mix, raw->weights);
    for (size_t j = 0; j < count; j++)
        matrix_add(-1, matrix_rows(mix, j, 1), matrix_rows(raw->weights, count + 1, 1));
    return STATUS_OK;
}

static Status make_room(Matrix mix, RawModes *raw, Pool *pool, Error *error) {
    const Source *source = raw->data->source;
    const bool is_complex = mix.is_complex || source->is_complex;
    const size_t count = mix.columns, rows = source->layout.rows;
    for (int kind = 0; kind < ENERGY_KINDS; kind++)
        TRY(matrix_new(count, count, is_complex, pool, &raw->gram[kind], error));
    if (rows * (count + 1) * (is_complex ? 16 : 8) > raw->data->matrix_memory / 4)
        return STATUS_OK;
    TRY(matrix_new(rows, count, is_complex, pool, &raw->kept, error));
    return matrix_new(rows, 1, source->is_complex, pool, &raw->kept_mean, error);
}

static Status measure_block(void *context, const Pass *pass, Error *error) {
    SCOPED_POOL(scratch);
    const Measuring *measuring = context;
    const RawModes *raw = measuring->raw;
    Matrix modes, mean;
    TRY(form_block(raw, pass, &scratch, &modes, &mean, error));
    if (raw->kept.values) {
        matrix_copy(modes, matrix_rows(raw->kept, pass->rows.first, pass->rows.count));
        matrix_copy(mean, matrix_rows(raw->kept_mean, pass->rows.first, pass->rows.count));
    }
    const EnergyKind kind = norm_energy_kind(&raw->data->norm, pass->part);
    if (pass->weighed > 0)
        matrix_add_gram(ADJOINT, pass_weigh(pass, modes), measuring->gram[pass->share][kind]);
    return STATUS_OK;
}

static Status measure_own_rows(const Snapshots *data, Matrix mix, Pool *pool, RawModes *raw,
                               Error *error) {
    SCOPED_POOL(scratch);
    *raw = (RawModes){.data = data};
    TRY(make_room(mix, raw, pool, error));
    TRY(set_weights(mix, pool, raw, error));
    const PassPlan plan = plan_pass(raw, raw->kept.values ? ALL_ROWS : ROWS_IN_NORM);
    Measuring measuring = {.raw = raw};
    for (size_t share = 0; share < plan.shares; share++)
        for (int kind = 0; kind < ENERGY_KINDS; kind++)
            TRY(matrix_new(mix.columns, mix.columns, raw->gram[0].is_complex, &scratch,
                           &measuring.gram[share][kind], error));
    TRY(pass_run(data, &plan, measure_block, &measuring, error));
    for (int kind = 0; kind < ENERGY_KINDS; kind++)
        for (size_t share = 0; share < plan.shares; share++)
            matrix_add(1, measuring.gram[share][kind], raw->gram[kind]);
    return STATUS_OK;
}

Status modes_measure(const Snapshots *data, Matrix mix, Pool *pool, RawModes *raw, Error *error) {
    if (ranks_leads())
        team_order(ERRAND_MEASURE);
    TRY(team_share_matrix(&mix, pool, error));
    TRY(ranks_agree(measure_own_rows(data, mix, pool, raw, error), error));
    for (int kind = 0; kind < ENERGY_KINDS; kind++) {
        team_sum(raw->gram[kind]);
        matrix_mirror(raw->gram[kind]);
    }
    return STATUS_OK;
}

Status modes_gram(const RawModes *raw, Pool *pool, Matrix *gram, Error *error) {
    TRY(matrix_clone(raw->gram[0], raw->gram[0].is_complex, pool, gram, error));
    for (int kind = 1; kind < ENERGY_KINDS; kind++)
        matrix_add(1, raw->gram[kind], *gram);
    return STATUS_OK;
}

Status modes_unit_scales(const RawModes *raw, Pool *pool, Matrix *finish, Error *error) {
    TRY(modes_gram(raw, pool, finish, error));
    for (size_t k = 0; k < finish->columns; k++) {
        const double energy = *matrix_at(*finish, k, k);
        matrix_scale(matrix_column(*finish, k), 0);
        matrix_set(*finish, k, k, energy > 0 ? 1 / sqrt(energy) : 0);
    }
    return STATUS_OK;
}

static Status split_energy(const RawModes *raw, Matrix finish, EnergySplit *splits, Error *error) {
    for (int kind = 0; kind < ENERGY_KINDS; kind++) {
        SCOPED_POOL(scratch);
        Matrix half;
        TRY(matrix_product(AS_IS, raw->gram[kind], finish, &scratch, &half, error));
        for (size_t k = 0; k < finish.columns; k++) {
            double energy = 0;
            for (size_t i = 0; i < finish.rows; i++)
                energy += creal(conj(matrix_get(finish, i, k)) * matrix_get(half, i, k));
            splits[k].of[kind] = fmax(energy, 0);
        }
    }
    return STATUS_OK;
}

static void mark_gaps(const Source *source, Span rows, Matrix block) {
    for (size_t i = 0; source->dropped && i < rows.count; i++)
        for (size_t k = 0; source->dropped[rows.first + i] && k < block.columns; k++)
            for (size_t c = 0; c < matrix_width(block); c++)
                matrix_at(block, i, k)[c] = NAN;
}

static Status deliver_block(void *context, const Pass *pass, Error *error) {
    SCOPED_POOL(scratch);
    const Delivery *delivery = context;
    const RawModes *raw = delivery->raw;
    const Span rows = pass->rows;
    Matrix modes, mean;
    if (raw->kept.values) {
        modes = matrix_rows(raw->kept, rows.first, rows.count);
        mean = matrix_rows(raw->kept_mean, rows.first, rows.count);
    } else {
        TRY(form_block(raw, pass, &scratch, &modes, &mean, error));
    }
    TRY(matrix_product(AS_IS, modes, delivery->finish, &scratch, &modes, error));
    mark_gaps(raw->data->source, rows, modes);
    mark_gaps(raw->data->source, rows, mean);
    Status status;
#pragma omp critical(files)
    status = delivery->sink->put(delivery->sink, rows, delivery->first_mode, modes, mean, error);
    return status;
}

static Status deliver(const RawModes *raw, Matrix finish, Relay *relay, Error *error) {
    SCOPED_POOL(scratch);
    const PassPlan plan = plan_pass(raw, ALL_ROWS);
    TRY(team_share_matrix(&finish, &scratch, error));
    Delivery delivery = {raw, finish, relay->first_mode, &relay->sink};
    return relay_end(relay, pass_run(raw->data, &plan, deliver_block, &delivery, error), error);
}

Status modes_deliver(const RawModes *raw, Matrix finish, size_t first_mode, ModeSink *sink,
                     EnergySplit *splits, Error *error) {
    SCOPED_POOL(scratch);
    Relay relay;
    TRY(split_energy(raw, finish, splits, error));
    TRY(relay_begin(&relay, raw->data, finish, first_mode, sink, &scratch, error));
    team_order(ERRAND_DELIVER);
    return deliver(raw, finish, &relay, error);
}

Status modes_serve_delivery(const RawModes *raw, Error *error) {
    Relay relay;
    TRY(relay_begin(&relay, raw->data, (Matrix){0}, 0, NULL, NULL, error));
    return deliver(raw, (Matrix){0}, &relay, error);
}

Complex modes_phase_rule(Matrix column) {
    double largest = 0;
    for (size_t i = 0; i < column.rows; i++)
        largest = fmax(largest, cabs(matrix_get(column, i, 0)));
    for (size_t i = 0; i < column.rows && largest > 0; i++) {
        const Complex entry = matrix_get(column, i, 0);
        if (cabs(entry) >= (1 - TIE) * largest)
            return conj(entry) / cabs(entry);
    }
    return 1;
}
