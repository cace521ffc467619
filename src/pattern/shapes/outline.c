#include "pattern/shapes/outline.h"

#include "base/bytes.h"
#include "index/words/split.h"
#include "pattern/rg/parse/class.h"

enum {
    MOST_LISTED = 256
};

_Static_assert(REPEAT_UNBOUNDED == SHAPE_UNBOUNDED, "one passes for the other");

/* Counts that are too great become "at least very many". */
static void set_counts(struct shape_run *run, uint64_t least, uint64_t most)
{
    run->least = (uint16_t)MIN(least, SHAPE_UNBOUNDED - 1);
    run->most = (uint16_t)MIN(most, SHAPE_UNBOUNDED);
}

struct outline outline_repeated(struct outline outline, unsigned least, unsigned most)
{
    set_counts(&outline.run, (uint64_t)outline.run.least * least,
               (uint64_t)outline.run.most * most);
    return outline;
}

static bool is_in_one_word(const struct outline *outline)
{
    return outline->kinds == 0 || outline->kinds == BYTE_LETTER ||
           outline->kinds == BYTE_PUNCTUATION;
}

static void add_byte(struct outline *outline, uint8_t byte)
{
    byte_set_add(&outline->run.bytes, byte);
    outline->kinds |= kind_of_byte(byte);
}

/* The outline of any one of some characters. */
static bool spell_out(const uint32_t *characters, size_t count, bool utf8, struct outline *outline)
{
    outline->run.least = UTF8_LONGEST;
    for (size_t i = 0; i < count; i++) {
        struct spelling spelling = spell_character(characters[i], utf8);
        if (spelling.length == 0)
            return false;
        for (size_t n = 0; n < spelling.length; n++)
            add_byte(outline, spelling.bytes[n]);
        set_counts(&outline->run, MIN(outline->run.least, spelling.length),
                   MAX(outline->run.most, spelling.length));
    }
    return count > 0 && is_in_one_word(outline);
}

/* The first bytes of those characters that are not ASCII. */
static struct byte_set leads_of(const uint32_t *characters, size_t count, bool utf8)
{
    struct byte_set leads = {0};
    for (size_t i = 0; i < count; i++) {
        if (characters[i] < 0x80)
            continue;
        struct spelling spelling = spell_character(characters[i], utf8);
        if (spelling.length == 0)
            return HIGH_BYTES;
        byte_set_add(&leads, spelling.bytes[0]);
    }
    return leads;
}

/* Beyond ASCII, a character may have a member among its case variants and not be among that one's.
 */
static bool is_listable(const struct charset *set, bool utf8)
{
    for (size_t i = 0; utf8 && set->ignore_case && i < set->ranges.count; i++)
        if (set->ranges.items[i].last >= 0x80)
            return false;
    return true;
}

/* A set with ASCII in it leaves its other members to `others`. They may be countless, may part
 * words, and would blur the count of bytes. */
static bool outline_set(const struct charset *set, bool utf8, struct outline *outline)
{
    for (uint8_t byte = 0; byte < 0x80; byte++) {
        if (charset_has(set, byte, utf8))
            add_byte(outline, byte);
        if (!is_in_one_word(outline))
            return false;
    }
    uint32_t members[MOST_LISTED];
    size_t count =
        is_listable(set, utf8) ? charset_list(set, utf8, members, MOST_LISTED) : SIZE_MAX;
    if (outline->kinds == 0)
        return count <= MOST_LISTED && spell_out(members, count, utf8, outline);
    set_counts(&outline->run, 1, 1);
    if (count <= MOST_LISTED)
        outline->others = leads_of(members, count, utf8);
    else if (!set->class || class_exceeds_ascii(set->class))
        outline->others = HIGH_BYTES;
    return true;
}

/* Recursive: nodes_left bounds it. */

static bool outline_children(struct outliner *outliner, const struct node *node,
                             struct outline *outline)
{
    struct shape_run *run = &outline->run;
    for (uint32_t child = node->child; child != NO_NODE;
         child = outliner->syntax->nodes.items[child].next) {
        struct outline part;
        if (!outline_of(outliner, child, &part))
            return false;
        if (node->kind == NODE_CHOICE && child != node->child)
            set_counts(run, MIN(run->least, part.run.least), MAX(run->most, part.run.most));
        else
            set_counts(run, (uint64_t)run->least + part.run.least,
                       (uint64_t)run->most + part.run.most);
        byte_set_unite(&run->bytes, &part.run.bytes);
        byte_set_unite(&outline->others, &part.others);
        outline->kinds |= part.kinds;
    }
    return is_in_one_word(outline);
}

bool outline_of(struct outliner *outliner, uint32_t number, struct outline *outline)
{
    const struct syntax *syntax = outliner->syntax;
    const struct node *node = &syntax->nodes.items[number];
    *outline = (struct outline){0};
    if (outliner->nodes_left == 0)
        return false;
    outliner->nodes_left--;
    switch (node->kind) {
    case NODE_CHARACTER: return spell_out(&node->value, 1, syntax->options.utf8, outline);
    case NODE_SET:
        return outline_set(&syntax->sets.items[node->value], syntax->options.utf8, outline);
    case NODE_ASSERTION: return true;
    case NODE_SEQUENCE:
    case NODE_CHOICE: return outline_children(outliner, node, outline);
    case NODE_GROUP: return outline_of(outliner, node->child, outline);
    case NODE_REPEAT:
        if (!outline_of(outliner, node->child, outline))
            return false;
        *outline = outline_repeated(*outline, node->least, node->most);
        return true;
    default: return false;
    }
}
