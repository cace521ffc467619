#include "cli/rg/flag_values.h"

#include "base/text/utf8.h"
#include "cli/messages.h"
#include "cli/values.h"

static const char digits[] = "0123456789";

/* The flag, and its place if that is in a file. The caller frees it. */
static char *label_of(const struct flag_use *use)
{
    size_t line = use->words->items[use->last_word].line;
    if (line == 0)
        return formatted("--%s", use->flag->name);
    return formatted("--%s at %s:%zu", use->flag->name, use->words->config_path, line);
}

void reject_value(const struct flag_use *use, const char *advice)
{
    die("invalid argument '%s' for %s; %s", use->value, label_of(use), advice);
}

const char *text_value(const struct flag_use *use)
{
    if (!utf8_is_valid((const uint8_t *)use->value, strlen(use->value)))
        reject_value(use, "it must be UTF-8");
    return use->value;
}

/* The number that the digits at `text` spell, times 2 to the power of `shift`. */
static uint64_t scaled_number(const struct flag_use *use, const char *text, unsigned shift)
{
    errno = 0;
    unsigned long long number = strtoull(text, NULL, 10);
    if (errno != 0 || number > UINT64_MAX >> shift)
        reject_value(use, "it is too large");
    return (uint64_t)number << shift;
}

uint64_t number_value(const struct flag_use *use)
{
    const char *text = use->value + (use->value[0] == '+');
    if (!*text || text[strspn(text, digits)])
        reject_value(use, "give a whole number");
    return scaled_number(use, text, 0);
}

uint64_t size_value(const struct flag_use *use)
{
    static const char *const units[] = {"", "K", "M", "G"};
    size_t length = strspn(use->value, digits);
    for (unsigned i = 0; i < COUNT_OF(units) && length > 0; i++)
        if (strcmp(use->value + length, units[i]) == 0)
            return scaled_number(use, use->value, 10 * i);
    reject_value(use, "give a whole number, with K, M or G if you like");
}

unsigned word_value(const struct flag_use *use, const char *const *words)
{
    char *label = label_of(use);
    unsigned word = parse_word(label, use->value, words, false);
    free(label);
    return word;
}

/* The byte that starts *text, which moves past it. A backslash that starts no escape is itself. */
static char take_byte(const char **text)
{
    static const char letters[] = "0tnr\\";
    static const char meanings[] = "\0\t\n\r\\";
    const char *at = (*text)++;
    if (at[0] != '\\' || at[1] == '\0')
        return at[0];
    const char *letter = strchr(letters, at[1]);
    if (letter) {
        *text = at + 2;
        return meanings[letter - letters];
    }
    if (at[1] != 'x' || strspn(at + 2, "0123456789abcdefABCDEF") < 2)
        return at[0];
    *text = at + 4;
    return (char)strtoul((char[]){at[2], at[3], '\0'}, NULL, 16);
}

struct rg_string separator_value(struct rg_settings *settings, const struct flag_use *use)
{
    const char *text = text_value(use);
    char *bytes = must_have(malloc(strlen(text) + 1));
    must(ARRAY_PUSH(&settings->separators, bytes));
    size_t length = 0;
    while (*text)
        bytes[length++] = take_byte(&text);
    return (struct rg_string){bytes, length};
}
