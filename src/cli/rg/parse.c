/* getopt will not serve: a value may follow a letter after "=", a name is never abridged, and
 * POSIXLY_CORRECT has no say. */
#include "cli/rg/parse.h"

#include "cli/messages.h"
#include "cli/name.h"
#include "cli/rg/flag.h"

const struct flag_group *const flag_groups[] = {&pattern_flags, &file_flags,    &input_flags,
                                                &output_flags,  &general_flags, NULL};

struct parser {
    struct rg_settings *settings;
    const struct words *words;
    size_t at; /* the word in hand */
};

static bool is_spelled(const char *known, const char *name, size_t length)
{
    return length > 0 && *known == *name && strncmp(known, name, length) == 0 && !known[length];
}

/* Set use->flag and use->on, and give the flag's group; or NULL. A name of one byte is a letter. */
static const struct flag_group *find_flag(const char *name, size_t length, struct flag_use *use)
{
    for (const struct flag_group *const *group = flag_groups; *group; group++) {
        for (size_t i = 0; i < (*group)->count; i++) {
            const struct flag *flag = use->flag = &(*group)->flags[i];
            use->on = length == 1 ? flag->letter == *name : is_spelled(flag->name, name, length);
            if (use->on || is_spelled(flag->negation, name, length))
                return *group;
        }
    }
    return NULL;
}

static _Noreturn void reject_flag(const struct parser *parser, const char *problem, bool is_short,
                                  const char *name, size_t length)
{
    const struct word *word = &parser->words->items[parser->at];
    const char *dashes = is_short ? "-" : "--";
    if (word->line > 0)
        die("%s %s%.*s at %s:%zu", problem, dashes, (int)length, name, parser->words->config_path,
            word->line);
    die("%s %s%.*s; try '%s --help'", problem, dashes, (int)length, name, program_name());
}

static void apply(struct rg_settings *settings, const struct flag_group *group,
                  const struct flag_use *use)
{
    unsigned effect = use->flag->effect;
    unsigned kind = effect & (EFFECT_SETS | EFFECT_CLEARS);
    if (kind)
        *(bool *)((char *)settings + (effect - kind)) = use->on == (kind == EFFECT_SETS);
    else
        group->take(settings, use);
}

/* Take the flag whose name is the first `length` bytes of `name`. Gives the rest of its word. */
static const char *take_flag(struct parser *parser, const char *name, size_t length, bool is_short)
{
    struct flag_use use = {.is_short = is_short, .words = parser->words, .first_word = parser->at};
    const struct flag_group *group = find_flag(name, length, &use);
    if (!group)
        reject_flag(parser, "unrecognized flag", is_short, name, length);
    const char *rest = name + length;
    bool takes_value = use.on && use.flag->value[0];
    if (!takes_value && *rest == '=')
        reject_flag(parser, "no value can follow", is_short, name, length);
    if (takes_value && !*rest && parser->at + 1 == parser->words->count)
        reject_flag(parser, "a value must follow", is_short, name, length);
    if (takes_value)
        use.value = *rest ? rest + (*rest == '=') : parser->words->items[++parser->at].text;
    use.last_word = parser->at;
    apply(parser->settings, group, &use);
    return takes_value ? "" : rest;
}

void settings_parse(struct rg_settings *settings, const struct words *words)
{
    *settings = (struct rg_settings){
        .filter = {.sources = IGNORE_ALL, .skips_hidden = true},
        .search.scan = {.max_count = UNLIMITED, .binary = BINARY_NO_MATCH, .within.end = UNLIMITED},
        .regex_size_limit = DEFAULT_REGEX_SIZE_LIMIT,
    };
    rg_format_init(&settings->format);
    rg_styles_init(&settings->styles);
    bool has_flags = true;
    for (struct parser parser = {settings, words, 0}; parser.at < words->count; parser.at++) {
        char *word = words->items[parser.at].text;
        if (!has_flags || word[0] != '-' || word[1] == '\0')
            must(ARRAY_PUSH(&settings->operands, word));
        else if (strcmp(word, "--") == 0)
            has_flags = false;
        else if (word[1] == '-')
            take_flag(&parser, word + 2, strcspn(word + 2, "="), false);
        else
            for (const char *letters = word + 1; *letters;)
                letters = take_flag(&parser, letters, 1, true);
    }
}

void settings_free(struct rg_settings *settings)
{
    for (size_t i = 0; i < settings->separators.count; i++)
        free(settings->separators.items[i]);
    ARRAY_FREE(&settings->separators);
    ARRAY_FREE(&settings->operands);
    ARRAY_FREE(&settings->pattern_sources);
    ARRAY_FREE(&settings->own_words);
    ARRAY_FREE(&settings->filter.arguments);
}
