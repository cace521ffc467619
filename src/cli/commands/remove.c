#include "cli/cli.h"

#include "cli/grep/options.h"
#include "cli/messages.h"
#include "sidecar/remove.h"

int command_remove(struct options *options)
{
    int exit_status = EXIT_SUCCESS;
    for (size_t i = 0; i < options->operand_count; i++) {
        const char *path = options->operands[i];
        enum status status = remove_index(path, options->search.index.dir);
        if (status == STATUS_UNINDEXED && !options->no_notes)
            complain("note: %s has no index of its own; to remove a tree's, name its root", path);
        if (status == STATUS_OK || status == STATUS_UNINDEXED)
            continue;
        complain("%s: cannot remove its index: %s", path, describe(status));
        exit_status = EXIT_TROUBLE;
    }
    return exit_status;
}
