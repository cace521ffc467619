#include "cli/rg/flag_values.h"

#include "base/threads.h"

enum {
    TEXT,
    BINARY,
    ENCODING,
    SEARCH_ZIP,
    PREPROCESSOR,
    PREPROCESSOR_GLOB,
    MAP,
    THREADS,
};

static const struct flag flags[] = {
    {TEXT, 'a', "text", "no-text", "", "take binary files as text"},
    {BINARY, 0, "binary", "no-binary", "", "say which binary files in folders match"},
    {ENCODING, 'E', "encoding", "no-encoding", "NAME", "decode from NAME, auto (by BOM) or none"},
    {SEARCH_ZIP, 'z', "search-zip", "no-search-zip", "", "look inside compressed files"},
    {PREPROCESSOR, 0, "pre", "no-pre", "COMMAND", "filter each file; needs ripgrep"},
    {PREPROCESSOR_GLOB, 0, "pre-glob", "", "GLOB", "the files that --pre is for"},
    {MAP, 0, "mmap", "no-mmap", "", "spot binary files as if they were mapped"},
    {THREADS, 'j', "threads", "", "NUM", "use NUM threads (0: one for each CPU)"},
};

static unsigned threads_value(const struct flag_use *use)
{
    uint64_t count = number_value(use);
    return (unsigned)MIN(count, THREADS_MAX);
}

static void take(struct rg_settings *settings, const struct flag_use *use)
{
    struct scan_options *scan = &settings->search.scan;
    switch (use->flag->effect) {
    case TEXT: scan->binary = use->on ? BINARY_AS_TEXT : BINARY_NO_MATCH; break;
    case BINARY: scan->binary = use->on ? BINARY_SUMMARISE : BINARY_NO_MATCH; break;
    case ENCODING: settings->encoding = use->on ? text_value(use) : NULL; break;
    case SEARCH_ZIP:
        scan->decode.by_extension = use->on;
        if (use->on)
            settings->preprocessor = NULL;
        break;
    case PREPROCESSOR:
        settings->preprocessor = use->on && *use->value ? use->value : NULL;
        scan->decode.by_extension &= !settings->preprocessor;
        break;
    case PREPROCESSOR_GLOB: text_value(use); break;
    case MAP: settings->maps = choice_of(use->on); break;
    case THREADS: scan->threads = threads_value(use); break;
    default: assert(false);
    }
}

const struct flag_group input_flags = {"Reading files", flags, COUNT_OF(flags), take};
