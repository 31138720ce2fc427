/* What is drawn inside a panel's frame: the data files and the plot command. */
#ifndef IBFSI_PLOTS_MARKS_H
#define IBFSI_PLOTS_MARKS_H

#include "plots/gnuplot.h"
#include "plots/scale.h"

/* Labels in the key are cut to `label_width` font sizes. */
Status marks_write(Gnuplot *gnuplot, const Panel *panel, const Scale *x, const Scale *y,
                   double label_width, Error *error);

#endif
