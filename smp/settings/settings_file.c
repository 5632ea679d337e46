/*
 * Settings files. inih finds the sections and names. It is fed trimmed lines, so that indenting continues nothing, and
 * values are taken from those lines, so that its limit on their length does not apply.
 */
#include "base/unicode.h"
#include "smp/settings/setting.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct reader {
    struct settings *settings;
    enum origin origin;
    char *line, *rest;
    int number; /* of the line */
    struct {
        const char *value;
        int number;
    } earlier[MAX_SETTINGS];
    bool failed;
    struct vzsim_error *error;
};

/* The last is the end-of-file mark of DOS. */
#define BLANKS " \t\f\x1a"

static char *trim(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && strchr(BLANKS, text[length - 1]))
        text[--length] = '\0';
    return text + strspn(text, BLANKS);
}

/* What follows the name, less its comment or its quotes. */
static const char *value_of(char *line)
{
    char *value = trim(line + strcspn(line, "=:") + 1);
    char *closing = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    if (closing && strchr(";#", closing[1 + strspn(closing + 1, BLANKS)])) {
        *closing = '\0';
        return value + 1;
    }
    char *end = value;
    while (*end && !(strchr(";#", *end) && (end == value || strchr(BLANKS, end[-1]))))
        end++;
    *end = '\0';
    return trim(value);
}

static char *next_line(char *buffer, int size, void *context)
{
    struct reader *reader = context;
    if (!reader->rest || reader->failed)
        return NULL;
    reader->line = trim(strsep(&reader->rest, "\n"));
    reader->number++;
    snprintf(buffer, (size_t)size, "%.*s\n", size - 3, reader->line);
    return buffer;
}

static bool take(struct reader *reader, const char *typed_section, const char *typed_name)
{
    struct phrase section;
    struct phrase name;
    char key[2 * sizeof name.text];
    snprintf(section.text, sizeof section.text, "%s", typed_section);
    snprintf(name.text, sizeof name.text, "%s", typed_name);
    snprintf(key, sizeof key, "%s%s%s", trim(section.text), *typed_section ? "." : "", trim(name.text));

    /* A whole key means the same under any heading. */
    const struct setting *setting = strchr(name.text, '.') ? setting_find(name.text, reader->error) : NULL;
    if (!setting)
        setting = setting_find(key, reader->error);
    if (!setting)
        return false;

    const char *value = value_of(reader->line);
    const size_t row = (size_t)(setting - setting_table);
    if (!unicode_is_utf8(value))
        return FAIL(reader->error, "%s: its value is in a legacy code page; save the file as UTF-8", setting->key);
    if (reader->earlier[row].value && strcmp(reader->earlier[row].value, value) != 0)
        return FAIL(reader->error, "%s has another value on line %d; keep one", setting->key,
                    reader->earlier[row].number);
    reader->earlier[row].value = value;
    reader->earlier[row].number = reader->number;
    return settings_set(reader->settings, setting->key, value, reader->origin, reader->error);
}

static int on_pair(void *context, const char *section, const char *name, const char *value)
{
    struct reader *reader = context;
    reader->failed = !value || !take(reader, section, name);
    return !reader->failed;
}

bool settings_read(struct settings *settings, const char *name, const uint8_t *bytes, size_t size, enum origin origin,
                   struct vzsim_error *error)
{
    char *text = unicode_decode(bytes, size, error);
    if (!text)
        return FAIL_IN(error, "%s", name);

    struct reader reader = {.settings = settings, .origin = origin, .rest = text, .error = error};
    const int bad_line = ini_parse_stream(next_line, &reader, on_pair, &reader);
    free(text);
    if (!bad_line)
        return true;
    if (!reader.failed || bad_line != reader.number)
        error_set(error, "expected `key = value`, `[section]` or `; comment`");
    return FAIL_IN(error, "%s:%d", name, bad_line);
}
