#include "cli/commands/index_notes.h"

#include "cli/messages.h"

static const char *remedy_for(enum status why)
{
    switch (why) {
    case STATUS_NEWER: return "upgrade idxgrep, or run";
    case STATUS_UNTRUSTED:
        return "have its owner remove it, or with an --index-dir of your own run";
    default: return "run";
    }
}

void print_index_note(const struct search_request *request, const char *prefix, const char *path,
                      const char *tree, enum status why, const char *outcome)
{
    if (status_is_no_library(why)) {
        complain("%s%s: its index could not be read%s: %s", prefix, path, outcome, describe(why));
        return;
    }
    if (why < STATUS_FIRST_OWN) {
        complain("%s%s: its index could not be read (%s)%s", prefix, path, describe(why), outcome);
        return;
    }
    const char *index_dir = request->index.dir;
    const struct decode_options *decode = &request->scan.decode;
    if (decode->obeys_marks && decode->encoding[0]) {
        complain("%s%s: no index serves a search that names an encoding%s", prefix, path, outcome);
        return;
    }
    bool decompresses = decode->decompress || decode->by_extension;
    char *place = shell_word(index_dir ? index_dir : "");
    char *target = shell_word(tree ? tree : path);
    bool is_predicate = why == STATUS_STALE || why == STATUS_UNINDEXED;
    complain("%s%s%s %s%s; %s idxgrep --build-index%s%s%s%s%s %s", prefix, path,
             is_predicate ? "" : ":", describe(why), outcome, remedy_for(why),
             index_dir ? " --index-dir=" : "", index_dir ? place : "",
             decompresses ? " --decompress" : "", decode->encoding[0] ? " --encoding=" : "",
             decode->encoding, target);
    free(place);
    free(target);
}
