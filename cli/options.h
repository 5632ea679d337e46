/* The options of `vzsim run`. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/cli.h"

/* What the command line asks for. The strings are its own. */
struct request {
    struct vzsim_settings *settings;
    const char *program;
    const char *const *arguments;
    const char *json, *html, *csv;
    const char *dtb_dump;
    char *loads; /* the --load options so far; the caller frees it */
    bool quiet;
};

/* `request` starts with its settings and otherwise as zeroes. Complains if it gives false. */
bool options_parse(struct request *request, char **words);

void options_print_help(void);

#endif
