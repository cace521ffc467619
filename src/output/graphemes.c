#include "output/graphemes.h"

#include "base/bytes.h"
#include "base/text/utf8.h"

enum {
    LONGEST_CLUSTER = 256 /* bytes; one that is longer counts as several */
};

static enum status prepare(struct graphemes *graphemes)
{
    static const uint8_t cluster[] = "\\X";
    struct rg_pattern_error error;
    if (!graphemes->pattern)
        TRY(pattern_compile_rg(&(struct span){cluster, cluster + sizeof cluster - 1}, 1,
                               &(struct rg_pattern_options){.engine = RG_ENGINE_PCRE2},
                               &graphemes->pattern, &error));
    return graphemes->matcher ? STATUS_OK : matcher_new(graphemes->pattern, &graphemes->matcher);
}

/* Whether a regional indicator, of which two make a flag, is at `at`. */
static bool is_flag_letter(const uint8_t *at)
{
    return at[0] == 0xf0 && at[1] == 0x9f && at[2] == 0x87 && at[3] >= 0xa6;
}

static enum status measure_cluster(struct graphemes *graphemes, const uint8_t *at, size_t available,
                                   size_t *length)
{
    if (at[0] < 0x80 && (available == 1 || at[1] < 0x80 || at[0] == '\n')) {
        *length = available > 1 && at[0] == '\r' && at[1] == '\n' ? 2 : 1;
        return STATUS_OK;
    }
    uint8_t room[MATCH_SLACK + LONGEST_CLUSTER + MATCH_SLACK] = {0};
    uint8_t *copy = room + MATCH_SLACK;
    size_t valid = utf8_unicode_prefix(at, MIN(available, LONGEST_CLUSTER));
    *length = utf8_fault_length(at, available);
    if (valid == 0)
        return STATUS_OK;
    memcpy(copy, at, valid);
    /* Some releases of PCRE2 take a row of flags for one. */
    if (is_flag_letter(copy) && is_flag_letter(copy + 4) && is_flag_letter(copy + 8))
        valid = 8;
    TRY(prepare(graphemes));
    struct match_walk walk = match_walk_of((struct span){copy, copy + valid});
    struct span match;
    TRY(matcher_next_match(graphemes->matcher, &walk, &match));
    *length = match.begin ? (size_t)(match.end - copy) : valid;
    return STATUS_OK;
}

enum status graphemes_take(struct graphemes *graphemes, const uint8_t *bytes, size_t *length,
                           uint64_t count)
{
    size_t taken = 0;
    for (size_t step; count > 0 && taken < *length; count--, taken += step)
        TRY(measure_cluster(graphemes, bytes + taken, *length - taken, &step));
    *length = taken;
    return STATUS_OK;
}

void graphemes_free(struct graphemes *graphemes)
{
    matcher_free(graphemes->matcher);
    if (graphemes->pattern)
        pattern_free(graphemes->pattern);
}
