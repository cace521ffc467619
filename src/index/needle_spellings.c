#include "index/needle_spellings.h"

/* Units [begin, end) of a needle. */
struct window {
    size_t begin;
    size_t end;
    uint64_t spellings;
    uint64_t bits; /* of information: a guess at how rare the window is */
};

static unsigned spellings_at(const struct needle *needle, size_t place)
{
    unsigned count = spelling_count(needle, needle->units[place]);
    assert(count > 0);
    return count;
}

/* A character of text tells about five bits, less one for each doubling of its spellings. */
static unsigned bits_at(const struct needle *needle, size_t place)
{
    unsigned bits = 5;
    for (unsigned spellings = spellings_at(needle, place); spellings > 1; spellings /= 2)
        bits--;
    return bits;
}

static struct window best_window(const struct needle *needle, size_t most_variants,
                                 size_t most_units)
{
    struct window window = {.spellings = 1};
    struct window best = window;
    while (window.end < needle->length) {
        window.spellings *= spellings_at(needle, window.end);
        window.bits += bits_at(needle, window.end++);
        while (window.spellings > most_variants || window.end - window.begin > most_units) {
            window.spellings /= spellings_at(needle, window.begin);
            window.bits -= bits_at(needle, window.begin++);
        }
        if (window.bits > best.bits)
            best = window;
    }
    return best;
}

/* The digits of `number`, in the mixed radix of the classes' sizes, choose the spellings. */
static enum status add_variant(const struct needle *needle, const struct window *window,
                               uint64_t number, struct variants *variants)
{
    for (size_t place = window->begin; place < window->end; place++) {
        const struct needle_class *class = unit_class(needle, needle->units[place]);
        if (!class) {
            TRY(ARRAY_PUSH(&variants->bytes, (uint8_t)needle->units[place]));
            continue;
        }
        const struct spelling *spelling = &class->spellings[number % class->count];
        number /= class->count;
        TRY(bytes_append(&variants->bytes, spelling->bytes, spelling->length));
    }
    if (variants->bytes.count > UINT32_MAX)
        return STATUS_NO_MEMORY;
    return ARRAY_PUSH(&variants->ends, (uint32_t)variants->bytes.count);
}

enum status needle_variants(const struct needle *needle, size_t most_variants, size_t most_units,
                            struct variants *variants)
{
    assert(most_variants >= NEEDLE_MAX_SPELLINGS && most_units >= 1);
    *variants = (struct variants){0};
    struct window window =
        best_window(needle, most_variants < UINT32_MAX ? most_variants : UINT32_MAX, most_units);
    enum status status = STATUS_OK;
    for (uint64_t number = 0; number < window.spellings && status == STATUS_OK; number++)
        status = add_variant(needle, &window, number, variants);
    if (status != STATUS_OK)
        variants_free(variants);
    return status;
}

void variants_free(struct variants *variants)
{
    ARRAY_FREE(&variants->bytes);
    ARRAY_FREE(&variants->ends);
}
