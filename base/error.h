/* Telling the caller, in one line, what was wrong, why, and the way out. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "vzsim.h"

/* Control characters become '?', so that a user's text cannot break the line. */
__attribute__((format(printf, 2, 3))) void error_set(struct vzsim_error *error, const char *format, ...);

/* Puts "CONTEXT: " before the message. */
__attribute__((format(printf, 2, 3))) void error_prefix(struct vzsim_error *error, const char *format, ...);

/* The same as expressions that are false, for `return FAIL(error, ...)`. */
#define FAIL(error, ...)     (error_set(error, __VA_ARGS__), false)
#define FAIL_IN(error, ...)  (error_prefix(error, __VA_ARGS__), false)
#define OUT_OF_MEMORY(error) FAIL(error, "the host is out of memory; try a smaller machine, or raise `ulimit -v`")

#endif
