#include "decode/source.h"

#include "base/file.h"

static enum status step_last(struct reader *reader, uint8_t *into, size_t length, size_t *got)
{
    return reader->codec ? reader_decode(reader, into, length, got)
                         : intake_pass(&reader->intake, into, length, got);
}

/* The stage that is to transcode its input, or only passes it on if it is given no codec. */
static enum status last_stage_new(struct intake *intake, struct reader **reader)
{
    return reader_new(sizeof **reader, (struct reader){.step = step_last}, intake, reader);
}

/* ripgrep knows no UTF-32, and lets a mark of UTF-16, but not one of UTF-8, overrule a label. */
static enum status obey_mark(struct source *source, struct intake *intake, const char *encoding)
{
    const uint8_t *start = intake_bytes(intake);
    if (source->content & CONTENT_UTF8_MARK) {
        intake->begin += 3;
    } else if ((source->content & CONTENT_WIDE_MARK) && start[0] != 0) {
        encoding = start[0] == 0xff ? "UTF-16LE" : "UTF-16BE";
        intake->begin += 2;
    } else if (!encoding[0]) {
        source->content &= ~(unsigned)CONTENT_TRANSCODED;
    }
    TRY(last_stage_new(intake, &source->reader));
    return encoding[0] ? web_transcoder_new(encoding, &source->reader->codec) : STATUS_OK;
}

/* Whether brotli finds no fault in the first few pages, nor, if that is all, in where they end. */
static bool may_be_brotli(struct intake *intake, uint64_t memory)
{
    struct codec *codec;
    if (codec_new(&brotli_codec, memory, &codec) != STATUS_OK)
        return false;
    uint8_t text[4 * KIB];
    bool is_all = !intake_want(intake, 16 * KIB);
    struct transfer transfer = {intake_bytes(intake), intake_waiting(intake), is_all, NULL, 0};
    enum status status = STATUS_OK;
    while (status == STATUS_OK && (transfer.in_left > 0 || transfer.out_left == 0)) {
        transfer.out = text;
        transfer.out_left = sizeof text;
        status = brotli_codec.run(codec, &transfer);
    }
    codec_free(codec);
    return status == STATUS_END ? transfer.in_left == 0 : status == STATUS_OK && !is_all;
}

static enum status unpacker_new(struct intake *intake, const struct signature *signature,
                                bool named_brotli, uint64_t memory, struct reader **reader)
{
    /* A brotli stream may start like another format by chance; a file may also be misnamed. */
    if (!signature || !(signature->flag & CONTENT_PACKED) ||
        (named_brotli && may_be_brotli(intake, memory)))
        return members_new(intake, &brotli_codec, memory, reader);
    switch (signature->compression) {
    case COMPRESSION_NONE: return signature->refusal;
    case COMPRESSION_COMPRESS: return compress_new(intake, reader);
    case COMPRESSION_ZIP: return zip_new(intake, memory, reader);
    default: return members_new(intake, signature->codec, memory, reader);
    }
}

/* Leaves in `intake` whatever no reader has taken over. */
static enum status open_steps(struct source *source, struct intake *intake, const char *name,
                              const struct decode_options *decode, uint64_t memory)
{
    const struct signature *signature = intake_sniff(intake);
    /* An empty file has no text, whatever its name. */
    if (intake_waiting(intake) == 0)
        source->content = 0;
    bool named_brotli = source->content != 0;
    source->content |= signature ? signature->flag : 0;
    bool by_extension = decode->by_extension && is_packed_by_name(decode, name);
    if (by_extension && !(source->content & CONTENT_PACKED))
        return intake_waiting(intake) ? STATUS_ARCHIVE_CORRUPT : STATUS_ARCHIVE_TRUNCATED;
    if (by_extension || (decoding_for(decode, source->content) & CONTENT_DECOMPRESSED)) {
        source->content = (source->content & CONTENT_PACKED) | CONTENT_DECOMPRESSED;
        TRY(unpacker_new(intake, signature, named_brotli, memory, &source->reader));
        if (!decode->encoding[0] && !decode->obeys_marks)
            return STATUS_OK;
        struct reader *unpacker = source->reader;
        source->reader = NULL;
        TRY(intake_init(intake, source->fd, unpacker));
        signature = intake_sniff(intake);
        source->content |= signature ? signature->flag & CONTENT_MARKS : 0;
    }
    source->content |= decoding_for(decode, source->content);
    if (decode->obeys_marks)
        return obey_mark(source, intake, decode->encoding);
    TRY(last_stage_new(intake, &source->reader));
    if (!(source->content & CONTENT_TRANSCODED))
        return STATUS_OK;
    bool by_mark = signature && strcmp(decode->encoding, "auto") == 0;
    return transcoder_new(by_mark ? signature->encoding : decode->encoding, &source->reader->codec);
}

enum status source_open(struct source *source, int fd, const char *name,
                        const struct decode_options *decode, uint64_t archive_memory)
{
    *source = (struct source){.fd = fd, .content = content_of_name(name)};
    if (decodes_nothing(decode) && !decode->obeys_marks)
        return STATUS_OK;
    struct intake intake;
    enum status status = intake_init(&intake, fd, NULL);
    if (status == STATUS_OK)
        status = open_steps(source, &intake, name, decode, archive_memory);
    intake_free(&intake);
    return status;
}

void source_close(struct source *source)
{
    reader_free(source->reader);
    source->reader = NULL;
}

enum status source_read(struct source *source, uint8_t *into, size_t length, size_t *got)
{
    *got = 0;
    return source->reader ? reader_read(source->reader, into, length, got)
                          : file_read_some(source->fd, into, length, got);
}
