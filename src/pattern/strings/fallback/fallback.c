#include "pattern/strings/fallback/fallback.h"

#include "base/bytes.h"
#include "base/costs.h"

enum {
    TABLE_BYTES = 16 << 20,
    MANY_NEEDLES = 1000, /* with these, an ordinary text takes the automaton beyond the caches */
};

void fallback_init(struct fallback *fallback, const struct needle *needles, size_t count)
{
    *fallback = (struct fallback){.needles = needles,
                                  .count = count,
                                  .table_bytes = TABLE_BYTES,
                                  .byte_ns = count < MANY_NEEDLES ? AHO_CORASICK_BYTE_NS
                                                                  : AHO_CORASICK_UNCACHED_BYTE_NS,
                                  .build_ns = AHO_CORASICK_BUILD_NS};
    for (size_t i = 0; i < count; i++)
        fallback->build_ns += needles[i].length * AHO_CORASICK_BUILD_UNIT_NS;
}

void fallback_free(struct fallback *fallback)
{
    aho_corasick_free(atomic_load(&fallback->automaton));
}

const struct aho_corasick *fallback_charge(struct fallback *fallback, uint64_t wasted_ns)
{
    if (!fallback_automaton(fallback)) {
        /* Only one thread can take the sum past the price, and the others do not wait for it. */
        uint64_t before = atomic_fetch_add(&fallback->wasted_ns, wasted_ns);
        struct aho_corasick *automaton;
        if (before < fallback->build_ns && before + wasted_ns >= fallback->build_ns &&
            aho_corasick_new(fallback->needles, fallback->count, fallback->table_bytes,
                             &automaton) == STATUS_OK)
            atomic_store_explicit(&fallback->automaton, automaton, memory_order_release);
    }
    return fallback_automaton(fallback);
}
