/* One run, as a command line asks for it. The functions complain if they give false or NULL. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include "cli/cli.h"
#include "cli/words.h"

/* The strings are the command line's own. */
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

/* Finish it even after a failure. */
bool request_init(struct request *request);
void request_finish(struct request *request);

/* Whether its outputs can be written, and would replace neither each other nor an input. */
bool request_check_outputs(const struct request *request);

/* Its machine, loaded. */
struct vzsim *request_build(const struct request *request);

#endif
