/* The stage for the .Z files of compress(1), through libarchive. The format marks no end and has no
 * checksum, so a truncated file passes for a shorter one, and a stream ends where another starts.
 *
 * libarchive decodes 64 KiB at a time, and at a bad code it drops what it has. To get that text, a
 * damaged file is read twice more: to find the bad byte, and then as if it ended there. */
#include "decode/stage.h"

#include "os/string.h"

#include <archive.h>

#define EACH_FUNCTION(DO)                                                                          \
    DO(archive_read_new)                                                                           \
    DO(archive_read_free)                                                                          \
    DO(archive_read_support_filter_compress)                                                       \
    DO(archive_read_support_format_empty)                                                          \
    DO(archive_read_support_format_raw)                                                            \
    DO(archive_read_open)                                                                          \
    DO(archive_read_next_header)                                                                   \
    DO(archive_read_data_block)                                                                    \
    DO(archive_errno)

static struct LIBRARY_TABLE(EACH_FUNCTION) libarchive;
static struct library library = LIBRARY(ARCHIVE, EACH_FUNCTION, &libarchive);

struct compress {
    struct reader reader;
    struct archive *archive; /* NULL before each pass */
    enum {
        PASS_FIRST,
        PASS_FIND_DAMAGE,
        PASS_UP_TO_DAMAGE
    } pass;
    uint64_t start;    /* the position of the current stream */
    uint64_t last_fed; /* the position of the bytes that the library was last given */
    uint64_t suspect;  /* no byte before this position is bad */
    const uint8_t *text;
    size_t text_left;
    uint64_t decoded; /* in this pass */
    uint64_t given;   /* of this stream */
};

enum {
    HEADER_SIZE = 3,
    FIRST_CODE_BITS = 9,
    TELLING_SIZE = HEADER_SIZE + 72 /* 64 codes */
};

/* Whether a stream starts at the waiting bytes. Its header alone turns up by chance amid codes, but
 * each of its first codes must also be a byte or one of the few strings known by then. */
static bool starts_stream(struct intake *intake)
{
    if (!intake_want(intake, HEADER_SIZE))
        return false;
    const struct signature *signature = find_signature(intake_bytes(intake), HEADER_SIZE);
    if (!signature || signature->compression != COMPRESSION_COMPRESS)
        return false;
    intake_want(intake, TELLING_SIZE);
    const uint8_t *codes = intake_bytes(intake) + HEADER_SIZE;
    size_t length = MIN(intake_waiting(intake), TELLING_SIZE) - HEADER_SIZE;
    const uint8_t *next = os_memmem(codes, length, signature->bytes, signature->length);
    length = next ? (size_t)(next - codes) : length;
    for (size_t i = 0; i < length * 8 / FIRST_CODE_BITS; i++) {
        size_t bit = i * FIRST_CODE_BITS;
        if (((size_t)load_u16(codes + bit / 8) >> bit % 8 & 0x1ff) > 256 + i)
            return false;
    }
    return true;
}

/* How many of the waiting bytes surely belong to the current stream; 0 at its end. */
static size_t stream_bytes(struct compress *self, size_t most)
{
    struct intake *intake = &self->reader.intake;
    if (most == 0 || !intake_want(intake, 1) ||
        (intake_position(intake) > self->start && *intake_bytes(intake) == 0x1f &&
         starts_stream(intake)))
        return 0;
    const uint8_t *bytes = intake_bytes(intake);
    size_t count = MIN(most, intake_waiting(intake));
    const uint8_t *header = os_memmem(bytes + 1, count - 1, "\x1f\x9d", 2);
    return header ? (size_t)(header - bytes) : count - (count > 1 && bytes[count - 1] == 0x1f);
}

static la_ssize_t feed(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    struct compress *self = context;
    struct intake *intake = &self->reader.intake;
    uint64_t position = intake_position(intake);
    size_t most = self->pass == PASS_FIRST   ? INTAKE_SIZE
                  : position < self->suspect ? (size_t)MIN(self->suspect - position, INTAKE_SIZE)
                                             : self->pass == PASS_FIND_DAMAGE;
    size_t count = stream_bytes(self, most);
    self->last_fed = position;
    *bytes = intake_bytes(intake);
    intake->begin += count;
    return (la_ssize_t)count;
}

static void end_pass(struct reader *reader)
{
    struct compress *self = (struct compress *)reader;
    if (self->archive)
        libarchive.archive_read_free(self->archive);
    self->archive = NULL;
    self->decoded = 0;
}

/* These two return libarchive's codes. */
static int begin_pass(struct compress *self)
{
    struct archive_entry *entry;
    int result = libarchive.archive_read_support_filter_compress(self->archive);
    if (result == ARCHIVE_OK)
        result = libarchive.archive_read_support_format_empty(self->archive);
    if (result == ARCHIVE_OK)
        result = libarchive.archive_read_support_format_raw(self->archive);
    if (result == ARCHIVE_OK)
        result = libarchive.archive_read_open(self->archive, self, NULL, feed, NULL);
    return result == ARCHIVE_OK ? libarchive.archive_read_next_header(self->archive, &entry)
                                : result;
}

static int decode_block(struct compress *self)
{
    const void *block;
    size_t length;
    int result = libarchive.archive_read_data_block(self->archive, &block, &length, &(int64_t){0});
    if (result != ARCHIVE_OK)
        return result;
    size_t repeated = (size_t)MIN(length, self->given - self->decoded);
    self->text = (const uint8_t *)block + repeated;
    self->text_left = length - repeated;
    self->decoded += length;
    return ARCHIVE_OK;
}

static enum status start_again(struct compress *self)
{
    struct intake *intake = &self->reader.intake;
    if (libarchive.archive_errno(self->archive) == ENOMEM)
        return STATUS_NO_MEMORY;
    if (self->pass == PASS_UP_TO_DAMAGE || !intake_is_file(intake, &(uint64_t){0}, &(uint64_t){0}))
        return STATUS_ARCHIVE_CORRUPT;
    end_pass(&self->reader);
    self->pass++;
    self->suspect = self->last_fed;
    return intake_seek(intake, self->start);
}

static enum status next_stream(struct compress *self)
{
    end_pass(&self->reader);
    self->start = intake_position(&self->reader.intake);
    self->given = 0;
    return intake_want(&self->reader.intake, 1) ? STATUS_OK : STATUS_END;
}

static enum status step(struct reader *reader, uint8_t *into, size_t length, size_t *got)
{
    struct compress *self = (struct compress *)reader;
    if (self->text_left > 0) {
        *got = MIN(length, self->text_left);
        memcpy(into, self->text, *got);
        self->text += *got;
        self->text_left -= *got;
        self->given += *got;
        return STATUS_OK;
    }
    bool has_begun = self->archive;
    if (!has_begun && !(self->archive = libarchive.archive_read_new()))
        return STATUS_NO_MEMORY;
    switch (has_begun ? decode_block(self) : begin_pass(self)) {
    case ARCHIVE_OK: return STATUS_OK;
    case ARCHIVE_EOF: return self->pass == PASS_FIRST ? next_stream(self) : STATUS_ARCHIVE_CORRUPT;
    default: return start_again(self);
    }
}

enum status compress_new(struct intake *intake, struct reader **reader)
{
    TRY(library_load(&library));
    return reader_new(sizeof(struct compress), (struct reader){step, .finish = end_pass}, intake,
                      reader);
}
