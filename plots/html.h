/* One web page that needs no other file. All text stays text. */
#ifndef IBFSI_PLOTS_HTML_H
#define IBFSI_PLOTS_HTML_H

#include <stdio.h>

#include "plots/sheet.h"

typedef struct {
    FILE *stream;
    char *text;
    size_t size;
    Pool pool;
    Bytes picture;
} Html;

/* Refuses another extension, a missing folder or a missing gnuplot. */
Status html_check(const char *path, Error *error);
Status html_begin(Html *html, const char *title, Error *error);
/* Formatted text between <tag> and </tag>. */
void html_element(Html *html, const char *tag, const char *format, ...) PRINTF_LIKE(3);
/* Cells row by row; the first row is the heading. */
void html_table(Html *html, const char *const *cells, size_t rows, size_t columns);
/* Draw on this sheet, and then call html_figure to put the picture in the page. */
Sheet html_sheet(Html *html);
void html_figure(Html *html, const char *caption);
Status html_finish(Html *html, const char *path, Error *error);
void html_release(Html *html);

#endif
