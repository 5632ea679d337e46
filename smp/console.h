/* Where the UART's and UHI's bytes enter and leave the machine. Any VPE may write. */
#ifndef SMP_CONSOLE_H
#define SMP_CONSOLE_H

#include "vzsim.h"

#include <pthread.h>

struct console {
    struct vzsim_console host;
    pthread_mutex_t lock; /* a mutex, as the host's function may block */
    pthread_mutex_t read_lock;
    bool was_read; /* by console_read */
};

static inline void console_write(struct console *console, const void *bytes, size_t size)
{
    if (!console->host.write || !size)
        return;
    pthread_mutex_lock(&console->lock);
    console->host.write(console->host.context, bytes, size);
    pthread_mutex_unlock(&console->lock);
}

#endif
