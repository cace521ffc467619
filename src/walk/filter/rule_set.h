/* A list of globs, of which the last to match a path decides. Those that end in a literal name or
 * extension are found by hash, so a long list costs little more than a short one. */
#ifndef IDXGREP_WALK_FILTER_RULE_SET_H
#define IDXGREP_WALK_FILTER_RULE_SET_H

#include "walk/filter/wildcards.h"

enum verdict {
    VERDICT_NONE,
    VERDICT_SKIP,
    VERDICT_KEEP
};

/* What tells quickly that a glob cannot match a name. It is blind to case. */
struct name_summary {
    uint32_t hash;
    uint32_t extension_hash; /* from the last dot on; 0 without one */
    uint64_t pairs;          /* a bit for each two bytes in a row, the name's edges included */
};

/* A file or folder, less its path, which differs from one set of rules to the next. */
struct candidate {
    size_t name_length;
    bool is_folder;
    struct name_summary summary;
};

struct candidate candidate_of(const char *name, bool is_folder);

/* A zeroed set is empty and valid. For one thread at a time. */
struct rule_set {
    struct ARRAY_OF(struct path_rule) rules;
    struct wildcards programs;
    uint32_t *chains; /* by hash, then one for rules that have none: 1 + the last rule, or 0 */
    size_t mask;
};

struct rule_text {
    const char *glob;
    size_t length;
    unsigned flags; /* of enum wildcard_flag */
    bool only_folders;
    enum verdict verdict;
};

/* Fails as wildcards_compile does. */
enum status rule_set_add(struct rule_set *set, struct rule_text text,
                         enum filter_fault_kind *fault);

/* Prepare for rule_set_judge, once all rules are there. */
enum status rule_set_seal(struct rule_set *set);

/* `path` ends in the candidate's name. */
enum verdict rule_set_judge(struct rule_set *set, const struct candidate *candidate,
                            const char *path, size_t length);

void rule_set_free(struct rule_set *set);

#endif
