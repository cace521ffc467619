/* The ignore files of the folders that a walk is in, and of those above its operand. */
#ifndef IDXGREP_WALK_FILTER_IGNORE_STACK_H
#define IDXGREP_WALK_FILTER_IGNORE_STACK_H

#include "walk/filter/rule_set.h"
#include "walk/walker.h"

/* Valid when zeroed but for `options`. */
struct ignore_stack {
    const struct filter_options *options;
    struct ARRAY_OF(struct ignore_level) levels; /* only folders that have something to say */
    struct byte_array file;                      /* the path of one that is being read */

    /* The rules from above an operand see its real path. */
    struct byte_array real_path; /* empty if there are no such rules */
    size_t real_length;          /* of the operand in real_path, with a slash */
    size_t operand_length;       /* likewise in the walker's path */
};

/* As filter_enter. */
enum status ignore_stack_enter(struct ignore_stack *stack, const struct walker *walker,
                               const struct listing *names);

/* The verdict on what the walker stands at. */
enum status ignore_stack_judge(struct ignore_stack *stack, const struct walker *walker,
                               const struct candidate *candidate, enum verdict *verdict);

/* Whether git's files count for what was judged last. */
bool ignore_stack_heeds_git(const struct ignore_stack *stack);

void ignore_stack_free(struct ignore_stack *stack);

#endif
