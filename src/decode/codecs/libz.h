/* zlib, loaded on first use. */
#ifndef IDXGREP_DECODE_CODECS_LIBZ_H
#define IDXGREP_DECODE_CODECS_LIBZ_H

#include "base/library.h"

#define ZLIB_CONST
#include <zlib.h>

#define EACH_ZLIB_FUNCTION(DO)                                                                     \
    DO(inflateInit2_) DO(inflate) DO(inflateReset) DO(inflateEnd) DO(crc32_z)

struct libz LIBRARY_TABLE(EACH_ZLIB_FUNCTION);

/* NULL if it is not installed. */
const struct libz *libz(void);

#endif
