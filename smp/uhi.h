/* The Unified Hosting Interface, as far as the console, the arguments and exit. No call reaches a host file. */
#ifndef SMP_UHI_H
#define SMP_UHI_H

#include "core/vpe.h"
#include "smp/console.h"

struct uhi {
    struct console *console;
    char **arguments; /* the program's name first */
    uint32_t argument_count;
};

/* Copies a name and the arguments after it, which end with NULL and may be NULL. False when the host has no room. */
bool uhi_set_arguments(struct uhi *uhi, const char *name, const char *const *arguments);
void uhi_finish(struct uhi *uhi);

/* A cpu's `semihost`, with a struct uhi as its context. Any VPE may call it. */
bool uhi_serve(void *context, struct vpe *vpe);

#endif
