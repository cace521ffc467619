/* The front end with ripgrep's command line. */
#ifndef IDXGREP_CLI_RG_RG_H
#define IDXGREP_CLI_RG_RG_H

/* Gives the exit status. */
int rg_main(int argc, char **argv);

#endif
