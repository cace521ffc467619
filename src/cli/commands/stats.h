/* --stats */
#ifndef IDXGREP_CLI_COMMANDS_STATS_H
#define IDXGREP_CLI_COMMANDS_STATS_H

#include "search/stats.h"

void print_search_stats(const struct search_stats *stats, double seconds);

#endif
