#include "cli/keyboard.h"

#include "cli/cli.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { CHUNK_BYTES = 4096 };
enum { CTRL_A = 0x01, MICROSECONDS_A_SECOND = 1000000, NANOSECONDS_A_MICROSECOND = 1000 };

/* A signal handler has no other way to it. */
static struct termios cooked; /* NOLINT(cppcoreguidelines-avoid-non-const-global-variables) */

static void restore_terminal(void)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &cooked);
}

static void restore_and_die(int number)
{
    restore_terminal();
    raise(number);
}

static bool ends_a_process(int number)
{
    static const int harmless[] = {SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    for (size_t i = 0; i < COUNT_OF(harmless); i++)
        if (number == harmless[i])
            return false;
    return true;
}

static void catch_fatal_signals(void)
{
    const struct sigaction action = {.sa_handler = restore_and_die, .sa_flags = (int)SA_RESETHAND};
    for (int number = 1; number <= SIGRTMAX; number++) {
        struct sigaction present;
        if (ends_a_process(number) && sigaction(number, NULL, &present) == 0 && present.sa_handler == SIG_DFL)
            sigaction(number, &action, NULL);
    }
}

/* Output stays cooked, for programs that end their lines with a newline alone. */
static void take_terminal(struct keyboard *keyboard)
{
    if (tcgetattr(STDIN_FILENO, &cooked) != 0)
        return;
    struct termios raw = cooked;
    cfmakeraw(&raw);
    raw.c_oflag = cooked.c_oflag;
    catch_fatal_signals();
    keyboard->is_raw = tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0;
}

/* A job in the background would be stopped for touching its terminal. */
static bool is_in_background(void)
{
    const pid_t foreground = tcgetpgrp(STDIN_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

void keyboard_open(struct keyboard *keyboard, struct vzsim *machine)
{
    const bool is_terminal = isatty(STDIN_FILENO);
    const bool is_others = is_terminal && is_in_background();
    *keyboard = (struct keyboard){.machine = machine, .is_terminal = is_terminal && !is_others, .ended = is_others};
}

void keyboard_close(struct keyboard *keyboard)
{
    if (keyboard->is_raw)
        restore_terminal();
    free(keyboard->bytes);
    *keyboard = (struct keyboard){.ended = true};
}

/* Whether the machine gets this key. Ctrl-A twice is one Ctrl-A. */
static bool passes_escape(struct keyboard *keyboard, uint8_t key)
{
    const bool escaped = keyboard->escaped;
    keyboard->escaped = !escaped && key == CTRL_A;
    if (escaped && key == 'x')
        vzsim_stop(keyboard->machine, EXIT_SUCCESS);
    return escaped == (key == CTRL_A);
}

static void take_input(struct keyboard *keyboard)
{
    uint8_t keys[CHUNK_BYTES];
    uint8_t *grown = realloc(keyboard->bytes, keyboard->count + sizeof keys);
    if (!grown)
        return;
    keyboard->bytes = grown;
    const ssize_t count = read(STDIN_FILENO, keys, sizeof keys);
    keyboard->ended = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
    for (ssize_t i = 0; i < count; i++)
        if (!keyboard->is_terminal || passes_escape(keyboard, keys[i]))
            keyboard->bytes[keyboard->count++] = keys[i];
}

bool keyboard_ready(struct keyboard *keyboard, uint32_t microseconds)
{
    if (keyboard->is_terminal && !keyboard->is_raw)
        take_terminal(keyboard);
    /* A terminal is read however much is waiting, since Ctrl-A x may lie behind it. */
    if (!keyboard->ended && (keyboard->is_terminal || !keyboard->count)) {
        const uint32_t wait = keyboard->count ? 0 : microseconds;
        const struct timespec timeout = {wait / MICROSECONDS_A_SECOND,
                                         (long)(wait % MICROSECONDS_A_SECOND) * NANOSECONDS_A_MICROSECOND};
        if (ppoll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, &timeout, NULL) > 0)
            take_input(keyboard);
    }
    return keyboard->count || keyboard->ended;
}

size_t keyboard_read(struct keyboard *keyboard, uint8_t *bytes, size_t size)
{
    const size_t count = size < keyboard->count ? size : keyboard->count;
    if (!count)
        return 0;
    memcpy(bytes, keyboard->bytes, count);
    keyboard->count -= count;
    memmove(keyboard->bytes, keyboard->bytes + count, keyboard->count);
    return count;
}
