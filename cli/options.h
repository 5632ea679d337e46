/* The options of `vzsim run`. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/cli.h"
#include "cli/words.h"

/* What the command line asks for. The strings are its own. */
struct request {
    struct vzsim_settings *settings;
    const char *program;
    const char *const *arguments;
    const char *json, *html, *csv;
    const char *dtb_dump;
    char *loads;         /* the --load options so far */
    struct words inputs; /* the files that --config and --load name */
    bool quiet;
};

/* `request` starts with its settings and otherwise as zeroes. Complains if it gives false. */
bool options_parse(struct request *request, char **words);

/* Frees the settings too. */
void request_finish(struct request *request);

void options_print_help(void);

#endif
