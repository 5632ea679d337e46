#include "cli/signals.h"

#include "cli/cli.h"

#include <stdatomic.h>

/* A signal handler has no other way to the machine. */
static _Atomic(struct vzsim *) signalled_machine;
static atomic_bool signalled;

void signals_list(sigset_t *set)
{
    struct sigaction hangup;
    sigemptyset(set);
    sigaddset(set, SIGINT);
    sigaddset(set, SIGTERM);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(set, SIGHUP);
}

static void on_signal(int number)
{
    struct vzsim *machine = atomic_load(&signalled_machine);
    signalled = true;
    if (machine)
        vzsim_stop(machine, STATUS_SIGNALLED + number);
}

void signals_stop(struct vzsim *machine)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigset_t caught;
    signals_list(&caught);
    atomic_store(&signalled_machine, machine);
    for (int number = 1; number < SIGRTMIN; number++)
        if (sigismember(&caught, number) == 1)
            sigaction(number, &action, NULL);
}

bool signals_came(void)
{
    return signalled;
}
