#include "output/rg_format.h"

#include "base/clock.h"

void rg_format_init(struct rg_format *format)
{
    *format = (struct rg_format){.start_time = clock_seconds(),
                                 .context_separator = {"--", 2},
                                 .match_field_separator = {":", 1},
                                 .context_field_separator = {"-", 1}};
}
