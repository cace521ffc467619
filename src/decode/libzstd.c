#include "decode/libzstd.h"

#include "config.h"

const struct libzstd *libzstd(void)
{
    static const char *const names[] = {
        "ZSTD_createCCtx",     "ZSTD_freeCCtx",
        "ZSTD_compressCCtx",   "ZSTD_createDCtx",
        "ZSTD_freeDCtx",       "ZSTD_DCtx_setParameter",
        "ZSTD_decompressDCtx", "ZSTD_decompressStream",
        "ZSTD_getErrorCode",   NULL,
    };
    static struct libzstd table;
    static struct library library = {ZSTD_SONAME, names, &table, false};
    return library_load(&library) == STATUS_OK ? &table : NULL;
}
