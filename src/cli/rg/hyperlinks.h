/* --hyperlink-format, which is often in a configuration file and seldom has an effect. */
#ifndef IDXGREP_CLI_RG_HYPERLINKS_H
#define IDXGREP_CLI_RG_HYPERLINKS_H

#include <stdbool.h>

/* Whether ripgrep might print links, which come only with colours, or reject the format.
 * `format` may be NULL. */
bool hyperlinks_matter(const char *format, bool has_colors);

#endif
