#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(struct vzsim_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);

    for (char *each = error->message; *each; each++)
        if ((unsigned char)*each < ' ' || *each == '\x7f')
            *each = '?';
}

void error_prefix(struct vzsim_error *error, const char *format, ...)
{
    const struct vzsim_error cause = *error;
    char context[sizeof error->message / 2];

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    error_set(error, "%s: %s", context, cause.message);
}
