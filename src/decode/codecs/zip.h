/* A zip archive's members, one after another, as `unzip -p` prints them.
 *
 * The libraries only decompress here. libarchive's own reader would put the members in another
 * order than the directory's, drop the text just before any damage, and heed no memory limit. */
#ifndef IDXGREP_DECODE_CODECS_ZIP_H
#define IDXGREP_DECODE_CODECS_ZIP_H

#include "decode/stage.h"

/* Why a member with these flags and this method cannot be read, or STATUS_OK. */
enum status zip_refusal(uint16_t flags, uint16_t method);

/* A file is read by its directory. A pipe, or a file without one, is read in the order of its
 * bytes. A member that cannot be read is passed over if its size is known, and is a failure at the
 * end. If *reader is set, it must be freed, whatever the result. */
enum status zip_new(struct intake *intake, uint64_t memory, struct reader **reader);

#endif
