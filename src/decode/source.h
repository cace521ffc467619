/* A file's text from start to end: decompressed, and then transcoded, as the options say. */
#ifndef IDXGREP_DECODE_SOURCE_H
#define IDXGREP_DECODE_SOURCE_H

#include "decode/stage.h"

/* The most that a decompressor may ask for: enough for xz -9, and for zstd --long. */
#define ARCHIVE_MEMORY ((uint64_t)130 << 20)

struct source {
    int fd;
    unsigned content;      /* of the name; and of the start and of decoding, unless it is plain */
    struct reader *reader; /* the last step; NULL if nothing is decoded */
};

/* `name` is the file's name or path, or NULL if it has none.
 * Reads from where `fd` stands, and no further than it must to know the file's form; if the
 * options decode nothing, not at all. source_close must always follow; it leaves `fd` open. */
enum status source_open(struct source *source, int fd, const char *name,
                        const struct decode_options *decode, uint64_t archive_memory);
void source_close(struct source *source);

/* Whatever text there is, up to `length` >= CODEC_LEAST_ROOM bytes; none at the end.
 * All the text before any damage is given before the failure is. */
enum status source_read(struct source *source, uint8_t *into, size_t length, size_t *got);

#endif
