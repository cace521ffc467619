#include "pattern/parse/collation.h"

#include "base/bytes.h"
#include "os/bracket.h"
#include "pattern/multibyte/to_utf8.h"

#include <stdatomic.h>

enum {
    REMEMBERED = 0x10000, /* characters, four to a byte */
    IS_KNOWN = 1,
    IS_MEMBER = 2,
};

struct collation {
    regex_t matcher;
    bool utf8;
    bool recoded;
    bool has_narrow[256];            /* the answers for characters of one byte */
    _Atomic(atomic_uchar *) answers; /* for wide ones, once any has been asked about */
};

static bool ask(struct collation *collation, uint32_t character)
{
    struct spelling spelling = collation->recoded ? spell_in_locale(character)
                                                  : spell_character(character, collation->utf8);
    return spelling.length > 0 &&
           os_bracket_has(&collation->matcher, (const char *)spelling.bytes, spelling.length);
}

static uint32_t narrow_end(const struct collation *collation)
{
    return collation->utf8 ? 0x80 : 0x100;
}

/* NULL without memory. */
static atomic_uchar *answers_of(struct collation *collation)
{
    atomic_uchar *answers = atomic_load(&collation->answers);
    if (answers)
        return answers;
    atomic_uchar *made = calloc(REMEMBERED / 4, sizeof *made);
    if (atomic_compare_exchange_strong(&collation->answers, &answers, made))
        return made;
    free(made);
    return answers;
}

bool collation_has(struct collation *collation, uint32_t character)
{
    if (character < narrow_end(collation))
        return collation->has_narrow[character];
    atomic_uchar *answers = character < REMEMBERED ? answers_of(collation) : NULL;
    if (!answers)
        return ask(collation, character);
    unsigned shift = character % 4 * 2;
    unsigned answer = (unsigned)atomic_load(&answers[character / 4]) >> shift;
    if (!(answer & IS_KNOWN)) {
        answer = IS_KNOWN | (ask(collation, character) ? IS_MEMBER : 0);
        atomic_fetch_or(&answers[character / 4], (unsigned char)(answer << shift));
    }
    return answer & IS_MEMBER;
}

static enum status compile(struct collation *collation, struct span bracket, bool ignore_case,
                           enum pattern_fault *fault)
{
    int error = os_bracket_compile(&collation->matcher, (const char *)bracket.begin,
                                   (size_t)(bracket.end - bracket.begin), ignore_case);
    if (error) {
        *fault = error == REG_ERANGE     ? FAULT_RANGE
                 : error == REG_ECOLLATE ? FAULT_COLLATION
                                         : FAULT_OPEN_BRACKET;
        return error == REG_ESPACE ? STATUS_NO_MEMORY : STATUS_BAD_PATTERN;
    }
    for (uint32_t character = 0; character < narrow_end(collation); character++)
        collation->has_narrow[character] = ask(collation, character);
    return STATUS_OK;
}

static enum status compile_recoded(struct collation *collation, struct span bracket,
                                   bool ignore_case, enum pattern_fault *fault)
{
    struct byte_array text = {0};
    enum status status = recode_back(bracket, &text);
    if (status == STATUS_OK)
        status = compile(collation, (struct span){text.items, text.items + text.count}, ignore_case,
                         fault);
    ARRAY_FREE(&text);
    return status;
}

static void collation_free(struct collation *collation)
{
    if (collation) {
        regfree(&collation->matcher);
        free(atomic_load(&collation->answers));
    }
    free(collation);
}

static enum status collation_new(struct span bracket, const struct pattern_options *options,
                                 struct collation **made, enum pattern_fault *fault)
{
    struct collation *collation = calloc(1, sizeof *collation);
    if (!collation)
        return STATUS_NO_MEMORY;
    collation->utf8 = options->utf8;
    collation->recoded = options->recoded;
    enum status status = (options->recoded ? compile_recoded : compile)(
        collation, bracket, options->ignore_case, fault);
    if (status == STATUS_OK)
        *made = collation;
    else
        collation_free(collation);
    return status;
}

enum status collations_add(struct collations *all, struct span bracket,
                           const struct pattern_options *options, struct collation **collation,
                           enum pattern_fault *fault)
{
    uint32_t number;
    TRY(ARRAY_RESERVE(&all->made, 1));
    TRY(interner_add_bytes(&all->texts, bracket.begin, (size_t)(bracket.end - bracket.begin),
                           &number));
    if (number == all->made.count)
        all->made.items[all->made.count++] = NULL;
    if (!all->made.items[number])
        TRY(collation_new(bracket, options, &all->made.items[number], fault));
    *collation = all->made.items[number];
    return STATUS_OK;
}

void collations_free(struct collations *all)
{
    for (size_t i = 0; i < all->made.count; i++)
        collation_free(all->made.items[i]);
    ARRAY_FREE(&all->made);
    interner_free(&all->texts);
}
