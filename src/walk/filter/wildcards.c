#include "walk/filter/wildcards.h"

#include "base/bytes.h"
#include "walk/filter/glob_class.h"

enum {
    DEEPEST_BRACES = 200,
    FOLDER_STEPS = 3,
};

#define NO_STEP UINT32_MAX

struct compiler {
    struct wildcards *into;
    const char *at;
    const char *end;
    unsigned flags;
    unsigned depth;           /* of braces */
    bool has_no_more_classes; /* no ] follows, and none is sought again */
    enum filter_fault_kind fault;
};

static enum status refuse(struct compiler *compiler, enum filter_fault_kind fault)
{
    compiler->fault = fault;
    return STATUS_BAD_PATTERN;
}

static uint32_t next_step(const struct compiler *compiler)
{
    return (uint32_t)compiler->into->steps.count;
}

static enum status emit(struct compiler *compiler, enum step_kind kind, uint32_t argument)
{
    if (next_step(compiler) >= NO_STEP - FOLDER_STEPS)
        return STATUS_NO_MEMORY;
    return ARRAY_PUSH(&compiler->into->steps, (struct step){.kind = kind, .argument = argument});
}

static enum status emit_byte(struct compiler *compiler, char byte)
{
    TRY(emit(compiler, STEP_BYTE, 0));
    uint8_t *spellings = compiler->into->steps.items[next_step(compiler) - 1].spellings;
    spellings[0] = (uint8_t)byte;
    spellings[1] = compiler->flags & WILD_ANY_CASE ? other_case(spellings[0]) : spellings[0];
    return STATUS_OK;
}

/* Nothing, or anything that ends in a slash. */
static enum status emit_folders(struct compiler *compiler)
{
    TRY(emit(compiler, STEP_FORK, next_step(compiler) + FOLDER_STEPS));
    TRY(emit(compiler, STEP_REST, 0));
    return emit_byte(compiler, '/');
}

static bool take(struct compiler *compiler, char byte)
{
    bool is_there = compiler->at < compiler->end && *compiler->at == byte;
    compiler->at += is_there;
    return is_there;
}

static bool ends_branch(const struct compiler *compiler)
{
    return compiler->at == compiler->end ||
           (compiler->depth > 0 && (*compiler->at == ',' || *compiler->at == '}'));
}

/* After the first star. Two are special only as a whole component. */
static enum status compile_stars(struct compiler *compiler, const char *branch)
{
    bool is_first = compiler->at - 1 == branch;
    bool starts_component = is_first || compiler->at[-2] == '/';
    if (!take(compiler, '*') || !starts_component)
        return emit(compiler, STEP_STAR, 0);
    while ((compiler->flags & WILD_GIT) && take(compiler, '*'))
        continue;
    if (take(compiler, '/'))
        return emit_folders(compiler);
    bool is_last = is_first ? compiler->at == compiler->end : ends_branch(compiler);
    return emit(compiler, is_last ? STEP_REST : STEP_STAR, 0);
}

static enum status compile_class(struct compiler *compiler)
{
    if (compiler->has_no_more_classes)
        return emit_byte(compiler, '[');
    struct byte_class class;
    const char *after =
        class_parse(compiler->at, compiler->end, compiler->flags, &class, &compiler->fault);
    if (!after && (compiler->fault != FAULT_OPEN_CLASS || !(compiler->flags & WILD_LONE_BRACKET)))
        return STATUS_BAD_PATTERN;
    compiler->has_no_more_classes = !after;
    if (!after)
        return emit_byte(compiler, '[');
    compiler->at = after;
    TRY(emit(compiler, STEP_CLASS, (uint32_t)compiler->into->classes.count));
    return ARRAY_PUSH(&compiler->into->classes, class);
}

static enum status compile_branch(struct compiler *compiler);

/* After the opening brace. An empty branch does not count. Recursive, to DEEPEST_BRACES. */
static enum status compile_braces(struct compiler *compiler)
{
    if (++compiler->depth > DEEPEST_BRACES)
        return refuse(compiler, FAULT_UNCLOSED_BRACE);
    struct wildcards *into = compiler->into;
    uint32_t jump = NO_STEP; /* until the end is known, each leads to the one before */
    do {
        uint32_t fork = next_step(compiler);
        TRY(emit(compiler, STEP_FORK, 0));
        TRY(compile_branch(compiler));
        if (next_step(compiler) == fork + 1) {
            into->steps.count--;
            continue;
        }
        TRY(emit(compiler, STEP_JUMP, jump));
        jump = next_step(compiler) - 1;
        into->steps.items[fork].argument = next_step(compiler);
    } while (take(compiler, ','));
    if (!take(compiler, '}'))
        return refuse(compiler, FAULT_UNCLOSED_BRACE);
    compiler->depth--;
    if (jump != NO_STEP)
        TRY(emit(compiler, STEP_FAIL, 0));
    while (jump != NO_STEP) {
        struct step *step = &into->steps.items[jump];
        jump = step->argument;
        step->argument = next_step(compiler);
    }
    return STATUS_OK;
}

static enum status compile_item(struct compiler *compiler, const char *branch)
{
    bool has_braces = !(compiler->flags & WILD_GIT);
    char byte = *compiler->at++;
    switch (byte) {
    case '*': return compile_stars(compiler, branch);
    case '?': return emit(compiler, STEP_ONE, 0);
    case '[': return compile_class(compiler);
    case '{': return has_braces ? compile_braces(compiler) : emit_byte(compiler, byte);
    case '}': return has_braces ? refuse(compiler, FAULT_STRAY_BRACE) : emit_byte(compiler, byte);
    case '\\':
        return compiler->at < compiler->end ? emit_byte(compiler, *compiler->at++)
                                            : refuse(compiler, FAULT_LAST_BACKSLASH);
    default: return emit_byte(compiler, byte);
    }
}

static enum status compile_branch(struct compiler *compiler)
{
    for (const char *branch = compiler->at; !ends_branch(compiler);)
        TRY(compile_item(compiler, branch));
    return STATUS_OK;
}

static enum status compile_glob(struct compiler *compiler)
{
    struct wildcards *into = compiler->into;
    uint32_t start = next_step(compiler);
    bool ends_in_brace = compiler->at < compiler->end && compiler->end[-1] == '}';
    if (compiler->flags & WILD_ANY_DEPTH)
        TRY(emit_folders(compiler));
    TRY(compile_branch(compiler));
    /* To ripgrep, a glob that only skips folders matches everything. Empty braces make no step, but
     * count as more. */
    if (!(compiler->flags & WILD_GIT) && !ends_in_brace &&
        next_step(compiler) == start + FOLDER_STEPS && wildcards_folder_steps(into, start) > 0)
        TRY(emit(compiler, STEP_STAR, 0));
    TRY(emit(compiler, STEP_MATCH, 0));
    return ARRAY_RESERVE(&into->live, 2 * (into->steps.count - start));
}

enum status wildcards_compile(struct wildcards *wildcards, const char *glob, size_t length,
                              unsigned flags, enum filter_fault_kind *fault)
{
    struct compiler compiler = {wildcards, glob, glob + length, .flags = flags};
    size_t steps = wildcards->steps.count;
    enum status status = compile_glob(&compiler);
    if (status != STATUS_OK)
        wildcards->steps.count = steps;
    *fault = compiler.fault;
    return status;
}

uint32_t wildcards_folder_steps(const struct wildcards *wildcards, uint32_t start)
{
    const struct step *steps = wildcards->steps.items + start;
    /* No branch of braces starts with STEP_REST. */
    return steps[0].kind == STEP_FORK && steps[1].kind == STEP_REST ? FOLDER_STEPS : 0;
}

static bool takes(const struct wildcards *wildcards, const struct step *step, uint8_t byte)
{
    switch (step->kind) {
    case STEP_BYTE: return byte == step->spellings[0] || byte == step->spellings[1];
    case STEP_ONE:
    case STEP_STAR: return byte != '/';
    case STEP_CLASS: return class_has(&wildcards->classes.items[step->argument], byte);
    default: return step->kind == STEP_REST;
    }
}

bool wildcards_takes_slash(const struct wildcards *wildcards, const struct step *step)
{
    return takes(wildcards, step, '/');
}

/* The steps that a run is at, between two bytes. */
struct front {
    uint32_t *steps;
    size_t count;
    uint64_t tick;
};

static void reach(struct front *front, struct step *steps, uint32_t number)
{
    uint64_t *reached = &steps[number].reached[front->tick % 2];
    if (*reached != front->tick)
        front->steps[front->count++] = number;
    *reached = front->tick;
}

bool wildcards_match(struct wildcards *wildcards, uint32_t start, const char *text, size_t length)
{
    struct step *steps = wildcards->steps.items;
    struct front now = {wildcards->live.items, 0, ++wildcards->tick};
    uint32_t *spare = now.steps + wildcards->live.capacity / 2;
    reach(&now, steps, start);
    for (size_t at = 0; at <= length && now.count > 0; at++) {
        struct front next = {spare, 0, ++wildcards->tick};
        for (size_t i = 0; i < now.count; i++) {
            uint32_t number = now.steps[i];
            const struct step *step = &steps[number];
            bool repeats = step->kind == STEP_STAR || step->kind == STEP_REST;
            if (repeats || step->kind == STEP_FORK)
                reach(&now, steps, number + 1);
            if (step->kind == STEP_FORK || step->kind == STEP_JUMP)
                reach(&now, steps, step->argument);
            else if (at < length && takes(wildcards, step, (uint8_t)text[at]))
                reach(&next, steps, number + !repeats);
            else if (at == length && step->kind == STEP_MATCH)
                return true;
        }
        spare = now.steps;
        now = next;
    }
    return false;
}

void wildcards_free(struct wildcards *wildcards)
{
    ARRAY_FREE(&wildcards->steps);
    ARRAY_FREE(&wildcards->classes);
    ARRAY_FREE(&wildcards->live);
}
