#include "walk/filter/rule_set.h"

#include "base/bytes.h"

#include <assert.h>

struct path_rule {
    uint64_t pairs;   /* that every name which it matches has */
    uint32_t hash;    /* of that name or of its extension, or 0 if neither is fixed */
    uint32_t earlier; /* in its chain: 1 + a rule, or 0 */
    uint32_t start;   /* of its program */
    uint8_t last;     /* its last byte, folded; or 0 if that is not fixed */
    bool sees_only_name;
    bool only_folders;
    enum verdict verdict;
};

static uint64_t pair_bit(uint8_t left, uint8_t right)
{
    return (uint64_t)1 << (((left | 0x20u) * 0x9E3779B1u + (right | 0x20u) * 0x85EBCA6Bu) >> 26);
}

/* Names are summarised from the end, where globs are most often literal. */
static void summarise_byte(struct name_summary *summary, uint8_t byte, uint8_t following)
{
    summary->pairs |= pair_bit(byte, following);
    summary->hash = (summary->hash + (byte | 0x20u)) * 0x01000193u | 0x80000000u;
    if (byte == '.' && summary->extension_hash == 0)
        summary->extension_hash = summary->hash;
}

struct candidate candidate_of(const char *name, bool is_folder)
{
    struct candidate candidate = {strlen(name), .is_folder = is_folder};
    for (size_t i = candidate.name_length; i-- > 0;)
        summarise_byte(&candidate.summary, (uint8_t)name[i], (uint8_t)name[i + 1]);
    candidate.summary.pairs |= pair_bit('/', (uint8_t)name[0]);
    return candidate;
}

/* Gather what the last program says for certain of the last component of a path. */
static void summarise_rule(const struct wildcards *programs, struct path_rule *rule)
{
    struct name_summary tail = {0};
    bool is_literal = true; /* so far */
    int following = 0;      /* or -1 if that is a wildcard */
    for (size_t i = programs->steps.count - 1;; i--) {
        const struct step *step = i > rule->start ? &programs->steps.items[i - 1] : NULL;
        if (!step || (step->kind == STEP_BYTE && step->spellings[0] == '/')) {
            rule->pairs |= following < 0 ? 0 : pair_bit('/', (uint8_t)following);
            rule->hash = is_literal ? tail.hash : tail.extension_hash;
            return;
        }
        if (step->kind == STEP_FAIL || wildcards_takes_slash(programs, step)) {
            rule->hash = tail.extension_hash;
            return;
        }
        is_literal &= step->kind == STEP_BYTE;
        if (is_literal)
            summarise_byte(&tail, step->spellings[0], (uint8_t)following);
        if (step->kind == STEP_BYTE && following >= 0)
            rule->pairs |= pair_bit(step->spellings[0], (uint8_t)following);
        following = step->kind == STEP_BYTE ? step->spellings[0] : -1;
    }
}

enum status rule_set_add(struct rule_set *set, struct rule_text text, enum filter_fault_kind *fault)
{
    struct wildcards *programs = &set->programs;
    struct path_rule rule = {.start = (uint32_t)programs->steps.count,
                             .only_folders = text.only_folders,
                             .verdict = text.verdict};
    TRY(wildcards_compile(programs, text.glob, text.length, text.flags, fault));
    summarise_rule(programs, &rule);
    const struct step *end = &programs->steps.items[programs->steps.count - 1];
    if (programs->steps.count > rule.start + 1 && end[-1].kind == STEP_BYTE &&
        end[-1].spellings[0] != '/')
        rule.last = end[-1].spellings[0] | 0x20;
    uint32_t skipped = wildcards_folder_steps(programs, rule.start);
    rule.sees_only_name = skipped > 0;
    for (size_t i = rule.start + skipped; i < programs->steps.count && rule.sees_only_name; i++)
        rule.sees_only_name = !wildcards_takes_slash(programs, &programs->steps.items[i]);
    rule.start += rule.sees_only_name ? skipped : 0;
    return ARRAY_PUSH(&set->rules, rule);
}

static uint32_t *chain_of(const struct rule_set *set, uint32_t hash)
{
    return &set->chains[hash ? (hash ^ hash >> 15) & set->mask : set->mask + 1];
}

enum status rule_set_seal(struct rule_set *set)
{
    if (set->rules.count == 0)
        return STATUS_OK;
    set->mask = ((size_t)2 << bit_width(set->rules.count)) - 1;
    set->chains = calloc(set->mask + 2, sizeof *set->chains);
    if (!set->chains)
        return STATUS_NO_MEMORY;
    for (uint32_t i = 0; i < set->rules.count; i++) {
        uint32_t *chain = chain_of(set, set->rules.items[i].hash);
        set->rules.items[i].earlier = *chain;
        *chain = i + 1;
    }
    return STATUS_OK;
}

enum verdict rule_set_judge(struct rule_set *set, const struct candidate *candidate,
                            const char *path, size_t length)
{
    if (!set->chains)
        return VERDICT_NONE;
    assert(length >= candidate->name_length);
    const struct name_summary *summary = &candidate->summary;
    const uint32_t hashes[] = {0, summary->hash, summary->extension_hash};
    uint8_t last = length > 0 ? (uint8_t)path[length - 1] | 0x20 : 0;
    uint32_t latest = 0;
    for (size_t i = 0; i < COUNT_OF(hashes) - (summary->extension_hash == 0); i++) {
        for (uint32_t number = *chain_of(set, hashes[i]); number > latest;) {
            const struct path_rule *rule = &set->rules.items[number - 1];
            size_t seen = rule->sees_only_name ? candidate->name_length : length;
            if (!(rule->pairs & ~summary->pairs) && rule->hash == hashes[i] &&
                (!rule->last || rule->last == last) &&
                (candidate->is_folder || !rule->only_folders) &&
                wildcards_match(&set->programs, rule->start, path + length - seen, seen))
                latest = number;
            number = rule->earlier;
        }
    }
    return latest ? set->rules.items[latest - 1].verdict : VERDICT_NONE;
}

void rule_set_free(struct rule_set *set)
{
    ARRAY_FREE(&set->rules);
    wildcards_free(&set->programs);
    free(set->chains);
    set->chains = NULL;
}
