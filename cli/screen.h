/*
 * What a run shows as it goes: the simulated console on standard output, and a progress line on a terminal.
 * It also connects the keyboard.
 */
#ifndef CLI_SCREEN_H
#define CLI_SCREEN_H

#include "cli/keyboard.h"

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>

struct screen {
    struct vzsim *machine;
    struct keyboard keyboard;
    pthread_mutex_t lock; /* the machine's threads write, while its progress thread flushes and draws */
    bool shows_progress, progress_drawn;
    bool mid_line;      /* the console's last line is unfinished */
    double now, active; /* the run's seconds; and when the console last wrote or the line was last drawn */
    int fault;          /* the errno with which standard output failed; ETIMEDOUT if nobody read it */
    atomic_bool out_of_time;
    bool by_lines; /* standard output is a terminal */
    size_t filled;
    uint8_t buffer[PIPE_BUF]; /* a pipe that has any room takes this much without blocking */
};

void screen_attach(struct screen *screen, struct vzsim *machine, bool quiet);

/* After the run. Complains and gives false if some of the console's output was lost. */
bool screen_finish(struct screen *screen);

#endif
