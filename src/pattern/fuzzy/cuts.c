#include "pattern/fuzzy/cuts.h"

#include "base/bytes.h"
#include "pattern/strings/byte_frequency.h"

#include <string.h>

/* A guess at the share of places in a text where the characters [begin, end) occur. In a word, each
 * letter makes the next far likelier than chance, so none counts for much. */
static double frequency_of(const struct fuzzy_string *string, size_t begin, size_t end)
{
    enum {
        LONGEST = 32
    };
    double frequency = 1;
    for (size_t i = begin; i < MIN(end, begin + LONGEST); i++) {
        uint32_t character = string->characters[i].variants[0];
        double share = (double)byte_frequency((uint8_t)MIN(character, 0xff)) / FREQUENCY_SCALE;
        frequency *= 0.1 + 2 * share;
    }
    return frequency;
}

/* Move each cut by a character at a time while that makes the pieces beside it rarer. */
static void improve(const struct fuzzy_string *string, unsigned edits, struct cutting *cutting)
{
    for (size_t *cut = cutting->at + 1; cut <= cutting->at + edits; cut++) {
        double least = frequency_of(string, cut[-1], *cut) + frequency_of(string, *cut, cut[1]);
        for (size_t other = *cut - 1, last = *cut + 1; other <= last; other += 2) {
            double sum = frequency_of(string, cut[-1], other) + frequency_of(string, other, cut[1]);
            if (other > cut[-1] && other < cut[1] && sum < least) {
                least = sum;
                *cut = other;
            }
        }
    }
}

/* Even pieces, with all the cuts moved on by `shift`. False if that leaves one empty. */
static bool cut_evenly(size_t length, unsigned edits, ptrdiff_t shift, struct cutting *cutting)
{
    *cutting = (struct cutting){0};
    for (size_t i = 1; i <= edits; i++)
        cutting->at[i] = (i * length + edits / 2) / (edits + 1) + (size_t)shift;
    cutting->at[edits + 1] = length;
    return (ptrdiff_t)cutting->at[1] > 0 && cutting->at[edits] < length;
}

size_t choose_cuttings(const struct fuzzy_string *string, unsigned edits, size_t most,
                       struct cutting cuttings[static MAX_CUTTINGS])
{
    static const ptrdiff_t shifts[MAX_CUTTINGS - 1] = {2, -2, 0};
    assert(edits > 0 && edits <= MAX_FUZZY && string->length > edits && most <= MAX_CUTTINGS);
    cut_evenly(string->length, edits, 0, &cuttings[0]);
    improve(string, edits, &cuttings[0]);
    size_t count = 1;
    for (size_t i = 0; i < COUNT_OF(shifts) && count < most; i++)
        count += cut_evenly(string->length, edits, shifts[i], &cuttings[count]) &&
                 memcmp(&cuttings[count], &cuttings[0], sizeof *cuttings) != 0;
    return count;
}
