/* libzstd, loaded on first use. */
#ifndef IDXGREP_DECODE_LIBZSTD_H
#define IDXGREP_DECODE_LIBZSTD_H

#include "base/library.h"

#include <zstd.h>
#include <zstd_errors.h>

struct libzstd {
    LIBRARY_FUNCTION(ZSTD_createCCtx);
    LIBRARY_FUNCTION(ZSTD_freeCCtx);
    LIBRARY_FUNCTION(ZSTD_compressCCtx);
    LIBRARY_FUNCTION(ZSTD_createDCtx);
    LIBRARY_FUNCTION(ZSTD_freeDCtx);
    LIBRARY_FUNCTION(ZSTD_DCtx_setParameter);
    LIBRARY_FUNCTION(ZSTD_decompressDCtx);
    LIBRARY_FUNCTION(ZSTD_decompressStream);
    LIBRARY_FUNCTION(ZSTD_getErrorCode);
};

/* NULL if it is not installed. */
const struct libzstd *libzstd(void);

#endif
