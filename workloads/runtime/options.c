#include "runtime/options.h"

#include "runtime/runtime.h"

static void print_values(const struct option *option)
{
    if (!option->choices) {
        printf("%u to %u", option->min, option->max);
        return;
    }
    for (const char *const *word = option->choices; *word; word++)
        printf("%s%s", word == option->choices ? "" : ", ", *word);
}

static void print_help(const struct option *option)
{
    printf("  %-14s %s\n  %-14s ", option->name, option->help, "");
    print_values(option);
    if (option->choices)
        printf("; default %s\n", option->choices[*option->value]);
    else if (*option->value >= option->min && *option->value <= option->max)
        printf("; default %u\n", *option->value);
    else
        printf("; by default it fits the machine\n");
}

static _Noreturn void show_help(const char *summary, const struct option *const *tables)
{
    printf("%s\n\nOptions, each followed by a value:\n", summary);
    for (; *tables; tables++)
        for (const struct option *option = *tables; option->name; option++)
            print_help(option);
    exit(0);
}

static bool parse_number(const struct option *option, const char *text)
{
    uint64_t number = 0;

    do {
        if (*text < '0' || *text > '9')
            return false;
        number = number * 10 + (uint32_t)(*text - '0');
        if (number > option->max)
            return false;
    } while (*++text);
    *option->value = (uint32_t)number;
    return number >= option->min;
}

static bool parse_choice(const struct option *option, const char *text)
{
    for (uint32_t i = 0; option->choices[i]; i++) {
        if (strcmp(option->choices[i], text) == 0) {
            *option->value = i;
            return true;
        }
    }
    return false;
}

static void parse_value(const struct option *option, const char *text)
{
    if (option->choices ? parse_choice(option, text) : parse_number(option, text))
        return;
    printf("%s: '%s' is not valid; give %s", option->name, text, option->choices ? "one of " : "a number from ");
    print_values(option);
    refuse("%s", "");
}

static const struct option *find_option(const char *argument, const struct option *const *tables)
{
    for (; *tables; tables++) {
        for (const struct option *option = *tables; option->name; option++) {
            size_t length = strlen(option->name);

            if (strncmp(argument, option->name, length) == 0 && (!argument[length] || argument[length] == '='))
                return option;
        }
    }
    refuse("%s: the workload has no such option; '-- --help' lists them", argument);
}

void options_parse(int argc, char **argv, const char *summary, const struct option *const *tables)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            show_help(summary, tables);

    for (int i = 1; i < argc; i++) {
        const struct option *option = find_option(argv[i], tables);
        const char *rest = argv[i] + strlen(option->name);

        if (!*rest && ++i == argc)
            refuse("%s: its value is missing; '-- --help' describes it", option->name);
        parse_value(option, *rest ? rest + 1 : argv[i]);
    }
}
