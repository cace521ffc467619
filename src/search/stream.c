/* The scanner for text that can be read only once: pipes, devices, and files to be decoded. */
#include "search/scanner.h"

/* The buffer holds MATCH_SLACK, lines kept for -B, and then the line that is still arriving. */
struct stream {
    struct scanner *scanner;
    size_t history;
    size_t partial;
    uint64_t offset; /* of that line */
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

/* Report the lines that `fresh` more bytes complete; at the end of the stream, the last one. */
static enum status advance(struct stream *stream, size_t fresh)
{
    struct scanner *scanner = stream->scanner;
    const struct search_options *options = scanner->options;
    uint8_t *kept = scanner->buffer.items + MATCH_SLACK;
    uint8_t *bytes = kept + stream->history;
    struct block block = {.bytes = bytes,
                          .history = stream->history,
                          .offset = stream->offset,
                          .lines_before = UNKNOWN_LINE,
                          .first_nul = NO_OFFSET};
    uint8_t *added = bytes + stream->partial;
    if (fresh == 0)
        added[fresh++] = options->line_end;
    block.lines = block_prepare(&block, options, added, fresh, stream->offset + stream->partial);
    stream->partial += fresh;
    if (block.lines == 0)
        return STATUS_OK;
    block.length = (size_t)((uint8_t *)memrchr(added, options->line_end, fresh) - bytes) + 1;
    scanner->runs.count = 0;
    select_as(&scanner->matchers, 0, &block, options, &scanner->runs);
    TRY(report_block(scanner->report, &block, &scanner->runs));

    uint64_t before = options->report == REPORT_LINES ? options->before : 0;
    stream->history = last_lines(kept, block.history + block.length, before, options->line_end);
    stream->partial -= block.length;
    stream->offset += block.length;
    memmove(kept, bytes + block.length - stream->history, stream->history + stream->partial);
    return STATUS_OK;
}

enum status scan_stream(struct scanner *scanner, struct source *source, struct tally *tally)
{
    struct stream stream = {.scanner = scanner};
    struct byte_array *buffer = &scanner->buffer;
    for (;;) {
        size_t used = MATCH_SLACK + stream.history + stream.partial;
        size_t got;
        TRY(ARRAY_RESERVE(buffer, used + BLOCK_SIZE + MATCH_SLACK));
        enum status status = source_read(source, buffer->items + used, BLOCK_SIZE, &got);
        tally->text_bytes += got;
        if (got == 0) {
            bool fits = range_fits(scanner->options->within, stream.offset + stream.partial);
            /* What came before a failure is still searched, to its last byte. */
            if (stream.partial > 0)
                TRY(advance(&stream, 0));
            return status == STATUS_OK && !fits ? STATUS_PAST_END : status;
        }
        TRY(advance(&stream, got));
        /* A short read means that the next may wait, so say what there is to say. */
        if (got < 4 * KIB && output_flush(scanner->report->printer.out) != STATUS_OK)
            return STATUS_STOP;
    }
}
