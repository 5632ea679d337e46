/* The Unified Hosting Interface: console, arguments and exit. Any VPE may call it, in root kernel mode only. */
#ifndef RUNTIME_UHI_H
#define RUNTIME_UHI_H

#include <stddef.h>
#include <stdint.h>

enum uhi_operation { UHI_EXIT = 1, UHI_READ = 4, UHI_WRITE = 5, UHI_ARGC = 9, UHI_ARGNLEN = 10, UHI_ARGN = 11 };

int32_t uhi_call(enum uhi_operation operation, uintptr_t first, uintptr_t second, uintptr_t third);

/* Writes to standard output. */
void uhi_write(const char *text, size_t size);

#endif
