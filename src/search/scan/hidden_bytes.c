#include "search/scan/hidden_bytes.h"

#include "base/array.h"
#include "base/bytes.h"
#include "base/file.h"
#include "decode/source.h"
#include "os/string.h"

#include <fcntl.h>

#define MOST_TRIED (32 * MIB)
#define ESCAPE '\33'

struct trial {
    struct matcher *matcher;
    struct span line;
    bool at_start;
    struct byte_array plain; /* the line without some of its hidden bytes, and with slack */
};

/* The length of the control sequence at `at`, or 0. The line's end stops it. */
static size_t colour_code_length(const uint8_t *at)
{
    if (at[0] != ESCAPE || (at[1] != '[' && at[1] != '('))
        return 0;
    size_t length = 2;
    while (at[length] >= ' ' && at[length] <= '?')
        length++;
    return at[length] >= '@' && at[length] <= '~' ? length + 1 : 0;
}

/* Copy the line as if it did not have `causes`. Gives those of them that it has. */
static unsigned remove_causes(const struct trial *trial, unsigned causes, struct span *plain)
{
    const uint8_t *at = trial->line.begin;
    uint8_t *to = trial->plain.items + MATCH_SLACK;
    unsigned found = 0;
    plain->begin = to;
    if (trial->at_start) {
        found = content_of_start(at, (size_t)(trial->line.end - at)) & causes & CONTENT_UTF8_MARK;
        at += found ? 3 : 0;
    }
    while (at < trial->line.end) {
        size_t code = causes & CONTENT_COLOUR ? colour_code_length(at) : 0;
        unsigned cr = *at == '\r' ? causes & (at[1] == '\n' ? CONTENT_CRLF : CONTENT_LONE_CR) : 0;
        found |= code ? CONTENT_COLOUR : cr;
        if (!code && cr != CONTENT_CRLF)
            *to++ = cr ? '\n' : *at;
        at += MAX(code, 1);
    }
    memset(to, 0, MATCH_SLACK);
    plain->end = to;
    return found;
}

static bool has_match(struct matcher *matcher, struct span lines)
{
    struct span found;
    return matcher_find_line(matcher, lines, &found) == STATUS_OK && found.begin;
}

static unsigned causes_in_line(struct trial *trial, unsigned wanted)
{
    size_t length = (size_t)(trial->line.end - trial->line.begin);
    if (ARRAY_RESERVE(&trial->plain, length + 2 * (size_t)MATCH_SLACK) != STATUS_OK ||
        !trial->plain.items)
        return 0;
    memset(trial->plain.items, 0, MATCH_SLACK);
    struct span plain;
    unsigned present = remove_causes(trial, wanted, &plain);
    if (!present || !has_match(trial->matcher, plain) || has_match(trial->matcher, trial->line))
        return 0;
    /* A cause counts if the match is gone when it alone is left in. */
    unsigned guilty = 0;
    for (unsigned rest = present; rest; rest &= rest - 1) {
        unsigned cause = rest & -rest;
        remove_causes(trial, present & ~cause, &plain);
        guilty |= has_match(trial->matcher, plain) ? 0 : cause;
    }
    return guilty;
}

static const uint8_t *find_byte(struct span text, uint8_t byte)
{
    const uint8_t *at = memchr(text.begin, byte, (size_t)(text.end - text.begin));
    return at ? at : text.end;
}

unsigned hidden_causes(struct hidden_state *hidden, struct matcher *matcher, struct span lines,
                       uint8_t line_end, bool at_start)
{
    unsigned wanted = atomic_load_explicit(&hidden->wanted, memory_order_relaxed);
    if (wanted == 0 ||
        atomic_load_explicit(&hidden->bytes_tried, memory_order_relaxed) > MOST_TRIED)
        return 0;
    const uint8_t *cr =
        wanted & (CONTENT_CRLF | CONTENT_LONE_CR) ? find_byte(lines, '\r') : lines.end;
    const uint8_t *escape = wanted & CONTENT_COLOUR ? find_byte(lines, ESCAPE) : lines.end;
    struct trial trial = {.matcher = matcher, .at_start = at_start && (wanted & CONTENT_UTF8_MARK)};
    unsigned found = 0;
    size_t tried = 0;
    for (const uint8_t *at;
         found != wanted && (at = trial.at_start ? lines.begin : MIN(cr, escape)) < lines.end;) {
        const uint8_t *before = os_memrchr(lines.begin, line_end, (size_t)(at - lines.begin));
        trial.line.begin = before ? before + 1 : lines.begin;
        trial.line.end = lines.begin = (const uint8_t *)os_rawmemchr(at, line_end) + 1;
        size_t length = (size_t)(trial.line.end - trial.line.begin);
        tried += length;
        found |= length <= MOST_TRIED ? causes_in_line(&trial, wanted) : 0;
        trial.at_start = false;
        cr = cr < lines.begin ? find_byte(lines, '\r') : cr;
        escape = escape < lines.begin ? find_byte(lines, ESCAPE) : escape;
    }
    ARRAY_FREE(&trial.plain);
    atomic_fetch_add_explicit(&hidden->bytes_tried, tried, memory_order_relaxed);
    return found;
}

static size_t read_start(int fd, const char *path, const struct decode_options *decode,
                         uint8_t *into, size_t length)
{
    struct source source;
    size_t filled = 0;
    enum status status = source_open(&source, fd, path, decode, ARCHIVE_MEMORY);
    for (size_t got = 1; status == STATUS_OK && got > 0 && length - filled >= CODEC_LEAST_ROOM;
         filled += got)
        status = source_read(&source, into + filled, length - filled, &got);
    source_close(&source);
    return filled;
}

unsigned hidden_causes_in_file(struct hidden_state *hidden, struct matcher *matcher,
                               const char *path, const struct decode_options *decode, size_t length)
{
    uint8_t *room = calloc(length + 1 + 2 * (size_t)MATCH_SLACK, 1);
    int fd = -1;
    unsigned found = 0;
    if (room && file_open(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, &fd) == STATUS_OK) {
        uint8_t *text = room + MATCH_SLACK;
        size_t filled = read_start(fd, path, decode, text, length);
        if (filled > 0 && filled + CODEC_LEAST_ROOM <= length && text[filled - 1] != '\n')
            text[filled++] = '\n';
        const uint8_t *last = os_memrchr(text, '\n', filled);
        if (last)
            found = hidden_causes(hidden, matcher, (struct span){text, last + 1}, '\n', true);
    }
    file_close(&fd);
    free(room);
    return found;
}
