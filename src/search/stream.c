/* The scanner for text that can be read only once: pipes, devices, and files to be decoded. */
#include "search/scanner.h"

/* The buffer holds MATCH_SLACK, lines kept for -B, the line that is still arriving, and bytes that
 * have not been looked at. */
struct stream {
    struct scanner *scanner;
    size_t history;
    size_t partial;
    size_t unseen;
    size_t needed;   /* of the history, when it was last trimmed */
    uint64_t offset; /* of the partial line */
};

/* The length of the last `lines` lines of `length` bytes of whole lines. */
static size_t last_lines(const uint8_t *bytes, size_t length, uint64_t lines, uint8_t line_end)
{
    size_t start = length;
    for (; lines > 0 && start > 0; lines--) {
        const uint8_t *end = memrchr(bytes, line_end, start - 1);
        start = end ? (size_t)(end - bytes) + 1 : 0;
    }
    return length - start;
}

/* The history may double first, so that a long one is not walked and moved at every read. */
static void trim_history(struct stream *stream)
{
    const struct search_options *options = stream->scanner->options;
    uint8_t *kept = stream->scanner->buffer.items + MATCH_SLACK;
    if (stream->history < 2 * stream->needed)
        return;
    stream->needed =
        last_lines(kept, stream->history, options->report == REPORT_LINES ? options->before : 0,
                   options->line_end);
    memmove(kept, kept + stream->history - stream->needed,
            stream->needed + stream->partial + stream->unseen);
    stream->history = stream->needed;
}

/* Look at `count` of the unseen bytes, and report the lines that they complete. */
static enum status advance(struct stream *stream, size_t count)
{
    struct scanner *scanner = stream->scanner;
    const struct search_options *options = scanner->options;
    uint8_t *bytes = scanner->buffer.items + MATCH_SLACK + stream->history;
    struct block block = {.bytes = bytes,
                          .history = stream->history,
                          .offset = stream->offset,
                          .lines_before = UNKNOWN_LINE,
                          .first_nul = NO_OFFSET};
    uint8_t *added = bytes + stream->partial;
    block.lines = block_prepare(&block, options, added, count, stream->offset + stream->partial);
    stream->partial += count;
    stream->unseen -= count;
    if (block.lines == 0) {
        report_facts(scanner->report, block.facts);
        return STATUS_OK;
    }
    block.length = (size_t)((uint8_t *)memrchr(added, options->line_end, count) - bytes) + 1;
    scanner->runs.count = 0;
    select_as(&scanner->matchers, 0, &block, options, &scanner->runs);
    TRY(report_block(scanner->report, &block, &scanner->runs));
    stream->history += block.length;
    stream->partial -= block.length;
    stream->offset += block.length;
    trim_history(stream);
    return STATUS_OK;
}

/* What came before a failure is still searched, to its last byte. */
static enum status finish(struct stream *stream, enum status status)
{
    struct scanner *scanner = stream->scanner;
    bool fits =
        range_fits(scanner->options->within, stream->offset + stream->partial + stream->unseen);
    TRY(advance(stream, stream->unseen));
    if (stream->partial > 0) {
        scanner->buffer.items[MATCH_SLACK + stream->history + stream->partial] =
            scanner->options->line_end;
        stream->unseen = 1;
        TRY(advance(stream, 1));
    }
    return status == STATUS_OK && !fits ? STATUS_PAST_END : status;
}

enum status scan_stream(struct scanner *scanner, struct source *source, bool may_wait,
                        struct tally *tally)
{
    struct stream stream = {.scanner = scanner};
    struct byte_array *buffer = &scanner->buffer;
    for (;;) {
        size_t used = MATCH_SLACK + stream.history + stream.partial + stream.unseen;
        size_t got;
        TRY(ARRAY_RESERVE(buffer, used + BLOCK_SIZE + MATCH_SLACK));
        enum status status = source_read(source, buffer->items + used, BLOCK_SIZE, &got);
        tally->text_bytes += got;
        if (got == 0)
            return finish(&stream, status);
        stream.unseen += got;
        /* Whether a line is binary depends on all of its stride, which a file can be waited for. */
        size_t held =
            may_wait ? 0
                     : (size_t)((stream.offset + stream.partial + stream.unseen) % BINARY_STRIDE);
        TRY(advance(&stream, stream.unseen - held));
        /* After a short read the next may well wait, so say what there is to say. */
        if (may_wait && got < 4 * KIB && output_flush(scanner->report->printer.out) != STATUS_OK)
            return STATUS_STOP;
    }
}
