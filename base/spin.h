/* Waiting for another host thread that is only a few instructions from done, unless the host has preempted it. */
#ifndef BASE_SPIN_H
#define BASE_SPIN_H

#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { SPINS_BEFORE_YIELD = 256 };

/* One turn of a waiting loop. `spins` starts at 0. */
static inline void spin_once(uint32_t *spins)
{
    if (++*spins > SPINS_BEFORE_YIELD) {
        sched_yield();
        return;
    }
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
}

/* All zeroes is unlocked, so a lock can live in untouched memory. */
struct spinlock {
    atomic_bool held;
};

static inline bool spin_try_lock(struct spinlock *lock)
{
    return !atomic_load_explicit(&lock->held, memory_order_relaxed) &&
           !atomic_exchange_explicit(&lock->held, true, memory_order_acquire);
}

static inline void spin_lock(struct spinlock *lock)
{
    for (uint32_t spins = 0; !spin_try_lock(lock);)
        spin_once(&spins);
}

static inline void spin_unlock(struct spinlock *lock)
{
    atomic_store_explicit(&lock->held, false, memory_order_release);
}

#endif
