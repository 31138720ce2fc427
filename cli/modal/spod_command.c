#include "analysis/spod/spod.h"
#include "cli/modal/commands.h"
#include "core/words.h"
#include "plots/modal_figures.h"

static const double USUAL_OVERLAP = 0.5, LARGEST_OVERLAP = 0.9;

static double energy_of(const Spod *spod, SpodMode mode) {
    return spod->energy[mode.order * spod->bins + mode.bin];
}

/* The 95 % bounds of the energies, as [2, rank, bins]. */
static Status find_bounds(const Spod *spod, Pool *pool, double **bounds, Error *error) {
    const size_t count = spod->rank * spod->bins;
    *bounds = POOL_NEW(pool, double, 2 * count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++) {
        (*bounds)[k] = spod->energy[k] * spod->low[k % spod->bins];
        (*bounds)[count + k] = spod->energy[k] * spod->high[k % spod->bins];
    }
    return STATUS_OK;
}

static Status store(Job *job, const Spod *spod, const double *bounds, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = spod->count, shape[] = {2, spod->rank, spod->bins};
    double *table = POOL_NEW(&scratch, double, 3 * count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < count; k++) {
        table[k] = spod->frequency[spod->modes[k].bin];
        table[count + k] = energy_of(spod, spod->modes[k]);
        table[2 * count + k] = (double)spod->modes[k].order + 1;
    }
    TRY(job_put_numbers(job, "frequency", table, count, error));
    TRY(job_put_numbers(job, "energy", table + count, count, error));
    TRY(job_put_numbers(job, "order", table + 2 * count, count, error));
    TRY(job_put_splits(job, spod->split, count, error));
    TRY(job_put_numbers(job, "spectrum_frequency", spod->frequency, spod->bins, error));
    TRY(job_put_numbers(job, "spectrum_total", spod->total, spod->bins, error));
    TRY(result_put_array(job->writer, "spectrum", 2, shape + 1, false, spod->energy, error));
    TRY(result_put_array(job->writer, "spectrum_bounds", 3, shape, false, bounds, error));
    return job_close_result(job, error);
}

static void report(Job *job, const Spod *spod, const double *bounds) {
    json_t *energies = json_array(), *modes = json_array();
    for (size_t k = 0; k < spod->rank; k++)
        json_array_append_new(energies, report_numbers(spod->energy + k * spod->bins, spod->bins));
    for (size_t k = 0; k < spod->count; k++) {
        const SpodMode mode = spod->modes[k];
        json_array_append_new(modes, json_pack("{sosososo}", "frequency",
                                               report_number(spod->frequency[mode.bin]), "order",
                                               job_report_count(mode.order + 1), "energy",
                                               report_number(energy_of(spod, mode)), "energy_split",
                                               job_report_split(job, &spod->split[k])));
    }
    job_report(job, "rank", job_report_count(spod->rank));
    job_report(job, "block", job_report_count(spod->length));
    job_report(job, "blocks", job_report_count(spod->blocks));
    job_report(job, "effective_blocks", report_number(spod->effective_blocks));
    job_report(job, "frequency", report_numbers(spod->frequency, spod->bins));
    job_report(job, "energy", report_numbers(spod->energy, spod->bins));
    job_report(job, "energy_low", report_numbers(bounds, spod->bins));
    job_report(job, "energy_high", report_numbers(bounds + spod->rank * spod->bins, spod->bins));
    job_report(job, "total_energy", report_numbers(spod->total, spod->bins));
    job_report(job, "energy_by_order", energies);
    job_report(job, "modes", modes);
}

static void print_table(const Job *job, const Spod *spod) {
    job_print_heading(job, "SPOD");
    printf("mode %11s %11s %24s %9s", "frequency", "energy", "95 % bounds", "of all");
    job_print_split(job, NULL);
    putchar('\n');
    size_t leading = 0;
    while (leading < spod->count && spod->modes[leading].order == 0)
        leading++;
    for (size_t k = 0; k < size_min(leading, TABLE_ROWS); k++) {
        const size_t bin = spod->modes[k].bin;
        const double energy = spod->energy[bin];
        printf("%4zu %11.5g %11.4g %10.3g to %10.3g %7.1f %%", k + 1, spod->frequency[bin], energy,
               energy * spod->low[bin], energy * spod->high[bin], 100 * energy / spod->total[bin]);
        job_print_split(job, &spod->split[k]);
        putchar('\n');
    }
    job_print_rest(leading);
    printf("%zu blocks of %zu snapshots resolve frequencies %.3g apart.\n", spod->blocks,
           spod->length, spod->frequency[1] - spod->frequency[0]);
}

static Status read_request(Call *call, SpodRequest *request, Error *error) {
    *request = (SpodRequest){.length = call_whole(call, "--block", 0),
                             .overlap = call_number(call, "--overlap", USUAL_OVERLAP),
                             .rank = call_whole(call, "--rank", 0),
                             .all_frequencies = call_has(call, "--all-frequencies")};
    if (request->length > 0 && request->length < SPOD_SHORTEST_BLOCK)
        return BAD_INPUT(error, "--block needs at least %d snapshots", SPOD_SHORTEST_BLOCK);
    if (request->overlap < 0 || request->overlap > LARGEST_OVERLAP)
        return BAD_INPUT(error, "--overlap is a share from 0 to %g, such as 0.5, not %g",
                         LARGEST_OVERLAP, request->overlap);
    const char *const *texts = call_texts(call, "--frequency", &request->frequency_count);
    double *frequencies = POOL_NEW(&call->pool, double, request->frequency_count);
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < request->frequency_count; k++)
        words_number(texts[k], &frequencies[k]);
    request->frequencies = frequencies;
    return STATUS_OK;
}

Status spod_command(Call *call, Error *error) {
    SCOPED_JOB(job);
    SpodRequest request;
    Spod spod;
    double *bounds;
    TRY(read_request(call, &request, error));
    TRY(job_start(&job, call, "spod", SPOD_SHORTEST_BLOCK + 1, error));
    TRY(job_set_norm(&job, error));
    TRY(job_share(&job, error));
    TRY(spod_compute(&job.data, &request, &job.sink, &call->pool, &spod, &call->notes, error));
    TRY(find_bounds(&spod, &call->pool, &bounds, error));
    TRY(store(&job, &spod, bounds, error));
    report(&job, &spod, bounds);
    if (!call->json)
        print_table(&job, &spod);
    if (call_has(call, "--plot"))
        TRY(spod_figure(&(Sheet){.path = call_text(call, "--plot", NULL)}, &job.data, &spod, bounds,
                        error));
    return job_conclude(&job, error);
}
