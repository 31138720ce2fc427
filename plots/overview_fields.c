/* The sections of a run's page that come from its snapshots. */
#include <string.h>

#include "analysis/pod/pod.h"
#include "plots/field.h"
#include "plots/modal_figures.h"
#include "plots/modes.h"
#include "plots/overview.h"
#include "plots/timelapse.h"

enum { MODES_SHOWN = 4, POD_SNAPSHOTS_MAX = 1000, POD_MEMORY = 1000000000 };

Status overview_field(Sections *page, Error *error) {
    Source *source = archive_source(page->asked.archive);
    if (source->times == 0)
        return BAD_INPUT(error, "the archive holds no snapshots");
    Snapshot last = {source, source->times - 1, false};
    const TimeWindow window = page->asked.window;
    while (window.has_to && last.index > 0 && snapshot_time(last) > window.to)
        last.index--;
    const Sheet sheet = html_sheet(&page->html);
    TRY(field_draw(&sheet, &last, NULL, 1, &page->asked.view, error));
    html_figure(&page->html, "The last snapshot.");
    return STATUS_OK;
}

Status overview_timelapse(Sections *page, Error *error) {
    Source *source = archive_source(page->asked.archive);
    Span times;
    if (source->times < 2 || !timelapse_is_possible(&source->layout))
        return STATUS_OK;
    TRY(timelapse_last_swing(source, &times, error));
    SCOPED_POOL(scratch);
    Panel panel;
    TRY(timelapse_panel(source, times, 0, (Window){0}, &scratch, &panel, error));
    const Sheet sheet = html_sheet(&page->html);
    TRY(chart_draw_on(&sheet, &panel, 1, 1, error));
    html_figure(&page->html, "The bodies, coloured by time.");
    return STATUS_OK;
}

/* Real columns in memory, as a source. */
typedef struct {
    Source source;
    double *values;
} Held;

static Status read_held(Source *source, Span rows, Span times, double *values, size_t stride,
                        Error *error) {
    (void)error;
    const double *held = ((Held *)source)->values;
    for (size_t t = 0; t < times.count; t++)
        memcpy(values + t * stride, held + (times.first + t) * source->layout.rows + rows.first,
               rows.count * sizeof *values);
    return STATUS_OK;
}

typedef struct {
    ModeSink sink;
    Held modes, mean;
    Pool *pool;
} Keeper;

static Status open_keeper(ModeSink *sink, size_t modes, bool is_complex, Error *error) {
    (void)is_complex; /* the POD of an archive is real */
    Keeper *keeper = (Keeper *)sink;
    const size_t rows = keeper->mean.source.layout.rows;
    keeper->modes.source.times = modes;
    keeper->modes.values = POOL_NEW(keeper->pool, double, modes *rows);
    keeper->mean.values = POOL_NEW(keeper->pool, double, rows);
    return pool_check(keeper->pool, error);
}

static Status keep(ModeSink *sink, Span rows, size_t first_mode, Matrix modes, Matrix mean,
                   Error *error) {
    (void)error;
    Keeper *keeper = (Keeper *)sink;
    const size_t size = rows.count * sizeof(double), column = keeper->mean.source.layout.rows;
    if (first_mode == 0)
        memcpy(keeper->mean.values + rows.first, mean.values, size);
    for (size_t k = 0; k < modes.columns; k++)
        memcpy(keeper->modes.values + (first_mode + k) * column + rows.first,
               matrix_at(modes, 0, k), size);
    return STATUS_OK;
}

/* The last snapshots of the settled part, or of the user's window. */
static Status choose_snapshots(const Sections *page, Pool *pool, Snapshots *data, Error *error) {
    Source *source = archive_source(page->asked.archive);
    const TimeWindow asked = page->asked.window;
    WindowRequest window = {asked.has_from ? asked.from : page->settled,
                            asked.has_to ? asked.to : INFINITY, 1, POD_MEMORY};
    TRY(snapshots_choose(source, &window, 2, pool, data, error));
    if (data->count > POD_SNAPSHOTS_MAX) {
        window.from = data->time[data->count - POD_SNAPSHOTS_MAX];
        TRY(snapshots_choose(source, &window, 2, pool, data, error));
    }
    return norm_create(source, &(NormRequest){0}, pool, &data->norm, error);
}

Status overview_modes(Sections *page, Error *error) {
    SCOPED_POOL(pool);
    Snapshots data;
    TRY(choose_snapshots(page, &pool, &data, error));
    const Held empty = {
        .source = {
            .layout = data.source->layout, .times = 1, .is_archive = true, .read = read_held}};
    Keeper keeper = {{open_keeper, keep}, empty, empty, &pool};
    const PodRequest request = {.rank.count = size_min(MODES_SHOWN, data.count - 1)};
    Pod pod;
    TRY(pod_compute(&data, &request, &keeper.sink, &pool, &pod, &page->notes, error));
    html_element(&page->html, "p",
                 "POD in the %s norm of %zu snapshots from t = %g to %g, less "
                 "their mean.",
                 norm_name(data.norm.kind), data.count, data.time[0], data.time[data.count - 1]);
    Sheet sheet = html_sheet(&page->html);
    TRY(pod_figure(&sheet, &data, &pod, error));
    html_figure(&page->html, "Each mode's share of the energy, and the leading coefficients.");
    const ModeSet set = {&keeper.modes.source, &keeper.mean.source,
                         .energy_fraction = pod.energy_fraction};
    View view = page->asked.view;
    view.colours = (Range){0, 0}; /* a range that suits the flow does not suit its modes */
    sheet = html_sheet(&page->html);
    TRY(modes_draw_set(&sheet, &set, &view, NULL, 0, error));
    html_figure(&page->html, "The leading modes. A body that moves is dashed in its mean shape, "
                             "and solid as the mode displaces it, not to scale.");
    return STATUS_OK;
}
