#include "decode/members.h"

struct members {
    struct reader reader;
    uint64_t memory;
    enum compression compression; /* of the latest member */
    struct codec *codec;
    enum {
        IN_MEMBER,
        AFTER_MEMBER,
        IN_TRAILER
    } place;
    uint64_t zeros; /* since the latest member; they are text after all if a trailer follows */
};

/* NULL for a form that cannot be a member. */
static decompressor_new *decompressor_for(enum compression compression)
{
    switch (compression) {
    case COMPRESSION_GZIP: return gzip_new;
    case COMPRESSION_XZ: return xz_new;
    case COMPRESSION_LZMA: return lzma_alone_new;
    case COMPRESSION_ZSTD: return zstd_new;
    case COMPRESSION_SKIPPABLE: return skippable_new;
    case COMPRESSION_LZ4: return lz4_new;
    case COMPRESSION_LZ4_LEGACY: return lz4_legacy_new;
    case COMPRESSION_BZIP2: return bzip2_new;
    case COMPRESSION_BROTLI: return brotli_new;
    default: return NULL;
    }
}

static void finish(struct reader *reader)
{
    struct members *self = (struct members *)reader;
    if (self->codec)
        self->codec->free(self->codec);
    self->codec = NULL;
}

static enum status begin_member(struct members *self, enum compression compression)
{
    self->place = IN_MEMBER;
    self->zeros = 0;
    if (compression == self->compression)
        return STATUS_OK;
    finish(&self->reader);
    self->compression = compression;
    return decompressor_for(compression)(self->memory, &self->codec);
}

static enum status find_member(struct members *self)
{
    struct intake *intake = &self->reader.intake;
    if (!intake_want(intake, 1))
        return STATUS_END;
    if (self->compression == COMPRESSION_BROTLI)
        return begin_member(self, COMPRESSION_BROTLI);
    const struct signature *signature =
        self->zeros && !*intake_bytes(intake) ? NULL : intake_sniff(intake);
    if (signature && decompressor_for(signature->compression))
        return begin_member(self, signature->compression);
    if (*intake_bytes(intake) == 0) {
        for (; intake_waiting(intake) > 0 && *intake_bytes(intake) == 0; intake->begin++)
            self->zeros++;
        return STATUS_OK;
    }
    bool is_cut = signature_is_open(intake_bytes(intake), intake_waiting(intake));
    if (self->compression != COMPRESSION_GZIP || (is_cut && *intake_bytes(intake) == 0x1f))
        return is_cut ? STATUS_ARCHIVE_TRUNCATED : STATUS_ARCHIVE_CORRUPT;
    self->place = IN_TRAILER;
    return STATUS_OK;
}

static enum status pass_trailer(struct members *self, uint8_t *into, size_t length, size_t *got)
{
    if (self->zeros == 0)
        return intake_pass(&self->reader.intake, into, length, got);
    *got = (size_t)MIN(self->zeros, length);
    memset(into, 0, *got);
    self->zeros -= *got;
    return STATUS_OK;
}

static enum status step(struct reader *reader, uint8_t *into, size_t length, size_t *got)
{
    struct members *self = (struct members *)reader;
    if (self->place == AFTER_MEMBER)
        return find_member(self);
    if (self->place == IN_TRAILER)
        return pass_trailer(self, into, length, got);
    enum status status = intake_run(&reader->intake, self->codec, into, length, got);
    if (status != STATUS_END)
        return status;
    self->place = AFTER_MEMBER;
    return STATUS_OK;
}

enum status members_new(struct intake *intake, enum compression first, uint64_t memory,
                        struct reader **reader)
{
    struct members *self = reader_new(sizeof *self, intake);
    if (!self)
        return STATUS_NO_MEMORY;
    self->reader.step = step;
    self->reader.finish = finish;
    self->memory = memory;
    *reader = &self->reader;
    return begin_member(self, first);
}
