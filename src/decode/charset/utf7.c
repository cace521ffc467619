/* UTF-7 (RFC 2152), and its variant for IMAP (RFC 3501). iconv cannot be used: after a fault in a
 * run of base64 it can neither go on within the run nor leave it. */
#include "decode/codec.h"

enum {
    REPLACEMENT = 0xfffd,
    MARK = 0xfeff,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATES = 0x400, /* of each kind */
    MOST_FOR_A_BYTE = 8,
};

struct utf7 {
    struct codec codec;
    uint8_t shift; /* the byte that starts a run */
    uint8_t last_digit;
    enum {
        DIRECT,
        RUN_START,
        IN_RUN
    } place;
    uint32_t bits;
    unsigned bit_count;
    uint32_t high; /* a surrogate that waits for its partner, or 0 */
    bool started;
};

static void put(struct utf7 *self, struct transfer *transfer, uint32_t character)
{
    bool is_mark = !self->started && character == MARK;
    self->started = true;
    if (is_mark)
        return;
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = (size_t)(character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t i = more; i > 0; i--, character >>= 6)
        transfer->out[i] = (uint8_t)(0x80 | (character & 0x3f));
    transfer->out[0] = (uint8_t)(leads[more] | character);
    transfer_advance(transfer, 0, more + 1);
}

static void put_unit(struct utf7 *self, struct transfer *transfer, uint32_t unit)
{
    uint32_t high = self->high;
    bool is_low = unit - LOW_SURROGATE < SURROGATES;
    self->high = unit - HIGH_SURROGATE < SURROGATES ? unit : 0;
    if (high && is_low) {
        put(self, transfer, 0x10000 + (high - HIGH_SURROGATE) * SURROGATES + unit - LOW_SURROGATE);
        return;
    }
    if (high)
        put(self, transfer, REPLACEMENT);
    if (!self->high)
        put(self, transfer, is_low ? REPLACEMENT : unit);
}

static void end_run(struct utf7 *self, struct transfer *transfer)
{
    if (self->high || self->bit_count >= 6 || self->bits != 0)
        put(self, transfer, REPLACEMENT);
    self->place = DIRECT;
    self->high = self->bits = self->bit_count = 0;
}

/* -1 if the byte is not a digit of base64. */
static int digit_of(const struct utf7 *self, uint8_t byte)
{
    static const char digits[63] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+";
    const char *found = memchr(digits, byte, sizeof digits);
    return found ? (int)(found - digits) : byte == self->last_digit ? 63 : -1;
}

static void take(struct utf7 *self, struct transfer *transfer, uint8_t byte)
{
    int digit = self->place == DIRECT ? -1 : digit_of(self, byte);
    if (digit >= 0) {
        self->place = IN_RUN;
        self->bits = self->bits << 6 | (uint32_t)digit;
        self->bit_count += 6;
        if (self->bit_count >= 16) {
            self->bit_count -= 16;
            put_unit(self, transfer, self->bits >> self->bit_count);
            self->bits &= (1U << self->bit_count) - 1;
        }
        return;
    }
    if (self->place != DIRECT) {
        if (self->place == RUN_START && byte == '-')
            put(self, transfer, self->shift);
        end_run(self, transfer);
        if (byte == '-')
            return;
    }
    if (byte == self->shift)
        self->place = RUN_START;
    else
        put(self, transfer, byte < 0x80 ? byte : REPLACEMENT);
}

static enum status run(struct codec *codec, struct transfer *transfer)
{
    struct utf7 *self = (struct utf7 *)codec;
    while (transfer->in_left > 0 && transfer->out_left >= MOST_FOR_A_BYTE) {
        take(self, transfer, *transfer->in);
        transfer_advance(transfer, 1, 0);
    }
    if (!transfer->in_ends || transfer->out_left < MOST_FOR_A_BYTE)
        return STATUS_OK;
    end_run(self, transfer);
    return STATUS_END;
}

enum status utf7_new(bool for_imap, struct codec **codec)
{
    static const struct codec_type type = {sizeof(struct utf7), .run = run};
    TRY(codec_new(&type, 0, codec));
    struct utf7 *self = (struct utf7 *)*codec;
    self->shift = for_imap ? '&' : '+';
    self->last_digit = for_imap ? ',' : '/';
    return STATUS_OK;
}
