#include "walk/filter/filter.h"

#include "walk/filter/file_types.h"
#include "walk/filter/git_files.h"
#include "walk/filter/ignore_file.h"
#include "walk/filter/ignore_stack.h"

#include <fcntl.h>
#include <string.h>

struct filter {
    const struct filter_options *options;

    /* In order of precedence. */
    struct rule_set globs;
    struct ignore_stack stack;
    struct rule_set global;
    struct rule_set named; /* of --ignore-file */
    struct rule_set types;

    bool globs_select; /* a file has to match one */
    bool types_select;
    bool global_is_due;   /* it is read when it first counts */
    char *working_folder; /* once an operand is absolute */
    dev_t device;         /* of the operand, for one_file_system */
};

static enum status add_globs(struct filter *filter, enum filter_argument_kind kind)
{
    const struct filter_options *options = filter->options;
    struct rule_source source = {options,
                                 .any_case = kind == FILTER_IGLOB || options->globs_ignore_case};
    for (size_t i = 0; i < options->arguments.count; i++) {
        const char *glob = options->arguments.items[i].text;
        enum verdict verdict = VERDICT_NONE;
        if (options->arguments.items[i].kind == kind)
            TRY(ignore_line_add(&filter->globs, &source, glob, strlen(glob), &verdict));
        filter->globs_select |= verdict == VERDICT_KEEP;
    }
    return STATUS_OK;
}

static enum status add_named_files(struct filter *filter)
{
    const struct filter_options *options = filter->options;
    for (size_t i = 0; i < options->arguments.count && !options->skips_ignore_files; i++) {
        if (options->arguments.items[i].kind != FILTER_IGNORE_FILE)
            continue;
        struct filter_fault fault = {FAULT_UNREADABLE, .path = options->arguments.items[i].text};
        fault.status =
            ignore_file_add(&filter->named, (struct rule_source){options, .place = fault}, 0);
        if (fault.status == STATUS_NO_MEMORY)
            return fault.status;
        if (fault.status != STATUS_OK)
            options->on_fault(options->context, &fault);
    }
    return rule_set_seal(&filter->named);
}

static enum status take_arguments(struct filter *filter)
{
    TRY(file_types_choose(filter->options, &filter->types, &filter->types_select));
    TRY(rule_set_seal(&filter->types));
    /* Every --iglob beats every -g. */
    TRY(add_globs(filter, FILTER_GLOB));
    TRY(add_globs(filter, FILTER_IGLOB));
    TRY(rule_set_seal(&filter->globs));
    return add_named_files(filter);
}

enum status filter_new(const struct filter_options *options, struct filter **filter)
{
    struct filter *made = *filter = calloc(1, sizeof *made);
    if (!made)
        return STATUS_NO_MEMORY;
    made->options = made->stack.options = options;
    made->global_is_due =
        !options->is_git && (options->sources & IGNORE_VCS) && (options->sources & IGNORE_GLOBAL);
    enum status status = take_arguments(made);
    if (status != STATUS_OK) {
        filter_free(made);
        *filter = NULL;
    }
    return status;
}

void filter_free(struct filter *filter)
{
    if (!filter)
        return;
    rule_set_free(&filter->globs);
    ignore_stack_free(&filter->stack);
    rule_set_free(&filter->global);
    rule_set_free(&filter->named);
    rule_set_free(&filter->types);
    free(filter->working_folder);
    free(filter);
}

static enum status load_global(struct filter *filter)
{
    const struct filter_options *options = filter->options;
    struct byte_array path = {0};
    enum status status = ripgrep_global_file(&path);
    struct rule_source source = {
        options, {.path = path_text(&path)}, options->files_ignore_case, .is_quiet = true};
    if (status == STATUS_OK)
        status = ignore_file_add(&filter->global, source, O_NONBLOCK);
    ARRAY_FREE(&path);
    filter->global_is_due = false;
    return status == STATUS_NO_MEMORY ? status : rule_set_seal(&filter->global);
}

enum status filter_enter(struct filter *filter, struct walker *walker, const struct listing *names)
{
    bool is_operand = walker->levels.count == 1;
    struct stat info;
    if (is_operand && filter->options->one_file_system &&
        walker_stat(walker, true, &info) == STATUS_OK)
        filter->device = info.st_dev;
    if (is_operand && *walker_path(walker) == '/' && !filter->working_folder &&
        !(filter->working_folder = realpath(".", NULL)) && errno == ENOMEM)
        return STATUS_NO_MEMORY;
    TRY(ignore_stack_enter(&filter->stack, walker, names));
    return filter->global_is_due && ignore_stack_heeds_git(&filter->stack) ? load_global(filter)
                                                                           : STATUS_OK;
}

/* The verdict of rules that belong to no folder, and see paths from the working one. */
static enum verdict judge_from_here(const struct filter *filter, struct rule_set *rules,
                                    const struct candidate *candidate,
                                    const struct byte_array *walked)
{
    if (rules->rules.count == 0)
        return VERDICT_NONE;
    const char *path = path_text(walked);
    size_t unseen = strncmp(path, "././", 4) == 0 ? 4 : strncmp(path, "./", 2) == 0 ? 2 : 0;
    if (*path == '/' && filter->working_folder) {
        size_t length = filter->working_folder[1] ? strlen(filter->working_folder) : 0;
        bool is_within = strncmp(path, filter->working_folder, length) == 0;
        if (is_within && path[length] == '\0') {
            struct candidate nameless = candidate_of("", true);
            return rule_set_judge(rules, &nameless, "", 0);
        }
        unseen = is_within && path[length] == '/' ? length + 1 : 0;
    }
    return rule_set_judge(rules, candidate, path + unseen, walked->count - unseen);
}

static enum status judge_name(struct filter *filter, const struct walker *walker, const char *name,
                              bool is_folder)
{
    const struct filter_options *options = filter->options;
    if (options->is_git && strcmp(name, ".git") == 0)
        return STATUS_DECLINED;
    struct candidate candidate = candidate_of(name, is_folder);
    enum verdict verdict = judge_from_here(filter, &filter->globs, &candidate, &walker->path);
    if (verdict != VERDICT_NONE || (filter->globs_select && !is_folder))
        return verdict == VERDICT_KEEP ? STATUS_OK : STATUS_DECLINED;

    TRY(ignore_stack_judge(&filter->stack, walker, &candidate, &verdict));
    if (verdict == VERDICT_NONE && ignore_stack_heeds_git(&filter->stack))
        verdict = judge_from_here(filter, &filter->global, &candidate, &walker->path);
    if (verdict == VERDICT_NONE)
        verdict = judge_from_here(filter, &filter->named, &candidate, &walker->path);
    if (verdict == VERDICT_SKIP)
        return STATUS_DECLINED;

    /* To ripgrep, a name that ends in a dot has no type and is not hidden. */
    bool is_plain = name[candidate.name_length - 1] != '.';
    enum verdict by_type = is_plain && !is_folder ? rule_set_judge(&filter->types, &candidate, name,
                                                                   candidate.name_length)
                                                  : VERDICT_NONE;
    if (by_type != VERDICT_NONE || (filter->types_select && !is_folder))
        return by_type == VERDICT_KEEP ? STATUS_OK : STATUS_DECLINED;
    bool is_hidden = options->skips_hidden && is_plain && name[0] == '.';
    return is_hidden && verdict != VERDICT_KEEP ? STATUS_DECLINED : STATUS_OK;
}

enum status filter_admit(struct filter *filter, struct walker *walker, const char *name,
                         bool is_folder)
{
    const struct filter_options *options = filter->options;
    if (options->has_max_depth && walker->levels.count + is_folder > options->max_depth)
        return STATUS_DECLINED;
    TRY(judge_name(filter, walker, name, is_folder));
    /* If it cannot be examined, whoever opens it will say why. */
    struct stat info;
    if (!(is_folder ? options->one_file_system : options->has_max_size) ||
        walker_stat(walker, true, &info) != STATUS_OK)
        return STATUS_OK;
    bool passes =
        is_folder ? info.st_dev == filter->device : (uint64_t)info.st_size <= options->max_size;
    return passes ? STATUS_OK : STATUS_DECLINED;
}
