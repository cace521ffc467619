#include "cli/rg/about.h"

#include "base/library.h"
#include "cli/messages.h"
#include "cli/rg/flag.h"
#include "config.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdio.h>

static void print_flag(const struct flag *flag, bool with_negation)
{
    enum {
        HELP_COLUMN = 36
    };
    int width = flag->letter ? printf("  -%c, ", flag->letter) : printf("      ");
    width += printf("--%s%s%s", flag->name, flag->value[0] ? "=" : "", flag->value);
    if (width >= HELP_COLUMN) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", flag->help);
    if (with_negation && flag->negation[0])
        printf("        --%s\n", flag->negation);
}

static void print_help(bool with_negations)
{
    puts("Usage: idxrg [FLAG]... PATTERN [PATH]...\n"
         "       idxrg [FLAG]... --files [PATH]...\n"
         "Print what ripgrep would print, and sooner wherever a file has an index.\n"
         "With no PATH, search the working folder, or a pipe or file on standard input.\n"
         "\n"
         "  idxgrep --build-index --gitignore src\n"
         "  idxrg -n -t c timeout src");
    if (with_negations)
        puts("\nA flag that is listed under another undoes it. A SIZE may end in K, M or G.");
    for (const struct flag_group *const *group = flag_groups; *group; group++) {
        printf("\n%s:\n", (*group)->heading);
        for (size_t i = 0; i < (*group)->count; i++)
            if ((*group)->flags[i].help[0])
                print_flag(&(*group)->flags[i], with_negations);
    }
    puts("\nWhat needs ripgrep is handed to an rg on the PATH, if there is one.\n"
         "Exit status: 0 if a line was selected, 1 if none was, 2 after an error.\n"
         "For the rest, see 'man idxrg'.");
}

#define EACH_FUNCTION(DO) DO(pcre2_config_8)

static struct LIBRARY_TABLE(EACH_FUNCTION) pcre;
static struct library library = LIBRARY(PCRE2, EACH_FUNCTION, &pcre);

static void print_pcre2_version(void)
{
    must(library_load(&library));
    char version[64] = "";
    uint32_t has_jit = 0;
    pcre.pcre2_config_8(PCRE2_CONFIG_VERSION, version);
    pcre.pcre2_config_8(PCRE2_CONFIG_JIT, &has_jit);
    printf("PCRE2 %.*s is available (JIT is %savailable)\n", (int)strcspn(version, " "), version,
           has_jit ? "" : "un");
}

void answer_question(enum rg_question question)
{
    if (question == ASKS_HELP || question == ASKS_SHORT_HELP)
        print_help(question == ASKS_HELP);
    else if (question == ASKS_PCRE2_VERSION)
        print_pcre2_version();
    else /* Editors look for the number, and for the feature. */
        printf("ripgrep 15.1.0 " VERSION_MARK PACKAGE_VERSION ")\n%s",
               question == ASKS_VERSION ? "\nfeatures:+pcre2\n" : "");
}
