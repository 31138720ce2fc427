/* The values in a result, drawn as its own command's --plot draws them. */
#ifndef IBFSI_PLOTS_VALUES_H
#define IBFSI_PLOTS_VALUES_H

#include "io/result.h"
#include "plots/sheet.h"

/* A result of a kind with no figure of its own, such as a stability analysis, is drawn as
 * eigenvalues, from its arrays "frequency" and "growth_rate". */
Status values_draw(const Sheet *sheet, Result *result, Error *error);
/* The singular values of a POD, alone. */
Status values_draw_singular(const Sheet *sheet, Result *result, Error *error);
/* Gives null unless the result has this array, and it is `count` real numbers. */
Status values_read_list(Result *result, const char *name, size_t count, Pool *pool,
                        const double **values, Error *error);

#endif
