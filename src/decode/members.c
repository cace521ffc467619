/* The stage for compressed members, frames or streams, one after another, as `cat` joins them.
 * The signature of each chooses its codec. Zeros after a member are padding. Anything else is
 * damage, except after gzip: there it is passed on as it is, as zgrep does. */
#include "decode/stage.h"

struct members {
    struct reader reader;
    enum {
        IN_MEMBER,
        AFTER_MEMBER,
        IN_TRAILER
    } place;
    uint64_t zeros; /* since the latest member; they are text after all if a trailer follows */
};

static enum status begin_member(struct members *self, const struct codec_type *type)
{
    self->place = IN_MEMBER;
    self->zeros = 0;
    return reader_use_codec(&self->reader, type);
}

static enum status find_member(struct members *self)
{
    struct intake *intake = &self->reader.intake;
    const struct codec_type *last = self->reader.codec->type;
    if (!intake_want(intake, 1))
        return STATUS_END;
    if (last == &brotli_codec)
        return begin_member(self, last);
    const struct signature *signature =
        self->zeros && !*intake_bytes(intake) ? NULL : intake_sniff(intake);
    if (signature && signature->codec)
        return begin_member(self, signature->codec);
    if (*intake_bytes(intake) == 0) {
        for (; intake_waiting(intake) > 0 && *intake_bytes(intake) == 0; intake->begin++)
            self->zeros++;
        return STATUS_OK;
    }
    bool is_cut = signature_is_open(intake_bytes(intake), intake_waiting(intake));
    if (last != &gzip_codec || (is_cut && *intake_bytes(intake) == 0x1f))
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
    enum status status = reader_decode(reader, into, length, got);
    if (status != STATUS_END)
        return status;
    self->place = AFTER_MEMBER;
    return STATUS_OK;
}

enum status members_new(struct intake *intake, const struct codec_type *first, uint64_t memory,
                        struct reader **reader)
{
    TRY(reader_new(sizeof(struct members), (struct reader){step, .memory = memory}, intake,
                   reader));
    return begin_member((struct members *)*reader, first);
}
