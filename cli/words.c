#include "cli/words.h"

#include "cli/cli.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static void *need(void *memory)
{
    if (memory)
        return memory;
    complain(NO_MEMORY);
    exit(STATUS_FAILED);
}

__attribute__((format(printf, 1, 0))) static char *text_from(const char *format, va_list arguments)
{
    char *text = NULL;
    return need(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_from(format, arguments);
    va_end(arguments);
    return text;
}

const char *words_add(struct words *words, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *word = text_from(format, arguments);
    va_end(arguments);

    words->list = need(reallocarray(words->list, words->count + 2, sizeof *words->list));
    words->list[words->count++] = word;
    words->list[words->count] = NULL;
    return word;
}

void words_add_all(struct words *words, const struct words *more)
{
    for (size_t i = 0; i < more->count; i++)
        words_add(words, "%s", more->list[i]);
}

void words_finish(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->list[i]);
    free(words->list);
    *words = (struct words){0};
}

char *text_replace(const char *text, const char *old, const char *replacement)
{
    char *replaced = NULL;
    size_t size = 0;
    FILE *stream = need(open_memstream(&replaced, &size));
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
        fprintf(stream, "%.*s%s", (int)(found - text), text, replacement);
    fputs(text, stream);
    return need(fclose(stream) == 0 ? replaced : NULL);
}

char *shell_word(const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@";
    if (*word && *word != '=' && !word[strspn(word, plain)])
        return text_format("%s", word);
    char *inside = text_replace(word, "'", "'\\''");
    char *quoted = text_format("'%s'", inside);
    free(inside);
    return quoted;
}

char *shell_line(const struct words *words)
{
    char *line = NULL;
    size_t size = 0;
    FILE *stream = need(open_memstream(&line, &size));
    for (size_t i = 0; i < words->count; i++) {
        char *word = shell_word(words->list[i]);
        fprintf(stream, "%s%s", i ? " " : "", word);
        free(word);
    }
    return need(fclose(stream) == 0 ? line : NULL);
}
