/* Numbers as people write them. Nothing here depends on the locale. */
#include "base/text.h"
#include "smp/settings/setting.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MILLISECONDS = 1000 };

static const struct suffix {
    enum setting_form form;
    const char *name;
    uint64_t scale;
} suffixes[] = {
    {FORM_COUNT, "", 1},
    {FORM_COUNT, "k", 1000},
    {FORM_COUNT, "M", 1000000},
    {FORM_COUNT, "G", 1000000000},
    {FORM_COUNT, "kHz", 1000},
    {FORM_COUNT, "MHz", 1000000},
    {FORM_COUNT, "GHz", 1000000000},
    {FORM_HEX, "", 1},
    {FORM_SIZE, "", 1},
    {FORM_SIZE, "B", 1},
    {FORM_SIZE, "K", 1024},
    {FORM_SIZE, "KB", 1024},
    {FORM_SIZE, "KiB", 1024},
    {FORM_SIZE, "M", MIB},
    {FORM_SIZE, "MB", MIB},
    {FORM_SIZE, "MiB", MIB},
    {FORM_SIZE, "G", 1024 * MIB},
    {FORM_SIZE, "GB", 1024 * MIB},
    {FORM_SIZE, "GiB", 1024 * MIB},
    {FORM_SECONDS, "", MILLISECONDS},
    {FORM_SECONDS, "ms", 1},
    {FORM_SECONDS, "s", MILLISECONDS},
    {FORM_SECONDS, "m", 60000},
    {FORM_SECONDS, "h", 3600000},
};

/* digits x 10^exponent */
struct decimal {
    uint64_t digits;
    int64_t exponent;
};

/* What is too large stays at the largest value, which no setting accepts. */
static uint64_t multiply_add(uint64_t value, uint64_t factor, uint64_t addend)
{
    const bool overflow =
        __builtin_mul_overflow(value, factor, &value) || __builtin_add_overflow(value, addend, &value);
    return overflow ? UINT64_MAX : value;
}

/* Appends the digits at *text to *value, and counts them. */
static int64_t scan_digits(const char **text, uint32_t base, uint64_t *value)
{
    int64_t count = 0;
    for (;; ++*text) {
        const int letter = tolower((unsigned char)**text);
        if (letter == '_' && count > 0)
            continue;
        if (!(base == 16 ? isxdigit(letter) : isdigit(letter)))
            return count;
        *value = multiply_add(*value, base, (uint64_t)(isdigit(letter) ? letter - '0' : letter - 'a' + 10));
        count++;
    }
}

static bool scan_number(const char **text, struct decimal *number)
{
    enum { ANY_MORE_OVERFLOWS = 64 };
    *text += **text == '+';
    if (strncasecmp(*text, "0x", 2) == 0) {
        *text += 2;
        return scan_digits(text, 16, &number->digits) > 0;
    }
    const int64_t whole_digits = scan_digits(text, 10, &number->digits);
    if (**text == '.') {
        ++*text;
        number->exponent = -scan_digits(text, 10, &number->digits);
    }
    if (whole_digits == 0 && number->exponent == 0)
        return false;
    if (tolower((unsigned char)**text) != 'e')
        return true;

    uint64_t exponent = 0;
    *text += (*text)[1] == '+' ? 2 : 1;
    const bool has_digits = scan_digits(text, 10, &exponent) > 0;
    number->exponent += (int64_t)min_u64(exponent, ANY_MORE_OVERFLOWS);
    return has_digits;
}

/* False if it is no whole number. */
static bool evaluate(struct decimal number, uint64_t scale, uint64_t *value)
{
    *value = multiply_add(number.digits, scale, 0);
    for (; number.exponent > 0; number.exponent--)
        *value = multiply_add(*value, 10, 0);
    for (; number.exponent < 0; number.exponent++, *value /= 10)
        if (*value % 10)
            return false;
    return true;
}

static bool parse_number(enum setting_form form, const char *text, uint64_t *value)
{
    struct decimal number = {0};
    if (!scan_number(&text, &number))
        return false;
    text += strspn(text, " ");
    /* In much of the world 10.000 is ten thousand. */
    if (form != FORM_SECONDS && number.exponent == -3 && !*text)
        return false;
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (suffixes[i].form == form && strcasecmp(text, suffixes[i].name) == 0)
            return evaluate(number, suffixes[i].scale, value);
    return false;
}

bool setting_parse(const struct setting *setting, const char *text, uint64_t *value, struct vzsim_error *error)
{
    for (const struct setting_word *word = setting->words; word && word->name; word++) {
        if (strcasecmp(text, word->name) == 0) {
            *value = word->value;
            return true;
        }
    }
    const struct phrase range = setting_range(setting);
    if (!*text)
        return FAIL(error, "has no value; give %s", range.text);
    if (!parse_number(setting->form, text, value))
        return FAIL(error, "cannot be '%.80s'; give %s", text, range.text);
    if (*value < setting->least || *value > setting->most)
        return FAIL(error, "%.80s is out of range; give %s", text, range.text);
    return true;
}

const char *setting_word(const struct setting *setting, uint64_t value)
{
    for (const struct setting_word *word = setting->words; word && word->name; word++)
        if (word->value == value)
            return word->name;
    return NULL;
}

struct phrase setting_number(enum setting_form form, uint64_t value)
{
    struct phrase phrase;
    if (form == FORM_HEX)
        snprintf(phrase.text, sizeof phrase.text, "0x%08" PRIx64, value);
    else if (form == FORM_SECONDS && value % MILLISECONDS)
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 "ms", value);
    else if (form == FORM_SECONDS)
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 "s", value / MILLISECONDS);
    else if (form == FORM_SIZE && value && value % MIB == 0)
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 "M", value / MIB);
    else if (form == FORM_SIZE && value && value % 1024 == 0)
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 "K", value / 1024);
    else
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu64, value);
    return phrase;
}

struct phrase setting_range(const struct setting *setting)
{
    if (setting->form == FORM_FLAG)
        return (struct phrase){"on or off"};
    if (setting->form == FORM_TEXT)
        return (struct phrase){"text"};

    struct phrase range;
    struct text text = TEXT_IN(range.text);
    if (setting->form != FORM_CHOICE)
        text_add(&text, "%s to %s", setting_number(setting->form, setting->least).text,
                 setting_number(setting->form, setting->most).text);
    for (const struct setting_word *word = setting->words; word && word->name; word++) {
        if (text.length)
            text_add(&text, word[1].name ? ", " : " or ");
        text_add(&text, "%s", word->name);
    }
    return range;
}
