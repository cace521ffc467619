#include "cli/messages.h"
#include "cli/rg/flag_values.h"

enum {
    UNRESTRICTED,
    MAX_DEPTH,
    MAX_SIZE,
    SORT,
    SORT_IN_REVERSE,
    SORT_BY_PATH,
    ARGUMENT = 1 << 8, /* with an enum filter_argument_kind */
    WITHOUT = 1 << 9,  /* with a set of enum ignore_source */
};

static const struct flag flags[] = {
    {ARGUMENT | FILTER_GLOB, 'g', "glob", "", "GLOB", "take what matches; pass over with !GLOB"},
    {ARGUMENT | FILTER_IGLOB, 0, "iglob", "", "GLOB", "the same, in either case"},
    {SETS(filter.globs_ignore_case), 0, "glob-case-insensitive", "no-glob-case-insensitive", "",
     "take each -g as an --iglob"},
    {ARGUMENT | FILTER_TYPE, 't', "type", "", "TYPE", "take only files of TYPE"},
    {ARGUMENT | FILTER_TYPE_NOT, 'T', "type-not", "", "TYPE", "pass over files of TYPE"},
    {ARGUMENT | FILTER_TYPE_ADD, 0, "type-add", "", "TYPE:GLOB", "add GLOB to TYPE"},
    {ARGUMENT | FILTER_TYPE_CLEAR, 0, "type-clear", "", "TYPE", "forget the globs of TYPE"},
    {CLEARS(filter.skips_hidden), '.', "hidden", "no-hidden", "",
     "take names that start with a dot"},
    {UNRESTRICTED, 'u', "unrestricted", "", "", "--no-ignore; again, --hidden; then --binary"},
    {WITHOUT | IGNORE_ALL, 0, "no-ignore", "ignore", "", "all of the next five"},
    {WITHOUT | IGNORE_DOT, 0, "no-ignore-dot", "ignore-dot", "",
     "do not obey .ignore and .rgignore"},
    {WITHOUT | IGNORE_VCS, 0, "no-ignore-vcs", "ignore-vcs", "", "do not obey any of git's rules"},
    {WITHOUT | IGNORE_EXCLUDE, 0, "no-ignore-exclude", "ignore-exclude", "",
     "do not obey .git/info/exclude"},
    {WITHOUT | IGNORE_GLOBAL, 0, "no-ignore-global", "ignore-global", "",
     "do not obey git's core.excludesFile"},
    {WITHOUT | IGNORE_PARENTS, 0, "no-ignore-parent", "ignore-parent", "",
     "do not obey rules from above a PATH"},
    {ARGUMENT | FILTER_IGNORE_FILE, 0, "ignore-file", "", "FILE", "obey the rules in FILE too"},
    {SETS(filter.skips_ignore_files), 0, "no-ignore-files", "ignore-files", "",
     "undo every --ignore-file"},
    {SETS(filter.files_ignore_case), 0, "ignore-file-case-insensitive",
     "no-ignore-file-case-insensitive", "", "let rules match in either case"},
    {SETS(filter.needs_no_git), 0, "no-require-git", "require-git", "",
     "obey git's rules outside a repository too"},
    {SETS(search.files.follow_links), 'L', "follow", "no-follow", "", "follow links in folders"},
    {SETS(filter.one_file_system), 0, "one-file-system", "no-one-file-system", "",
     "stay on the file system of each PATH"},
    {MAX_DEPTH, 'd', "max-depth", "", "NUM", "go at most NUM levels below a PATH"},
    {MAX_DEPTH, 0, "maxdepth", "", "NUM", ""},
    {MAX_SIZE, 0, "max-filesize", "", "SIZE", "pass over files that are larger"},
    {SORT, 0, "sort", "", "KEY", "none, path, modified, accessed or created"},
    {SORT_IN_REVERSE, 0, "sortr", "", "KEY", "the same, in reverse"},
    {SORT_BY_PATH, 0, "sort-files", "no-sort-files", "", ""},
};

static void add_argument(struct filter_options *filter, const struct flag_use *use)
{
    enum filter_argument_kind kind = use->flag->effect - ARGUMENT;
    const char *text = kind == FILTER_IGNORE_FILE ? use->value : text_value(use);
    must(ARRAY_PUSH(&filter->arguments, (struct filter_argument){kind, text}));
}

static void lift_restriction(struct rg_settings *settings)
{
    switch (++settings->unrestricted) {
    case 1: settings->filter.sources = 0; break;
    case 2: settings->filter.skips_hidden = false; break;
    case 3: settings->search.scan.binary = BINARY_SUMMARISE; break;
    default: die("-u can be given at most three times");
    }
}

static void set_order(struct file_options *files, enum sort_key key, bool in_reverse)
{
    files->sort = key;
    files->sorts_in_reverse = in_reverse && key != SORT_NONE;
}

static void take(struct rg_settings *settings, const struct flag_use *use)
{
    static const char *const keys[] = {"none", "path", "modified", "accessed", "created", NULL};
    struct filter_options *filter = &settings->filter;
    struct file_options *files = &settings->search.files;
    unsigned effect = use->flag->effect;
    unsigned sources = effect & IGNORE_ALL;
    switch (effect < ARGUMENT ? effect : effect & (ARGUMENT | WITHOUT)) {
    case ARGUMENT: add_argument(filter, use); break;
    case WITHOUT:
        filter->sources = use->on ? filter->sources & ~sources : filter->sources | sources;
        break;
    case UNRESTRICTED: lift_restriction(settings); break;
    case MAX_DEPTH:
        filter->has_max_depth = true;
        filter->max_depth = number_value(use);
        break;
    case MAX_SIZE:
        filter->has_max_size = true;
        filter->max_size = size_value(use);
        break;
    case SORT: set_order(files, word_value(use, keys), false); break;
    case SORT_IN_REVERSE: set_order(files, word_value(use, keys), true); break;
    case SORT_BY_PATH: set_order(files, use->on ? SORT_PATH : SORT_NONE, false); break;
    default: assert(false);
    }
}

const struct flag_group file_flags = {"Choosing files", flags, COUNT_OF(flags), take};
