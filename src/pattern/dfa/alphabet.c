#include "pattern/dfa/alphabet.h"

#include "base/bytes.h"
#include "pattern/rg/parse/unicode.h"

/* A part is these bits, then the code point, then two bits for which of its bytes is meant. */
#define PART_BITS (STRAY_BYTE | STRAY_BYTE >> 1)

enum {
    SIDE_SHIFT = 32,
    FAR_SIDE_SHIFT = 40,
    PART_SHIFT = 48,
};

/* Packed traits are one word for the character, its part and its sides, and then the bits of the
 * sets. */
static size_t packed_length(const struct alphabet *alphabet)
{
    return 1 + divide_up(alphabet->distinct_sets.count, 64);
}

static bool is_narrow(const struct alphabet *alphabet, uint32_t character)
{
    return character < (alphabet->syntax->options.utf8 ? 0x80U : 0x100U);
}

static bool is_named(const struct alphabet *alphabet, uint32_t character)
{
    if (is_narrow(alphabet, character))
        return alphabet->named_bytes[character];
    uint64_t word = character;
    return interner_find(&alphabet->named_wide, (struct word_string){&word, 1}) != NOT_INTERNED;
}

uint32_t part_at(struct span text, const uint8_t *place)
{
    struct span bytes = character_around(text, place);
    uint32_t character = first_character(bytes, true).value;
    return character > LAST_CODE_POINT
               ? STRAY_BYTE + *place
               : PART_BITS | character << 2 | (uint32_t)(place - bytes.begin);
}

static uint64_t pack_sides(enum side side, enum side far_side)
{
    return (uint64_t)side << SIDE_SHIFT | (uint64_t)far_side << FAR_SIDE_SHIFT;
}

static uint64_t pack_part(const struct alphabet *alphabet, uint32_t character, unsigned index,
                          enum side side)
{
    struct spelling spelling = spell_character(character, true);
    uint64_t byte = spelling.bytes[index];
    return (is_named(alphabet, STRAY_BYTE + (uint32_t)byte) ? byte << PART_SHIFT : 0) |
           pack_sides(index == 0 ? side : SIDE_INSIDE, side);
}

static enum side rg_side_of(const struct alphabet *alphabet, uint32_t character)
{
    const struct syntax *syntax = alphabet->syntax;
    if (character == '\r' || character == '\n')
        return syntax->doubts_breaks ? SIDE_DOUBTFUL : SIDE_OTHER;
    if (character > (syntax->options.utf8 ? LAST_CODE_POINT : 0x7f))
        return syntax->doubts_bytes ? SIDE_DOUBTFUL : SIDE_OTHER;
    return alphabet->asks_about_words && unicode_has(syntax->unicode, PROPERTY_WORD, character)
               ? SIDE_WORD
               : SIDE_OTHER;
}

static enum side side_of(const struct alphabet *alphabet, uint32_t character)
{
    const struct syntax *syntax = alphabet->syntax;
    if (character == syntax->options.line_end && !syntax->reads_line_end)
        return SIDE_LINE_EDGE;
    if (syntax->unicode)
        return rg_side_of(alphabet, character);
    if (alphabet->asks_about_words && is_word_character(character, syntax->options.utf8))
        return SIDE_WORD;
    return alphabet->asks_about_words && is_stray_letter(character) ? SIDE_STRAY_LETTER
                                                                    : SIDE_OTHER;
}

static struct word_string pack_traits(const struct alphabet *alphabet, uint32_t read,
                                      uint64_t *words)
{
    const struct syntax *syntax = alphabet->syntax;
    bool utf8 = syntax->options.utf8;
    bool is_part = read >= PART_BITS;
    uint32_t character = is_part ? (read - PART_BITS) >> 2 : read;
    enum side side = side_of(alphabet, character);
    size_t length = packed_length(alphabet);
    memset(words, 0, length * sizeof *words);
    words[0] = (is_part ? pack_part(alphabet, character, read & 3, side) : pack_sides(side, side)) |
               (is_named(alphabet, character) ? character : NO_CHARACTER);
    for (size_t i = 0; i < alphabet->distinct_sets.count; i++)
        if (charset_has(&syntax->sets.items[alphabet->distinct_sets.items[i]], character, utf8))
            words[1 + i / 64] |= (uint64_t)1 << i % 64;
    return (struct word_string){words, length};
}

static enum status survey_nodes(struct alphabet *alphabet)
{
    for (size_t i = 0; i < alphabet->syntax->nodes.count; i++) {
        const struct node *node = &alphabet->syntax->nodes.items[i];
        if (node->kind == NODE_ASSERTION) {
            alphabet->asks_about_words |= is_about_words(node->value);
        } else if (node->kind == NODE_CHARACTER && is_narrow(alphabet, node->value)) {
            alphabet->named_bytes[node->value] = true;
        } else if (node->kind == NODE_CHARACTER) {
            uint64_t word = node->value;
            uint32_t number;
            TRY(interner_add(&alphabet->named_wide, (struct word_string){&word, 1}, &number));
        }
    }
    return STATUS_OK;
}

struct set_census {
    struct interner seen;
    struct ARRAY_OF(uint64_t) key;
};

static enum status number_set(struct alphabet *alphabet, struct set_census *census, uint32_t index)
{
    const struct charset *set = &alphabet->syntax->sets.items[index];
    uint64_t header = (uint64_t)set->classes << 2 | (uint64_t)set->ignore_case << 1 | set->negated;
    census->key.count = 0;
    TRY(ARRAY_PUSH(&census->key, header));
    TRY(ARRAY_PUSH(&census->key, (uintptr_t)set->collation));
    TRY(ARRAY_PUSH(&census->key, (uintptr_t)set->class));
    bool sorts_wide = set->classes || set->collation || set->class;
    for (size_t i = 0; i < set->ranges.count; i++) {
        struct char_range range = set->ranges.items[i];
        TRY(ARRAY_PUSH(&census->key, (uint64_t)range.first << 32 | range.last));
        sorts_wide |= !is_narrow(alphabet, range.last);
    }
    uint32_t number;
    struct word_string key = {census->key.items, census->key.count};
    TRY(interner_add(&census->seen, key, &number));
    if (number == alphabet->distinct_sets.count) {
        TRY(ARRAY_PUSH(&alphabet->distinct_sets, index));
        alphabet->wide_guess += sorts_wide;
    }
    return ARRAY_PUSH(&alphabet->set_numbers, number);
}

/* A long list of patterns repeats the same few bracket expressions. */
static enum status number_sets(struct alphabet *alphabet)
{
    struct set_census census = {0};
    enum status status = STATUS_OK;
    for (uint32_t i = 0; i < alphabet->syntax->sets.count && status == STATUS_OK; i++)
        status = number_set(alphabet, &census, i);
    interner_free(&census.seen);
    ARRAY_FREE(&census.key);
    return status;
}

static enum status sort_bytes(struct alphabet *alphabet, uint64_t *scratch)
{
    for (uint32_t byte = 0; is_narrow(alphabet, byte); byte++) {
        uint32_t number;
        TRY(interner_add(&alphabet->narrow, pack_traits(alphabet, byte, scratch), &number));
        alphabet->byte_symbols[byte] = (uint16_t)(FIRST_SYMBOL + number);
    }
    alphabet->narrow_end = FIRST_SYMBOL + (uint32_t)alphabet->narrow.keys.count;
    return STATUS_OK;
}

enum status alphabet_init(struct alphabet *alphabet, const struct syntax *syntax)
{
    alphabet->syntax = syntax;
    TRY(survey_nodes(alphabet));
    TRY(number_sets(alphabet));
    /* Two more are for stray bytes and for characters that are in no set. */
    alphabet->wide_guess =
        syntax->options.utf8 ? alphabet->wide_guess + (uint32_t)alphabet->named_wide.keys.count + 2
                             : 0;
    uint64_t *scratch = calloc(packed_length(alphabet), sizeof *scratch);
    enum status status = scratch ? sort_bytes(alphabet, scratch) : STATUS_NO_MEMORY;
    free(scratch);
    return status;
}

void alphabet_free(struct alphabet *alphabet)
{
    ARRAY_FREE(&alphabet->set_numbers);
    ARRAY_FREE(&alphabet->distinct_sets);
    interner_free(&alphabet->named_wide);
    interner_free(&alphabet->narrow);
}

void classifier_free(struct classifier *classifier)
{
    interner_free(&classifier->wide);
    free(classifier->recent);
    free(classifier->scratch);
}

struct traits symbol_traits(const struct classifier *classifier, uint32_t symbol)
{
    const struct alphabet *alphabet = classifier->alphabet;
    struct word_string packed =
        symbol < alphabet->narrow_end
            ? interner_key(&alphabet->narrow, symbol - FIRST_SYMBOL)
            : interner_key(&classifier->wide, symbol - alphabet->narrow_end);
    uint64_t word = packed.words[0];
    uint8_t part = (uint8_t)(word >> PART_SHIFT);
    return (struct traits){(uint32_t)word, part ? STRAY_BYTE + part : NO_CHARACTER,
                           (enum side)(uint8_t)(word >> SIDE_SHIFT),
                           (enum side)(uint8_t)(word >> FAR_SIDE_SHIFT), packed.words + 1};
}

enum status classify_afresh(struct classifier *classifier, uint32_t character)
{
    const struct alphabet *alphabet = classifier->alphabet;
    if (!classifier->recent)
        classifier->recent = calloc(RECENT_CHARACTERS, sizeof *classifier->recent);
    if (!classifier->scratch)
        classifier->scratch = calloc(packed_length(alphabet), sizeof *classifier->scratch);
    if (!classifier->recent || !classifier->scratch)
        return STATUS_NO_MEMORY;
    struct word_string packed = pack_traits(alphabet, character, classifier->scratch);
    if (alphabet->syntax->unicode)
        TRY(unicode_failure(alphabet->syntax->unicode));
    uint32_t first = FIRST_SYMBOL;
    uint32_t number = interner_find(&alphabet->narrow, packed);
    if (number == NOT_INTERNED) {
        first = alphabet->narrow_end;
        TRY(interner_add(&classifier->wide, packed, &number));
    }
    classifier->recent[character % RECENT_CHARACTERS] =
        (struct sorted_character){character, first + number};
    return STATUS_OK;
}
