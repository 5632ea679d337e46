#include "mt/mt.h"
#include "smp/settings/setting.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define WORDS(...) ((const struct setting_word[]){__VA_ARGS__, {NULL, 0}})
#define NO_WORDS   NULL
#define OR_AUTO    WORDS({"auto", SETTING_AUTO})
#define OR_NONE    WORDS({"none", SETTING_NONE})

static const struct setting_word flag_words[] = {{"on", 1}, {"off", 0}, {"true", 1}, {"false", 0}, {"yes", 1},
                                                 {"no", 0}, {"1", 1},   {"0", 0},    {NULL, 0}};

#define MEMBER(key)                       #key, offsetof(struct settings, key), sizeof(((struct settings *)NULL)->key)
#define NUMBER(key, form, ...)            {MEMBER(key), FORM_##form, __VA_ARGS__},
#define FLAG(key, initial, help)          {MEMBER(key), FORM_FLAG, 0, 1, flag_words, initial, help},
#define TEXT(key, initial, help)          {MEMBER(key), FORM_TEXT, 0, 0, NULL, initial, help},
#define CHOICE(key, words, initial, help) {MEMBER(key), FORM_CHOICE, 0, 0, words, initial, help},

const struct setting setting_table[] = {
#include "smp/settings/settings.def"
};
const size_t setting_count = COUNT_OF(setting_table);
_Static_assert(COUNT_OF(setting_table) <= MAX_SETTINGS, "raise MAX_SETTINGS");

enum { LONGEST_KEY = 63 };

static void normalise(char key[static LONGEST_KEY + 1], const char *typed)
{
    size_t length = 0;
    for (; length < LONGEST_KEY && typed[length]; length++)
        key[length] = (char)(typed[length] == '-' ? '_' : tolower((unsigned char)typed[length]));
    key[length] = '\0';
}

/* Levenshtein's. */
static uint32_t edit_distance(const char *typed, const char *known)
{
    const uint32_t length = (uint32_t)strlen(typed);
    uint32_t row[LONGEST_KEY + 1] = {0};
    for (uint32_t i = 0; i <= length; i++)
        row[i] = i;
    for (; *known; known++) {
        uint32_t diagonal = row[0]++;
        for (uint32_t i = 1; i <= length; i++) {
            const uint32_t replaced = diagonal + (typed[i - 1] != *known);
            diagonal = row[i];
            row[i] = min_u32(replaced, min_u32(row[i], row[i - 1]) + 1);
        }
    }
    return row[length];
}

static const char *without_section(const char *key)
{
    const char *dot = strchr(key, '.');
    return dot ? dot + 1 : key;
}

/* The right name in a wrong section, or in none, counts as one slip. */
static const char *nearest_key(const char *key)
{
    const char *nearest = NULL;
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < setting_count; i++) {
        const char *known = setting_table[i].key;
        const uint32_t distance =
            min_u32(edit_distance(key, known), edit_distance(without_section(key), without_section(known)) + 1);
        if (distance < least) {
            least = distance;
            nearest = known;
        }
    }
    return nearest;
}

const struct setting *setting_find(const char *key, struct vzsim_error *error)
{
    char plain[LONGEST_KEY + 1];
    normalise(plain, key);
    for (size_t i = 0; i < setting_count; i++)
        if (strcmp(plain, setting_table[i].key) == 0)
            return &setting_table[i];
    error_set(error, "unknown setting '%.80s'; the nearest is %s, and `vzsim list settings` shows all", key,
              nearest_key(plain));
    return NULL;
}

static char **text_member(const struct setting *setting, struct settings *settings)
{
    return (char **)(void *)((char *)settings + setting->offset);
}

const char *setting_text(const struct setting *setting, const struct settings *settings)
{
    return *(char *const *)(const void *)((const char *)settings + setting->offset);
}

uint64_t setting_value(const struct setting *setting, const struct settings *settings)
{
    return host_load((const char *)settings + setting->offset, (uint32_t)setting->size);
}

static bool assign(struct settings *settings, const struct setting *setting, const char *text, enum origin origin,
                   struct vzsim_error *error)
{
    uint64_t value = 0;
    if (setting->form != FORM_TEXT && !setting_parse(setting, text, &value, error))
        return FAIL_IN(error, "%s", setting->key);

    enum origin *present = &settings->origins[setting - setting_table];
    if (origin < *present)
        return true;
    *present = origin;

    if (setting->form != FORM_TEXT) {
        host_store((char *)settings + setting->offset, (uint32_t)setting->size, value);
        return true;
    }
    char *copy = strdup(text);
    if (!copy)
        return OUT_OF_MEMORY(error);
    free(*text_member(setting, settings));
    *text_member(setting, settings) = copy;
    return true;
}

bool settings_set(struct settings *settings, const char *key, const char *value, enum origin origin,
                  struct vzsim_error *error)
{
    const struct setting *setting = setting_find(key, error);
    return setting && assign(settings, setting, value, origin, error);
}

enum origin settings_origin(const struct settings *settings, const char *key)
{
    struct vzsim_error ignored;
    const struct setting *setting = setting_find(key, &ignored);
    return setting ? settings->origins[setting - setting_table] : ORIGIN_DEFAULT;
}

bool settings_init(struct settings *settings, struct vzsim_error *error)
{
    *settings = (struct settings){0};
    for (size_t i = 0; i < setting_count; i++)
        if (!assign(settings, &setting_table[i], setting_table[i].initial, ORIGIN_DEFAULT, error))
            return false;
    return true;
}

bool settings_copy(struct settings *copy, const struct settings *settings, struct vzsim_error *error)
{
    bool complete = true;
    *copy = *settings;
    for (size_t i = 0; i < setting_count; i++) {
        if (setting_table[i].form == FORM_TEXT) {
            char **text = text_member(&setting_table[i], copy);
            *text = strdup(*text);
            complete = complete && *text;
        }
    }
    return complete || OUT_OF_MEMORY(error);
}

void settings_finish(struct settings *settings)
{
    for (size_t i = 0; i < setting_count; i++)
        if (setting_table[i].form == FORM_TEXT)
            free(*text_member(&setting_table[i], settings));
}
