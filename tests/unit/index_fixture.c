#include "index_fixture.h"

#include "base/file.h"
#include "base/memory.h"
#include "unit.h"

#include <sys/mman.h>
#include <unistd.h>

enum {
    SALT = 77
};

static void fill_from(uint8_t *text, uint32_t length, const char *alphabet, struct random *random)
{
    for (uint32_t i = 0; i < length; i++)
        text[i] = (uint8_t)alphabet[random_below(random, strlen(alphabet))];
}

static void fill_with_words(uint8_t *text, uint32_t length, struct random *random)
{
    static const char *const pieces[] = {
        "spin",
        "lock",
        "Lock",
        "_",
        "irq",
        "k",
        "K",
        "\xe2\x84\xaa",
        "\xc3\xa9",
        "\xc3\x89",
        "0",
        "17",
        " ",
        " ",
        " ",
        "\n",
        "(",
        ";",
        "            ",
        "_register_field_mask",
    };
    for (uint32_t i = 0; i < length;)
        for (const char *at = pieces[random_below(random, COUNT_OF(pieces))]; *at && i < length;)
            text[i++] = (uint8_t)*at++;
}

static void fill_with_odd_words(uint8_t *text, uint32_t length, struct random *random)
{
    static const char *const alphabets[] = {"abkK01", "ab", "=-_", "ab =-",
                                            "\xe4\xb8\xad\xad\xc3\xa9k"};
    for (uint32_t at = 0; at < length;) {
        uint32_t count = 1 + random_below(random, random_below(random, 8) ? 12 : 200);
        count = MIN(count, length - at);
        if (random_below(random, 8) == 0 && at > count)
            memmove(text + at, text + random_below(random, at - count), count);
        else
            fill_from(text + at, count, alphabets[random_below(random, COUNT_OF(alphabets))],
                      random);
        at += count;
        if (at < length && random_below(random, 3) == 0)
            text[at++] = '\n';
    }
    /* The middle third is one line. */
    for (uint32_t at = length / 3 + 1; at < length / 3 * 2; at++)
        text[at] = text[at] == '\n' ? ' ' : text[at];
}

static void fill_with_versions(uint8_t *text, uint32_t length, struct random *random)
{
    uint32_t passage = length / 20 + 1;
    fill_with_words(text, passage, random);
    for (uint32_t i = passage; i < length; i++)
        text[i] = random_below(random, 500) ? text[i - passage] : (uint8_t)random_next(random);
}

/* The word is its own image under a -> ab, b -> a. */
static void fill_with_fibonacci(uint8_t *text, uint32_t length)
{
    for (uint32_t from = 0, to = 0; to < length; from++) {
        text[to++] = 'a';
        if (text[from] == 'a' && to < length)
            text[to++] = 'b';
    }
}

uint8_t *make_text(enum text_kind kind, uint32_t length, struct random *random)
{
    static const char *const alphabets[TEXT_KINDS] = {
        [TEXT_TWO_LETTERS] = "ab",
        [TEXT_DNA_LINES] = "ACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGTACGT\n",
        [TEXT_ONE_LETTER] = "a",
        [TEXT_NEWLINES] = "\n",
    };
    uint8_t *text = malloc((size_t)length + PAGE_SLACK);
    assert_non_null(text);
    for (size_t i = 0; i < (size_t)length + PAGE_SLACK; i++)
        text[i] = (uint8_t)random_next(random);
    if (alphabets[kind])
        fill_from(text, length, alphabets[kind], random);
    else if (kind == TEXT_WORDS)
        fill_with_words(text, length, random);
    else if (kind == TEXT_ODD_WORDS)
        fill_with_odd_words(text, length, random);
    else if (kind == TEXT_VERSIONS)
        fill_with_versions(text, length, random);
    else if (kind == TEXT_FIBONACCI)
        fill_with_fibonacci(text, length);
    return text;
}

static void write_chunks(struct fixture *fixture, uint32_t chunk_size, struct page_writer *out)
{
    uint32_t lines = 0;
    for (uint32_t at = 0, start = 0; at <= fixture->length; at++) {
        bool after_newline = at > 0 && fixture->text[at - 1] == '\n';
        lines += after_newline;
        if (at == 0 || at == fixture->length || (after_newline && at - start >= chunk_size)) {
            assert_ok(ARRAY_PUSH(&fixture->chunk_starts, at));
            page_write_u32(out, at);
            page_write_u32(out, lines);
            start = at;
        }
    }
    fixture->chunk_count = (uint32_t)fixture->chunk_starts.count - 1;
}

void fixture_build(struct fixture *fixture, const struct index_type *type, const uint8_t *text,
                   uint32_t length, uint32_t chunk_size)
{
    *fixture = (struct fixture){.type = type, .text = text, .length = length};
    fixture->fd = memfd_create("index", MFD_CLOEXEC);
    assert_true(fixture->fd >= 0);
    struct page_writer out;
    page_writer_open(&out, fixture->fd, SALT);
    write_chunks(fixture, chunk_size, &out);
    fixture->payload_start = out.offset;
    struct index_source source = {
        .text = text,
        .length = length,
        .chunk_starts = fixture->chunk_starts.items,
        .chunk_count = fixture->chunk_count,
        .memory = UINT64_MAX,
    };
    assert_ok(type->build(&source, &out, &fixture->summary));
    large_free(source.suffixes);
    fixture->payload_end = out.offset;
    assert_ok(page_writer_close(&out));
    fixture->file_size = (uint64_t)lseek(fixture->fd, 0, SEEK_END);
    page_reader_init(&fixture->in, MIB);
    assert_ok(fixture_reopen(fixture));
}

enum status fixture_reopen(struct fixture *fixture)
{
    index_close(fixture->index);
    fixture->index = NULL;
    page_reader_attach(&fixture->in, fixture->fd, fixture->file_size);
    fixture->in.salt = SALT;
    struct index base = {
        .type = fixture->type,
        .in = &fixture->in,
        .length = fixture->length,
        .chunks = {&fixture->in, 0, fixture->chunk_count},
    };
    return fixture->type->open(&base, fixture->summary.root, &fixture->index);
}

void fixture_flip(struct fixture *fixture, uint64_t offset, uint8_t bits)
{
    uint8_t bytes[PAGE_STRIDE];
    uint64_t page = offset / PAGE_PAYLOAD;
    size_t size;
    assert_ok(file_read_at(fixture->fd, page * PAGE_STRIDE, bytes, sizeof bytes, &size));
    bytes[offset % PAGE_PAYLOAD] ^= bits;
    store_u64(bytes + size - 8, page_checksum(bytes, size - 8, page, SALT));
    assert_ok(file_write_at(fixture->fd, page * PAGE_STRIDE, bytes, size));
}

void fixture_free(struct fixture *fixture)
{
    index_close(fixture->index);
    page_reader_free(&fixture->in);
    file_close(&fixture->fd);
    ARRAY_FREE(&fixture->chunk_starts);
}
