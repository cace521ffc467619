/* The table of functions behind which each way of matching stands. */
#ifndef IDXGREP_PATTERN_ENGINE_H
#define IDXGREP_PATTERN_ENGINE_H

#include "os/string.h"
#include "pattern/pattern.h"

#include <string.h>

/* A compiled pattern, which threads share. Each engine's own struct begins with one of these. */
struct program {
    const struct engine *engine;
    unsigned cost; /* as for pattern_scan_cost */
};

/* `state` belongs to one thread. The two searches are as in pattern.h. */
struct engine {
    enum status (*state_new)(const struct program *program, void **state);
    void (*state_free)(void *state);
    enum status (*find_line)(void *state, struct span text, struct span *line);
    enum status (*find_match)(void *state, struct span line, const uint8_t *from,
                              struct span *match);
    void (*program_free)(struct program *program);
};

/* The line of `text` that holds `place`, with its line end. */
static inline struct span line_around(struct span text, const uint8_t *place, uint8_t line_end)
{
    const uint8_t *before = os_memrchr(text.begin, line_end, (size_t)(place - text.begin));
    const uint8_t *after = memchr(place, line_end, (size_t)(text.end - place));
    return (struct span){before ? before + 1 : text.begin, after ? after + 1 : text.end};
}

#endif
