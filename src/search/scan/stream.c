#include "search/scan/stream.h"
#include "os/string.h"

/* The length of the last `lines` lines of `length` bytes of whole lines. */
static size_t last_lines(const uint8_t *bytes, size_t length, uint64_t lines, uint8_t line_end)
{
    size_t start = length;
    for (; lines > 0 && start > 0; lines--) {
        const uint8_t *end = os_memrchr(bytes, line_end, start - 1);
        start = end ? (size_t)(end - bytes) + 1 : 0;
    }
    return length - start;
}

/* The history may double first, so that a long one is not walked and moved at every read. */
static void trim_history(struct stream *stream)
{
    const struct scan_options *options = stream->report->options;
    uint8_t *kept = stream->buffer->items + MATCH_SLACK;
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
    const struct scan_options *options = stream->report->options;
    uint8_t *bytes = stream->buffer->items + MATCH_SLACK + stream->history;
    struct block block = {.bytes = bytes,
                          .history = stream->history,
                          .offset = stream->offset,
                          .lines_before = UNKNOWN_LINE,
                          .first_nul = NO_OFFSET,
                          .is_unmapped = !stream->report->file.nuls.holds_whole_text,
                          .lacks_end = stream->lacks_end};
    uint8_t *added = bytes + stream->partial;
    block.lines = block_prepare(&block, options, added, count, stream->offset + stream->partial);
    bool brings_hidden_bytes = block.has_hidden_bytes;
    block.has_hidden_bytes = stream->has_hidden_bytes |= brings_hidden_bytes;
    stream->partial += count;
    stream->unseen -= count;
    if (block.lines == 0) {
        note_content(stream->report, block.content);
        return STATUS_OK;
    }
    block.length = (size_t)((uint8_t *)os_memrchr(added, options->line_end, count) - bytes) + 1;
    stream->runs->count = 0;
    select_as(stream->matchers, stream->worker, &block, options, stream->runs);
    TRY(report_block(stream->report, &block, stream->runs));
    stream->history += block.length;
    stream->partial -= block.length;
    stream->offset += block.length;
    stream->has_hidden_bytes = brings_hidden_bytes;
    trim_history(stream);
    return STATUS_OK;
}

/* What came before a failure is still searched, to its last byte. */
static enum status finish(struct stream *stream, enum status status)
{
    bool fits = range_fits(stream->report->options->within,
                           stream->offset + stream->partial + stream->unseen);
    const struct scan_options *options = stream->report->options;
    if (!options->rg.spans_lines)
        TRY(advance(stream, stream->unseen));
    size_t left = stream->partial + stream->unseen;
    uint8_t *end = stream->buffer->items + MATCH_SLACK + stream->history + left;
    if (left > 0) {
        *end = options->line_end;
        stream->lacks_end = end[-1] != options->line_end;
        stream->unseen += stream->lacks_end;
        TRY(advance(stream, stream->unseen));
    }
    return status == STATUS_OK && !fits ? STATUS_PAST_END : status;
}

/* How many of the unseen bytes must wait for more. Whether a line is binary depends on what closely
 * follows it, which a file can be waited for. */
static size_t held_back(const struct stream *stream)
{
    const struct scan_options *options = stream->report->options;
    if (options->rg.spans_lines)
        return stream->unseen;
    if (stream->may_wait)
        return 0;
    if (options->rg.apply)
        return heeds_nuls(options) ? MIN(stream->unseen, RG_READ_SIZE) : 0;
    return (size_t)((stream->offset + stream->partial + stream->unseen) % BINARY_STRIDE);
}

static enum status read_and_report(struct stream *stream)
{
    struct byte_array *buffer = stream->buffer;
    size_t used = MATCH_SLACK + stream->history + stream->partial + stream->unseen;
    size_t got;
    TRY(ARRAY_RESERVE(buffer, used + BLOCK_SIZE + MATCH_SLACK));
    enum status status = source_read(stream->source, buffer->items + used, BLOCK_SIZE, &got);
    stream->tally->text_bytes += got;
    stream->is_over = got == 0;
    if (stream->is_over)
        return finish(stream, status);
    const uint8_t *fresh = buffer->items + used;
    const uint8_t *nul = stream->report->file.nuls.is_on ? memchr(fresh, 0, got) : NULL;
    if (nul)
        report_nul(stream->report,
                   stream->offset + stream->partial + stream->unseen + (size_t)(nul - fresh));
    stream->unseen += got;
    TRY(advance(stream, stream->unseen - held_back(stream)));
    /* After a short read the next may well wait, so say what there is to say. */
    if (stream->may_wait && got < 4 * KIB && report_flush(stream->report) != STATUS_OK)
        return STATUS_ENOUGH;
    return STATUS_OK;
}

enum status stream_step(struct stream *stream)
{
    enum status status = read_and_report(stream);
    stream->is_over |= status != STATUS_OK;
    return status;
}

enum status stream_run(struct stream *stream)
{
    enum status status = STATUS_OK;
    while (!stream->is_over)
        status = stream_step(stream);
    return status;
}
