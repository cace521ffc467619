/* Lines are sifted as in Myers, "A fast bit-vector algorithm for approximate string matching based
 * on dynamic programming" (1999). Where that is not the whole answer, the table is filled in with
 * the cut-off of Ukkonen, "Finding approximate patterns in strings" (1985). */
#include "pattern/fuzzy/distance.h"

#include "base/array.h"
#include "base/bytes.h"

enum {
    MASK_BITS = 64
};

/* The closest part that ends here, for a prefix of the string. */
struct cell {
    size_t edits;
    const uint8_t *begin;
};

void aligner_free(struct aligner *aligner)
{
    free(aligner->column);
}

static struct character next_character(struct span rest, bool utf8)
{
    return *rest.begin < 0x80 || !utf8 ? (struct character){*rest.begin, 1}
                                       : first_character(rest, utf8);
}

/* Characters beyond ASCII share masks, which can only make a line seem closer than it is. */
static uint8_t mask_number(uint32_t character)
{
    return (uint8_t)(character < 0x80 ? character : character | 0x80);
}

static void make_masks(struct aligner *aligner, const struct fuzzy_string *string)
{
    memset(aligner->masks, 0, sizeof aligner->masks);
    aligner->masked = string;
    aligner->masks_are_exact = string->length <= MASK_BITS;
    for (size_t i = 0; i < MIN(string->length, MASK_BITS); i++) {
        for (size_t n = 0; n < string->characters[i].count; n++) {
            uint32_t variant = string->characters[i].variants[n];
            aligner->masks[mask_number(variant)] |= (uint64_t)1 << i;
            aligner->masks_are_exact &= variant < 0x80 || !aligner->options->utf8;
        }
    }
}

/* Whether some part seems close enough to the string's first MASK_BITS characters. A bit of `rises`
 * or `falls` says how a cell of the column differs from the one above it. */
static bool passes_sieve(const struct aligner *aligner, struct span line)
{
    size_t edits = MIN(aligner->masked->length, MASK_BITS);
    size_t last = edits - 1;
    size_t allowed = aligner->options->fuzzy;
    bool utf8 = aligner->options->utf8;
    assert(edits > allowed);
    for (uint64_t rises = UINT64_MAX, falls = 0; line.begin < line.end && edits > allowed;) {
        struct character next = next_character(line, utf8);
        line.begin += next.length;
        uint64_t equal = aligner->masks[mask_number(next.value)];
        uint64_t as_diagonal = (((equal & rises) + rises) ^ rises) | equal | falls;
        uint64_t grew = falls | ~(as_diagonal | rises);
        uint64_t shrank = rises & as_diagonal;
        edits += (grew >> last & 1) - (shrank >> last & 1);
        rises = shrank << 1 | ~(as_diagonal | grew << 1);
        falls = grew << 1 & as_diagonal;
    }
    return edits <= allowed;
}

static bool may_begin(const struct pattern_options *options, struct span line, const uint8_t *at)
{
    if (at == line.begin || options->whole_lines)
        return at == line.begin;
    return !options->whole_words ||
           !is_word_character(last_character((struct span){line.begin, at}, options->utf8).value,
                              options->utf8);
}

static bool may_end(const struct pattern_options *options, struct span line, const uint8_t *at)
{
    if (at == line.end || options->whole_lines)
        return at == line.end;
    return !options->whole_words ||
           !is_word_character(first_character((struct span){at, line.end}, options->utf8).value,
                              options->utf8);
}

static bool stands_for(const struct fuzzy_character *place, uint32_t character)
{
    for (size_t n = 0; n < place->count; n++)
        if (place->variants[n] == character)
            return true;
    return false;
}

static struct cell closer(struct cell left, struct cell right)
{
    return left.edits < right.edits || (left.edits == right.edits && left.begin <= right.begin)
               ? left
               : right;
}

static struct cell edited(struct cell cell)
{
    return (struct cell){cell.edits + 1, cell.begin};
}

/* Move the column past one character, and give it `top`. Its cells from `live` on are too far to
 * matter, and are not read. Gives the new `live`. */
static size_t advance(const struct aligner *aligner, const struct fuzzy_string *string, size_t live,
                      uint32_t character, struct cell top)
{
    struct cell *column = aligner->column;
    size_t allowed = aligner->options->fuzzy;
    struct cell too_far = {allowed + 1, top.begin};
    struct cell diagonal = column[0];
    size_t now_live = 1;
    column[0] = top;
    for (size_t i = 1; i <= string->length && (i <= live || i == now_live); i++) {
        struct cell left = i < live ? column[i] : too_far;
        if (!stands_for(&string->characters[i - 1], character))
            diagonal = edited(diagonal);
        column[i] = closer(diagonal, edited(closer(left, column[i - 1])));
        diagonal = left;
        now_live = column[i].edits <= allowed ? i + 1 : now_live;
    }
    return now_live;
}

static enum status make_room(struct aligner *aligner, size_t cells)
{
    struct cell *column = cells > aligner->column_size
                              ? resize_items(aligner->column, cells, sizeof *column)
                              : aligner->column;
    if (!column)
        return STATUS_NO_MEMORY;
    aligner->column = column;
    aligner->column_size = MAX(aligner->column_size, cells);
    return STATUS_OK;
}

enum status aligner_find_part(struct aligner *aligner, const struct fuzzy_string *string,
                              struct span line, struct span window, struct span *part)
{
    const uint8_t *from = window.begin;
    const struct pattern_options *options = aligner->options;
    TRY(make_room(aligner, string->length + 1));
    struct cell *column = aligner->column;
    size_t live = options->fuzzy + 1;
    for (size_t i = 0; i < live; i++)
        column[i] = (struct cell){may_begin(options, line, from) ? i : live, from};

    *part = (struct span){NULL, NULL};
    size_t least = options->fuzzy + 1;
    /* No part is longer than this, so none that ends later overlaps the one in hand. */
    size_t longest = string->length + options->fuzzy;
    for (size_t since = 0; from < window.end && least > 0 && (!part->begin || since++ < longest);) {
        struct character next = next_character((struct span){from, line.end}, options->utf8);
        from += next.length;
        struct cell top = may_begin(options, line, from) ? (struct cell){0, from} : edited(*column);
        live = advance(aligner, string, live, next.value, top);
        if (live <= string->length || !may_end(options, line, from))
            continue;
        struct cell whole = column[string->length];
        if (!part->begin || (whole.edits < least && whole.begin < part->end) ||
            (whole.edits == least && whole.begin == part->begin)) {
            *part = (struct span){whole.begin, from};
            least = whole.edits;
            since = 0;
        }
    }
    return STATUS_OK;
}

enum status aligner_has_part(struct aligner *aligner, const struct fuzzy_string *string,
                             struct span line, struct span window, bool *found)
{
    if (aligner->masked != string)
        make_masks(aligner, string);
    *found = passes_sieve(aligner, window);
    if (!*found || (aligner->masks_are_exact && !aligner->options->whole_words &&
                    !aligner->options->whole_lines))
        return STATUS_OK;
    struct span part;
    TRY(aligner_find_part(aligner, string, line, window, &part));
    *found = part.begin != NULL;
    return STATUS_OK;
}
