#include "decode/codecs/libz.h"

#include "config.h"

static struct libz table;
static struct library library = LIBRARY(ZLIB_SONAME, EACH_ZLIB_FUNCTION, &table);

const struct libz *libz(void)
{
    return library_load(&library) == STATUS_OK ? &table : NULL;
}
