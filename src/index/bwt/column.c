#include "index/bwt/column.h"

#include "base/text/bytescan.h"

static bool occurs(const struct bwt_column *column, size_t byte)
{
    return column->firsts[byte] < column->firsts[byte + 1];
}

static void lay_out_table(struct bwt_column *column)
{
    column->table_size = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        column->slots[byte] = (uint8_t)(column->table_size / 4);
        column->table_size += occurs(column, byte) ? 4 : 0;
    }
}

static uint32_t bytes_per_page(const struct bwt_column *column)
{
    return PAGE_PAYLOAD - column->table_size;
}

void bwt_column_write(struct page_writer *out, const struct bwt_symbols *symbols,
                      struct bwt_column *column)
{
    *column = (struct bwt_column){.offset = page_align(out, PAGE_PAYLOAD),
                                  .length = symbols->length,
                                  .end_at = symbols->end_at};
    bwt_count_firsts(symbols->bytes, symbols->length - 1, column->firsts);
    lay_out_table(column);
    uint32_t next[256];
    memcpy(next, column->firsts, sizeof next);
    for (uint32_t first = 0; first < symbols->length; first += bytes_per_page(column)) {
        for (size_t byte = 0; byte < 256; byte++)
            if (occurs(column, byte))
                page_write_u32(out, next[byte]);
        uint32_t count = MIN(symbols->length - 1 - first, bytes_per_page(column));
        page_write(out, symbols->bytes + first, count);
        for (uint32_t i = 0; i < count; i++)
            next[symbols->bytes[first + i]]++;
    }
}

void bwt_column_save(struct page_writer *out, const struct bwt_column *column)
{
    page_write_u64(out, column->offset);
    page_write_u32(out, column->end_at);
    for (size_t byte = 1; byte <= 256; byte++)
        page_write_u32(out, column->firsts[byte]);
}

void bwt_column_load(struct record_reader *record, struct bwt_column *column)
{
    column->in = record->in;
    column->offset = record_u64(record);
    column->end_at = record_u32(record);
    column->firsts[0] = 1;
    bool sound = true;
    for (size_t byte = 1; byte <= 256; byte++) {
        column->firsts[byte] = record_u32(record);
        sound &= column->firsts[byte] >= column->firsts[byte - 1];
    }
    column->length = column->firsts[256];
    lay_out_table(column);
    if (!sound || column->end_at >= column->length || column->length > INDEX_MAX_TEXT + 1)
        page_damaged(column->in);
    if (!page_holds(column->in, column->offset, column->length - 1, 1))
        column->length = 0;
}

/* The stored bytes before `at`, which leave BWT_END out. */
static uint32_t bytes_before(const struct bwt_column *column, uint32_t at)
{
    return at - (at > column->end_at);
}

static uint64_t page_of(const struct bwt_column *column, uint32_t stored)
{
    return column->offset + (uint64_t)(stored / bytes_per_page(column)) * PAGE_PAYLOAD;
}

/* `count` stored bytes, all on one page. */
static const uint8_t *view_bytes(const struct bwt_column *column, uint32_t stored, uint32_t count)
{
    uint32_t within = column->table_size + stored % bytes_per_page(column);
    return page_view(column->in, page_of(column, stored) + within, count);
}

uint32_t bwt_column_get(const struct bwt_column *column, uint32_t at)
{
    if (at >= column->length)
        page_damaged(column->in);
    return at == column->end_at ? BWT_END : *view_bytes(column, bytes_before(column, at), 1);
}

uint32_t bwt_column_map(const struct bwt_column *column, uint8_t byte, uint32_t at)
{
    if (at == 0 || !occurs(column, byte))
        return column->firsts[byte];
    if (at == column->length)
        return column->firsts[byte + 1];
    uint32_t stored = bytes_before(column, at);
    uint32_t within = stored % bytes_per_page(column);
    const uint8_t *page =
        page_view(column->in, page_of(column, stored), column->table_size + within);
    uint64_t mapped = load_u32(page + (size_t)column->slots[byte] * 4) +
                      (uint64_t)count_byte(page + column->table_size, within, byte);
    if (at < column->length && mapped >= column->firsts[byte] && mapped <= column->firsts[byte + 1])
        return (uint32_t)mapped;
    page_damaged(column->in);
    return column->firsts[byte];
}

/* How many symbols from `at` on, which is not BWT_END, are stored side by side. */
static uint32_t stretch_at(const struct bwt_column *column, uint32_t at)
{
    uint32_t on_page = bytes_per_page(column) - bytes_before(column, at) % bytes_per_page(column);
    return MIN(on_page, (at < column->end_at ? column->end_at : column->length) - at);
}

struct bwt_piece bwt_column_piece(const struct bwt_column *column, uint32_t at, uint32_t most)
{
    struct bwt_piece piece = {.symbol = bwt_column_get(column, at), .length = 1};
    if (piece.symbol == BWT_END || column->in->status != STATUS_OK)
        return piece;
    most = MIN(most, stretch_at(column, at));
    const uint8_t *bytes = view_bytes(column, bytes_before(column, at), most);
    while (piece.length < most && bytes[piece.length] == piece.symbol)
        piece.length++;
    piece.previous = bwt_column_map(column, (uint8_t)piece.symbol, at);
    if (piece.previous + piece.length > column->firsts[piece.symbol + 1])
        page_damaged(column->in);
    return piece;
}

enum status bwt_column_decode(const struct bwt_column *column, uint32_t *symbols)
{
    for (uint32_t at = 0; at < column->length && column->in->status == STATUS_OK;) {
        if (at == column->end_at) {
            symbols[at++] = BWT_END;
            continue;
        }
        uint32_t count = stretch_at(column, at);
        const uint8_t *bytes = view_bytes(column, bytes_before(column, at), count);
        for (uint32_t i = 0; i < count; i++)
            symbols[at++] = bytes[i];
    }
    return column->in->status;
}
