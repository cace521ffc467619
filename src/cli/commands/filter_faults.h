/* What to tell the user about a faulty glob, type or ignore file. */
#ifndef IDXGREP_CLI_COMMANDS_FILTER_FAULTS_H
#define IDXGREP_CLI_COMMANDS_FILTER_FAULTS_H

#include "walk/filter/filter_options.h"

void print_filter_fault(const struct filter_fault *fault);

#endif
