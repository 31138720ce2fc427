/* The modes of a result: their fields, with each body's mode shape about its base shape. */
#ifndef IBFSI_PLOTS_MODES_H
#define IBFSI_PLOTS_MODES_H

#include "io/result.h"
#include "plots/scene.h"

/* The usual figure: the leading modes. */
Status modes_draw(const char *result_path, const char *figure_path, Error *error);
/* The modes chosen[count], counted from 0; the leading ones if the count is 0. */
Status modes_draw_on(const Sheet *sheet, Result *result, const View *view, const size_t *chosen,
                     size_t count, Error *error);

/* Modes that need not be in a file. All but `modes` may be null. */
typedef struct {
    Source *modes, *base;
    const double *frequency, *growth_rate, *energy_fraction; /* one for each mode */
    const double *energy_split;                              /* [modes, ENERGY_KINDS] */
    bool keeps_mean;                                         /* among the modes */
} ModeSet;

Status modes_draw_set(const Sheet *sheet, const ModeSet *set, const View *view,
                      const size_t *chosen, size_t count, Error *error);

#endif
