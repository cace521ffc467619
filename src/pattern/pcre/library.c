#include "pattern/pcre/library.h"

#include "base/bytes.h"
#include "base/library.h"
#include "base/text/utf8.h"
#include "pattern/parse/characters.h"

#include <stdlib.h>

#define FIRST_STACK_SIZE MIB
#define MAX_STACK_SIZE (1024 * MIB)
#define STACK_GROWTH 4

#define EACH_FUNCTION(DO)                                                                          \
    DO(pcre2_code_free_8)                                                                          \
    DO(pcre2_compile_8)                                                                            \
    DO(pcre2_compile_context_create_8)                                                             \
    DO(pcre2_compile_context_free_8)                                                               \
    DO(pcre2_get_error_message_8)                                                                  \
    DO(pcre2_get_ovector_pointer_8)                                                                \
    DO(pcre2_jit_compile_8)                                                                        \
    DO(pcre2_jit_match_8)                                                                          \
    DO(pcre2_jit_stack_assign_8)                                                                   \
    DO(pcre2_jit_stack_create_8)                                                                   \
    DO(pcre2_jit_stack_free_8)                                                                     \
    DO(pcre2_maketables_8)                                                                         \
    DO(pcre2_maketables_free_8)                                                                    \
    DO(pcre2_match_8)                                                                              \
    DO(pcre2_match_context_create_8)                                                               \
    DO(pcre2_match_context_free_8)                                                                 \
    DO(pcre2_match_data_create_8)                                                                  \
    DO(pcre2_match_data_free_8)                                                                    \
    DO(pcre2_pattern_info_8)                                                                       \
    DO(pcre2_set_callout_8)                                                                        \
    DO(pcre2_set_character_tables_8)                                                               \
    DO(pcre2_set_compile_extra_options_8)                                                          \
    DO(pcre2_set_match_limit_8)                                                                    \
    DO(pcre2_set_newline_8)                                                                        \
    DO(pcre2_set_parens_nest_limit_8)

static struct LIBRARY_TABLE(EACH_FUNCTION) api;
static struct library api_library = LIBRARY(PCRE2, EACH_FUNCTION, &api);

static enum status compile_in(pcre2_compile_context *context, const struct pcre_source *source,
                              struct pcre_code *code)
{
    if (!(source->flags & PCRE2_UTF) && !source->ignores_locale) {
        if (!(code->tables = api.pcre2_maketables(NULL)))
            return STATUS_NO_MEMORY;
        api.pcre2_set_character_tables(context, code->tables);
    }
    api.pcre2_set_newline(context, source->breaks_at_cr ? PCRE2_NEWLINE_ANYCRLF : PCRE2_NEWLINE_LF);
    api.pcre2_set_compile_extra_options(context, source->extra_flags);
    if (source->max_nesting)
        api.pcre2_set_parens_nest_limit(context, source->max_nesting);
    int error;
    code->code = api.pcre2_compile(source->pattern.begin,
                                   (size_t)(source->pattern.end - source->pattern.begin),
                                   source->flags, &error, &code->error_offset, context);
    if (code->code)
        return STATUS_OK;
    api.pcre2_get_error_message(error, (uint8_t *)code->error, sizeof code->error);
    return error == PCRE2_ERROR_HEAP_FAILED ? STATUS_NO_MEMORY : STATUS_BAD_PATTERN;
}

enum status pcre_code_compile(const struct pcre_source *source, struct pcre_code *code)
{
    *code = (struct pcre_code){0};
    TRY(library_load(&api_library));
    pcre2_compile_context *context = api.pcre2_compile_context_create(NULL);
    if (!context)
        return STATUS_NO_MEMORY;
    enum status status = compile_in(context, source, code);
    api.pcre2_compile_context_free(context);
    TRY(status);
    uint32_t flags = 0;
    api.pcre2_pattern_info(code->code, PCRE2_INFO_ALLOPTIONS, &flags);
    code->is_utf = flags & PCRE2_UTF;
    /* Only pcre2_match heeds all leading settings, such as (*NO_JIT) and (*NOTEMPTY). */
    bool has_settings = source->pattern.end - source->pattern.begin >= 2 &&
                        memcmp(source->pattern.begin, "(*", 2) == 0;
    code->is_direct = !source->is_run_seldom &&
                      api.pcre2_jit_compile(code->code, PCRE2_JIT_COMPLETE) == 0 && !has_settings;
    return STATUS_OK;
}

void pcre_code_free(struct pcre_code *code)
{
    if (code->code)
        api.pcre2_code_free(code->code);
    if (code->tables)
        api.pcre2_maketables_free(NULL, code->tables);
}

enum status pcre_code_list_groups(const struct pcre_code *code, struct syntax *syntax)
{
    uint32_t count = 0;
    uint32_t entry_size = 0;
    const uint8_t *entry = NULL;
    api.pcre2_pattern_info(code->code, PCRE2_INFO_CAPTURECOUNT, &syntax->group_count);
    api.pcre2_pattern_info(code->code, PCRE2_INFO_NAMECOUNT, &count);
    api.pcre2_pattern_info(code->code, PCRE2_INFO_NAMEENTRYSIZE, &entry_size);
    api.pcre2_pattern_info(code->code, PCRE2_INFO_NAMETABLE, (void *)&entry);
    for (; count > 0; count--, entry += entry_size) {
        struct span name = {entry + 2, entry + 2 + strlen((const char *)entry + 2)};
        TRY(syntax_name_group(syntax, name, (uint32_t)entry[0] << 8 | entry[1]));
    }
    return STATUS_OK;
}

enum status pcre_runner_init(struct pcre_runner *runner, uint32_t match_limit, uint32_t groups)
{
    *runner = (struct pcre_runner){.data = api.pcre2_match_data_create(groups, NULL),
                                   .context = api.pcre2_match_context_create(NULL)};
    if (!runner->data || !runner->context)
        return STATUS_NO_MEMORY;
    if (match_limit)
        api.pcre2_set_match_limit(runner->context, match_limit);
    runner->offsets = api.pcre2_get_ovector_pointer(runner->data);
    return STATUS_OK;
}

void pcre_runner_free(struct pcre_runner *runner)
{
    if (runner->data)
        api.pcre2_match_data_free(runner->data);
    if (runner->context)
        api.pcre2_match_context_free(runner->context);
    if (runner->stack)
        api.pcre2_jit_stack_free(runner->stack);
}

void pcre_runner_set_callout(struct pcre_runner *runner,
                             int (*callout)(pcre2_callout_block *block, void *context),
                             void *context)
{
    api.pcre2_set_callout(runner->context, callout, context);
}

static enum status grow_stack(struct pcre_runner *runner)
{
    if (runner->stack_size >= MAX_STACK_SIZE)
        return STATUS_MATCH_LIMIT;
    size_t size = MAX(runner->stack_size * STACK_GROWTH, FIRST_STACK_SIZE);
    pcre2_jit_stack *stack = api.pcre2_jit_stack_create(FIRST_STACK_SIZE, size, NULL);
    if (!stack)
        return STATUS_NO_MEMORY;
    api.pcre2_jit_stack_assign(runner->context, NULL, stack);
    if (runner->stack)
        api.pcre2_jit_stack_free(runner->stack);
    runner->stack = stack;
    runner->stack_size = size;
    return STATUS_OK;
}

enum status pcre_run(struct pcre_runner *runner, const struct pcre_code *code, struct span subject,
                     const uint8_t *from, uint32_t flags, struct span *match)
{
    *match = (struct span){NULL, NULL};
    int result;
    while ((result = (code->is_direct ? api.pcre2_jit_match : api.pcre2_match)(
                code->code, subject.begin, (size_t)(subject.end - subject.begin),
                (size_t)(from - subject.begin), flags | PCRE2_NO_UTF_CHECK, runner->data,
                runner->context)) == PCRE2_ERROR_JIT_STACKLIMIT)
        TRY(grow_stack(runner));
    if (result >= 0)
        *match =
            (struct span){subject.begin + runner->offsets[0], subject.begin + runner->offsets[1]};
    if (result >= 0 || result == PCRE2_ERROR_NOMATCH)
        return STATUS_OK;
    return result == PCRE2_ERROR_NOMEMORY ? STATUS_NO_MEMORY : STATUS_MATCH_LIMIT;
}

const uint8_t *pcre_well_formed_end(struct span text)
{
    while (text.begin < text.end) {
        if (*text.begin < 0x80) {
            text.begin += utf8_ascii_prefix(text.begin, (size_t)(text.end - text.begin));
            continue;
        }
        struct character next = first_character(text, true);
        if (next.value > LAST_CODE_POINT)
            break;
        text.begin += next.length;
    }
    return text.begin;
}
