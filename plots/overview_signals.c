/* The sections of a run's page that come from its history. */
#include <string.h>

#include "plots/history.h"
#include "plots/overview.h"
#include "plots/spectrum_figure.h"

enum { COLUMNS = 6 };

typedef struct {
    Series series;
    Motion motion;
    Spectrum spectrum;
} Analysis;

static Status need_signals(const Sections *page, Error *error) {
    if (page->asked.signal_count == 0 || archive_summary(page->asked.archive)->steps == 0)
        return BAD_INPUT(error, "the archive holds no signals");
    return STATUS_OK;
}

static Status analyse(const Overview *asked, const char *signal, Pool *pool, Analysis *found,
                      Notes *notes, Error *error) {
    TRY(archive_read_signal(asked->archive, signal, pool, &found->series, error));
    TRY(motion_find(&found->series, asked->window, 0, pool, &found->motion, notes, error));
    return spectrum_find(&found->motion, asked->window, 0, pool, &found->spectrum, notes, error);
}

static Status fill_row(Sections *page, size_t signal, const char **row, Error *error) {
    SCOPED_POOL(scratch);
    Analysis found;
    row[0] = page->asked.signals[signal];
    TRY(analyse(&page->asked, row[0], &scratch, &found, NULL, error));
    const Motion *motion = &found.motion;
    const Spectrum *spectrum = &found.spectrum;
    Pool *pool = &page->pool;
    row[1] = regime_name(motion->regime);
    if (motion->regime == REGIME_PERIODIC && motion->cycles > 1)
        row[1] = pool_format(pool, "period-%zu", motion->cycles);
    row[2] = pool_format(pool, "%.4g", spectrum->mean);
    row[3] = pool_format(pool, "%.4g", spectrum->amplitude);
    row[4] = spectrum->frequency > 0 ? pool_format(pool, "%.4g", spectrum->frequency) : "none";
    row[5] = pool_format(pool, "%.4g to %.4g", spectrum->used.start,
                         sampled_time(spectrum->used, (double)spectrum->used.count - 1));
    if (motion->regime == REGIME_TRANSIENT)
        notes_add(&page->notes, "%s has not settled: %s", row[0], trend_phrase(motion->trend));
    else if (signal == 0)
        page->settled = spectrum->used.start;
    return pool_check(pool, error);
}

Status overview_regimes(Sections *page, Error *error) {
    static const char *const heading[COLUMNS] = {"Signal",    "Regime",    "Mean",
                                                 "Amplitude", "Frequency", "Times used"};
    TRY(need_signals(page, error));
    const size_t rows = page->asked.signal_count + 1;
    const char **cells = POOL_NEW(&page->pool, const char *, COLUMNS *rows);
    TRY(pool_check(&page->pool, error));
    memcpy(cells, heading, sizeof heading);
    for (size_t row = 1; row < rows; row++)
        TRY(fill_row(page, row - 1, cells + row * COLUMNS, error));
    html_table(&page->html, cells, rows, COLUMNS);
    html_element(&page->html, "p",
                 "An amplitude is half of peak to peak. A frequency is in cycles per unit time.");
    return STATUS_OK;
}

Status overview_histories(Sections *page, Error *error) {
    TRY(need_signals(page, error));
    const Overview *asked = &page->asked;
    SCOPED_POOL(scratch);
    Trace *traces = POOL_NEW(&scratch, Trace, asked->signal_count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < asked->signal_count; k++) {
        traces[k].panel = asked->signals[k];
        history_group(asked->signals, asked->signal_count, k, &traces[k]);
        TRY(archive_read_signal(asked->archive, asked->signals[k], &scratch, &traces[k].series,
                                error));
    }
    const Sheet sheet = html_sheet(&page->html);
    TRY(history_draw(&sheet, traces, asked->signal_count, &(HistoryView){0}, &page->notes, error));
    html_figure(&page->html, "The signals over the whole run.");
    return STATUS_OK;
}

Status overview_spectrum(Sections *page, Error *error) {
    TRY(need_signals(page, error));
    SCOPED_POOL(scratch);
    Analysis found;
    TRY(analyse(&page->asked, page->asked.signals[0], &scratch, &found, &page->notes, error));
    const Sheet sheet = html_sheet(&page->html);
    TRY(spectrum_figure_draw(&sheet, &found.series, &found.motion, &found.spectrum, error));
    html_figure(&page->html, "The part of the signal that was used, in blue, and its spectrum.");
    return STATUS_OK;
}
