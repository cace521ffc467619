/* The .Z files of compress(1), through libarchive. The format marks no end and has no checksum, so
 * a truncated file passes for a shorter one, and a stream ends where another is seen to start. */
#ifndef IDXGREP_DECODE_CODECS_COMPRESS_H
#define IDXGREP_DECODE_CODECS_COMPRESS_H

#include "decode/stage.h"

/* If *reader is set, it must be freed, whatever the result. */
enum status compress_new(struct intake *intake, struct reader **reader);

#endif
