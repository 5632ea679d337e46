#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#define ECHO_PROGRAM TEST_ELF("console_echo")

enum { STATUS_ASLEEP = 125, STATUS_SIGNALLED = 128 };

TestSuite(terminal, .timeout = 120);

/* Longer than every queue on its way, with every byte but NUL and the end mark; Ctrl-A x means nothing in a pipe. */
static const char *long_input(void)
{
    static char text[20000] = "\001x";
    for (size_t i = strlen(text); i < sizeof text - 1; i++)
        text[i] = (char)(i % 251 + 1 == '$' ? '#' : i % 251 + 1);
    return text;
}

static struct run expect_echo(const char *const *arguments)
{
    const struct run run = run_vzsim(arguments, &(struct run_options){.input = text_of("%s$", long_input())});
    cr_expect_eq(run.status, 0, "%s", run.err);
    cr_expect(strcmp(run.out, text_of("> %s", long_input())) == 0, "%zu bytes came back", run.out_size);
    return run;
}

Test(piped_input, reaches_a_program_that_polls)
{
    expect_echo(ARGUMENTS(ECHO_PROGRAM, "--", "poll"));
}

Test(piped_input, wakes_a_program_that_sleeps)
{
    expect_echo(ARGUMENTS(ECHO_PROGRAM, "--", "interrupt"));
}

Test(piped_input, reaches_uhi)
{
    expect_echo(ARGUMENTS(ECHO_PROGRAM, "--", "uhi"));
}

Test(piped_input, gives_each_byte_to_one_of_several_readers)
{
    const char *text = long_input();
    uint32_t sum = 0;
    for (size_t i = 0; text[i]; i++)
        sum += (uint8_t)text[i];
    const struct run run = run_vzsim(ARGUMENTS("--cores", "4", "--threads", "per-vpe", TEST_ELF("console_readers")),
                                     &(struct run_options){.input = text});
    cr_expect_str_eq(run.out, text_of("%zu %u\n", strlen(text), sum), "%s%s", run.out, run.err);
}

Test(piped_input, from_a_file_is_repeatable)
{
    const char *const *arguments = ARGUMENTS("--deterministic", "--cores", "2", ECHO_PROGRAM, "--", "poll");
    cr_expect_str_eq(result_string(expect_echo(arguments).result, "simulated/state_hash"),
                     result_string(expect_echo(arguments).result, "simulated/state_hash"));
}

Test(piped_input, at_its_end_lets_a_sleeping_machine_end)
{
    const struct run run = run_vzsim(ARGUMENTS(ECHO_PROGRAM, "--", "interrupt"), &(struct run_options){.input = "abc"});
    cr_expect_eq(run.status, STATUS_ASLEEP);
    cr_expect_str_eq(run.out, "> abc");
}

Test(piped_input, is_left_alone_by_a_program_that_reads_none)
{
    const char *script = "\"$0\" run -q --board malta \"$1\" -- bridges && cat";
    const struct run run = run_program(ARGUMENTS("sh", "-c", script, VZSIM_PROGRAM, TEST_ELF("boot_subject")),
                                       &(struct run_options){.input = "for the next command"});
    cr_expect_str_eq(run.out, "for the next command");
}

struct session {
    int master, terminal;
    pid_t child;
};

static bool is_raw(const struct session *session)
{
    struct termios modes;
    cr_assert_eq(tcgetattr(session->terminal, &modes), 0);
    return !(modes.c_lflag & (ICANON | ECHO | ISIG));
}

/* Gives the program one or two arguments, and returns once vzsim has taken the terminal. */
static struct session start_session(const char *first, const char *second)
{
    struct session session = {.master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
    cr_assert(session.master >= 0 && unlockpt(session.master) == 0);
    session.terminal = open(ptsname(session.master), O_RDWR | O_NOCTTY);
    session.child = fork();
    if (session.child == 0) {
        dup2(session.terminal, STDIN_FILENO);
        dup2(session.terminal, STDOUT_FILENO);
        execl(VZSIM_PROGRAM, "vzsim", "run", "-q", "--timeout", "100", ECHO_PROGRAM, "--", first, second, NULL);
        _exit(EXIT_FAILURE);
    }
    while (!is_raw(&session))
        usleep(1000);
    return session;
}

static void type(const struct session *session, const char *keys)
{
    cr_assert_eq(write(session->master, keys, strlen(keys)), (ssize_t)strlen(keys));
}

static void expect_on_screen(const struct session *session, const char *text)
{
    for (char shown = 0; *text; text++)
        cr_assert(read(session->master, &shown, 1) == 1 && shown == *text, "0x%x, not 0x%x", shown, *text);
}

static void expect_end(const struct session *session, int expected)
{
    int status = 0;
    waitpid(session->child, &status, 0);
    cr_expect_eq(WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status), expected);
    cr_expect_not(is_raw(session));
}

Test(terminal, passes_each_key_on_and_ends_at_ctrl_a_x)
{
    const struct session session = start_session("interrupt", NULL);
    type(&session, "a\003\001\001x");
    expect_on_screen(&session, "> a\003\001x");
    type(&session, "\001x");
    expect_end(&session, 0);
}

Test(terminal, ctrl_a_x_ends_a_program_that_hangs_after_a_uhi_read)
{
    const struct session session = start_session("uhi", "hang");
    type(&session, "a$");
    expect_on_screen(&session, "> a");
    type(&session, "\001x");
    expect_end(&session, 0);
}

Test(terminal, ctrl_a_x_is_heard_behind_keys_that_nothing_reads)
{
    const struct session session = start_session("poll", "hang");
    type(&session, "$");
    for (int i = 0; i < 2000; i++)
        type(&session, "0123456789");
    type(&session, "\001x");
    expect_end(&session, 0);
}

Test(terminal, is_restored_when_the_program_exits)
{
    const struct session session = start_session("interrupt", NULL);
    type(&session, "$");
    expect_end(&session, 0);
}

Test(terminal, is_restored_by_a_signal_that_ends_the_run_or_the_process)
{
    const int signals[] = {SIGTERM, SIGUSR1, SIGPWR, SIGRTMIN};
    for (size_t i = 0; i < sizeof signals / sizeof signals[0]; i++) {
        const struct session session = start_session("interrupt", NULL);
        kill(session.child, signals[i]);
        expect_end(&session, STATUS_SIGNALLED + signals[i]);
    }
}
