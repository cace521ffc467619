/* The commands. Each gives the exit status. */
#ifndef IDXGREP_CLI_CLI_H
#define IDXGREP_CLI_CLI_H

struct options;

enum {
    EXIT_SELECTED = 0,
    EXIT_NONE = 1,
    EXIT_TROUBLE = 2
};

int cli_main(int argc, char **argv);

int command_search(struct options *options);
int command_build(struct options *options);
int command_watch(struct options *options);
int command_inspect(struct options *options);
int command_remove(struct options *options);
int command_print(struct options *options);

#endif
