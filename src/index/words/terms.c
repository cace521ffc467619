#include "index/words/terms.h"

#include "index/words/split.h"

enum {
    ANY_LETTER = BYTE_LETTER | BYTE_CJK_LEAD,
    ANY_KIND = BYTE_BLANK | BYTE_PUNCTUATION | ANY_LETTER,
};

/* What all spellings of a unit have in common. */
struct shape {
    unsigned kinds;   /* those of their first bytes; ANY_KIND if a word may end within one */
    unsigned longest; /* in bytes */
    unsigned count;
};

static struct spelling spelling_of(const struct needle *needle, size_t at, unsigned which)
{
    const struct needle_class *class = unit_class(needle, needle->units[at]);
    return class ? class->spellings[which] : (struct spelling){1, {(uint8_t)needle->units[at]}};
}

/* Nothing is known of what lies outside the needle. */
static struct shape shape_at(const struct needle *needle, size_t at)
{
    if (at >= needle->length)
        return (struct shape){.kinds = ANY_KIND};
    struct shape shape = {.count = spelling_count(needle, needle->units[at])};
    for (unsigned which = 0; which < shape.count; which++) {
        struct spelling spelling = spelling_of(needle, at, which);
        unsigned first = kind_of_byte(spelling.bytes[0]);
        shape.kinds |= first;
        shape.longest = MAX(shape.longest, spelling.length);
        for (size_t i = 1; i < spelling.length; i++)
            if (!(first & ANY_LETTER) || kind_of_byte(spelling.bytes[i]) != BYTE_LETTER)
                shape.kinds = ANY_KIND;
    }
    return shape;
}

/* Long terms are rare. One that starts a word is also cheap, since its words lie side by side, and
 * its head narrows it further. A term of nothing but wide classes promises nothing. */
static unsigned promise_of(const struct needle *needle, const struct term *term)
{
    enum {
        BYTE = 4,
        LONG_ENOUGH = 12 * BYTE
    };
    unsigned promise = 0;
    for (size_t at = term->first; at < term->first + term->length; at++) {
        unsigned count = spelling_count(needle, needle->units[at]);
        promise += BYTE - MIN(bit_width(count - 1), BYTE);
    }
    if (promise == 0)
        return 0;
    promise = MIN(promise, LONG_ENOUGH) + (term->ends_word ? BYTE : 0);
    return promise + (term->starts_word ? (2 + (unsigned)MIN(term->first, HEAD_BYTES)) * BYTE : 0);
}

struct cutting {
    const struct needle *needle;
    struct term *terms;
    size_t count;
};

static void offer(struct cutting *work, struct term term)
{
    term.promise = promise_of(work->needle, &term);
    if (term.promise <= (work->count == MAX_TERMS ? work->terms[MAX_TERMS - 1].promise : 0))
        return;
    work->count += work->count < MAX_TERMS;
    size_t place = work->count - 1;
    for (; place > 0 && work->terms[place - 1].promise < term.promise; place--)
        work->terms[place] = work->terms[place - 1];
    work->terms[place] = term;
}

/* Offer units that lie in one word. If that is long it was indexed in parts, of which only the
 * first is sure to hold more than WORD_OVERLAP given bytes. */
static void offer_run(struct cutting *work, struct term run)
{
    for (size_t at = run.first, end = run.first + run.length; at < end;) {
        struct term term = {.first = at, .starts_word = run.starts_word && at == run.first};
        size_t room = term.starts_word ? WORD_MAX : WORD_OVERLAP;
        for (size_t used = 0; at < end && (used += shape_at(work->needle, at).longest) <= room;)
            at++;
        term.length = at - term.first;
        term.ends_word = run.ends_word && at == end;
        offer(work, term);
    }
}

size_t cut_terms(const struct needle *needle, struct term terms[static MAX_TERMS])
{
    struct cutting work = {needle, terms, 0};
    for (size_t at = 0, end = 1; at < needle->length; at = end++) {
        unsigned first = shape_at(needle, at).kinds;
        if (first != BYTE_PUNCTUATION && (first & ~(unsigned)ANY_LETTER))
            continue;
        unsigned inner = first == BYTE_PUNCTUATION ? BYTE_PUNCTUATION : BYTE_LETTER;
        while (shape_at(needle, end).kinds == inner)
            end++;
        if (inner == BYTE_PUNCTUATION && end - at < LEAST_PUNCTUATION)
            continue;
        unsigned before = at > 0 ? shape_at(needle, at - 1).kinds : ANY_KIND;
        unsigned joining = inner == BYTE_LETTER ? ANY_LETTER : inner;
        offer_run(&work, (struct term){.first = at,
                                       .length = end - at,
                                       .starts_word = first == BYTE_CJK_LEAD || !(before & joining),
                                       .ends_word = !(shape_at(needle, end).kinds & inner)});
    }
    return work.count;
}

/* Add the bytes that can stand `distance` >= 1 places before unit `at`. */
static void add_bytes_before(const struct needle *needle, size_t at, unsigned distance,
                             struct byte_set *set)
{
    if (at == 0) {
        memset(set, UINT8_MAX, sizeof *set);
        return;
    }
    for (unsigned which = 0; which < spelling_count(needle, needle->units[at - 1]); which++) {
        struct spelling spelling = spelling_of(needle, at - 1, which);
        if (spelling.length < distance) {
            add_bytes_before(needle, at - 1, distance - spelling.length, set);
        } else {
            uint8_t byte = spelling.bytes[spelling.length - distance];
            set->words[byte / 64] |= (uint64_t)1 << byte % 64;
        }
    }
}

struct head_filter heads_of(const struct needle *needle, const struct term *term)
{
    struct head_filter heads = {0};
    size_t at = term->starts_word ? term->first : 0;
    for (unsigned i = 0; i < HEAD_BYTES; i++)
        add_bytes_before(needle, at, HEAD_BYTES - i, &heads.bytes[i]);
    return heads;
}
