#include "cli/screen.h"

#include "cli/cli.h"
#include "cli/signals.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#define PROGRESS_SECONDS 0.5

enum { PATIENCE_MILLISECONDS = 500 };

static void erase_progress(struct screen *screen)
{
    if (screen->progress_drawn)
        fputs(ERASE_LINE, stderr);
    screen->progress_drawn = false;
}

static void note_fault(struct screen *screen, int fault)
{
    screen->fault = fault;
    /* A time limit or a signal has given the run its status already. */
    if (fault != ETIMEDOUT)
        vzsim_stop(screen->machine, STATUS_FAILED);
}

/* As poll: 0 if there is still no room. An error counts as room, so that the write reports it. */
static int await_room(int milliseconds)
{
    return poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, milliseconds);
}

static void write_some(struct screen *screen)
{
    const ssize_t count = write(STDOUT_FILENO, screen->buffer, screen->filled);
    if (count >= 0) {
        screen->filled -= (size_t)count;
        memmove(screen->buffer, screen->buffer + count, screen->filled);
    } else if (errno != EINTR && errno != EAGAIN) {
        note_fault(screen, errno);
    }
}

/* A reader may take as long as it likes, but cannot keep a run from ending. */
static void flush(struct screen *screen)
{
    while (screen->filled && !screen->fault) {
        const bool ending = screen->out_of_time || signals_came();
        const int room = await_room(PATIENCE_MILLISECONDS);
        if (room == 0 && ending)
            note_fault(screen, ETIMEDOUT);
        else if (room > 0 || (room < 0 && errno != EINTR))
            write_some(screen);
    }
    screen->filled = 0;
}

/* Buffered, as a UART gives one byte at a time. Each tick of progress writes it out. */
static void write_console(void *context, const uint8_t *bytes, size_t size)
{
    struct screen *screen = context;
    pthread_mutex_lock(&screen->lock);
    erase_progress(screen);
    for (size_t i = 0; i < size; i++) {
        screen->buffer[screen->filled++] = bytes[i];
        if (screen->filled == sizeof screen->buffer || (screen->by_lines && bytes[i] == '\n'))
            flush(screen);
    }
    screen->mid_line = bytes[size - 1] != '\n';
    screen->active = screen->now;
    pthread_mutex_unlock(&screen->lock);
}

/* Whoever types needs to see the echo at once, and no progress line. */
static bool input_is_ready(void *context, uint32_t microseconds)
{
    struct screen *screen = context;
    if (screen->keyboard.is_terminal) {
        pthread_mutex_lock(&screen->lock);
        erase_progress(screen);
        flush(screen);
        if (screen->shows_progress)
            fprintf(stderr, "%svzsim: the machine has the keyboard; Ctrl-A x ends the run\n",
                    screen->mid_line ? "\n" : "");
        screen->shows_progress = false;
        pthread_mutex_unlock(&screen->lock);
    }
    return keyboard_ready(&screen->keyboard, microseconds);
}

static size_t read_console(void *context, uint8_t *bytes, size_t size)
{
    struct screen *screen = context;
    return keyboard_read(&screen->keyboard, bytes, size);
}

static void draw_progress(struct screen *screen, const struct vzsim_progress *progress)
{
    const double millions = (double)progress->instructions / 1e6;
    fprintf(stderr, ERASE_LINE "%.0f s: %.1f M cycles, %.1f M instructions, %.0f MIPS", progress->seconds,
            (double)progress->cycles / 1e6, millions, millions / progress->seconds);
    screen->progress_drawn = true;
    screen->active = screen->now;
}

/* Its thread also keeps the time limit, so it waits for nothing. */
static void on_progress(void *context, const struct vzsim_progress *progress)
{
    struct screen *screen = context;
    screen->out_of_time = progress->out_of_time;
    if (pthread_mutex_trylock(&screen->lock) != 0)
        return;
    if (screen->filled && !screen->fault && await_room(0) > 0)
        write_some(screen);
    screen->now = progress->seconds;
    if (screen->shows_progress && !screen->mid_line && screen->now - screen->active >= PROGRESS_SECONDS)
        draw_progress(screen, progress);
    pthread_mutex_unlock(&screen->lock);
}

void screen_attach(struct screen *screen, struct vzsim *machine, bool quiet)
{
    *screen = (struct screen){.machine = machine, .shows_progress = !quiet && is_capable_terminal(stderr)};
    screen->by_lines = isatty(STDOUT_FILENO);
    pthread_mutex_init(&screen->lock, NULL);
    keyboard_open(&screen->keyboard, machine);
    vzsim_set_console(machine, &(struct vzsim_console){.write = write_console,
                                                       .read = read_console,
                                                       .context = screen,
                                                       .ready = input_is_ready,
                                                       .paced = screen->keyboard.is_terminal});
    vzsim_on_progress(machine, on_progress, screen);
}

bool screen_finish(struct screen *screen)
{
    keyboard_close(&screen->keyboard);
    erase_progress(screen);
    flush(screen);
    if (screen->mid_line && screen->by_lines && isatty(STDERR_FILENO))
        fputc('\n', stderr);
    pthread_mutex_destroy(&screen->lock);
    return !screen->fault || REFUSE("standard output: %s; some of the console's output is lost",
                                    screen->fault == ETIMEDOUT ? "nobody is reading it" : strerror(screen->fault));
}
