/* The stage for a zip archive: its members, one after another, as `unzip -p` prints them.
 * A file is read by its directory. A pipe, or a file without one, is read in the order of its
 * bytes. A member that cannot be read is skipped if its size is known, and is a failure at the end.
 *
 * The libraries only decompress here. libarchive's own reader would put the members in another
 * order than the directory's, drop the text just before any damage, and heed no memory limit. */
#include "decode/codecs/zip_records.h"

struct zip {
    struct reader reader;
    bool has_directory;
    struct zip_directory directory;
    enum {
        BEFORE_MEMBER,
        IN_DATA,
        AFTER_DATA
    } place;
    struct zip_member member;
    struct zip_sums seen; /* of the member so far */
    enum status refusal;  /* of the first member that was passed over */
};

static enum status begin_member(struct zip *self)
{
    struct intake *intake = &self->reader.intake;
    struct zip_member *member = &self->member;
    enum status status = self->has_directory ? zip_next_listed(intake, &self->directory, member)
                                             : zip_next_in_stream(intake, member);
    if (status != STATUS_OK)
        return self->refusal != STATUS_OK ? self->refusal : status;
    enum status refusal = zip_refusal(member->flags, member->method);
    if (refusal != STATUS_OK) {
        self->refusal = self->refusal != STATUS_OK ? self->refusal : refusal;
        bool passed = self->has_directory ||
                      (!member->has_descriptor && intake_skip(intake, member->sums.packed));
        return passed ? STATUS_OK : self->refusal;
    }
    self->place = IN_DATA;
    self->seen = (struct zip_sums){0};
    if (member->method == METHOD_STORED)
        return STATUS_OK;
    return reader_use_codec(&self->reader,
                            member->method == METHOD_DEFLATE ? &deflate_codec : &bzip2_codec);
}

/* How much of the waiting bytes is surely data, in a stored member that states no size. It ends
 * at the first descriptor that agrees with all before it. */
static size_t data_before_descriptor(struct zip *self)
{
    struct intake *intake = &self->reader.intake;
    if (*intake_bytes(intake) == 'P') {
        intake_want(intake, ZIP_LONGEST_DESCRIPTOR);
        if (zip_descriptor_length(intake_bytes(intake), intake_waiting(intake), &self->seen))
            return 0;
    }
    const uint8_t *bytes = intake_bytes(intake);
    const uint8_t *end = bytes + intake_waiting(intake);
    const uint8_t *at = bytes + 1;
    while ((at = memchr(at, 'P', (size_t)(end - at))) &&
           memcmp(at, "PK\7\10", MIN((size_t)(end - at), 4)) != 0)
        at++;
    return (size_t)((at ? at : end) - bytes);
}

static enum status copy_stored(struct zip *self, uint8_t *into, size_t length, size_t *got)
{
    struct intake *intake = &self->reader.intake;
    if (!intake_want(intake, 1))
        return STATUS_ARCHIVE_TRUNCATED;
    uint64_t stated = self->member.sums.packed;
    bool is_unstated = self->member.has_descriptor && (stated == 0 || stated == UINT32_MAX);
    uint64_t left = is_unstated ? data_before_descriptor(self) : stated - self->seen.packed;
    return left > 0 ? intake_pass(intake, into, (size_t)MIN(left, length), got) : STATUS_END;
}

static enum status read_data(struct zip *self, uint8_t *into, size_t length, size_t *got)
{
    struct intake *intake = &self->reader.intake;
    const struct zip_member *member = &self->member;
    uint64_t before = intake_position(intake);
    /* Some writers leave an empty member without any data, whatever its method. */
    bool is_empty = !member->has_descriptor && member->sums.packed == 0;
    enum status status = is_empty ? STATUS_END
                         : member->method == METHOD_STORED
                             ? copy_stored(self, into, length, got)
                             : reader_decode(&self->reader, into, length, got);
    self->seen.packed += intake_position(intake) - before;
    self->seen.length += *got;
    self->seen.crc = deflate_crc32(self->seen.crc, into, *got);
    if (status != STATUS_END)
        return status;
    self->place = AFTER_DATA;
    return STATUS_OK;
}

static enum status end_member(struct zip *self)
{
    struct intake *intake = &self->reader.intake;
    const struct zip_sums *stated = &self->member.sums;
    self->place = BEFORE_MEMBER;
    if (self->member.has_descriptor) {
        bool is_whole = intake_want(intake, ZIP_LONGEST_DESCRIPTOR);
        size_t length =
            zip_descriptor_length(intake_bytes(intake), intake_waiting(intake), &self->seen);
        intake->begin += length;
        return length > 0 ? STATUS_OK
               : is_whole ? STATUS_ARCHIVE_CORRUPT
                          : STATUS_ARCHIVE_TRUNCATED;
    }
    if (self->seen.crc != stated->crc || self->seen.packed > stated->packed)
        return STATUS_ARCHIVE_CORRUPT;
    return intake_skip(intake, stated->packed - self->seen.packed) ? STATUS_OK
                                                                   : STATUS_ARCHIVE_TRUNCATED;
}

static enum status step(struct reader *reader, uint8_t *into, size_t length, size_t *got)
{
    struct zip *self = (struct zip *)reader;
    switch (self->place) {
    case BEFORE_MEMBER: return begin_member(self);
    case IN_DATA: return read_data(self, into, length, got);
    default: return end_member(self);
    }
}

enum status zip_new(struct intake *intake, uint64_t memory, struct reader **reader)
{
    TRY(library_load(deflate_codec.library));
    TRY(reader_new(sizeof(struct zip), (struct reader){step, .memory = memory}, intake, reader));
    struct zip *self = (struct zip *)*reader;
    enum status status = zip_find_directory(&self->reader.intake, &self->directory);
    self->has_directory = status == STATUS_OK;
    return status == STATUS_NOT_FOUND ? STATUS_OK : status;
}
