#include "cli/messages.h"
#include "cli/rg/flag_values.h"

enum {
    PATTERN,
    PATTERN_FILE,
    IGNORE_CASE,
    SMART_CASE,
    CASE_SENSITIVE,
    WHOLE_WORDS,
    WHOLE_LINES,
    MULTILINE,
    STOP_ON_NONMATCH,
    CRLF,
    NULL_DATA,
    ENGINE,
    PCRE2,
    HYBRID,
    REGEX_SIZE_LIMIT,
    DFA_SIZE_LIMIT,
    MAX_COUNT,
};

static const struct flag flags[] = {
    {PATTERN, 'e', "regexp", "", "PATTERN", "search for PATTERN; may be repeated"},
    {PATTERN_FILE, 'f', "file", "", "FILE", "read patterns from FILE, one a line"},
    {SETS(pattern.fixed_strings), 'F', "fixed-strings", "no-fixed-strings", "", "plain strings"},
    {PCRE2, 'P', "pcre2", "no-pcre2", "", "Perl-compatible regular expressions"},
    {ENGINE, 0, "engine", "", "NAME", "default, pcre2, or auto to try both"},
    {HYBRID, 0, "auto-hybrid-regex", "no-auto-hybrid-regex", "", ""},
    {IGNORE_CASE, 'i', "ignore-case", "", "", "take upper and lower case as the same"},
    {SMART_CASE, 'S', "smart-case", "", "", "do so unless the pattern has a capital"},
    {CASE_SENSITIVE, 's', "case-sensitive", "", "", "undo -i and -S"},
    {WHOLE_WORDS, 'w', "word-regexp", "", "", "match whole words only"},
    {WHOLE_LINES, 'x', "line-regexp", "", "", "match whole lines only"},
    {MULTILINE, 'U', "multiline", "no-multiline", "", "let a match run over line ends"},
    {SETS(pattern.multiline_dotall), 0, "multiline-dotall", "no-multiline-dotall", "",
     "under -U, let a dot match a line end"},
    {SETS(pattern.no_unicode), 0, "no-unicode", "unicode", "", "match bytes, with ASCII's classes"},
    {SETS(pattern.no_unicode), 0, "no-pcre2-unicode", "pcre2-unicode", "", ""},
    {CRLF, 0, "crlf", "no-crlf", "", "lines may end in CR LF"},
    {NULL_DATA, 0, "null-data", "", "", "lines end in NUL, not in newline"},
    {SETS(search.scan.invert), 'v', "invert-match", "no-invert-match", "",
     "select the lines that do not match"},
    {MAX_COUNT, 'm', "max-count", "", "NUM", "leave a file after NUM selected lines"},
    {STOP_ON_NONMATCH, 0, "stop-on-nonmatch", "", "", "leave a file after its first run of them"},
    {REGEX_SIZE_LIMIT, 0, "regex-size-limit", "", "SIZE", "needs ripgrep, if below 100M"},
    {DFA_SIZE_LIMIT, 0, "dfa-size-limit", "", "SIZE", "accepted; it never changes the output"},
};

static void add_source(struct rg_settings *settings, const struct flag_use *use, bool is_file)
{
    struct pattern_source source = {is_file ? use->value : text_value(use), is_file,
                                    use->last_word};
    must(ARRAY_PUSH(&settings->pattern_sources, source));
}

static void take(struct rg_settings *settings, const struct flag_use *use)
{
    static const char *const engines[] = {"default", "pcre2", "auto", NULL};
    struct rg_pattern_options *pattern = &settings->pattern;
    struct scan_options *scan = &settings->search.scan;
    unsigned effect = use->flag->effect;
    switch (effect) {
    case PATTERN:
    case PATTERN_FILE: add_source(settings, use, effect == PATTERN_FILE); break;
    case IGNORE_CASE: pattern->letter_case = RG_CASE_IGNORED; break;
    case SMART_CASE: pattern->letter_case = RG_CASE_SMART; break;
    case CASE_SENSITIVE: pattern->letter_case = RG_CASE_SENSITIVE; break;
    case WHOLE_WORDS:
    case WHOLE_LINES:
        pattern->whole_words = effect == WHOLE_WORDS;
        pattern->whole_lines = effect == WHOLE_LINES;
        break;
    case MULTILINE:
        pattern->multiline = use->on;
        scan->rg.stops_on_nonmatch &= !use->on;
        break;
    case STOP_ON_NONMATCH:
        scan->rg.stops_on_nonmatch = true;
        pattern->multiline = false;
        break;
    case CRLF:
        pattern->crlf = use->on;
        pattern->null_data &= !use->on;
        break;
    case NULL_DATA:
        pattern->null_data = true;
        pattern->crlf = false;
        break;
    case ENGINE: pattern->engine = word_value(use, engines); break;
    case PCRE2: pattern->engine = use->on ? RG_ENGINE_PCRE2 : RG_ENGINE_DEFAULT; break;
    case HYBRID: pattern->engine = use->on ? RG_ENGINE_AUTO : RG_ENGINE_DEFAULT; break;
    case REGEX_SIZE_LIMIT: settings->regex_size_limit = size_value(use); break;
    case DFA_SIZE_LIMIT: size_value(use); break;
    case MAX_COUNT: scan->max_count = number_value(use); break;
    default: assert(false);
    }
}

const struct flag_group pattern_flags = {"Patterns and lines", flags, COUNT_OF(flags), take};
