/* The first 32 bytes of a catalog or segment, which say what it is. See docs/format.md. */
#ifndef IDXGREP_SIDECAR_FORMAT_ENVELOPE_H
#define IDXGREP_SIDECAR_FORMAT_ENVELOPE_H

#include "base/pages.h"

#include <sys/stat.h>

enum {
    FORMAT_VERSION = 1,
    ENVELOPE_SIZE = 32
};

enum envelope_kind {
    ENVELOPE_CATALOG = 1,
    ENVELOPE_SEGMENT = 2,
};

/* Fill in the envelope of `header`, put it at the start of the file, and close the writer. */
enum status envelope_seal(struct page_writer *out, enum envelope_kind kind, uint8_t *header,
                          size_t header_size);

/* Open a file of the store, attach the reader to it and copy out its header, envelope included.
 * Tells STATUS_NOT_INDEX, STATUS_NEWER and STATUS_DAMAGED apart. The caller closes in->fd. */
enum status envelope_open(int store, const char *name, enum envelope_kind kind,
                          struct page_reader *in, uint8_t *header, size_t header_size,
                          struct stat *info);

#endif
