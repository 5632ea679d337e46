/*
 * /init of a KVM guest: checked work with timers, the FPU, memory and the console, then power-off.
 * Its arguments are the guest's number, which makes its values differ from its neighbours', and a count of rounds.
 */
#include <fenv.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/reboot.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum { MILLISECOND = 1000000, SECOND = 1000 * MILLISECOND };
enum { SLEEPS = 20, TICKS = 20, TERMS = 100000, TERMS_A_TURN = 5000, MEMORY_WORDS = 256 * 1024 };

static void finish(int how)
{
    fflush(stdout);
    tcdrain(STDOUT_FILENO);
    reboot(how);
}

static void check(bool holds, const char *rule)
{
    if (holds)
        return;
    printf("FAILED: %s\n", rule);
    finish(RB_AUTOBOOT);
    exit(EXIT_FAILURE);
}

static int64_t now(void)
{
    struct timespec time;
    check(clock_gettime(CLOCK_MONOTONIC, &time) == 0, "the clock can be read");
    return (int64_t)time.tv_sec * SECOND + time.tv_nsec;
}

/* An idle guest leaves through WAIT, and the host's timer must bring it back. */
static void check_sleeps(void)
{
    for (long i = 1; i <= SLEEPS; i++) {
        struct timespec length = {.tv_nsec = i * MILLISECOND / 10};
        int64_t start = now();
        check(nanosleep(&length, NULL) == 0, "a sleep ends");
        check(now() - start >= length.tv_nsec, "a sleep is never short");
    }
}

/* A busy guest takes its timer's interrupts with no exit. */
static void check_ticks(void)
{
    const struct itimerspec period = {.it_interval.tv_nsec = MILLISECOND / 4, .it_value.tv_nsec = MILLISECOND / 4};
    int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    int64_t start = now();
    check(timerfd_settime(timer, 0, &period, NULL) == 0, "a timer can be set");

    int64_t ticks = 0;
    for (int64_t before = start; ticks < TICKS;) {
        int64_t expired = 0;
        if (read(timer, &expired, sizeof expired) > 0)
            ticks += expired;
        int64_t after = now();
        check(after >= before, "the clock never runs backwards");
        check(ticks * period.it_interval.tv_nsec <= after - start, "a tick is never early");
        before = after;
    }
    close(timer);
}

static pid_t start_child(void)
{
    pid_t child = fork();
    check(child >= 0, "a process can be started");
    return child;
}

static void await_child(pid_t child)
{
    int status = 0;
    check(waitpid(child, &status, 0) == child && status == 0, "a process ends well");
}

/* Every step is exact, so the sum is known. The rounding mode must last through the switches too. */
static void sum_roots(uint32_t first, int rounding)
{
    fesetround(rounding);
    double sum = 0;
    for (uint32_t i = 0; i < TERMS; i++) {
        double term = first + i;
        sum += sqrt(term * term);
        if (i % TERMS_A_TURN == 0)
            sched_yield();
    }
    uint64_t expected = (uint64_t)TERMS * first + (uint64_t)TERMS * (TERMS - 1) / 2;
    check(sum == (double)expected, "floating-point registers keep their values");
    check(rint(sum + 0.5) == sum + (rounding == FE_UPWARD), "the rounding mode is kept");
    fesetround(FE_TONEAREST);
}

static void check_fpu(uint32_t guest)
{
    pid_t child = start_child();
    if (child == 0) {
        sum_roots(2000 * guest, FE_UPWARD);
        _exit(EXIT_SUCCESS);
    }
    sum_roots(2000 * guest + 1000, FE_DOWNWARD);
    await_child(child);
}

static void fill(volatile uint32_t *words, uint32_t seed)
{
    for (uint32_t i = 0; i < MEMORY_WORDS; i++)
        words[i] = seed * MEMORY_WORDS + i;
}

static void check_filled(const volatile uint32_t *words, uint32_t seed)
{
    for (uint32_t i = 0; i < MEMORY_WORDS; i++)
        check(words[i] == seed * MEMORY_WORDS + i, "memory holds what this process wrote");
}

/* Fresh pages and copies on write, through both steps of translation. */
static void check_memory(uint32_t guest)
{
    const size_t size = MEMORY_WORDS * sizeof(uint32_t);
    uint32_t *words = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    check(words != MAP_FAILED, "memory can be mapped");
    fill(words, 2 * guest);
    pid_t child = start_child();
    if (child == 0) {
        check_filled(words, 2 * guest);
        fill(words, 2 * guest + 1);
        check_filled(words, 2 * guest + 1);
        _exit(EXIT_SUCCESS);
    }
    await_child(child);
    check_filled(words, 2 * guest);
    munmap(words, size);
}

/* Adds up lines until one is no number. The host knows the answer. */
static unsigned long sum_console(void)
{
    unsigned long sum = 0;
    char line[32];
    char *end = NULL;
    while (end != line && fgets(line, sizeof line, stdin))
        sum += strtoul(line, &end, 10);
    return sum;
}

int main(int argc, char **argv)
{
    uint32_t guest = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 1;
    unsigned long rounds = argc > 2 ? strtoul(argv[2], NULL, 10) : 1;

    printf("console: the sum is %lu\n", sum_console());
    for (unsigned long round = 0; round < rounds; round++) {
        check_sleeps();
        check_ticks();
        check_fpu(guest);
        check_memory(guest);
    }
    printf("passed\n");
    finish(RB_POWER_OFF);
    return EXIT_FAILURE;
}
