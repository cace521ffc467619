#include "output/rg_styles.h"

#include <strings.h>

enum effect {
    EFFECT_BOLD = 1 << 0,
    EFFECT_ITALIC = 1 << 1,
    EFFECT_UNDERLINE = 1 << 2,
    EFFECT_INTENSE = 1 << 3,
};

/* In the order of their numbers in an escape sequence. */
enum named_color {
    BLACK,
    RED,
    GREEN,
    YELLOW,
    BLUE,
    MAGENTA,
    CYAN,
    WHITE,
    NAMED_COLORS
};

struct field {
    const char *begin;
    size_t length;
};

void rg_styles_init(struct rg_styles *styles)
{
    *styles = (struct rg_styles){{
        [PART_PATH] = {.foreground = {SHADE_NAMED, {MAGENTA}}},
        [PART_LINE_NUMBER] = {.foreground = {SHADE_NAMED, {GREEN}}},
        [PART_MATCH] = {.foreground = {SHADE_NAMED, {RED}}, .effects = EFFECT_BOLD},
    }};
}

/* Gives the number of fields, or 0 if there are more than three. */
static size_t split(struct field text, char separator, struct field fields[static 3])
{
    for (size_t count = 0; count < 3;) {
        const char *end = memchr(text.begin, separator, text.length);
        size_t length = end ? (size_t)(end - text.begin) : text.length;
        fields[count++] = (struct field){text.begin, length};
        if (!end)
            return count;
        text = (struct field){end + 1, text.length - length - 1};
    }
    return 0;
}

static bool is_word(struct field field, const char *word)
{
    return strlen(word) == field.length && strncasecmp(field.begin, word, field.length) == 0;
}

/* Its place among the words, or `count`. */
static size_t find_word(struct field field, const char *const *words, size_t count)
{
    size_t place = 0;
    while (place < count && !is_word(field, words[place]))
        place++;
    return place;
}

static bool parse_byte(struct field field, uint8_t *byte)
{
    bool is_hex = field.length >= 2 && memcmp(field.begin, "0x", 2) == 0;
    size_t at = is_hex ? 2 : 0;
    at += at < field.length && field.begin[at] == '+';
    size_t digits = strspn(field.begin + at, is_hex ? "0123456789abcdefABCDEF" : "0123456789");
    unsigned long value = strtoul(field.begin + at, NULL, is_hex ? 16 : 10);
    *byte = (uint8_t)value;
    return digits > 0 && at + digits == field.length && value <= UINT8_MAX;
}

static bool parse_color(struct field field, struct rg_color *color)
{
    static const char *const names[NAMED_COLORS] = {"black", "red",     "green", "yellow",
                                                    "blue",  "magenta", "cyan",  "white"};
    size_t named = find_word(field, names, NAMED_COLORS);
    *color = (struct rg_color){SHADE_NAMED, {(uint8_t)named}};
    if (named < NAMED_COLORS)
        return true;
    struct field numbers[3];
    size_t count = split(field, ',', numbers);
    color->kind = count == 1 ? SHADE_NUMBERED : SHADE_RGB;
    for (size_t i = 0; i < count; i++)
        if (!parse_byte(numbers[i], &color->values[i]))
            return false;
    return count == 1 || count == 3;
}

static bool apply_effect(struct field field, struct rg_style *style)
{
    static const char *const names[] = {"bold", "italic", "underline", "intense"};
    bool removes = field.length > 2 && strncasecmp(field.begin, "no", 2) == 0;
    if (removes)
        field = (struct field){field.begin + 2, field.length - 2};
    size_t place = find_word(field, names, COUNT_OF(names));
    if (place == COUNT_OF(names))
        return false;
    style->effects = removes ? style->effects & ~(1U << place) : style->effects | 1U << place;
    return true;
}

bool rg_styles_apply(struct rg_styles *styles, const char *spec)
{
    static const char *const parts[PART_COUNT] = {"path", "line", "column", "match", "highlight"};
    struct field fields[3];
    size_t count = split((struct field){spec, strlen(spec)}, ':', fields);
    size_t part = count < 2 ? PART_COUNT : find_word(fields[0], parts, PART_COUNT);
    if (part == PART_COUNT)
        return false;
    struct rg_style *style = &styles->of[part];
    if (is_word(fields[1], "none")) {
        *style = (struct rg_style){0};
        return true;
    }
    if (count < 3)
        return false;
    if (is_word(fields[1], "fg"))
        return parse_color(fields[2], &style->foreground);
    if (is_word(fields[1], "bg"))
        return parse_color(fields[2], &style->background);
    return is_word(fields[1], "style") && apply_effect(fields[2], style);
}

bool rg_style_is_plain(const struct rg_style *style)
{
    return style->foreground.kind == SHADE_NONE && style->background.kind == SHADE_NONE &&
           style->effects == 0;
}

static void send_color(struct output *out, const char *layer, struct rg_color color, bool intense)
{
    if (color.kind == SHADE_NONE)
        return;
    if (color.kind == SHADE_NAMED && intense)
        color = (struct rg_color){SHADE_NUMBERED, {(uint8_t)(color.values[0] + NAMED_COLORS)}};
    output_string(out, layer);
    if (color.kind != SHADE_NAMED)
        output_string(out, color.kind == SHADE_RGB ? "8;2;" : "8;5;");
    output_number(out, color.values[0], 0);
    for (size_t i = 1; i < COUNT_OF(color.values) && color.kind == SHADE_RGB; i++) {
        output_byte(out, ';');
        output_number(out, color.values[i], 0);
    }
    output_byte(out, 'm');
}

void rg_style_start(struct output *out, const struct rg_style *style)
{
    rg_style_end(out);
    if (style->effects & EFFECT_BOLD)
        output_string(out, "\33[1m");
    if (style->effects & EFFECT_ITALIC)
        output_string(out, "\33[3m");
    if (style->effects & EFFECT_UNDERLINE)
        output_string(out, "\33[4m");
    send_color(out, "\33[3", style->foreground, style->effects & EFFECT_INTENSE);
    send_color(out, "\33[4", style->background, style->effects & EFFECT_INTENSE);
}

void rg_style_end(struct output *out)
{
    output_string(out, "\33[0m");
}
