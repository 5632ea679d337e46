/* QEMU, as a peer for programs on the runtime. */
#ifndef TESTS_SUPPORT_QEMU_H
#define TESTS_SUPPORT_QEMU_H

/* What the program prints on a Malta. The test fails unless it exits with 0, and is skipped if QEMU is missing. */
const char *qemu_output(const char *cpu, const char *image, const char *const *arguments);

#endif
