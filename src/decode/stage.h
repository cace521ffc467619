/* The steps of a source. Each pulls its bytes from the step before it, through an intake. */
#ifndef IDXGREP_DECODE_STAGE_H
#define IDXGREP_DECODE_STAGE_H

#include "decode/codec.h"

#define INTAKE_SIZE (64 * KIB)

/* Bytes [begin, end) of the buffer have come in, and wait to be taken. */
struct intake {
    int fd;
    struct reader *upstream; /* read in place of `fd`, unless NULL */
    uint8_t *buffer;         /* of INTAKE_SIZE bytes, and CODEC_LEAST_ROOM to spare */
    size_t begin;
    size_t end;
    uint64_t offset; /* of the start of the buffer, counted from where reading began */
    bool ended;
    enum status fault; /* what ended the input; it counts once all before it has been passed on */
};

/* Each reader's own struct begins with one of these. */
struct reader {
    /* Takes one step, which may give nothing; *got starts as 0. STATUS_END at the end. What it
     * gives along with a failure is good. It is not called again after any but STATUS_OK. */
    enum status (*step)(struct reader *reader, uint8_t *into, size_t length, size_t *got);
    struct intake intake;
    struct codec *codec;                   /* or NULL; it is freed with the stage */
    uint64_t memory;                       /* what a codec may use */
    void (*finish)(struct reader *reader); /* frees what other fields hold; or NULL */
    enum status outcome;                   /* of the last step */
};

/* Make a struct of `size` bytes that begins with `base`, and is otherwise zeroed. It takes over
 * *intake, which is left empty. */
enum status reader_new(size_t size, struct reader base, struct intake *intake,
                       struct reader **reader);

/* The stages that decompress. If they set *reader, it must be freed, whatever the result. */
enum status members_new(struct intake *intake, const struct codec_type *first, uint64_t memory,
                        struct reader **reader);
enum status zip_new(struct intake *intake, uint64_t memory, struct reader **reader);
enum status compress_new(struct intake *intake, struct reader **reader);

/* Give the stage a codec of this type, unless it has one. */
enum status reader_use_codec(struct reader *reader, const struct codec_type *type);

/* A step that runs the stage's codec. STATUS_END at the end of a member. */
enum status reader_decode(struct reader *reader, uint8_t *into, size_t length, size_t *got);

/* Frees those upstream too. `reader` may be NULL. */
void reader_free(struct reader *reader);

/* As source_read. */
enum status reader_read(struct reader *reader, uint8_t *into, size_t length, size_t *got);

/* Whatever the result, the intake owns `upstream`, and must be freed or given to a reader. */
enum status intake_init(struct intake *intake, int fd, struct reader *upstream);
void intake_free(struct intake *intake);

static inline const uint8_t *intake_bytes(const struct intake *intake)
{
    return intake->buffer + intake->begin;
}

static inline size_t intake_waiting(const struct intake *intake)
{
    return intake->end - intake->begin;
}

static inline uint64_t intake_position(const struct intake *intake)
{
    return intake->offset + intake->begin;
}

/* Read until `count` <= INTAKE_SIZE bytes wait. False if the input ends first. */
bool intake_want(struct intake *intake, size_t count);

/* Pass over `count` bytes. False if the input ends first. */
bool intake_skip(struct intake *intake, uint64_t count);

/* The signature that the waiting bytes start with, or NULL. Reads no more than it must. */
const struct signature *intake_sniff(struct intake *intake);

/* Whether it reads a regular file, and if so where position 0 is and how much follows that. */
bool intake_is_file(const struct intake *intake, uint64_t *start, uint64_t *length);

/* Only for a regular file. */
enum status intake_seek(struct intake *intake, uint64_t position);

/* Copy up to `length` bytes out. STATUS_END at the end of the input. */
enum status intake_pass(struct intake *intake, uint8_t *into, size_t length, size_t *got);

#endif
