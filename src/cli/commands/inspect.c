/* --index-status and --check-index. */
#include "cli/cli.h"

#include "cli/grep/options.h"
#include "cli/messages.h"
#include "sidecar/check/inspect.h"
#include "sidecar/fresh/ask_watcher.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const state_names[STATE_COUNT] = {"fresh",     "grown",   "stale",
                                                     "unindexed", "deleted", "unreadable"};

struct listener {
    bool verify;
    const char *operand;
    bool operand_told; /* a line about the operand has been begun */
};

static const char *why_stale(const struct file_standing *standing)
{
    if (standing->why != STATUS_STALE)
        return describe(standing->why);
    if (standing->now.inode != standing->indexed.inode)
        return "it was replaced by another file";
    if (standing->now.size != standing->indexed.size)
        return "its size changed";
    if (standing->now.mtime != standing->indexed.mtime)
        return "its modification time changed";
    return standing->now.ctime != standing->indexed.ctime ? "its status-change time changed"
                                                          : "its text differs";
}

static void print_name(const char *path)
{
    char *safe = printable(path);
    printf("%s: ", safe);
    free(safe);
}

static void print_standing(const struct file_standing *standing)
{
    print_name(standing->path);
    fputs(state_names[standing->state], stdout);
    if (standing->state == STATE_GROWN)
        printf(" (by %s, which searches scan)",
               format_size(standing->now.size - standing->indexed.size).text);
    else if (standing->state == STATE_STALE)
        printf(" (%s)", why_stale(standing));
    else if (standing->state == STATE_UNINDEXED)
        printf(" (%s)", standing->excluded ? "the build's globs or ignore rules leave it out"
                                           : "no build has taken it in");
}

static void on_event(void *context, const struct file_standing *standing)
{
    struct listener *listener = context;
    if (standing->state == STATE_UNREADABLE) {
        complain("%s: %s", standing->path, describe(standing->why));
    } else if (strcmp(standing->path, listener->operand) == 0) {
        print_standing(standing);
        listener->operand_told = true;
    } else if (listener->verify ? standing->state == STATE_STALE : standing->state != STATE_FRESH) {
        print_standing(standing);
        putchar('\n');
    }
}

static void print_tree_summary(const char *path, const struct inspection_result *result)
{
    print_name(path);
    const char *separator = "";
    for (size_t state = 0; state < STATE_COUNT; state++) {
        if (result->files[state] == 0)
            continue;
        printf("%s%" PRIu64 " %s", separator, result->files[state], state_names[state]);
        separator = ", ";
    }
    fputs(*separator ? "" : "no files", stdout);
    if (result->tree_status != STATUS_OK && result->tree_status != STATUS_UNINDEXED)
        printf("; %s", describe(result->tree_status));
}

static void print_types(const struct inspection_result *result)
{
    uint64_t text_bytes = 0;
    uint64_t index_bytes = result->catalog_bytes;
    for (size_t i = 0; index_types[i]; i++) {
        if (result->types[i].segments > 0)
            printf("%s%s", text_bytes ? "+" : "; ", index_types[i]->name);
        text_bytes += result->types[i].text_bytes;
        index_bytes += result->types[i].index_bytes;
    }
    if (text_bytes > 0)
        printf("; %s, %.3f of the text", format_size(index_bytes).text,
               (double)index_bytes / (double)text_bytes);
    putchar('\n');
    for (size_t i = 0; index_types[i]; i++) {
        const struct type_tally *tally = &result->types[i];
        if (tally->segments > 0)
            printf("  %s: %" PRIu64 " segment%s, n = %" PRIu64 ", %s = %" PRIu64 "\n",
                   index_types[i]->name, tally->segments, plural(tally->segments),
                   tally->text_bytes, index_types[i]->measure_name, tally->measure);
    }
}

/* Of the operand, or of a tree that it is in. */
static void print_watcher(const char *operand)
{
    char *path = realpath(operand, NULL);
    for (size_t length = path ? strlen(path) : 0; length > 0;
         length = path_parent_length(path, length)) {
        pid_t process;
        path[length] = '\0';
        if (watcher_runs(path, &process)) {
            char *safe = printable(path);
            printf("  watcher: process %ld, of %s\n", (long)process, safe);
            free(safe);
            break;
        }
    }
    free(path);
}

/* Files that an index does not claim to cover say nothing against its soundness. */
static bool passes(const struct inspection_result *result, bool verify)
{
    const uint64_t *files = result->files;
    if (files[STATE_STALE] > 0 ||
        (result->tree_status != STATUS_OK && result->tree_status != STATUS_UNINDEXED))
        return false;
    if (verify)
        return files[STATE_FRESH] + files[STATE_GROWN] > 0 ||
               (result->is_tree && result->tree_status == STATUS_OK);
    return files[STATE_GROWN] + files[STATE_UNINDEXED] + files[STATE_DELETED] == 0;
}

int command_inspect(struct options *options)
{
    struct listener listener = {.verify = options->command == COMMAND_CHECK};
    struct inspection inspection = {
        .index_dir = options->search.index.dir,
        .globs = &options->globs,
        .ignore_rules = &options->build.ignore_rules,
        .gitignore = options->gitignore,
        .threads = options->search.scan.threads,
        .verify = listener.verify,
        .notify = on_event,
        .context = &listener,
    };
    int exit_status = EXIT_SUCCESS;
    for (size_t i = 0; i < options->operand_count; i++) {
        struct inspection_result result;
        listener.operand = options->operands[i];
        listener.operand_told = false;
        enum status status = inspect(listener.operand, &inspection, &result);
        if (status != STATUS_OK)
            complain("%s: %s", listener.operand, describe(status));
        if (status != STATUS_OK || result.files[STATE_UNREADABLE] > 0)
            exit_status = EXIT_TROUBLE;
        if (status != STATUS_OK || !(result.is_tree || listener.operand_told))
            continue;
        if (result.is_tree)
            print_tree_summary(listener.operand, &result);
        bool passed = passes(&result, listener.verify);
        if (listener.verify) {
            puts(passed ? "; sound" : "; FAILED: use --remove-index, and then --build-index");
        } else {
            print_types(&result);
            print_watcher(listener.operand);
        }
        exit_status = MAX(exit_status, passed ? EXIT_SUCCESS : EXIT_NONE);
    }
    return exit_status;
}
