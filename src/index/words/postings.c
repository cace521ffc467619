#include "index/words/postings.h"

static enum status unite_list(const struct postings_query *query, uint64_t offset, uint32_t size)
{
    struct page_reader *in = query->dictionary->in;
    struct byte_array *scratch = query->scratch;
    page_holds(in, offset, size, 1);
    TRY(meter_charge(query->meter, WORDS_LIST_NS + (uint64_t)size * WORDS_LIST_NS_PER_BYTE));
    TRY(ARRAY_RESERVE(scratch, (size_t)size + CHUNK_LIST_SLACK));
    TRY(page_read(in, offset, scratch->items, size));
    memset(scratch->items + size, 0, CHUNK_LIST_SLACK);
    if (size == 0 || !chunk_list_unite(scratch->items, size, query->sum))
        return page_damaged(in);
    return query->sum->count >= query->enough ? STATUS_ENOUGH : STATUS_OK;
}

static bool is_wanted(const struct head_filter *heads, const uint8_t *head)
{
    uint64_t all = 1;
    for (size_t i = 0; i < HEAD_BYTES; i++)
        all &= heads->bytes[i].words[head[i] / 64] >> head[i] % 64;
    return all;
}

static enum status unite_only_entry(const struct postings_query *query, uint64_t offset,
                                    uint32_t size)
{
    struct page_reader *in = query->dictionary->in;
    if (size < HEAD_BYTES)
        return page_damaged(in);
    return is_wanted(query->heads, page_view(in, offset, HEAD_BYTES))
               ? unite_list(query, offset + HEAD_BYTES, size - HEAD_BYTES)
               : in->status;
}

static enum status unite_entries(const struct postings_query *query, uint64_t offset, uint32_t size)
{
    struct record_reader table = {query->dictionary->in, offset};
    uint32_t table_size = record_varint(&table);
    uint64_t table_end = table.offset + table_size;
    for (uint64_t list = table_end; table.offset < table_end;) {
        bool wanted = is_wanted(query->heads, page_view(table.in, table.offset, HEAD_BYTES));
        table.offset += HEAD_BYTES;
        uint32_t list_size = record_varint(&table);
        if (list + list_size > offset + size)
            return page_damaged(table.in);
        TRY(wanted ? unite_list(query, list, list_size)
                   : meter_charge(query->meter, WORDS_FIELD_NS));
        list += list_size;
    }
    return table.in->status;
}

/* Words [begin, end) of a group, counted from its first. */
static enum status unite_group(const struct postings_query *query, uint32_t group, uint32_t begin,
                               uint32_t end)
{
    const struct dictionary *dictionary = query->dictionary;
    uint32_t count = MIN(dictionary->word_count - group * GROUP_WORDS, GROUP_WORDS);
    uint64_t limit = group_offset(dictionary, group + 1);
    struct record_reader record = {dictionary->in, group_offset(dictionary, group)};
    uint32_t keys_size = record_varint(&record);
    record.offset += keys_size;
    uint32_t fields[GROUP_WORDS];
    for (uint32_t word = 0; word < count; word++)
        fields[word] = record_varint(&record);
    TRY(meter_charge(query->meter, (uint64_t)count * WORDS_FIELD_NS));
    for (uint32_t word = 0; word < MIN(end, count); word++) {
        uint32_t size = fields[word] / 2;
        if (record.offset + size > limit)
            return page_damaged(record.in);
        if (word >= begin)
            TRY((fields[word] % 2 ? unite_entries : unite_only_entry)(query, record.offset, size));
        record.offset += size;
    }
    return STATUS_OK;
}

enum status postings_unite(const struct postings_query *query, uint32_t begin, uint32_t end)
{
    if (end > query->dictionary->word_count)
        return page_damaged(query->dictionary->in);
    while (begin < end) {
        uint32_t first = begin - begin % GROUP_WORDS;
        TRY(unite_group(query, first / GROUP_WORDS, begin - first, end - first));
        begin = first + GROUP_WORDS;
    }
    return STATUS_OK;
}
