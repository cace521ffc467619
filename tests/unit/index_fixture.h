/* From a text to an open index of any type, in a file in memory. Failures fail the test. */
#ifndef IDXGREP_TESTS_INDEX_FIXTURE_H
#define IDXGREP_TESTS_INDEX_FIXTURE_H

#include "index/index.h"
#include "random.h"

enum text_kind {
    TEXT_TWO_LETTERS,
    TEXT_DNA_LINES,
    TEXT_ALL_BYTES,
    TEXT_WORDS,
    TEXT_VERSIONS, /* copies of one passage, each slightly edited */
    TEXT_ONE_LETTER,
    TEXT_NEWLINES,
    TEXT_FIBONACCI,
    TEXT_ODD_WORDS, /* long words, CJK and runs of punctuation, in lines of any length */
    TEXT_KINDS,
};

/* `length` >= 1 bytes and their slack, to be freed by the caller. */
uint8_t *make_text(enum text_kind kind, uint32_t length, struct random *random);

struct fixture {
    const struct index_type *type;
    const uint8_t *text;
    uint32_t length;
    struct u32_array chunk_starts;
    uint32_t chunk_count;
    int fd;
    uint64_t file_size;
    uint64_t payload_start; /* the offsets of what the type wrote */
    uint64_t payload_end;
    struct index_summary summary;
    struct page_reader in;
    struct index *index;
};

/* Chunks end at the first line end from `chunk_size` bytes on. The text stays the caller's. */
void fixture_build(struct fixture *fixture, const struct index_type *type, const uint8_t *text,
                   uint32_t length, uint32_t chunk_size);

/* Open fixture->index anew, with nothing cached. */
enum status fixture_reopen(struct fixture *fixture);

/* Change a byte of the file, keeping its page's checksum valid. A second call undoes it. */
void fixture_flip(struct fixture *fixture, uint64_t offset, uint8_t bits);

void fixture_free(struct fixture *fixture);

#endif
