/* The commands, and what they share. Each takes the words after its name, which end with NULL, and gives the status. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "vzsim.h"

#include <stdio.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define ERASE_LINE "\r\033[K"
#define NO_MEMORY  "the host is out of memory"

enum { STATUS_WORSE = 1, STATUS_USAGE = 2, STATUS_FAILED = 125, STATUS_SIGNALLED = 128 };

int command_run(char **words);
int command_list(char **words);
int command_report(char **words);
int command_compare(char **words);
int command_merge(char **words);
int command_sweep(char **words);
int command_help(char **words);

/* Writes a result as a page and as a table; either path may be NULL. Complains if it gives false. */
bool report_save(const char *result, const char *html, const char *csv);

/* Writes "vzsim: MESSAGE" as one line on standard error. */
__attribute__((format(printf, 1, 2))) void complain(const char *format, ...);

/* The same as expressions that are false. */
#define REFUSE(...)    (complain(__VA_ARGS__), false)
#define REFUSED(error) REFUSE("%s", (error)->message)

/* Whether the stream is a terminal that understands escapes; and one whose user wants colour. */
bool is_capable_terminal(FILE *stream);
bool wants_style(FILE *stream);

/* The status of a command whose work was to write to standard output. */
int finish_output(void);

/* The same, once it has printed and freed `text`; if that is NULL, it complains of `error`. */
int print_or_complain(char *text, const struct vzsim_error *error);

#endif
