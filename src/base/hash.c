#include "base/hash.h"

#include <time.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t hash_bytes(const void *bytes, size_t length)
{
    return XXH3_64bits(bytes, length);
}

uint64_t hash_seeded(const void *bytes, size_t length, uint64_t seed)
{
    return XXH3_64bits_withSeed(bytes, length, seed);
}

uint64_t hash_secret(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return hash_seeded(&now.tv_nsec, sizeof now.tv_nsec, (uintptr_t)&now) | 1;
}

struct digest digest_bytes(const void *bytes, size_t length)
{
    XXH128_hash_t hash = XXH3_128bits(bytes, length);
    return (struct digest){hash.low64, hash.high64};
}

struct hasher *hasher_new(void)
{
    XXH3_state_t *state = XXH3_createState();
    if (state)
        XXH3_128bits_reset(state);
    return (struct hasher *)state;
}

void hasher_add(struct hasher *hasher, const void *bytes, size_t length)
{
    XXH3_128bits_update((XXH3_state_t *)hasher, bytes, length);
}

struct digest hasher_finish(struct hasher *hasher)
{
    XXH128_hash_t hash = XXH3_128bits_digest((XXH3_state_t *)hasher);
    XXH3_freeState((XXH3_state_t *)hasher);
    return (struct digest){hash.low64, hash.high64};
}
