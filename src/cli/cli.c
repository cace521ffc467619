#include "cli/cli.h"

#include "cli/grep/options.h"
#include "cli/messages.h"
#include "cli/name.h"
#include "cli/rg/rg.h"
#include "config.h"

#include <stdio.h>

static int command_help(struct options *options)
{
    (void)options;
    print_help();
    return EXIT_SUCCESS;
}

static int command_version(struct options *options)
{
    (void)options;
    printf("%s\nIndex format %d. Prints what GNU grep 3.8 prints.\n", PACKAGE_STRING,
           FORMAT_VERSION);
    return EXIT_SUCCESS;
}

static int grep_main(int argc, char **argv)
{
    static int (*const commands[])(struct options *) = {
        [COMMAND_SEARCH] = command_search,  [COMMAND_BUILD] = command_build,
        [COMMAND_STATUS] = command_inspect, [COMMAND_CHECK] = command_inspect,
        [COMMAND_REMOVE] = command_remove,  [COMMAND_PRINT] = command_print,
        [COMMAND_HELP] = command_help,      [COMMAND_VERSION] = command_version,
        [COMMAND_WATCH] = command_watch,
    };
    struct options options;
    options_parse(&options, argc, argv);
    int status = commands[options.command](&options);
    options_free(&options);
    return status;
}

int cli_main(int argc, char **argv)
{
    if (argc > 0)
        argv[0] = name_set(argv[0]);
    int status = name_is_rg() ? rg_main(argc, argv) : grep_main(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        die("write error: %s", describe(status_from_errno()));
    return status;
}
