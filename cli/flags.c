#include "cli/flags.h"

#include <string.h>

bool flag_is(const char *word, const char *name, const char **value)
{
    if (word[0] != '-')
        return false;
    word += word[1] == '-' ? 2 : 1;
    const size_t length = strcspn(word, "=");
    *value = word[length] ? word + length + 1 : NULL;
    return strncmp(name, word, length) == 0 && !name[length];
}

int flag_take(const struct flag *flags, char ***words, const char **value)
{
    for (int row = 0; flags[row].name; row++) {
        if (!flag_is(**words, flags[row].name, value))
            continue;
        if (!*value)
            *value = *++*words;
        if (!*value || !**value) {
            complain("--%s needs a value: --%s %s", flags[row].name, flags[row].name, flags[row].value);
            return FLAG_REFUSED;
        }
        return row;
    }
    return FLAG_OTHER;
}

bool flags_parse(const struct flag *flags, char **words, const char **values)
{
    char **kept = words;
    for (; *words; words++) {
        const char *value = NULL;
        const int row = flag_take(flags, &words, &value);
        if (row == FLAG_REFUSED)
            return false;
        if (row != FLAG_OTHER)
            values[row] = value;
        else if (**words == '-')
            return REFUSE("unknown option '%s'; see `vzsim --help`", *words);
        else
            *kept++ = *words;
    }
    *kept = NULL;
    return true;
}

void flags_print_help(const char *command, const struct flag *flags)
{
    enum { USAGE_WIDTH = 19 };
    printf("\nOptions of %s\n", command);
    for (; flags->name; flags++)
        if (flags->help)
            printf("    --%s %-*s %s\n", flags->name, USAGE_WIDTH - 2 - (int)strlen(flags->name), flags->value,
                   flags->help);
}
