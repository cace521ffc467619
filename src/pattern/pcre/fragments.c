#include "pattern/pcre/fragments.h"

#include "os/string.h"
#include "pattern/parse/cursor.h"

/* PCRE2_NOTBOL and PCRE2_NOTEOL hold back only ^ and $. The other anchors get these callouts. */
#define ASK_START "(?C'line start')"
#define ASK_END "(?C'line end')"

static int take_callout(pcre2_callout_block *block, void *opaque)
{
    const struct fragments *fragments = opaque;
    const char *question = block->callout_string ? (const char *)block->callout_string : "";
    return (strcmp(question, "line start") == 0 &&
            fragments->current.begin != fragments->line.begin) ||
           (strcmp(question, "line end") == 0 && fragments->current.end != fragments->line.end);
}

static bool sees_comment(const struct pattern_reader *reader)
{
    return reader_sees(reader, "(?#") &&
           memchr(reader->rest.begin, ')', (size_t)(reader->rest.end - reader->rest.begin));
}

static enum status guard_anchors(struct span pattern, struct byte_array *guarded)
{
    struct pattern_reader reader = {.rest = pattern};
    for (bool quoting = false; !reader_done(&reader);) {
        const uint8_t *start = reader.rest.begin;
        const char *guard = "";
        if (reader_takes(&reader, quoting ? "\\E" : "\\Q"))
            quoting = !quoting;
        else if (!quoting && reader_takes(&reader, "\\A"))
            guard = ASK_START;
        else if (!quoting && (reader_takes(&reader, "\\z") || reader_takes(&reader, "\\Z")))
            guard = ASK_END;
        else if (!quoting && sees_comment(&reader))
            reader.rest.begin = (const uint8_t *)os_rawmemchr(start, ')') + 1;
        else if (quoting || !(reader_takes(&reader, "\\(") || reader_takes(&reader, "\\\\") ||
                              reader_takes(&reader, "\\c\\")))
            reader.rest.begin++;
        TRY(bytes_append(guarded, start, (size_t)(reader.rest.begin - start)));
        TRY(bytes_append(guarded, guard, strlen(guard)));
    }
    return STATUS_OK;
}

enum status fragments_compile(const struct pcre_source *source, struct pcre_code *code)
{
    struct byte_array pattern = {0};
    enum status status = guard_anchors(source->pattern, &pattern);
    struct pcre_source guarded = *source;
    guarded.pattern = (struct span){pattern.items, pattern.items + pattern.count};
    if (status == STATUS_OK)
        status = pcre_code_compile(&guarded, code);
    ARRAY_FREE(&pattern);
    return status;
}

static void open_fragment(struct fragments *fragments, const uint8_t *begin)
{
    fragments->current =
        (struct span){begin, pcre_well_formed_end((struct span){begin, fragments->line.end})};
}

enum status fragments_search(struct fragments *fragments, struct pcre_runner *runner,
                             const struct pcre_code *code, struct span line, const uint8_t *from,
                             uint32_t flags, struct span *match)
{
    const struct span *current = &fragments->current;
    fragments->line = line;
    if (!current->begin)
        open_fragment(fragments, line.begin);
    pcre_runner_set_callout(runner, take_callout, fragments);
    for (;; open_fragment(fragments, current->end + 1)) {
        if (current->end < from)
            continue;
        uint32_t edges = (current->begin > line.begin ? PCRE2_NOTBOL : 0) |
                         (current->end < line.end ? PCRE2_NOTEOL : 0);
        TRY(pcre_run(runner, code, *current, from > current->begin ? from : current->begin,
                     flags | edges, match));
        if (match->begin || current->end == line.end)
            return STATUS_OK;
    }
}
