#include "plots/overview.h"

#include "core/version.h"
#include "plots/history.h"

static Status describe_run(Sections *page, Error *error) {
    const ArchiveSummary *run = archive_summary(page->asked.archive);
    Pool *pool = &page->pool;
    const char *const cells[] = {"State",
                                 "Time",
                                 "Steps",
                                 "Snapshots",
                                 "Version",
                                 run_state_name(run->state),
                                 pool_format(pool, "%g", run->time),
                                 pool_format(pool, "%zu", run->steps),
                                 pool_format(pool, "%zu", run->snapshots),
                                 run->program_version};
    html_table(&page->html, cells, 2, 5);
    if (run->command && *run->command)
        html_element(&page->html, "pre", "%s", run->command);
    return pool_check(pool, error);
}

static Status quote_case(Sections *page, Error *error) {
    const char *text = archive_summary(page->asked.archive)->case_text;
    if (!text || !*text)
        return BAD_INPUT(error, "the archive holds no case");
    html_element(&page->html, "pre", "%s", text);
    return STATUS_OK;
}

static const struct {
    const char *heading; /* null goes on under the one before */
    Status (*write)(Sections *page, Error *error);
} SECTIONS[] = {{NULL, describe_run},
                {"Regime", overview_regimes},
                {"Histories", overview_histories},
                {"Spectrum", overview_spectrum},
                {"Fields", overview_field},
                {NULL, overview_timelapse},
                {"Modes", overview_modes},
                {"Case", quote_case}};

static Status write_section(Sections *page, size_t index, Error *error) {
    if (SECTIONS[index].heading)
        html_element(&page->html, "h2", "%s", SECTIONS[index].heading);
    page->notes.count = 0;
    const Status status = SECTIONS[index].write(page, error);
    if (status == STATUS_FAILED)
        return status;
    if (status == STATUS_BAD_INPUT)
        html_element(&page->html, "aside", "Not shown: %s.", error->message);
    for (size_t k = 0; k < page->notes.count; k++)
        html_element(&page->html, "aside", "Note: %s.", page->notes.text[k]);
    return STATUS_OK;
}

/* A name that the user mistyped is an error, not a section to leave out. */
static Status check_names(const Overview *overview, Error *error) {
    SCOPED_POOL(scratch);
    Series series;
    for (size_t k = 0; k < overview->signal_count; k++)
        TRY(archive_read_signal(overview->archive, overview->signals[k], &scratch, &series, error));
    LayeredField field;
    const Snapshot first = {archive_source(overview->archive), 0, false};
    const View *view = &overview->view;
    if (view->field && first.source->times > 0)
        TRY(snapshot_read_field(first, view->field, view->slice, &scratch, &field, error));
    return STATUS_OK;
}

static void release(Sections *page) {
    html_release(&page->html);
    pool_release(&page->pool);
}

Status overview_write(const char *path, const Overview *overview, Error *error) {
    TRY(check_names(overview, error));
    __attribute__((cleanup(release))) Sections page = {.asked = *overview, .settled = -INFINITY};
    const char *usual[HISTORY_USUAL_MAX];
    if (overview->signal_count == 0) {
        const ArchiveSummary *run = archive_summary(overview->archive);
        page.asked.signal_count = history_usual_signals(run->signals, run->signal_count, usual);
        page.asked.signals = usual;
    }
    TRY(html_begin(&page.html, overview->title, error));
    for (size_t k = 0; k < sizeof SECTIONS / sizeof *SECTIONS; k++)
        TRY(write_section(&page, k, error));
    html_element(&page.html, "footer", "Made by ibfsi-plot %s.", IBFSI_VERSION);
    return html_finish(&page.html, path, error);
}
