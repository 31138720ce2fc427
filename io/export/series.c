#include "io/export/series.h"

#include "io/export/output.h"

typedef struct {
    const char *header;
    size_t count;
    const double *x, *y;
} Pairs;

static void print_cell(FILE *out, double value, char after) {
    export_number(out, value);
    fputc(after, out);
}

static void print_pairs(FILE *out, const void *content) {
    const Pairs *pairs = content;
    fprintf(out, "%s\n", pairs->header);
    for (size_t k = 0; k < pairs->count; k++) {
        print_cell(out, pairs->x[k], ',');
        print_cell(out, pairs->y[k], '\n');
    }
}

Status export_spectrum(const ExportRequest *request, const Spectrum *spectrum, Error *error) {
    const Pairs pairs = {"frequency,density", spectrum->bins, spectrum->bin_frequency,
                         spectrum->density};
    return export_text(request, print_pairs, &pairs, error);
}

Status export_running_estimate(const ExportRequest *request, const Lyapunov *result, Error *error) {
    const Trace running = result->running;
    const Pairs pairs = {"time,exponent", running.count, running.time, running.value};
    return export_text(request, print_pairs, &pairs, error);
}

typedef struct {
    const DiagramRun *runs;
    size_t count;
} Runs;

static void print_sections(FILE *out, const void *content) {
    const Runs *all = content;
    fputs("parameter,time,value,run,regime,period\n", out);
    for (size_t r = 0; r < all->count; r++) {
        const Attractor *a = &all->runs[r].attractor;
        for (size_t k = 0; k < a->section.count; k++) {
            print_cell(out, all->runs[r].parameter, ',');
            print_cell(out, a->section.time[k], ',');
            print_cell(out, a->section.value[k], ',');
            /* A precision of 0 prints nothing for a period of 0. */
            fprintf(out, "%zu,%s,%.0zu\n", r + 1, regime_name(a->regime), a->period);
        }
    }
}

Status export_sections(const ExportRequest *request, const DiagramRun *runs, size_t count,
                       Error *error) {
    return export_text(request, print_sections, &(Runs){runs, count}, error);
}
