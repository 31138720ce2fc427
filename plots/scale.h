/* An axis as it is drawn: its range and its ticks. They are chosen here, not by gnuplot, so that
 * the margins can be cut to fit the numbers. */
#ifndef IBFSI_PLOTS_SCALE_H
#define IBFSI_PLOTS_SCALE_H

#include <stdio.h>

#include "plots/chart.h"

typedef struct {
    bool logarithmic;
    double low, high;
    double step;     /* between ticks, or on a logarithmic axis their ratio; 0 for 1, 2, 5, 10 */
    char format[16]; /* gnuplot's */
    double width;    /* of the widest number, in units of the font's size */
    bool whole;      /* the data are whole numbers, so the ticks are too */
} Scale;

/* The ranges that show all of a panel's data, where the panel does not set them. */
void scale_fit(const Panel *panel, Scale *x, Scale *y);
/* Chooses ticks for an axis that is `length` font sizes long. */
void scale_choose_ticks(Scale *scale, double length, bool horizontal);
/* For a range about zero: ticks at zero and at both ends, and halfway if there is room. */
void scale_tick_ends(Scale *scale, double length);
/* `axis` is "x", "y" or "cb". */
void scale_write(const Scale *scale, const char *axis, FILE *script);
/* From 0 at the low end to 1 at the high; not finite for a value that the axis cannot show. */
double scale_place(const Scale *scale, double value);
/* Moves the ends out by a hundredth at most, so that a time axis from 0.005 gets its tick at 0. */
void scale_round_ends(double *low, double *high);

#endif
