#include "pattern/rg/parse/property_names.h"

#include "base/bytes.h"
#include "pattern/rg/parse/unicode.h"

/* Each general category as PCRE2 has it, and then its names. */
static const char *const categories[][2] = {
    {"L", "l letter"},
    {"L&", "lc casedletter"},
    {"Lu", "lu uppercaseletter"},
    {"Ll", "ll lowercaseletter"},
    {"Lt", "lt titlecaseletter"},
    {"Lm", "lm modifierletter"},
    {"Lo", "lo otherletter"},
    {"M", "m mark combiningmark"},
    {"Mn", "mn nonspacingmark"},
    {"Mc", "mc spacingmark"},
    {"Me", "me enclosingmark"},
    {"N", "n number"},
    {"Nd", "nd decimalnumber digit"},
    {"Nl", "nl letternumber"},
    {"No", "no othernumber"},
    {"P", "p punctuation punct"},
    {"Pc", "pc connectorpunctuation"},
    {"Pd", "pd dashpunctuation"},
    {"Ps", "ps openpunctuation"},
    {"Pe", "pe closepunctuation"},
    {"Pi", "pi initialpunctuation"},
    {"Pf", "pf finalpunctuation"},
    {"Po", "po otherpunctuation"},
    {"S", "s symbol"},
    {"Sm", "sm mathsymbol"},
    {"Sc", "sc currencysymbol"},
    {"Sk", "sk modifiersymbol"},
    {"So", "so othersymbol"},
    {"Z", "z separator"},
    {"Zs", "zs spaceseparator"},
    {"Zl", "zl lineseparator"},
    {"Zp", "zp paragraphseparator"},
    {"C", "c other"},
    {"Cc", "cc control cntrl"},
    {"Cf", "cf format"},
    {"Co", "co privateuse"},
    {"Cn", "cn unassigned"},
    {"^Cn", "assigned"},
    {"Any", "any"},
    {"ASCII", "ascii"},
};

#define ONLY_IN_PCRE "cs xan xps xsp xuc xwd unknown zzzz"
#define ONLY_IN_RIPGREP "age gcb graphemeclusterbreak sb sentencebreak wb wordbreak"

/* Whether `name` is one of `names`, which are parted by spaces. */
static bool is_one_of(const char *name, const char *names)
{
    for (size_t length; *names; names += length + (names[length] == ' ')) {
        length = strcspn(names, " ");
        if (strlen(name) == length && memcmp(name, names, length) == 0)
            return true;
    }
    return false;
}

/* Reduce a name as Unicode's loose matching does (UAX #44). False if no property has such a one. */
static bool reduce(struct span name, char reduced[static MAX_PROPERTY_NAME])
{
    bool has_prefix = name.end - name.begin >= 2 && (name.begin[0] | 0x20) == 'i' &&
                      (name.begin[1] | 0x20) == 's';
    size_t length = 0;
    for (const uint8_t *at = name.begin + (has_prefix ? 2 : 0); at < name.end; at++) {
        if (*at == ' ' || *at == '_' || *at == '-' || *at >= 0x80)
            continue;
        if (!is_ascii_word(*at) || length + 1 == MAX_PROPERTY_NAME)
            return false;
        reduced[length++] = (char)(*at | 0x20);
    }
    reduced[length] = '\0';
    /* "isc" is a name in its own right, of a property that no pattern can use. */
    return length > 0 && !(has_prefix && strcmp(reduced, "c") == 0);
}

static enum status add_spelling(struct property_spellings *spellings, const char *kind,
                                const char *name)
{
    char *end = stpcpy(spellings->items[spellings->count++], "\\p{");
    stpcpy(stpcpy(stpcpy(end, kind), name), "}");
    return STATUS_OK;
}

static enum status spell_category(const char *name, struct property_spellings *spellings)
{
    for (size_t i = 0; i < COUNT_OF(categories); i++)
        if (is_one_of(name, categories[i][1]))
            return add_spelling(spellings, "", categories[i][0]);
    return STATUS_BAD_PATTERN;
}

enum status spell_property(struct span name, struct property_spellings *spellings)
{
    spellings->count = 0;
    const uint8_t *sign = name.begin;
    while (sign < name.end && *sign != '=' && *sign != ':')
        sign++;
    char key[MAX_PROPERTY_NAME];
    char value[MAX_PROPERTY_NAME];
    if (sign == name.end) {
        if (!reduce(name, value) || is_one_of(value, ONLY_IN_PCRE))
            return STATUS_BAD_PATTERN;
        if (spell_category(value, spellings) == STATUS_OK)
            return STATUS_OK;
        /* PCRE2 knows the bidirectional classes by such names. */
        if (strncmp(value, "bidi", 4) == 0 && !is_one_of(value + 4, "c control m mirrored"))
            return STATUS_BAD_PATTERN;
        /* To PCRE2, the bare name of a script takes in the script's extensions. */
        add_spelling(spellings, "sc:", value);
        return add_spelling(spellings, "", value);
    }
    /* ripgrep 15 takes "!=" for "=". */
    bool has_bang = *sign == '=' && sign > name.begin && sign[-1] == '!';
    if (!reduce((struct span){name.begin, sign - has_bang}, key))
        return STATUS_BAD_PATTERN;
    if (is_one_of(key, ONLY_IN_RIPGREP))
        return STATUS_DECLINED;
    if (!reduce((struct span){sign + 1, name.end}, value) || is_one_of(value, ONLY_IN_PCRE))
        return STATUS_BAD_PATTERN;
    if (is_one_of(key, "gc generalcategory"))
        return spell_category(value, spellings);
    if (is_one_of(key, "sc script"))
        return add_spelling(spellings, "sc:", value);
    if (is_one_of(key, "scx scriptextensions"))
        return add_spelling(spellings, "scx:", value);
    return STATUS_BAD_PATTERN;
}
