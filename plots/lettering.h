/* Text that is fit to be shown. */
#ifndef IBFSI_PLOTS_LETTERING_H
#define IBFSI_PLOTS_LETTERING_H

#include "core/pool.h"

/* Valid UTF-8 that XML allows: other bytes are read as Latin-1, and control characters but the
 * newline become spaces. Empty if there is no memory. */
const char *lettering_clean(Pool *pool, const char *text);
/* About how wide the text is, in units of the font's size. 0 for null. */
double lettering_width(const char *text);
/* The text, or its two ends about an ellipsis if it is wider than `width`. */
const char *lettering_shortened(Pool *pool, const char *text, double width);

#endif
