/* Talking to the user. */
#include "cli/cli.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void complain(const char *format, ...)
{
    char line[2 * sizeof(struct vzsim_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    for (char *each = line; *each; each++)
        if ((unsigned char)*each < ' ')
            *each = '?';
    fprintf(stderr, "vzsim: %s\n", line);
}

bool is_capable_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && kind && strcmp(kind, "dumb") != 0;
}

bool wants_style(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    return is_capable_terminal(stream) && !(refusal && *refusal);
}

int finish_output(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return 0;
    complain("standard output: %s", strerror(errno));
    return STATUS_FAILED;
}

int print_or_complain(char *text, const struct vzsim_error *error)
{
    if (!text) {
        complain("%s", error->message);
        return STATUS_USAGE;
    }
    fputs(text, stdout);
    free(text);
    return finish_output();
}
