#include "walk/filter/ignore_stack.h"

#include "base/bytes.h"
#include "base/file.h"
#include "walk/filter/git_files.h"
#include "walk/filter/ignore_file.h"

#include <fcntl.h>

/* A verdict from a file of one rank, in any folder, beats all from the later ranks. */
enum rank {
    RANK_RGIGNORE,
    RANK_IGNORE,
    RANK_GITIGNORE,
    RANK_EXCLUDE,
    RANK_GLOBAL, /* here only as git reads it: relative to the repository */
    RANK_COUNT
};

/* The names that matter in a folder. The first three are in the order of their ranks. */
enum mark {
    MARK_RGIGNORE,
    MARK_IGNORE,
    MARK_GITIGNORE,
    MARK_GIT,
    MARK_JUJUTSU,
    MARK_COUNT
};

static const char mark_names[MARK_COUNT][sizeof ".gitignore"] = {".rgignore", ".ignore",
                                                                 ".gitignore", ".git", ".jj"};

struct ignore_level {
    size_t depth;  /* of the walk inside it; 0 above the operand */
    size_t prefix; /* of a path, which its rules do not see */
    bool is_repository;
    bool is_in_repository;
    struct rule_set rules[RANK_COUNT];
};

/* A folder whose level is being made. */
struct folder {
    const char *path;
    size_t length;
    unsigned marks; /* a bit for each that it may have, and that the options care for */
};

static unsigned marks_wanted(const struct filter_options *options)
{
    unsigned dot = 1u << MARK_RGIGNORE | 1u << MARK_IGNORE;
    unsigned vcs = 1u << MARK_GITIGNORE | 1u << MARK_GIT;
    if (!options->is_git)
        vcs |= 1u << MARK_JUJUTSU;
    return (options->sources & IGNORE_DOT ? dot : 0) | (options->sources & IGNORE_VCS ? vcs : 0);
}

static unsigned marks_among(const struct listing *names)
{
    unsigned marks = 0;
    for (size_t i = 0; i < names->children.count && (uint8_t)*listing_name(names, i) <= '.'; i++)
        for (unsigned mark = 0; mark < MARK_COUNT; mark++)
            marks |= (unsigned)(strcmp(listing_name(names, i), mark_names[mark]) == 0) << mark;
    return marks;
}

static size_t length_with_slash(const char *path, size_t length)
{
    return length + (length > 0 && path[length - 1] != '/');
}

static enum status name_file(struct ignore_stack *stack, struct folder folder, const char *name)
{
    stack->file.count = 0;
    TRY(bytes_append(&stack->file, folder.path, folder.length));
    return path_extend(&stack->file, folder.length, name);
}

/* *mode is 0 if the folder has no such thing. */
static enum status probe(struct ignore_stack *stack, struct folder folder, enum mark mark,
                         mode_t *mode)
{
    *mode = 0;
    if (!(folder.marks >> mark & 1))
        return STATUS_OK;
    TRY(name_file(stack, folder, mark_names[mark]));
    struct stat info;
    if (file_stat(path_text(&stack->file), true, &info) == STATUS_OK)
        *mode = info.st_mode;
    return STATUS_OK;
}

/* Like git, we warn of a file that cannot be read. ripgrep takes it for an empty one. */
static enum status excuse(const struct ignore_stack *stack, enum status status)
{
    const struct filter_options *options = stack->options;
    if (status == STATUS_OK || status == STATUS_NO_MEMORY)
        return status;
    if (status_is_shortage(status) || (options->is_git && !status_is_absence(status)))
        options->on_fault(
            options->context,
            &(struct filter_fault){FAULT_UNREADABLE, path_text(&stack->file), .status = status});
    return STATUS_OK;
}

static enum status load(struct ignore_stack *stack, struct ignore_level *level, enum rank rank)
{
    const struct filter_options *options = stack->options;
    struct rule_source source = {
        options,
        {.path = path_text(&stack->file), .is_above = level->depth == 0 && !options->is_git},
        .any_case = options->files_ignore_case,
        .excuses_bytes = true};
    int flags = O_NONBLOCK | (options->is_git && rank == RANK_GITIGNORE ? O_NOFOLLOW : 0);
    TRY(excuse(stack, ignore_file_add(&level->rules[rank], source, flags)));
    return rule_set_seal(&level->rules[rank]);
}

/* stack->file is the repository's `config`. */
static enum status load_global(struct ignore_stack *stack, struct ignore_level *level,
                               struct folder folder)
{
    struct byte_array found = {0};
    enum status status = git_global_file(path_text(&stack->file), &found);
    if (status == STATUS_OK) {
        folder.length = found.items[0] == '/' ? 0 : folder.length;
        status = name_file(stack, folder, path_text(&found));
    }
    ARRAY_FREE(&found);
    return status == STATUS_OK ? load(stack, level, RANK_GLOBAL) : excuse(stack, status);
}

static enum status load_repository(struct ignore_stack *stack, struct ignore_level *level,
                                   struct folder folder)
{
    const struct filter_options *options = stack->options;
    mode_t git;
    mode_t jujutsu;
    TRY(probe(stack, folder, MARK_JUJUTSU, &jujutsu));
    TRY(probe(stack, folder, MARK_GIT, &git));
    /* Even where ripgrep needs no repository, a Jujutsu one that it walks shuts out outer rules. */
    level->is_repository = options->needs_no_git ? jujutsu && level->depth > 0 : git || jujutsu;
    level->is_in_repository |= level->is_repository;
    if (!git || !(options->sources & IGNORE_EXCLUDE))
        return STATUS_OK;
    if (S_ISREG(git) && !options->needs_no_git) {
        enum status status = git_follow_link(&stack->file, options->is_git);
        if (status != STATUS_OK)
            return excuse(stack, status);
    }
    size_t length = stack->file.count;
    TRY(path_extend(&stack->file, length, "info/exclude"));
    TRY(load(stack, level, RANK_EXCLUDE));
    if (!options->is_git || !(options->sources & IGNORE_GLOBAL))
        return STATUS_OK;
    TRY(path_extend(&stack->file, length, "config"));
    return load_global(stack, level, folder);
}

static bool is_in_repository(const struct ignore_stack *stack)
{
    return stack->levels.count > 0 && stack->levels.items[stack->levels.count - 1].is_in_repository;
}

static void drop_level(struct ignore_stack *stack)
{
    struct ignore_level *level = &stack->levels.items[--stack->levels.count];
    for (size_t rank = 0; rank < RANK_COUNT; rank++)
        rule_set_free(&level->rules[rank]);
}

static void drop_levels_from(struct ignore_stack *stack, size_t depth)
{
    while (stack->levels.count > 0 && stack->levels.items[stack->levels.count - 1].depth >= depth)
        drop_level(stack);
}

static enum status add_level(struct ignore_stack *stack, struct folder folder, size_t depth)
{
    if (folder.marks == 0)
        return STATUS_OK;
    TRY(ARRAY_PUSH(&stack->levels,
                   (struct ignore_level){depth, length_with_slash(folder.path, folder.length),
                                         .is_in_repository = is_in_repository(stack)}));
    struct ignore_level *level = &stack->levels.items[stack->levels.count - 1];
    for (enum rank rank = 0; rank <= RANK_GITIGNORE; rank++) {
        if (folder.marks >> rank & 1) {
            TRY(name_file(stack, folder, mark_names[rank]));
            TRY(load(stack, level, rank));
        }
    }
    TRY(load_repository(stack, level, folder));
    bool matters = level->is_repository;
    for (size_t rank = 0; rank < RANK_COUNT; rank++) {
        /* ripgrep reads the files above, and fails for their faults, even if it is not to obey. */
        if (depth == 0 && !(stack->options->sources & IGNORE_PARENTS))
            rule_set_free(&level->rules[rank]);
        matters |= level->rules[rank].rules.count > 0;
    }
    if (!matters)
        drop_level(stack);
    return STATUS_OK;
}

/* To git, nothing above the repository counts, nor anything above an operand that is in none. */
static enum status find_top(struct ignore_stack *stack, struct folder *folder)
{
    size_t operand_length = folder->length;
    for (; folder->length > 0; folder->length = path_parent_length(folder->path, folder->length)) {
        mode_t git;
        TRY(probe(stack, *folder, MARK_GIT, &git));
        if (git)
            return STATUS_OK;
    }
    folder->length = operand_length;
    return STATUS_OK;
}

static enum status add_levels_above(struct ignore_stack *stack, const char *real)
{
    size_t length = strlen(real);
    struct folder folder = {real, stack->options->is_git ? length : 1,
                            marks_wanted(stack->options)};
    if (stack->options->is_git)
        TRY(find_top(stack, &folder));
    for (; folder.length < length; folder.length += 1 + strcspn(real + folder.length + 1, "/"))
        TRY(add_level(stack, folder, 0));
    if (stack->levels.count == 0)
        return STATUS_OK;
    TRY(path_extend(&stack->real_path, 0, real));
    stack->real_length = length + 1;
    return path_extend(&stack->real_path, length, "");
}

static enum status start_operand(struct ignore_stack *stack, const struct walker *walker)
{
    drop_levels_from(stack, 0);
    stack->real_path.count = 0;
    stack->operand_length = length_with_slash(path_text(&walker->path), walker->path.count);
    if (!(stack->options->sources & (IGNORE_PARENTS | IGNORE_VCS)))
        return STATUS_OK;
    char *real = realpath(walker_path(walker), NULL);
    if (!real)
        return errno == ENOMEM ? STATUS_NO_MEMORY : STATUS_OK;
    enum status status = add_levels_above(stack, real);
    free(real);
    return status;
}

enum status ignore_stack_enter(struct ignore_stack *stack, const struct walker *walker,
                               const struct listing *names)
{
    unsigned wanted = marks_wanted(stack->options);
    size_t depth = walker->levels.count;
    if (wanted == 0)
        return STATUS_OK;
    if (depth == 1)
        TRY(start_operand(stack, walker));
    drop_levels_from(stack, depth);
    return add_level(
        stack,
        (struct folder){path_text(&walker->path), walker->path.count, wanted & marks_among(names)},
        depth);
}

bool ignore_stack_heeds_git(const struct ignore_stack *stack)
{
    return stack->options->is_git || stack->options->needs_no_git || is_in_repository(stack);
}

enum status ignore_stack_judge(struct ignore_stack *stack, const struct walker *walker,
                               const struct candidate *candidate, enum verdict *verdict)
{
    *verdict = VERDICT_NONE;
    drop_levels_from(stack, walker->levels.count + 1);
    if (stack->real_path.count > 0)
        TRY(path_extend(&stack->real_path, stack->real_length,
                        path_text(&walker->path) + stack->operand_length));
    enum rank end = ignore_stack_heeds_git(stack) ? RANK_COUNT : RANK_GITIGNORE;
    for (size_t i = stack->levels.count; i-- > 0;) {
        struct ignore_level *level = &stack->levels.items[i];
        const struct byte_array *path = level->depth ? &walker->path : &stack->real_path;
        for (enum rank rank = 0; rank < end; rank++) {
            if (level->rules[rank].rules.count == 0)
                continue;
            enum verdict found =
                rule_set_judge(&level->rules[rank], candidate, path_text(path) + level->prefix,
                               path->count - level->prefix);
            if (found != VERDICT_NONE) {
                *verdict = found;
                end = rank;
            }
        }
        if (level->is_repository)
            end = MIN(end, RANK_GITIGNORE);
    }
    return STATUS_OK;
}

void ignore_stack_free(struct ignore_stack *stack)
{
    drop_levels_from(stack, 0);
    ARRAY_FREE(&stack->levels);
    ARRAY_FREE(&stack->file);
    ARRAY_FREE(&stack->real_path);
}
