/* Running a search for either front end, and wording its events. */
#ifndef IDXGREP_CLI_COMMANDS_RUN_SEARCH_H
#define IDXGREP_CLI_COMMANDS_RUN_SEARCH_H

#include "search/search.h"

struct search_run {
    struct search_request *request; /* without a pattern, the files are only listed */
    bool is_rg;                     /* ripgrep, and not grep, says what is an error */
    bool no_messages;
    bool no_notes;

    /* What came of it. */
    struct search_result result;
    bool failed;       /* some file could not be searched */
    bool index_missed; /* under --index=always */
};

/* Fails as search() does. */
enum status run_search(struct search_run *run);

#endif
