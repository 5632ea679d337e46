#include "cli/screen.h"

#include "cli/cli.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define ERASE_LINE       "\r\033[K"
#define PROGRESS_SECONDS 0.5

static void erase_progress(struct screen *screen)
{
    if (screen->progress_drawn)
        fputs(ERASE_LINE, stderr);
    screen->progress_drawn = false;
}

static void note_fault(struct screen *screen)
{
    if (!screen->fault)
        screen->fault = errno;
    vzsim_stop(screen->machine, STATUS_FAILED);
}

static void flush(struct screen *screen)
{
    if (fflush(stdout) != 0)
        note_fault(screen);
}

/* Buffered, as a UART gives one byte at a time. Each tick of progress flushes it. */
static void write_console(void *context, const uint8_t *bytes, size_t size)
{
    struct screen *screen = context;
    pthread_mutex_lock(&screen->lock);
    erase_progress(screen);
    if (fwrite(bytes, 1, size, stdout) != size)
        note_fault(screen);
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

static void on_progress(void *context, const struct vzsim_progress *progress)
{
    struct screen *screen = context;
    pthread_mutex_lock(&screen->lock);
    flush(screen);
    screen->now = progress->seconds;
    if (screen->shows_progress && !screen->mid_line && screen->now - screen->active >= PROGRESS_SECONDS)
        draw_progress(screen, progress);
    pthread_mutex_unlock(&screen->lock);
}

void screen_attach(struct screen *screen, struct vzsim *machine, bool quiet)
{
    *screen = (struct screen){.machine = machine, .shows_progress = !quiet && is_capable_terminal(stderr)};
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
    if (screen->mid_line && isatty(STDOUT_FILENO) && isatty(STDERR_FILENO))
        fputc('\n', stderr);
    pthread_mutex_destroy(&screen->lock);
    return !screen->fault ||
           REFUSE("standard output: %s; some of the console's output is lost", strerror(screen->fault));
}
