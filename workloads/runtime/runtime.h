/*
 * What every program on the runtime has: a console, an exit, and the few C library functions that gcc expects.
 *
 * VPE 0 runs main(argc, argv) in root kernel mode, with interrupts off, Status.BEV clear and the FPU (FR=1), DSP and
 * MSA enabled. Its result is the exit status. Any VPE may call what is declared here, in root kernel mode.
 */
#ifndef RUNTIME_RUNTIME_H
#define RUNTIME_RUNTIME_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PAGE_ALIGNED    __attribute__((aligned(4096)))

/* Formats: %c %s %d %i %u %x %X %p %%, with flags - and 0, a width or *, and l, ll or z. Short output is one write. */
int printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
int vprintf(const char *format, va_list arguments);
int puts(const char *text);
int putchar(int character);

_Noreturn void exit(int status);
_Noreturn void abort(void);

/* Prints "FAIL: " and the message as one line, and exits with status 1. */
_Noreturn void panic(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* For bad usage: prints the message as one line, and exits with status 2. */
_Noreturn void refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

void *memcpy(void *restrict to, const void *restrict from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *left, const void *right, size_t size);
size_t strlen(const char *text);
int strcmp(const char *left, const char *right);
int strncmp(const char *left, const char *right, size_t size);

#endif
