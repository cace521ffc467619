#include "search/scan/rg_binary.h"

#define CONVERTED_READ_SIZE (8 * KIB) /* of the file's bytes */

enum {
    FIRST_READ_SIZE = 3, /* in search of a byte-order mark */
    BUFFER_GROWTH = 3,   /* when it is full and holds no new line end */
};

struct nul_watch nul_watch_of(const struct scan_options *options, struct searched_file file,
                              const struct text *text)
{
    return (struct nul_watch){
        .is_on = heeds_nuls(options),
        .quits = options->binary == BINARY_NO_MATCH && file.in_folder,
        .holds_whole_text = rg_holds_whole_text(options, file.size == UNLIMITED),
        .read_size = RG_READ_SIZE,
        .first = NO_OFFSET,
        .buffer_begin = NO_OFFSET,
        .text = text,
    };
}

void nul_watch_decoded(struct nul_watch *watch, const struct scan_options *options,
                       unsigned content)
{
    watch->holds_whole_text = rg_holds_whole_text(options, true);
    watch->has_mark = content & CONTENT_MARKS;
    /* This much text comes of a read if the characters are all ASCII. */
    if (content & CONTENT_WIDE_MARK)
        watch->read_size = CONVERTED_READ_SIZE / 2;
    else if (options->decode.encoding[0])
        watch->read_size = CONVERTED_READ_SIZE;
    watch->text = NULL;
}

static void notice(struct nul_watch *watch, uint64_t offset)
{
    watch->is_noticed = true;
    watch->noticed = offset;
}

void nul_watch_add(struct nul_watch *watch, uint64_t offset)
{
    if (offset >= watch->first)
        return;
    watch->first = offset;
    watch->buffer_begin = NO_OFFSET;
    if (watch->holds_whole_text && offset < RG_READ_SIZE)
        notice(watch, offset);
}

/* Go through the fillings of the buffer, up to the one that brings the NUL. */
static enum status retrace_reads(struct nul_watch *watch, const struct scan_options *options)
{
    struct neighbours near = {.line_end = options->line_end, .text = watch->text};
    bool has_context = !options->rg.passthru && (options->before || options->after);
    uint64_t searched = 0;
    uint64_t kept = 0;
    uint64_t capacity = RG_READ_SIZE;
    for (uint64_t filled = FIRST_READ_SIZE; filled <= watch->first; filled = kept + capacity) {
        uint64_t line_begin = filled + 1;
        if (!step_back(&near, &line_begin))
            break;
        if (line_begin > searched) {
            searched = kept = line_begin;
            for (uint64_t i = 0; has_context && i <= options->before && step_back(&near, &kept);)
                i++;
        }
        while (kept + capacity <= filled)
            capacity *= BUFFER_GROWTH;
    }
    watch->buffer_begin = searched;
    ARRAY_FREE(&near.window);
    return near.status;
}

static enum status find_buffer(struct nul_watch *watch, const struct scan_options *options)
{
    if (watch->first < watch->read_size) {
        bool is_in_first = watch->first < FIRST_READ_SIZE || watch->has_mark;
        watch->buffer_begin = is_in_first ? 0 : FIRST_READ_SIZE;
        return STATUS_OK;
    }
    if (watch->text)
        return retrace_reads(watch, options);
    /* What ripgrep gets from a pipe in one read is a matter of chance. */
    watch->buffer_begin = watch->first - watch->first % watch->read_size;
    return STATUS_OK;
}

enum status nul_watch_reach(struct nul_watch *watch, const struct scan_options *options,
                            uint64_t end)
{
    if (!nuls_end_lines(watch) || watch->is_noticed || watch->first == NO_OFFSET ||
        (end <= watch->first && watch->first - end >= RG_READ_SIZE))
        return STATUS_OK;
    if (end <= watch->first && watch->buffer_begin == NO_OFFSET)
        TRY(find_buffer(watch, options));
    if (end > MIN(watch->first, watch->buffer_begin))
        notice(watch, watch->first);
    return STATUS_OK;
}

void nul_watch_inspect(struct nul_watch *watch, const struct line *line)
{
    if (!watch->is_on || !watch->holds_whole_text || watch->is_noticed)
        return;
    const uint8_t *nul = memchr(line->text.begin, 0, (size_t)(line->text.end - line->text.begin));
    if (nul)
        notice(watch, line->offset + (uint64_t)(nul - line->text.begin));
}
