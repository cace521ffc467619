#include "decode/form.h"

#include "base/bytes.h"

#include <strings.h>

/* Where one starts another, the longer comes first. */
static const struct signature signatures[] = {
    {"\x1f\x8b", 2, FACT_COMPRESSED, COMPRESSION_GZIP, NULL},
    {"\xfd\x37\x7a\x58\x5a\x00", 6, FACT_COMPRESSED, COMPRESSION_XZ, NULL},
    {"\x28\xb5\x2f\xfd", 4, FACT_COMPRESSED, COMPRESSION_ZSTD, NULL},
    {"\x50\x2a\x4d\x18", 4, FACT_COMPRESSED, COMPRESSION_ZSTD, NULL}, /* as pzstd starts */
    {"\xef\xbb\xbf", 3, FACT_UTF8_MARK, .encoding = "UTF-8"},
    {"\xff\xfe\x00\x00", 4, FACT_WIDE_MARK, .encoding = "UTF-32LE"},
    {"\x00\x00\xfe\xff", 4, FACT_WIDE_MARK, .encoding = "UTF-32BE"},
    {"\xff\xfe", 2, FACT_WIDE_MARK, .encoding = "UTF-16LE"},
    {"\xfe\xff", 2, FACT_WIDE_MARK, .encoding = "UTF-16BE"},
};

const struct signature *find_signature(const uint8_t *bytes, size_t length)
{
    for (const struct signature *known = signatures; known < signatures + COUNT_OF(signatures);
         known++)
        if (length >= known->length && bytes[0] == (uint8_t)known->bytes[0] &&
            memcmp(bytes, known->bytes, known->length) == 0)
            return known;
    return NULL;
}

bool signature_is_open(const uint8_t *bytes, size_t length)
{
    for (const struct signature *known = signatures; known < signatures + COUNT_OF(signatures);
         known++)
        if (length < known->length && (length == 0 || memcmp(bytes, known->bytes, length) == 0))
            return true;
    return false;
}

unsigned decoding_for(const struct reading *reading, unsigned facts)
{
    bool transcodes = strcmp(reading->encoding, "auto") == 0 ? (facts & FACTS_OF_MARK) != 0
                                                             : reading->encoding[0] != '\0';
    return (reading->decompress && (facts & FACT_COMPRESSED) ? FACT_DECOMPRESSED : 0U) |
           (transcodes ? FACT_TRANSCODED : 0U);
}

bool same_text(const struct reading *recorded, unsigned facts, const struct reading *wanted)
{
    return decoding_for(wanted, facts) == (facts & FACTS_OF_DECODING) &&
           (!(facts & FACT_TRANSCODED) || strcasecmp(recorded->encoding, wanted->encoding) == 0);
}
