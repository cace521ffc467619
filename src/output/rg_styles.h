/* ripgrep's colours: what --colors says, and the escape sequences that come of it. */
#ifndef IDXGREP_OUTPUT_RG_STYLES_H
#define IDXGREP_OUTPUT_RG_STYLES_H

#include "output/buffer.h"

enum rg_part {
    PART_PATH,
    PART_LINE_NUMBER,
    PART_COLUMN, /* and the byte offset */
    PART_MATCH,
    PART_HIGHLIGHT, /* the rest of a line that matches */
    PART_COUNT,
};

struct rg_color {
    enum {
        SHADE_NONE,
        SHADE_NAMED,
        SHADE_NUMBERED,
        SHADE_RGB
    } kind;
    uint8_t values[3];
};

struct rg_style {
    struct rg_color foreground;
    struct rg_color background;
    unsigned effects;
};

struct rg_styles {
    struct rg_style of[PART_COUNT];
};

void rg_styles_init(struct rg_styles *styles);

/* Apply one argument of --colors, such as "match:fg:blue". False if it is not valid. */
bool rg_styles_apply(struct rg_styles *styles, const char *spec);

bool rg_style_is_plain(const struct rg_style *style);

void rg_style_start(struct output *out, const struct rg_style *style);
void rg_style_end(struct output *out);

#endif
