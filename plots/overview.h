/* One web page about a run: its regime, histories, spectrum, fields, modes and case. */
#ifndef IBFSI_PLOTS_OVERVIEW_H
#define IBFSI_PLOTS_OVERVIEW_H

#include "analysis/spectrum/sampled.h"
#include "io/archive/archive.h"
#include "plots/html.h"
#include "plots/scene.h"

typedef struct {
    Archive *archive;
    const char *title;
    const char *const *signals; /* the first gets the spectrum. With none, the usual ones */
    size_t signal_count;
    TimeWindow window;
    View view;
} Overview;

/* What the archive cannot support, such as modes of one snapshot, gives way to the reason. */
Status overview_write(const char *path, const Overview *overview, Error *error);

/* ---- Its sections ---- */

typedef struct {
    Overview asked;
    Html html;
    Pool pool;
    Notes notes;    /* of the section in hand */
    double settled; /* when the first signal's transient ends; -INFINITY if that is unknown */
} Sections;

Status overview_regimes(Sections *page, Error *error);
Status overview_histories(Sections *page, Error *error);
Status overview_spectrum(Sections *page, Error *error);
Status overview_field(Sections *page, Error *error);
Status overview_timelapse(Sections *page, Error *error);
Status overview_modes(Sections *page, Error *error);

#endif
