/* Unaligned little-endian loads and stores, and small integer helpers. */
#ifndef IDXGREP_BASE_BYTES_H
#define IDXGREP_BASE_BYTES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

#undef MIN
#undef MAX
#define MIN(a, b) (((a) < (b)) ? (a) : (b))
#define MAX(a, b) (((a) > (b)) ? (a) : (b))

#define LITTLE_ENDIAN_OF(bits, value)                                                              \
    (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? (value) : __builtin_bswap##bits(value))

/* Like memcpy, but gives the end of the copy. */
static inline void *copy_bytes(void *to, const void *from, size_t length)
{
    return (char *)memcpy(to, from, length) + length;
}

static inline uint16_t load_u16(const uint8_t *from)
{
    uint16_t value;
    memcpy(&value, from, sizeof value);
    return LITTLE_ENDIAN_OF(16, value);
}

static inline uint32_t load_u32(const uint8_t *from)
{
    uint32_t value;
    memcpy(&value, from, sizeof value);
    return LITTLE_ENDIAN_OF(32, value);
}

static inline uint64_t load_u64(const uint8_t *from)
{
    uint64_t value;
    memcpy(&value, from, sizeof value);
    return LITTLE_ENDIAN_OF(64, value);
}

static inline void store_u16(uint8_t *to, uint16_t value)
{
    value = LITTLE_ENDIAN_OF(16, value);
    memcpy(to, &value, sizeof value);
}

static inline void store_u32(uint8_t *to, uint32_t value)
{
    value = LITTLE_ENDIAN_OF(32, value);
    memcpy(to, &value, sizeof value);
}

static inline void store_u64(uint8_t *to, uint64_t value)
{
    value = LITTLE_ENDIAN_OF(64, value);
    memcpy(to, &value, sizeof value);
}

/* Bits needed to write `value`; 0 for 0. */
static inline unsigned bit_width(uint64_t value)
{
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

static inline uint64_t divide_up(uint64_t value, uint64_t divisor)
{
    return value / divisor + (value % divisor != 0);
}

/* -1, 0 or 1, for qsort. */
static inline int compare_u64(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

#endif
