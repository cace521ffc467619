/* Running a pattern's engines as a cascade of ever dearer tests. */
#include "pattern/compiled.h"

#include "base/bytes.h"
#include "os/string.h"

enum {
    /* The literals are given a rest when, over a trial of so many lines, they have let a matcher
     * skip too few bytes for each to pay for starting and stopping. */
    TRIAL_LINES = 64,
    WORTHWHILE_SKIP = 24,
    REST_BYTES = 256 * 1024,
};

struct matcher {
    const struct pattern *pattern;
    struct runner *runners[MAX_STAGES];
    size_t trial_lines;
    size_t trial_skipped;
    size_t rest_left;
    struct byte_array stripped; /* a line without its CR, and MATCH_SLACK around it */
    struct span *groups;        /* NULL until they are asked for */
};

enum status matcher_new(const struct pattern *pattern, struct matcher **matcher)
{
    *matcher = calloc(1, sizeof **matcher);
    if (!*matcher)
        return STATUS_NO_MEMORY;
    (*matcher)->pattern = pattern;
    enum status status = STATUS_OK;
    for (size_t i = 0; i < MAX_STAGES && pattern->stages[i] && status == STATUS_OK; i++)
        status = runner_new(pattern->stages[i], &(*matcher)->runners[i]);
    if (status != STATUS_OK) {
        matcher_free(*matcher);
        *matcher = NULL;
    }
    return status;
}

void matcher_free(struct matcher *matcher)
{
    if (!matcher)
        return;
    for (size_t i = 0; i < MAX_STAGES; i++)
        runner_free(matcher->runners[i]);
    ARRAY_FREE(&matcher->stripped);
    free(matcher->groups);
    free(matcher);
}

static enum status run_stage(struct matcher *matcher, size_t stage, struct span text,
                             struct span *line)
{
    return matcher->pattern->stages[stage]->engine->find_line(matcher->runners[stage], text, line);
}

static bool is_simple(const struct pattern *pattern, struct span line)
{
    return is_ascii(line) &&
           !(pattern->doubts_cr && memchr(line.begin, '\r', (size_t)(line.end - line.begin)));
}

static enum status run_cascade(struct matcher *matcher, struct span text, struct span *line)
{
    const struct pattern *pattern = matcher->pattern;
    if (pattern->line_stages == 1)
        return run_stage(matcher, 0, text, line);
    for (struct span candidate;; text.begin = candidate.end) {
        TRY(run_stage(matcher, 0, text, &candidate));
        *line = candidate;
        for (size_t stage = 1; stage < pattern->line_stages && line->begin; stage++)
            if (stage < pattern->ascii_stages || !is_simple(pattern, candidate))
                TRY(run_stage(matcher, stage, candidate, line));
        if (!candidate.begin || line->begin)
            return STATUS_OK;
    }
}

static bool ends_in_cr(struct span body)
{
    return body.end > body.begin && body.end[-1] == '\r';
}

/* The engines know one kind of line end, so each line with a CR is shown to them without it. */
static enum status run_stripped(struct matcher *matcher, struct span text, struct span *line)
{
    for (; text.begin < text.end; text.begin = line->end) {
        *line = (struct span){text.begin, (const uint8_t *)os_rawmemchr(text.begin, '\n') + 1};
        struct span shown = *line;
        if (ends_in_cr((struct span){line->begin, line->end - 1})) {
            size_t length = (size_t)(line->end - line->begin) - 1;
            TRY(ARRAY_RESERVE(&matcher->stripped, length + 2 * (size_t)MATCH_SLACK));
            uint8_t *copy = memcpy(matcher->stripped.items + MATCH_SLACK, line->begin, length);
            copy[length - 1] = '\n';
            shown = (struct span){copy, copy + length};
        }
        TRY(run_cascade(matcher, shown, &shown));
        if (shown.begin)
            return STATUS_OK;
    }
    *line = (struct span){NULL, NULL};
    return STATUS_OK;
}

static enum status run_stages(struct matcher *matcher, struct span text, struct span *line)
{
    return matcher->pattern->strips_cr ? run_stripped(matcher, text, line)
                                       : run_cascade(matcher, text, line);
}

/* Take in that the prefilter has skipped so many bytes to reach a line. */
static void judge_prefilter(struct matcher *matcher, size_t skipped)
{
    matcher->trial_skipped += skipped;
    if (++matcher->trial_lines < TRIAL_LINES)
        return;
    if (matcher->trial_skipped < (size_t)TRIAL_LINES * WORTHWHILE_SKIP)
        matcher->rest_left = REST_BYTES;
    matcher->trial_lines = matcher->trial_skipped = 0;
}

enum status matcher_find_line(struct matcher *matcher, struct span text, struct span *line)
{
    const struct pattern *pattern = matcher->pattern;
    assert(!pattern->spans_lines);
    if (!pattern->prefilter)
        return run_stages(matcher, text, line);
    while (matcher->rest_left == 0) {
        const uint8_t *place = text.begin < text.end ? finder_find(pattern->prefilter, text) : NULL;
        *line = (struct span){NULL, NULL};
        if (!place)
            return STATUS_OK;
        struct span candidate = line_around(text, place, pattern->options.line_end);
        judge_prefilter(matcher, (size_t)(candidate.begin - text.begin));
        TRY(run_stages(matcher, candidate, line));
        if (line->begin)
            return STATUS_OK;
        text.begin = candidate.end;
    }
    TRY(run_stages(matcher, text, line));
    size_t passed = (size_t)((line->begin ? line->end : text.end) - text.begin);
    matcher->rest_left -= MIN(passed, matcher->rest_left);
    return STATUS_OK;
}

enum status matcher_find_match(struct matcher *matcher, struct span line, const uint8_t *from,
                               struct span *match)
{
    line.end -= matcher->pattern->strips_cr && ends_in_cr(line);
    size_t stage = matcher->pattern->span_stage;
    return matcher->pattern->stages[stage]->engine->find_match(matcher->runners[stage], line, from,
                                                               match);
}

static bool is_filtered_out(const struct pattern *pattern, const struct match_walk *walk)
{
    return pattern->spans_lines && pattern->prefilter && walk->from == walk->subject.begin &&
           !finder_find(pattern->prefilter, walk->subject);
}

enum status matcher_next_match(struct matcher *matcher, struct match_walk *walk, struct span *match)
{
    *match = (struct span){NULL, NULL};
    if (is_filtered_out(matcher->pattern, walk))
        return STATUS_OK;
    /* After an empty match the search goes on a byte later, even if that is within a character. */
    while (walk->from <= walk->subject.end) {
        TRY(matcher_find_match(matcher, walk->subject, walk->from, match));
        if (!match->begin)
            return STATUS_OK;
        bool is_empty = match->begin == match->end;
        walk->from = match->end + is_empty;
        if (!is_empty || match->end != walk->last_end) {
            walk->last_end = match->end;
            return STATUS_OK;
        }
    }
    *match = (struct span){NULL, NULL};
    return STATUS_OK;
}

enum status matcher_groups(struct matcher *matcher, const struct match_walk *walk,
                           struct span match, const struct span **groups)
{
    const struct pattern *pattern = matcher->pattern;
    size_t count = pattern_group_count(pattern);
    if (!matcher->groups && !(matcher->groups = calloc(count, sizeof *matcher->groups)))
        return STATUS_NO_MEMORY;
    *groups = matcher->groups;
    matcher->groups[0] = match;
    if (count == 1)
        return STATUS_OK;
    return pattern->stages[pattern->group_stage]->engine->find_groups(
        matcher->runners[pattern->group_stage], walk->subject, match, matcher->groups);
}
