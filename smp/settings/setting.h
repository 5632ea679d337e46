/* The rows of settings.def, and their values as text. */
#ifndef SMP_SETTING_H
#define SMP_SETTING_H

#include "smp/settings/settings.h"

enum setting_form {
    FORM_COUNT,   /* 12, 0x0c, 1_000, 5e6, 10k */
    FORM_HEX,     /* the same, but shown in hexadecimal */
    FORM_SIZE,    /* 4096, 0x1000, 4K, 1.5GiB */
    FORM_SECONDS, /* 2.5, 300ms, 10m; held in milliseconds */
    FORM_FLAG,
    FORM_CHOICE,
    FORM_TEXT,
};

struct setting_word {
    const char *name;
    uint64_t value;
};

struct setting {
    const char *key;
    size_t offset, size; /* in struct settings */
    enum setting_form form;
    uint64_t least, most;
    const struct setting_word *words; /* NULL, or up to one with no name */
    const char *initial, *help;
};

extern const struct setting setting_table[];
extern const size_t setting_count;

/* Case does not matter, and '-' is '_'. NULL for an unknown key, with the nearest one in the error. */
const struct setting *setting_find(const char *key, struct vzsim_error *error);

/* The first is for FORM_TEXT, the second for all others. */
const char *setting_text(const struct setting *setting, const struct settings *settings);
uint64_t setting_value(const struct setting *setting, const struct settings *settings);

/* The rest is for all forms but FORM_TEXT. */
bool setting_parse(const struct setting *setting, const char *text, uint64_t *value, struct vzsim_error *error);

/* NULL if no word names the value. */
const char *setting_word(const struct setting *setting, uint64_t value);

struct phrase {
    char text[128];
};

/* A number as a user would write it, and what the setting accepts. */
struct phrase setting_number(enum setting_form form, uint64_t value);
struct phrase setting_range(const struct setting *setting);

#endif
