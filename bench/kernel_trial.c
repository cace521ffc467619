/* usage: kernel_trial [KERNEL ROUNDS]
 * Run a kernel so many times on one seeded input, and print the bytes that a round takes. With no
 * arguments, list the kernels. IDXGREP_KERNELS sets the level. For bench/count-instructions. */
#include "base/bytes.h"
#include "base/text/bytescan.h"
#include "index/fm/descent.h"
#include "index/words/split.h"
#include "pattern/strings/sieve_hashed.h"
#include "pattern/strings/sieve_rare_bytes.h"
#include "pattern/strings/sieve_teddy.h"
#include "succinct/bit_vector.h"
#include "succinct/folded_bits.h"

#include <stdio.h>

enum {
    SIZE = SPLIT_WINDOW,
    SLACK = 64,
    MOST_KEYS = 64,
    KEY_LENGTH = 12,
};

struct trial {
    uint64_t random;
    size_t variant;
    uint8_t text[SIZE + SLACK];
    uint16_t units[MOST_KEYS][KEY_LENGTH];
    struct needle needles[MOST_KEYS];
    struct keys keys;
};

static uint32_t next_random(struct trial *trial)
{
    trial->random = trial->random * 6364136223846793005 + 1442695040888963407;
    return (uint32_t)(trial->random >> 32);
}

static void require(bool condition)
{
    if (!condition) {
        fputs("kernel_trial: cannot set up the kernel\n", stderr);
        exit(2);
    }
}

/* Keys in capitals, which the text lacks. */
static void make_keys(struct trial *trial, size_t count, size_t length, unsigned alphabet)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t at = 0; at < length; at++)
            trial->units[i][at] = (uint16_t)('A' + next_random(trial) % alphabet);
        trial->needles[i] = (struct needle){trial->units[i], length, NULL};
    }
    require(keys_build(&trial->keys, trial->needles, count) == STATUS_OK);
}

static size_t sift_text(const struct trial *trial, sieve_kernel *kernel, const void *sieve,
                        unsigned rounds)
{
    const uint8_t *limit = trial->text + SIZE;
    while (rounds--)
        for (const uint8_t *from = trial->text; from < limit;)
            from = kernel(sieve, from, limit).block + SIEVE_BLOCK;
    return SIZE;
}

static size_t run_census(struct trial *trial, unsigned rounds)
{
    while (rounds--)
        take_census(trial->text, SIZE, '\n');
    return SIZE;
}

static size_t run_split(struct trial *trial, unsigned rounds)
{
    static struct word_edges edges;
    while (rounds--)
        split_kernel_for(cpu_level())(trial->text, SIZE, &edges);
    return SIZE;
}

static size_t run_probes(struct trial *trial, unsigned rounds)
{
    make_keys(trial, 1, KEY_LENGTH, trial->variant == MANY_PROBES ? 2 : 26);
    struct probes probes;
    probes_choose(&probes, trial->needles);
    require(probes.count == trial->variant);
    return sift_text(trial, probes_kernel(&probes, cpu_level()), &probes, rounds);
}

/* Built for one level, so that all levels run the same sieve. */
static size_t run_teddy(struct trial *trial, unsigned rounds)
{
    make_keys(trial, trial->variant == TEDDY_COLUMNS ? 8 : 2, KEY_LENGTH, 26);
    struct teddy teddy;
    teddy_build(&teddy, &trial->keys, CPU_PORTABLE);
    require(teddy.column_count == trial->variant && teddy.bank_count == 1);
    return sift_text(trial, teddy_kernel(&teddy, cpu_level()), &teddy, rounds);
}

static size_t run_hashed(struct trial *trial, unsigned rounds)
{
    make_keys(trial, MOST_KEYS, trial->variant == 1 ? 4 : KEY_LENGTH, 26);
    struct windows windows;
    require(windows_build(&windows, &trial->keys) == STATUS_OK);
    require(windows.tier_count == 1 && windows.tiers[0].stride == trial->variant);
    size_t size = sift_text(trial, windows_kernel(cpu_level()), &windows, rounds);
    windows_free(&windows);
    return size;
}

/* One word in `variant` has rows, on average. */
static size_t run_descent(struct trial *trial, unsigned rounds)
{
    static uint64_t rows[SIZE / 8];
    static uint64_t bits[SIZE / 8];
    static uint64_t to[SIZE / 8 + 2];
    memcpy(bits, trial->text, sizeof bits);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        rows[i] = next_random(trial) % trial->variant ? 0 : trial->random;
    struct descent descent = {rows, bits, COUNT_OF(rows), .to = to};
    while (rounds--)
        descent_kernel_for(cpu_level())(&descent);
    return SIZE;
}

static size_t run_page(struct trial *trial, unsigned rounds)
{
    static struct bit_page page;
    while (rounds--)
        bit_page_load(&page, trial->text, cpu_level());
    return PAGE_PAYLOAD;
}

/* Each count of words that a rank can ask for. */
static size_t run_rank(struct trial *trial, unsigned rounds)
{
    const size_t most = 18;
    enum cpu_level level = cpu_level();
    while (rounds--)
        for (size_t count = 0; count < most; count++)
            ones_in_words(level, trial->text, count, UINT32_MAX);
    return 8 * most * (most + 1) / 2;
}

/* Half of the bytes are mixed. */
static size_t run_expand(struct trial *trial, unsigned rounds)
{
    static struct bit_writer out;
    static struct bit_page page;
    const uint32_t size = 2048;
    for (size_t i = 0; i < size; i++)
        trial->text[i] = trial->text[i] % 2 ? trial->text[i] : 0;
    folded_write(&out, trial->text, 8 * size);
    bit_page_load(&page, out.bytes, cpu_level());
    struct bit_reader in = {.page = &page};
    struct folded_bits bits;
    folded_open(&bits, &in, 8 * size);
    require(!in.failed);
    while (rounds--)
        folded_expand(&bits, trial->text);
    return size;
}

static const struct kernel {
    const char *name;
    size_t (*run)(struct trial *trial, unsigned rounds);
    size_t variant;
} kernels[] = {
    {"census", run_census, 0},
    {"split", run_split, 0},
    {"probes-3", run_probes, FEW_PROBES},
    {"probes-6", run_probes, MANY_PROBES},
    {"teddy-3", run_teddy, TEDDY_COLUMNS - 1},
    {"teddy-4", run_teddy, TEDDY_COLUMNS},
    {"hashed-1", run_hashed, 1},
    {"hashed-4", run_hashed, 4},
    {"descent-dense", run_descent, 1},
    {"descent-sparse", run_descent, 32},
    {"page-load", run_page, 0},
    {"rank", run_rank, 0},
    {"expand", run_expand, 0},
};

int main(int argc, char **argv)
{
    static struct trial trial;
    for (const struct kernel *kernel = kernels; kernel < kernels + COUNT_OF(kernels); kernel++) {
        if (argc == 1)
            puts(kernel->name);
        if (argc != 3 || strcmp(argv[1], kernel->name) != 0)
            continue;
        /* Small letters, with a space for one byte in six. */
        for (size_t i = 0; i < sizeof trial.text; i++) {
            uint32_t letter = next_random(&trial) % 31;
            trial.text[i] = letter < 26 ? (uint8_t)('a' + letter) : ' ';
        }
        trial.variant = kernel->variant;
        printf("%zu\n", kernel->run(&trial, (unsigned)strtoul(argv[2], NULL, 10)));
        keys_free(&trial.keys);
        return fclose(stdout) == 0 ? 0 : 2;
    }
    if (argc != 1)
        fputs("usage: kernel_trial [KERNEL ROUNDS]\n", stderr);
    return argc == 1 && fclose(stdout) == 0 ? 0 : 2;
}
