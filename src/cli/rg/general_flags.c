#include "cli/messages.h"
#include "cli/rg/flag_values.h"
#include "cli/values.h"

enum {
    FILES,
    TYPE_LIST,
    GENERATE,
    INDEX,
    INDEX_DIR,
    TRUST_INDEX,
    HELP,
    VERSION_OF_PROGRAM,
    VERSION_OF_PCRE2,
    MODE = 1 << 8, /* with an enum rg_mode */
};

static const struct flag flags[] = {
    {MODE | RG_COUNT, 'c', "count", "", "", "print how many lines each file has selected"},
    {MODE | RG_COUNT_MATCHES, 0, "count-matches", "", "", "print how many matches it has"},
    {SETS(format.include_zero), 0, "include-zero", "no-include-zero", "", "print counts of 0 too"},
    {MODE | RG_FILES_WITH, 'l', "files-with-matches", "", "",
     "print the names of files that have some"},
    {MODE | RG_FILES_WITHOUT, 0, "files-without-match", "", "",
     "print the names of files that have none"},
    {MODE | RG_JSON, 0, "json", "no-json", "", "print a JSON object for each line"},
    {SETS(format.quiet), 'q', "quiet", "", "", "print nothing, and stop at the first match"},
    {SETS(format.stats), 0, "stats", "no-stats", "", "print totals at the end"},
    {FILES, 0, "files", "", "", "list the files that a search would take"},
    {TYPE_LIST, 0, "type-list", "", "", "list the types and their globs"},
    {GENERATE, 0, "generate", "", "KIND", "print ripgrep's manual; needs ripgrep"},
    {SETS(no_messages), 0, "no-messages", "messages", "", "say nothing of unreadable files"},
    {SETS(no_ignore_messages), 0, "no-ignore-messages", "ignore-messages", "",
     "say nothing of faulty ignore rules"},
    {SETS(no_config), 0, "no-config", "", "", "do not read $RIPGREP_CONFIG_PATH"},
    {INDEX, 0, "index", "", "WHEN", "use one: auto (if quicker), always or never"},
    {INDEX_DIR, 0, "index-dir", "", "DIR", "look for indexes under DIR"},
    {TRUST_INDEX, 0, "trust-index", "", "", "do not check a tree for changed files"},
    {SETS(debug), 0, "debug", "", "", "report the plan and its cost on stderr"},
    {SETS(debug), 0, "trace", "", "", "the same as --debug"},
    {HELP, 'h', "help", "", "", "print this help; -h leaves out the opposites"},
    {VERSION_OF_PROGRAM, 'V', "version", "", "", "print the version"},
    {VERSION_OF_PCRE2, 0, "pcre2-version", "", "", "print that of PCRE2"},
};

static void take_mode(struct rg_settings *settings, const struct flag_use *use)
{
    enum rg_mode mode = use->flag->effect - MODE;
    if (use->on) {
        settings->task = TASK_SEARCH;
        settings->format.mode = mode;
    } else if (settings->format.mode == mode) {
        settings->format.mode = RG_LINES;
    }
}

static void take_index_flag(struct rg_settings *settings, const struct flag_use *use)
{
    struct index_options *index = &settings->search.index;
    switch (use->flag->effect) {
    case INDEX:
        index->mode = word_value(use, index_modes);
        settings->index_given = true;
        break;
    case INDEX_DIR: index->dir = use->value; break;
    default: index->trust = true;
    }
    for (size_t word = use->first_word; word <= use->last_word; word++)
        must(ARRAY_PUSH(&settings->own_words, word));
}

static void take(struct rg_settings *settings, const struct flag_use *use)
{
    switch (use->flag->effect) {
    case FILES: settings->task = TASK_FILES; break;
    case TYPE_LIST: settings->task = TASK_TYPE_LIST; break;
    case GENERATE: settings->task = TASK_GENERATE; break;
    case INDEX:
    case INDEX_DIR:
    case TRUST_INDEX: take_index_flag(settings, use); break;
    case HELP: settings->question = use->is_short ? ASKS_SHORT_HELP : ASKS_HELP; break;
    case VERSION_OF_PROGRAM:
        settings->question = use->is_short ? ASKS_SHORT_VERSION : ASKS_VERSION;
        break;
    case VERSION_OF_PCRE2: settings->question = ASKS_PCRE2_VERSION; break;
    default: take_mode(settings, use);
    }
}

const struct flag_group general_flags = {"Other output, and indexes", flags, COUNT_OF(flags), take};
