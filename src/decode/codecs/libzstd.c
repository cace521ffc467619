#include "decode/codecs/libzstd.h"

#include "config.h"

static struct libzstd table;
static struct library library = LIBRARY(ZSTD_SONAME, EACH_ZSTD_FUNCTION, &table);

const struct libzstd *libzstd(void)
{
    return library_load(&library) == STATUS_OK ? &table : NULL;
}
