/* The records of a zip archive that say where its members are. */
#ifndef IDXGREP_DECODE_CODECS_ZIP_RECORDS_H
#define IDXGREP_DECODE_CODECS_ZIP_RECORDS_H

#include "decode/stage.h"

/* Each record starts with one of these. */
enum zip_magic {
    ZIP_LOCAL_HEADER = 0x04034b50,
    ZIP_DESCRIPTOR = 0x08074b50, /* also the start of a split archive */
    ZIP_UNSPLIT = 0x30304b50,
    ZIP_ENTRY = 0x02014b50,
    ZIP_DIGITAL_SIGNATURE = 0x05054b50,
    ZIP_END_64 = 0x06064b50,
    ZIP_END_64_LOCATOR = 0x07064b50,
    ZIP_END = 0x06054b50,
};

enum zip_method {
    METHOD_STORED = 0,
    METHOD_DEFLATE = 8,
    METHOD_BZIP2 = 12,
    METHOD_AES = 99,
};

/* Why a member with these flags and this method cannot be read, or STATUS_OK. */
enum status zip_refusal(uint16_t flags, uint16_t method);

/* A member's checksum, and its compressed and decompressed sizes. */
struct zip_sums {
    uint32_t crc;
    uint64_t packed;
    uint64_t length;
};

struct zip_member {
    uint16_t flags;
    uint16_t method;
    bool has_descriptor; /* the sums follow the data, and those here may be 0 */
    struct zip_sums sums;
    uint64_t position; /* of its local header */
};

/* The central directory of a regular file. Positions are the intake's. */
struct zip_directory {
    uint64_t start; /* the offset in the file of position 0 */
    uint64_t next;
    uint64_t end;
    uint64_t unclaimed; /* bytes before the directory that no entry so far accounts for */
};

/* STATUS_NOT_FOUND unless the input is a regular file whose end leads to a directory. */
enum status zip_find_directory(const struct intake *intake, struct zip_directory *directory);

/* Go to the data of the next member that the directory lists. STATUS_END after the last. */
enum status zip_next_listed(struct intake *intake, struct zip_directory *directory,
                            struct zip_member *member);

/* Go to the data of the next member in the input. STATUS_END if that ends with an archive. */
enum status zip_next_in_stream(struct intake *intake, struct zip_member *member);

enum {
    ZIP_LONGEST_DESCRIPTOR = 24
};

/* The length of the data descriptor at `bytes` if it states these sums, and otherwise 0. */
size_t zip_descriptor_length(const uint8_t *bytes, size_t length, const struct zip_sums *sums);

#endif
