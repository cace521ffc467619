/* libzstd, which zstd.c loads on first use. Sidecars compress their text with it too. */
#ifndef IDXGREP_DECODE_CODECS_LIBZSTD_H
#define IDXGREP_DECODE_CODECS_LIBZSTD_H

#include "base/library.h"

#include <zstd.h>
#include <zstd_errors.h>

#define EACH_ZSTD_FUNCTION(DO)                                                                     \
    DO(ZSTD_createCCtx)                                                                            \
    DO(ZSTD_freeCCtx)                                                                              \
    DO(ZSTD_compressCCtx)                                                                          \
    DO(ZSTD_createDCtx)                                                                            \
    DO(ZSTD_freeDCtx)                                                                              \
    DO(ZSTD_DCtx_setParameter)                                                                     \
    DO(ZSTD_decompressDCtx)                                                                        \
    DO(ZSTD_decompressStream)                                                                      \
    DO(ZSTD_getErrorCode)

struct libzstd LIBRARY_TABLE(EACH_ZSTD_FUNCTION);

/* Fails if it is not installed. */
enum status libzstd_load(const struct libzstd **zstd);

#endif
