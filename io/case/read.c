#include "io/archive/archive.h"
#include "io/case/case.h"
#include "io/case/keys.h"
#include "io/hdf.h"
#include "io/text.h"

Status case_read(const char *path, const char *const *settings, size_t setting_count, Pool *pool,
                 CaseFile *file, Notes *notes, Error *error) {
    const bool stored = hdf_has_signature(path) || archive_recognise(path);
    CaseSource source = {path, NULL, stored, settings, setting_count};
    if (source.stored) {
        Archive *archive;
        TRY(archive_open(path, &archive, error));
        source.text = archive_summary(archive)->case_text;
        const Status status = case_parse(&source, pool, file, notes, error);
        archive_close(archive);
        return status;
    }
    SCOPED_POOL(scratch);
    Text text;
    TRY(text_read(path, CASE_BYTES_MAX, &scratch, &text, error));
    source.text = text.bytes;
    return case_parse(&source, pool, file, notes, error);
}
