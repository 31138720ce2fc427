/* Tells formats apart by their content. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/foreign/store.h"

extern const ArrayFormat NPY_FORMAT, NPZ_FORMAT, MAT5_FORMAT, HDF5_FORMAT;

static const ArrayFormat *const FORMATS[] = {&NPY_FORMAT, &NPZ_FORMAT, &MAT5_FORMAT, &HDF5_FORMAT};

static const struct {
    const char *magic, *what, *cure;
} UNREADABLE[] = {
    {"CDF\1", "classic NetCDF", "Convert it: nccopy -k nc4 OLD.nc NEW.nc"},
    {"CDF\2", "classic NetCDF", "Convert it: nccopy -k nc4 OLD.nc NEW.nc"},
    {"CDF\5", "classic NetCDF", "Convert it: nccopy -k nc4 OLD.nc NEW.nc"},
    {"\x1f\x8b", "compressed with gzip", "Unpack it with gunzip"},
    {"\xd0\xcf\x11\xe0", "an Excel workbook", "Save the sheet as CSV"},
    {"#!TDV", "binary Tecplot", "Save it as ASCII in point format"},
    {"#!SZPLT", "binary Tecplot", "Save it as ASCII in point format"},
    {"# Created by Octave", "Octave's own text", "Save it with: save -v7"},
    {"# vtk DataFile", "a VTK file", "Save its points as CSV, one file for each snapshot"}};

Status format_find(const char *path, const ArrayFormat **format, Error *error) {
    *format = NULL;
    struct stat about;
    /* A look at a pipe would use up its first bytes. */
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return STATUS_OK;
    unsigned char head[HEAD_SIZE] = {0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return BAD_INPUT(error, "cannot open %s: %s. Check the name", path, strerror(errno));
    read_exactly(descriptor, 0, head, sizeof head);
    close(descriptor);
    for (size_t k = 0; k < sizeof UNREADABLE / sizeof *UNREADABLE; k++)
        if (memcmp(head, UNREADABLE[k].magic, strlen(UNREADABLE[k].magic)) == 0)
            return BAD_INPUT(error, "%s is %s, which cannot be read. %s", path, UNREADABLE[k].what,
                             UNREADABLE[k].cure);
    for (size_t k = 0; !*format && k < sizeof FORMATS / sizeof(ArrayFormat *); k++)
        if (FORMATS[k]->recognise(path, head))
            *format = FORMATS[k];
    return STATUS_OK;
}
