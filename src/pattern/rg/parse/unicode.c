#include "pattern/rg/parse/unicode.h"

#include "base/array.h"
#include "base/bytes.h"
#include "pattern/interner.h"
#include "pattern/pcre/library.h"
#include "pattern/rg/parse/property_names.h"

#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>
#include <wctype.h>

enum {
    KELVIN_SIGN = 0x212a,
    LONG_S = 0x17f,
};

enum answer {
    NOT_ASKED,
    LACKS,
    HAS,
};

struct property {
    struct pcre_code code;
    _Atomic(atomic_uchar *) answers; /* by code point; NULL until the first is asked about */
};

struct unicode {
    _Atomic enum status failure;
    pthread_mutex_t lock; /* held while PCRE2 is asked */
    struct pcre_runner runner;
    struct ARRAY_OF(struct property) properties;
    struct interner spellings; /* of the properties, for PCRE2 */
};

/* The ranges of \w are the circled and squared letters: alphabetic, but classed as symbols. */
static const char *const perl_classes[] = {
    [PROPERTY_WORD] = ("[\\p{L}\\p{M}\\p{Nd}\\p{Nl}\\p{Pc}\\x{200c}\\x{200d}\\x{24b6}-\\x{24e9}"
                       "\\x{1f130}-\\x{1f149}\\x{1f150}-\\x{1f169}\\x{1f170}-\\x{1f189}]"),
    [PROPERTY_DIGIT] = "\\p{Nd}",
    [PROPERTY_SPACE] = "[\\p{Z}\\x{85}]",
};

enum status unicode_new(struct unicode **unicode)
{
    if (!(*unicode = calloc(1, sizeof **unicode)))
        return STATUS_NO_MEMORY;
    (*unicode)->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    for (size_t i = 0; i < COUNT_OF(perl_classes); i++)
        TRY(ARRAY_PUSH(&(*unicode)->properties, (struct property){0}));
    return STATUS_OK;
}

void unicode_free(struct unicode *unicode)
{
    if (!unicode)
        return;
    for (size_t i = 0; i < unicode->properties.count; i++) {
        pcre_code_free(&unicode->properties.items[i].code);
        free(unicode->properties.items[i].answers);
    }
    ARRAY_FREE(&unicode->properties);
    interner_free(&unicode->spellings);
    pcre_runner_free(&unicode->runner);
    pthread_mutex_destroy(&unicode->lock);
    free(unicode);
}

enum status unicode_failure(const struct unicode *unicode)
{
    return unicode->failure;
}

static enum status compile_property(const char *spelling, struct pcre_code *code)
{
    const uint8_t *text = (const uint8_t *)spelling;
    struct pcre_source source = {
        .pattern = {text, text + strlen(spelling)}, .flags = PCRE2_UTF, .is_run_seldom = true};
    return pcre_code_compile(&source, code);
}

static enum status add_property(struct unicode *unicode, const char *spelling, uint32_t *property)
{
    struct pcre_code code;
    TRY(ARRAY_RESERVE(&unicode->properties, 1));
    TRY(compile_property(spelling, &code));
    enum status status = interner_add_bytes(&unicode->spellings, (const uint8_t *)spelling,
                                            strlen(spelling), property);
    *property += COUNT_OF(perl_classes);
    if (status == STATUS_OK && *property == unicode->properties.count)
        return ARRAY_PUSH(&unicode->properties, (struct property){.code = code});
    pcre_code_free(&code);
    return status;
}

enum status unicode_property_named(struct unicode *unicode, struct span name, uint32_t *property)
{
    struct property_spellings spellings;
    TRY(spell_property(name, &spellings));
    for (size_t i = 0; i < spellings.count; i++) {
        enum status status = add_property(unicode, spellings.items[i], property);
        if (status != STATUS_BAD_PATTERN)
            return status;
    }
    return STATUS_DECLINED;
}

static enum status ask_pcre(struct unicode *unicode, uint32_t number, uint32_t character, bool *has)
{
    struct property *property = &unicode->properties.items[number];
    TRY(unicode->failure);
    if (!property->code.code)
        TRY(compile_property(perl_classes[number], &property->code));
    if (!unicode->runner.data)
        TRY(pcre_runner_init(&unicode->runner, 0, 1));
    struct spelling spelling = spell_character(character, true);
    struct span subject = {spelling.bytes, spelling.bytes + spelling.length};
    struct span match;
    TRY(pcre_run(&unicode->runner, &property->code, subject, subject.begin, 0, &match));
    *has = match.begin != NULL;
    /* Only the pages that are written to take up memory. */
    atomic_uchar *answers = property->answers;
    if (!answers && !(answers = calloc(LAST_CODE_POINT + 1, sizeof *answers)))
        return STATUS_NO_MEMORY;
    answers[character] = *has ? HAS : LACKS;
    property->answers = answers;
    return STATUS_OK;
}

bool unicode_has(struct unicode *unicode, uint32_t property, uint32_t character)
{
    if (character < 0x80 && property == PROPERTY_WORD)
        return is_ascii_word(character);
    if (character < 0x80 && property == PROPERTY_DIGIT)
        return is_ascii_digit(character);
    if (character < 0x80 && property == PROPERTY_SPACE)
        return character == ' ' || (character >= '\t' && character <= '\r');
    if (character > LAST_CODE_POINT)
        return false;
    const atomic_uchar *answers = unicode->properties.items[property].answers;
    if (answers && answers[character] != NOT_ASKED)
        return answers[character] == HAS;
    bool has = false;
    pthread_mutex_lock(&unicode->lock);
    enum status status = ask_pcre(unicode, property, character, &has);
    if (status != STATUS_OK)
        unicode->failure = status;
    pthread_mutex_unlock(&unicode->lock);
    return has;
}

static locale_t utf8_locale;

static void load_cases(void)
{
    if (!(utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0)))
        utf8_locale = newlocale(LC_CTYPE_MASK, "en_US.UTF-8", (locale_t)0);
}

static bool has_cases(struct unicode *unicode)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_cases);
    if (!utf8_locale)
        unicode->failure = STATUS_NO_UTF8_LOCALE;
    return utf8_locale != (locale_t)0;
}

/* One character for each set of variants. */
static uint32_t fold(uint32_t character)
{
    switch (character) {
    case 0x0130: /* Turkish alone pairs the dotted I and the dotless i with ASCII's. */
    case 0x0131: return character;
    case 0x1fd3: return 0x0390; /* These three pairs have no capital of one character. */
    case 0x1fe3: return 0x03b0;
    case 0xfb05: return 0xfb06;
    default: return towlower_l(towupper_l(character, utf8_locale), utf8_locale);
    }
}

/* The variants that are neither what they fold to nor the capital of that. */
static const uint16_t third_forms[] = {
    0x00b5, 0x017f, 0x01c5, 0x01c8, 0x01cb, 0x01f2, 0x0345, 0x03c2, 0x03d0, 0x03d1, 0x03d5, 0x03d6,
    0x03f0, 0x03f1, 0x03f4, 0x03f5, 0x1c80, 0x1c81, 0x1c82, 0x1c83, 0x1c84, 0x1c85, 0x1c86, 0x1c87,
    0x1c88, 0x1e9b, 0x1e9e, 0x1fbe, 0x1fd3, 0x1fe3, 0x2126, 0x212a, 0x212b, 0xfb05,
};

size_t unicode_variants(struct unicode *unicode, uint32_t character,
                        uint32_t variants[static MAX_CASE_VARIANTS])
{
    size_t count = 0;
    variants[count++] = character;
    if (is_ascii_letter(character)) {
        variants[count++] = character ^ 0x20;
        if ((character | 0x20) == 'k' || (character | 0x20) == 's')
            variants[count++] = (character | 0x20) == 'k' ? KELVIN_SIGN : LONG_S;
    }
    if (character < 0x80 || character > LAST_CODE_POINT || !has_cases(unicode))
        return count;
    uint32_t folded = fold(character);
    uint32_t capital = towupper_l(folded, utf8_locale);
    if (folded != character)
        variants[count++] = folded;
    if (capital != character && capital != folded && fold(capital) == folded)
        variants[count++] = capital;
    for (size_t i = 0; i < COUNT_OF(third_forms) && count < MAX_CASE_VARIANTS; i++)
        if (third_forms[i] != character && fold(third_forms[i]) == folded)
            variants[count++] = third_forms[i];
    return count;
}

bool unicode_is_upper(struct unicode *unicode, uint32_t character)
{
    if (character < 0x80)
        return character - 'A' < 26;
    /* The C library counts title case too: digraphs, and Greek with a small iota beside it. */
    bool has_iota = (character >= 0x1f88 && character <= 0x1faf) || character == 0x1fbc ||
                    character == 0x1fcc || character == 0x1ffc;
    return !has_iota && has_cases(unicode) && iswupper_l(character, utf8_locale) &&
           !iswlower_l(character, utf8_locale);
}
