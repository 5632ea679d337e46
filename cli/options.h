/* The options of `vzsim run`. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/request.h"

/* Complains if it gives false. */
bool options_parse(struct request *request, char **words);

void options_print_help(void);

#endif
