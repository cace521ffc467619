/* Which names of a tree a walk passes over, by git's or ripgrep's rules. Operands always pass. */
#ifndef IDXGREP_WALK_FILTER_FILTER_OPTIONS_H
#define IDXGREP_WALK_FILTER_FILTER_OPTIONS_H

#include "base/array.h"

enum ignore_source {
    IGNORE_DOT = 1 << 0,     /* .rgignore and .ignore */
    IGNORE_VCS = 1 << 1,     /* .gitignore; without it, the next two do not count either */
    IGNORE_EXCLUDE = 1 << 2, /* a repository's info/exclude */
    IGNORE_GLOBAL = 1 << 3,  /* core.excludesFile, or git's default for it */
    IGNORE_PARENTS = 1 << 4, /* those of the above that lie in the folders above an operand */
    IGNORE_ALL = (1 << 5) - 1,
};

enum filter_argument_kind {
    FILTER_GLOB,        /* -g */
    FILTER_IGLOB,       /* --iglob */
    FILTER_IGNORE_FILE, /* --ignore-file */
    FILTER_TYPE,        /* -t */
    FILTER_TYPE_NOT,    /* -T */
    FILTER_TYPE_ADD,    /* --type-add */
    FILTER_TYPE_CLEAR,  /* --type-clear */
};

struct filter_argument {
    enum filter_argument_kind kind;
    const char *text;
};

enum filter_fault_kind {
    FAULT_UNREADABLE, /* `path`, because of `status` */
    FAULT_NOT_UTF8,   /* the line, and all that follow it, are not used */
    FAULT_OPEN_CLASS, /* a [ without its ] */
    FAULT_BACKWARD_RANGE,
    FAULT_UNCLOSED_BRACE, /* a { without its } */
    FAULT_STRAY_BRACE,    /* a } without its { */
    FAULT_LAST_BACKSLASH,
    FAULT_UNKNOWN_TYPE,
    FAULT_BAD_TYPE_DEFINITION,
};

struct filter_fault {
    enum filter_fault_kind kind;
    const char *path; /* of the ignore file, or NULL if an argument is at fault */
    uint64_t line;    /* in that file, from 1; or 0 */
    const char *text; /* the glob, type or definition; or NULL */
    enum status status;
    bool is_above; /* the file lies above an operand, which ripgrep counts as an error */
};

/* Zeroed options let everything pass. */
struct filter_options {
    unsigned sources;       /* of enum ignore_source */
    bool needs_no_git;      /* git's files count outside a repository too */
    bool is_git;            /* globs are read as git reads them, and .git is passed over */
    bool files_ignore_case; /* --ignore-file-case-insensitive */
    bool globs_ignore_case; /* --glob-case-insensitive */
    bool skips_hidden;
    bool skips_ignore_files; /* --no-ignore-files */
    bool one_file_system;
    bool has_max_depth;
    bool has_max_size;
    uint64_t max_depth; /* an operand is at 0 */
    uint64_t max_size;
    struct ARRAY_OF(struct filter_argument) arguments; /* in the order given */

    /* Told of each fault, by one thread at a time but not always the same. A fault in a file costs
     * only the rules concerned. One in an argument makes the call that found it fail. */
    void (*on_fault)(void *context, const struct filter_fault *fault);
    void *context;
};

/* For --gitignore. */
static inline struct filter_options filter_options_of_git(void)
{
    return (struct filter_options){.sources = IGNORE_ALL & ~(unsigned)IGNORE_DOT, .is_git = true};
}

#endif
