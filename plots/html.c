#include "plots/html.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "plots/files.h"
#include "plots/gnuplot.h"
#include "plots/lettering.h"

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;\n"
    "       max-width: 52rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }\n"
    "h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; break-after: avoid }\n"
    "figure { margin: 1.2rem 0; break-inside: avoid }\n"
    "figcaption { color: #555; font-size: 0.9rem }\n"
    "img { max-width: 100%; height: auto }\n"
    "table { display: block; overflow-x: auto; border-collapse: collapse;\n"
    "        font-variant-numeric: tabular-nums }\n"
    "th, td { text-align: left; padding: 0.2rem 1.5rem 0.2rem 0; border-bottom: 1px solid #ddd }\n"
    "pre { background: #f4f4f4; padding: 0.8rem; overflow-x: auto; font-size: 0.85rem }\n"
    "aside { border-left: 3px solid #e69f00; padding-left: 0.8rem; margin: 0.6rem 0 }\n"
    "</style>\n";

static Status out_of_memory(Error *error) {
    return FAILURE(error, "out of memory while making the page");
}

Status html_check(const char *path, Error *error) {
    const char *extension = files_extension(path);
    if (strcasecmp(extension, ".html") != 0 && strcasecmp(extension, ".htm") != 0)
        return BAD_INPUT(error, "a report is a web page. End the name %s with .html", path);
    TRY(files_check_target(path, error));
    return gnuplot_check_program(error);
}

static void put_text(Html *html, const char *text) {
    for (text = lettering_clean(&html->pool, text ? text : ""); *text; text++)
        if (strchr("<>&\"", *text))
            fprintf(html->stream, "&#%d;", *text);
        else
            fputc(*text, html->stream);
}

void html_element(Html *html, const char *tag, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        html->pool.refused = 1;
        return;
    }
    fprintf(html->stream, "<%s>", tag);
    put_text(html, text);
    fprintf(html->stream, "</%s>\n", tag);
    free(text);
}

Status html_begin(Html *html, const char *title, Error *error) {
    html->stream = open_memstream(&html->text, &html->size);
    if (!html->stream)
        return out_of_memory(error);
    fputs(HEAD, html->stream);
    html_element(html, "title", "%s", title);
    fputs("</head>\n<body>\n", html->stream);
    html_element(html, "h1", "%s", title);
    return STATUS_OK;
}

void html_table(Html *html, const char *const *cells, size_t rows, size_t columns) {
    fputs("<table>\n", html->stream);
    for (size_t row = 0; row < rows; row++) {
        fputs("<tr>", html->stream);
        for (size_t k = row * columns; k < (row + 1) * columns; k++)
            html_element(html, row ? "td" : "th", "%s", cells[k] ? cells[k] : "");
        fputs("</tr>\n", html->stream);
    }
    fputs("</table>\n", html->stream);
}

Sheet html_sheet(Html *html) {
    html->picture = (Bytes){.pool = &html->pool};
    return (Sheet){.path = "the report's picture.png", .memory = &html->picture};
}

static void put_base64(const unsigned char *data, size_t size, FILE *stream) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t group = 0;
        for (size_t k = 0; k < 3; k++)
            group = group << 8 | (at + k < size ? data[at + k] : 0);
        for (size_t k = 0; k < 4; k++)
            fputc(at + k <= size ? digits[group >> (18 - 6 * k) & 63] : '=', stream);
    }
}

void html_figure(Html *html, const char *caption) {
    const unsigned char *png = (const unsigned char *)html->picture.data;
    const int pixels = png[18] << 8 | png[19]; /* the low bytes of the width in a PNG's header */
    fprintf(html->stream, "<figure><img width=\"%d\" alt=\"", pixels * 4 / 7);
    put_text(html, caption);
    fputs("\" src=\"data:image/png;base64,", html->stream);
    put_base64(png, html->picture.size, html->stream);
    fputs("\">\n", html->stream);
    html_element(html, "figcaption", "%s", caption);
    fputs("</figure>\n", html->stream);
}

Status html_finish(Html *html, const char *path, Error *error) {
    fputs("</body>\n</html>\n", html->stream);
    if (fflush(html->stream) != 0 || ferror(html->stream))
        return out_of_memory(error);
    TRY(pool_check(&html->pool, error));
    return files_write(path, html->text, html->size, error);
}

void html_release(Html *html) {
    if (html->stream)
        fclose(html->stream);
    free(html->text);
    pool_release(&html->pool);
    *html = (Html){0};
}
